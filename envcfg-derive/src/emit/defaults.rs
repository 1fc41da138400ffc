//! Defaults, and the other attributes that may be constants or expressions.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::{at, pick, pick_speller};
use crate::model::{Field, Role, loaded, position_of};
use crate::parse::{Code, Keyword, Value};

/// The `FieldDefault` for a literal or an expression.
pub(super) fn declared(value: &Value, ty: &syn::Type) -> TokenStream {
    match value {
        Value::Literal(literal) => text(&literal.text),
        Value::Code(code) => {
            let speller = pick_speller("probe_any_speller", ty);
            let known = if code.names_a_constant() { constant(code) } else { quote!(__e::Constant::Unknown) };
            let value =
                if code.needs_a_type() { quote!({ let __v: #ty = #code; __v }) } else { quote!(#code) };
            quote_spanned!(at(&code.span)=> __e::FieldDefault::Expression(|__d| __d.give::<#ty, _>(#value, #speller), const { &#known }))
        }
        _ => quote!(__e::FieldDefault::Computed),
    }
}

pub(super) fn text(text: &str) -> TokenStream {
    quote!(__e::FieldDefault::Text(#text))
}

/// A field's `FieldDefault`. `of_type` says whether its type has `default`.
pub(super) fn of_field(field: &Field<'_>, of_type: bool) -> TokenStream {
    let ty = field.ty;
    let attributes = &field.attributes;
    let has_parameters = attributes
        .code(Keyword::DefaultWith)
        .and_then(Code::closure)
        .is_some_and(|(parameters, _)| !parameters.is_empty());
    match (attributes.value(Keyword::Default), computed(field, &[], &|_| quote!())) {
        (_, Some(instance)) if field.role != Role::Variable && !has_parameters => {
            let nested = pick("probe_nested", ty);
            quote!(__e::FieldDefault::Instance(|| __e::describe_nested::<#ty, _>(#instance, #nested)))
        }
        (_, Some(_)) if has_parameters => quote!(__e::FieldDefault::FromFields),
        (_, Some(_)) => quote!(__e::FieldDefault::Computed),
        (Some(value), None) => declared(value, ty),
        (None, None) if of_type && !attributes.has(Keyword::Required) => quote!(__e::FieldDefault::OfType),
        (None, None) => quote!(__e::NO_DEFAULT),
    }
}

/// An expression for a default that only generated code can give. `sibling` gives a reference to the
/// field at a position.
pub(super) fn computed(
    field: &Field<'_>,
    siblings: &[Field<'_>],
    sibling: &dyn Fn(usize) -> TokenStream,
) -> Option<TokenStream> {
    let ty = field.ty;
    let wrapped = |code: &Code, value: TokenStream| match code.needs_a_type() {
        true => quote!({ let __v: #ty = #value; __v }),
        false => quote_spanned!(at(&code.span)=> __e::wrap::<#ty, _>(#value)),
    };
    Some(
        match (
            field.attributes.code(Keyword::DefaultWith),
            field.attributes.value(Keyword::Default),
            field.role,
        ) {
            (Some(function), ..) => match function.closure() {
                // A plain call coerces: `Arc<System>` to `Arc<dyn Clock>`, and a `LazyLock` to its function.
                None if field.role == Role::Skipped => {
                    quote_spanned!(at(function)=> { let __v: #ty = (#function)(); __v })
                }
                None => quote_spanned!(at(function)=> __e::compute::<#ty>(#function)),
                Some((parameters, body)) => {
                    let bound = parameters.iter().filter_map(|parameter| {
                        let name = parameter.name.as_ref()?;
                        let (position, field) = loaded(siblings).nth(position_of(siblings, name)?)?;
                        let reference = sibling(position);
                        let own = field.ty;
                        Some(match &parameter.ty {
                            None => (quote!(#name: &#own), reference),
                            Some(ty) if ty.to_string().starts_with('&') => (quote!(#name: #ty), reference),
                            Some(ty) => (quote!(#name: #ty), quote!(<#own as __e::Clone>::clone(#reference))),
                        })
                    });
                    let (parameters, arguments): (Vec<_>, Vec<_>) = bound.unzip();
                    wrapped(function, quote!((|#(#parameters),*| #body)(#(#arguments),*)))
                }
            },
            (None, Some(Value::Code(code)), Role::Nested | Role::Flattened | Role::Skipped) => {
                wrapped(code, quote!(#code))
            }
            (None, Some(Value::Flag), _) | (None, _, Role::Skipped) => {
                quote_spanned!(at(ty)=> <#ty as __e::Default>::default())
            }
            _ => return None,
        },
    )
}

/// The runtime's `Constant` for a constant expression.
fn constant(code: &Code) -> TokenStream {
    let value = match code.widest_type().map(|ty| format_ident!("{ty}")) {
        Some(ty) => quote!({ let __v: __e::#ty = #code; __v }),
        None => quote!(#code),
    };
    quote_spanned! {at(&code.span)=>
        __e::kind_of(|| (&__e::ProbeConstant(&(#value))).pick_constant()).spell(__e::ManuallyDrop::new(#value))
    }
}

/// A constant as the `&str` that a literal would have been.
pub(super) fn constant_text(code: &Code) -> TokenStream {
    let constant = constant(code);
    quote_spanned!(at(&code.span)=> const { &#constant }.as_str())
}

/// A constant array or slice as `&[&str]`.
pub(super) fn constant_texts(code: &Code) -> TokenStream {
    let slice = quote_spanned!(at(&code.span)=> &(#code).split_at(0).1);
    quote_spanned! {at(&code.span)=>
        const { &const { &__e::kind_of(|| (&__e::ProbeConstant(#slice)).pick_constant()).spell_all(#slice) }.texts() }.as_slice()
    }
}
