//! Expressions and closures. They stay tokens, since parsing them would need all of syn.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

pub(crate) struct Code {
    tokens: TokenStream,
    pub(crate) span: Span,
}

/// A closure's parameter, and its type if one is written.
pub(crate) struct Parameter {
    /// `None` for a pattern.
    pub(crate) name: Option<Ident>,
    pub(crate) ty: Option<TokenStream>,
    pub(crate) span: Span,
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

/// Splits at the commas that are not within a closure's parameters or a type's angle brackets.
pub(super) fn split_at_commas(
    tokens: impl IntoIterator<Item = TokenTree>,
    are_types: bool,
) -> Vec<Vec<TokenTree>> {
    let mut parts = Vec::new();
    let mut part = Vec::<TokenTree>::new();
    let mut open_angles = 0_usize;
    let mut in_parameters = false;
    let mut in_type = are_types;
    for token in tokens {
        let follows = |mark| part.last().is_some_and(|last| is_mark(last, mark));
        let starts_value =
            follows('=') && part.len() == 2 || part.last().is_some_and(|last| is_word(last, "move"));
        match if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' } {
            ',' if open_angles == 0 && !in_parameters => {
                parts.push(std::mem::take(&mut part));
                in_type = are_types;
                continue;
            }
            '|' if starts_value || in_parameters => in_parameters = !in_parameters,
            // In an expression, `<` compares or shifts unless it follows `::`.
            '<' if in_type || in_parameters || open_angles > 0 || starts_value || follows(':') => {
                open_angles += 1
            }
            '>' if follows('-') => in_type = true,
            '>' => open_angles = open_angles.saturating_sub(1),
            _ => {}
        }
        part.push(token);
    }
    parts.into_iter().chain([part]).filter(|part| !part.is_empty()).collect()
}

impl Code {
    pub(super) fn new(tokens: TokenStream, span: Span) -> Self {
        Self { tokens, span }
    }

    /// Without the invisible group that `macro_rules!` puts around what it passes on.
    fn trees(&self) -> Vec<TokenTree> {
        let mut trees: Vec<_> = self.tokens.clone().into_iter().collect();
        while let [TokenTree::Group(group)] = &trees[..] {
            if group.delimiter() != Delimiter::None {
                break;
            }
            trees = group.stream().into_iter().collect();
        }
        trees
    }

    /// If it is a closure, its parameters and all that follows them.
    pub(crate) fn closure(&self) -> Option<(Vec<Parameter>, TokenStream)> {
        let mut trees = self.trees().into_iter().skip_while(|token| is_word(token, "move"));
        trees.next().filter(|token| is_mark(token, '|'))?;
        let between: Vec<_> = trees.by_ref().take_while(|token| !is_mark(token, '|')).collect();
        let parameter = |tokens: Vec<TokenTree>| {
            let colon = tokens.iter().position(|token| is_mark(token, ':'));
            Parameter {
                name: if let [TokenTree::Ident(name)] = &tokens[..colon.unwrap_or(tokens.len())] {
                    Some(name.clone())
                } else {
                    None
                },
                ty: colon.map(|colon| tokens[colon + 1..].iter().cloned().collect()),
                span: tokens[0].span(),
            }
        };
        Some((split_at_commas(between, true).into_iter().map(parameter).collect(), trees.collect()))
    }

    /// Whether it is a path that ends in a name such as `MAX_SIZE`.
    pub(crate) fn names_a_constant(&self) -> bool {
        let trees = self.trees();
        trees.iter().all(|token| matches!(token, TokenTree::Ident(_)) || is_mark(token, ':'))
            && trees.last().is_some_and(|last| !last.to_string().contains(char::is_lowercase))
    }

    /// Whether only its use can tell its type, as for `"a".into()` and `Default::default()`.
    pub(crate) fn needs_a_type(&self) -> bool {
        let trees = self.trees();
        let calls = |name: &str| {
            trees.windows(2).any(|pair| is_word(&pair[0], name) && matches!(pair[1], TokenTree::Group(_)))
        };
        trees.first().is_some_and(|first| is_word(first, "Default"))
            || ["into", "try_into", "parse", "collect"].into_iter().any(calls)
    }

    /// For arithmetic on bare numbers such as `64 * 1024`, a type that holds the result.
    pub(crate) fn widest_type(&self) -> Option<&'static str> {
        fn is_float(tokens: TokenStream) -> Option<bool> {
            tokens.into_iter().try_fold(false, |found, token| match token {
                TokenTree::Group(group) => Some(found | is_float(group.stream())?),
                TokenTree::Punct(_) => Some(found),
                TokenTree::Ident(_) => None,
                TokenTree::Literal(literal) => match syn::Lit::new(literal) {
                    syn::Lit::Int(number) if number.suffix().is_empty() => Some(found),
                    syn::Lit::Float(number) if number.suffix().is_empty() => Some(true),
                    _ => None,
                },
            })
        }
        Some(if is_float(self.tokens.clone())? { "f64" } else { "i128" })
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}
