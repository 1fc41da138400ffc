//! The bounds that an impl needs on a generic type.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Generics, Ident, WherePredicate, parse_quote};

use crate::model::{Field, Group, Role};
use crate::parse::{Keyword, Value};

/// The generics for `impl FromEnv`.
pub(super) fn for_loading(group: &Group<'_>) -> Generics {
    let mut generics = group.input.generics.clone();
    if group.attributes.has(Keyword::Default) && !generics.params.is_empty() {
        generics.make_where_clause().predicates.push(parse_quote!(Self: __e::Default));
    }
    for field in group.field_lists().into_iter().flatten() {
        let ty = field.ty;
        let attributes = &field.attributes;
        let is_defaulted = field.role == Role::Skipped && !attributes.has(Keyword::Default)
            || matches!(attributes.value(Keyword::Default), Some(Value::Flag));
        for parameter in parameters_in(&group.input.generics, ty) {
            let mut predicates: Vec<WherePredicate> = match field.role {
                Role::Variable if field.has_own_parser() => vec![parse_quote!(#parameter: 'static)],
                Role::Variable => parser_bounds(&group.input.generics, parameter, ty),
                Role::Nested | Role::Flattened => vec![parse_quote!(#ty: __e::Nest)],
                Role::Skipped => Vec::new(),
            };
            if is_defaulted && !attributes.has(Keyword::DefaultWith) {
                predicates.push(parse_quote!(#ty: __e::Default));
            }
            generics.make_where_clause().predicates.extend(predicates);
        }
    }
    generics
}

/// The generics for `impl ToEnv`.
pub(super) fn for_writing(group: &Group<'_>) -> Generics {
    let mut generics = for_loading(group);
    for Field { ty, role, .. } in group.field_lists().into_iter().flatten() {
        for parameter in parameters_in(&group.input.generics, ty) {
            generics.make_where_clause().predicates.push(match role {
                Role::Variable => {
                    let inner = innermost(ty, parameter).filter(|inner| is_projection(inner, parameter));
                    inner.map_or(
                        parse_quote!(#parameter: __e::Display),
                        |inner| parse_quote!(#inner: __e::Display),
                    )
                }
                Role::Nested | Role::Flattened => parse_quote!(#ty: __e::WriteNest),
                Role::Skipped => continue,
            });
        }
    }
    generics
}

/// The generics for `impl EnvValue` on a newtype around `inner`.
pub(super) fn for_newtype(declared: &Generics, inner: &syn::Type) -> Generics {
    let mut generics = declared.clone();
    let parsers = parameters_in(declared, inner).map(|parameter| parser_bound(declared, parameter));
    let lifetimes = declared.type_params().map(|parameter| -> WherePredicate {
        let parameter = &parameter.ident;
        parse_quote!(#parameter: 'static)
    });
    generics.make_where_clause().predicates.extend(parsers.chain(lifetimes));
    generics
}

/// The bounds for a field whose type has `parameter` in it. In `B::Id` and `Id<M>`, that is not what is parsed.
fn parser_bounds(generics: &Generics, parameter: &Ident, ty: &syn::Type) -> Vec<WherePredicate> {
    let has_own_bound = ["FromStr", "EnvValue"].iter().any(|name| has_bound(generics, parameter, name));
    let lifetime = parse_quote!(#parameter: 'static);
    match innermost(ty, parameter) {
        Some(inner) if is_projection(inner, parameter) && has_own_bound => vec![lifetime],
        Some(inner) if is_projection(inner, parameter) => vec![lifetime, parse_quote!(#inner: __e::EnvValue)],
        Some(inner) if !has_own_bound && *parameter != inner.to_token_stream().to_string() => {
            vec![lifetime, parse_quote!(#inner: __e::Value)]
        }
        _ => vec![parser_bound(generics, parameter)],
    }
}

/// The type with `parameter` in it, without the wrappers that we know by name: `B::Id` in `Option<Vec<B::Id>>`.
fn innermost<'t>(ty: &'t syn::Type, parameter: &Ident) -> Option<&'t syn::Type> {
    const WRAPPERS: [&str; 9] =
        ["Option", "Secret", "Arc", "Vec", "VecDeque", "BTreeSet", "HashSet", "BTreeMap", "HashMap"];
    let last = match ty {
        syn::Type::Array(array) => return innermost(&array.elem, parameter),
        syn::Type::Group(group) => return innermost(&group.elem, parameter),
        syn::Type::Path(path) => path.path.segments.last()?,
        _ => return None,
    };
    let (true, syn::PathArguments::AngleBracketed(arguments)) =
        (WRAPPERS.iter().any(|name| last.ident == name), &last.arguments)
    else {
        return Some(ty);
    };
    arguments.args.iter().find_map(|argument| match argument {
        syn::GenericArgument::Type(inner) if mentions(inner.to_token_stream(), &parameter.to_string()) => {
            innermost(inner, parameter)
        }
        _ => None,
    })
}

/// `B::Id` or `<B as Backend>::Id`.
fn is_projection(ty: &syn::Type, parameter: &Ident) -> bool {
    matches!(ty, syn::Type::Path(path) if path.qself.is_some() || path.path.segments.len() > 1 && path.path.segments[0].ident == *parameter)
}

/// `EnvValue`, unless the user has asked for `FromStr`.
fn parser_bound(generics: &Generics, parameter: &Ident) -> WherePredicate {
    let bound =
        if has_bound(generics, parameter, "FromStr") { quote!('static) } else { quote!(__e::EnvValue) };
    parse_quote!(#parameter: #bound)
}

/// Whether the declaration of `parameter`, or a `where` clause that has it, names a trait.
fn has_bound(generics: &Generics, parameter: &Ident, name: &str) -> bool {
    let inline =
        generics.type_params().filter(|declared| declared.ident == *parameter).map(ToTokens::to_token_stream);
    let clauses =
        generics.where_clause.iter().flat_map(|clause| &clause.predicates).map(ToTokens::to_token_stream);
    let mut bounds = inline.chain(clauses.filter(|clause| mentions(clause.clone(), &parameter.to_string())));
    bounds.any(|bound| mentions(bound, name))
}

fn parameters_in<'g>(generics: &'g Generics, ty: &syn::Type) -> impl Iterator<Item = &'g Ident> {
    generics
        .type_params()
        .map(|parameter| &parameter.ident)
        .filter(|ident| mentions(ty.to_token_stream(), &ident.to_string()))
}

pub(super) fn mentions(tokens: TokenStream, word: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == word,
        TokenTree::Group(group) => mentions(group.stream(), word),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}
