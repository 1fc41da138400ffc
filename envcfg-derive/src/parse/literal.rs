//! Literals as text, because a default goes through the same parser as a variable.

use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::{Lit, LitStr, Token};

pub(crate) struct Literal {
    pub(crate) text: String,
    pub(crate) span: Span,
    pub(crate) kind: LiteralKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LiteralKind {
    Number,
    Other,
}

impl Literal {
    /// `["a", 1]` in the spelling of a list in one variable.
    pub(super) fn list(items: &[Self], span: Span) -> Self {
        let quoted =
            items.iter().map(|item| format!("\"{}\"", item.text.replace('\\', "\\\\").replace('"', "\\\"")));
        Self { text: format!("[{}]", quoted.collect::<Vec<_>>().join(", ")), span, kind: LiteralKind::Other }
    }
}

impl From<LitStr> for Literal {
    fn from(literal: LitStr) -> Self {
        Self { text: literal.value(), span: literal.span(), kind: LiteralKind::Other }
    }
}

impl Parse for Literal {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let sign = if input.parse::<Option<Token![-]>>()?.is_some() { "-" } else { "" };
        let literal: Lit = input.parse()?;
        // As written, so that help shows `0o644` and not `420`. Only Rust's own suffixes go: `30s` keeps its unit.
        let number = |written: String, suffix: &str| {
            let is_type =
                matches!(suffix.as_bytes(), [b'u' | b'i' | b'f', b'0'..=b'9', ..] | b"usize" | b"isize");
            let digits = &written[..written.len() - if is_type { suffix.len() } else { 0 }];
            (format!("{sign}{}", digits.replace('_', "")), LiteralKind::Number)
        };
        let (text, kind) = match &literal {
            Lit::Int(integer) => number(integer.to_string(), integer.suffix()),
            Lit::Float(float) => number(float.to_string(), float.suffix()),
            Lit::Str(text) if sign.is_empty() => (text.value(), LiteralKind::Other),
            Lit::Char(character) if sign.is_empty() => (character.value().to_string(), LiteralKind::Other),
            Lit::Bool(boolean) if sign.is_empty() => (boolean.value.to_string(), LiteralKind::Other),
            _ => return Err(input.error("expected a string, a number, a character or a boolean")),
        };
        Ok(Self { text, span: literal.span(), kind })
    }
}
