//! Stage 1: from tokens to attributes that are known, in the right place, and of the right form.

mod code;
mod keyword;
mod literal;

use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, ExprLit, Ident, Lit, LitBool, LitInt, LitStr, Meta, Path, Token};

pub(crate) use code::Code;
use code::split_at_commas;
use keyword::Form;
pub(crate) use keyword::{Keyword, Site};
pub(crate) use literal::{Literal, LiteralKind};

use crate::diagnostics::Diagnostics;

pub(crate) struct Attribute {
    pub(crate) key: Keyword,
    /// Where the key stands.
    pub(crate) span: Span,
    pub(crate) value: Value,
}

pub(crate) enum Value {
    Flag,
    Switch(bool),
    Count(usize, Span),
    Literal(Literal),
    Literals(Vec<Literal>),
    /// A list of which some items are not literals.
    Constants(Vec<Code>),
    /// An expression, a function or a closure.
    Code(Code),
    Module(Path),
    Field(Ident),
}

/// The `#[env(...)]` attributes and the doc comment of one type, variant or field.
#[derive(Default)]
pub(crate) struct Attributes {
    list: Vec<Attribute>,
    pub(crate) doc: String,
}

impl Attributes {
    pub(crate) fn parse(attrs: &[syn::Attribute], site: Site, diagnostics: &mut Diagnostics) -> Self {
        let mut attributes = Self { list: Vec::new(), doc: doc_comment(attrs) };
        for attr in attrs.iter().filter(|attr| attr.path().is_ident("env")) {
            let Meta::List(list) = &attr.meta else {
                diagnostics.push(syn::Error::new_spanned(
                    &attr.meta,
                    "write the settings in parentheses, as in `#[env(name = \"PORT\")]`",
                ));
                continue;
            };
            // Entries are parsed apart, so that a bad one does not hide those after it.
            for entry in split_at_commas(list.tokens.clone(), false) {
                match (|input: ParseStream<'_>| attribute(input, site)).parse2(entry.into_iter().collect()) {
                    Ok(new) if !new.key.may_repeat() && attributes.has(new.key) => {
                        diagnostics.error(new.span, format_args!("`{}` is given twice; remove one", new.key));
                    }
                    Ok(new) => attributes.list.push(new),
                    Err(error) => diagnostics.push(error),
                }
            }
        }
        attributes
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Attribute> {
        self.list.iter()
    }

    pub(crate) fn get(&self, key: Keyword) -> Option<&Attribute> {
        self.iter().find(|attribute| attribute.key == key)
    }

    pub(crate) fn has(&self, key: Keyword) -> bool {
        self.get(key).is_some()
    }

    pub(crate) fn value(&self, key: Keyword) -> Option<&Value> {
        self.get(key).map(|attribute| &attribute.value)
    }

    pub(crate) fn literal(&self, key: Keyword) -> Option<&Literal> {
        self.literals(key).next()
    }

    /// The values of an attribute that may be repeated.
    pub(crate) fn literals(&self, key: Keyword) -> impl Iterator<Item = &Literal> {
        self.iter().filter_map(move |attribute| match &attribute.value {
            Value::Literal(literal) if attribute.key == key => Some(literal),
            _ => None,
        })
    }

    /// The same for one whose values may be constants.
    pub(crate) fn values(&self, key: Keyword) -> impl Iterator<Item = &Value> {
        self.iter().filter(move |attribute| attribute.key == key).map(|attribute| &attribute.value)
    }

    pub(crate) fn text(&self, key: Keyword) -> Option<&str> {
        self.literal(key).map(|literal| literal.text.as_str())
    }

    pub(crate) fn count(&self, key: Keyword) -> Option<usize> {
        if let Value::Count(count, _) = self.value(key)? { Some(*count) } else { None }
    }

    pub(crate) fn code(&self, key: Keyword) -> Option<&Code> {
        if let Value::Code(code) = self.value(key)? { Some(code) } else { None }
    }
}

impl Attribute {
    /// Where the value stands, or the key if there is no single value.
    pub(crate) fn value_span(&self) -> Span {
        match &self.value {
            Value::Literal(literal) => literal.span,
            Value::Count(_, span) => *span,
            Value::Field(ident) => ident.span(),
            Value::Code(code) => code.span,
            _ => self.span,
        }
    }
}

fn attribute(input: ParseStream<'_>, site: Site) -> syn::Result<Attribute> {
    let name = input.call(Ident::parse_any).map_err(|error| {
        syn::Error::new(error.span(), "expected the name of an attribute, such as `name` or `default`")
    })?;
    let key =
        Keyword::find(&name.to_string(), site).map_err(|message| syn::Error::new(name.span(), message))?;
    let span = name.span();
    let wrong_form = |span| syn::Error::new(span, format_args!("write this as `{}`", key.example()));
    let value = match (key.form(), input.is_empty()) {
        (Form::Flag | Form::FlagOrLiteral | Form::FlagOrText, true) => Value::Flag,
        (Form::Switch, true) => Value::Switch(true),
        (_, true) => return Err(wrong_form(span)),
        (form, false) => {
            input.parse::<Token![=]>().map_err(|_| wrong_form(span))?;
            let value_span = if input.is_empty() { span } else { input.span() };
            literal_or_code(input, form)
                .ok()
                .flatten()
                .filter(|_| input.is_empty())
                .ok_or_else(|| wrong_form(value_span))?
        }
    };
    Ok(Attribute { key, span, value })
}

fn literal_or_code(input: ParseStream<'_>, form: Form) -> syn::Result<Option<Value>> {
    let span = input.span();
    let ahead = input.fork();
    let is_literal = value(&ahead, form).is_ok_and(|value| value.is_some()) && ahead.is_empty();
    // A literal of the wrong kind is a mistake, and no expression.
    let is_lone_literal =
        (|input: ParseStream<'_>| input.parse::<Literal>()).parse2(input.fork().parse()?).is_ok();
    if is_literal || is_lone_literal || input.is_empty() || !form.takes_code() {
        return value(input, form);
    }
    if matches!(form, Form::Choices) && input.peek(syn::token::Bracket) {
        let items;
        syn::bracketed!(items in input);
        let items = split_at_commas(items.parse::<TokenStream>()?, false).into_iter();
        let items: Vec<_> =
            items.map(|item| Code::new(item.iter().cloned().collect(), item[0].span())).collect();
        return Ok((!items.is_empty()).then_some(Value::Constants(items)));
    }
    Ok(Some(Value::Code(Code::new(input.parse()?, span))))
}

fn value(input: ParseStream<'_>, form: Form) -> syn::Result<Option<Value>> {
    let span = input.span();
    Ok(Some(match form {
        Form::Flag | Form::Function => return Ok(None),
        Form::Switch => Value::Switch(input.parse::<LitBool>()?.value),
        Form::Text | Form::Name | Form::FlagOrText => Value::Literal(Literal::from(input.parse::<LitStr>()?)),
        Form::Count | Form::Length => Value::Count(input.parse::<LitInt>()?.base10_parse()?, span),
        Form::Literal | Form::FlagOrLiteral if input.peek(syn::token::Bracket) => {
            Value::Literal(Literal::list(&literals(input)?, span))
        }
        Form::Literal | Form::FlagOrLiteral => Value::Literal(input.parse()?),
        Form::Literals | Form::Choices => {
            return Ok(Some(literals(input)?).filter(|list| !list.is_empty()).map(Value::Literals));
        }
        Form::Module => Value::Module(if input.peek(LitStr) {
            input.parse::<LitStr>()?.parse()?
        } else {
            input.parse()?
        }),
        Form::Field => Value::Field(input.parse()?),
    }))
}

fn literals(input: ParseStream<'_>) -> syn::Result<Vec<Literal>> {
    let items;
    syn::bracketed!(items in input);
    Ok(Punctuated::<Literal, Token![,]>::parse_terminated(&items)?.into_iter().collect())
}

fn doc_comment(attrs: &[syn::Attribute]) -> String {
    let mut doc = String::new();
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("doc")) {
        let Meta::NameValue(pair) = &attr.meta else { continue };
        // `macro_rules!` wraps what it passes on in an invisible group.
        let value = if let Expr::Group(group) = &pair.value { &group.expr } else { &pair.value };
        if let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = value {
            for line in text.value().split('\n') {
                doc.extend([line.trim(), "\n"]);
            }
        }
    }
    doc.trim().to_owned()
}
