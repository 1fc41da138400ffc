//! The checks that need a field's type, as constants that the compiler evaluates.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Index};

use super::at;
use crate::model::{Body, Field, Group, Role, loaded};
use crate::parse::{Attribute, Keyword, Value};

/// One expression for each check, which panics at the user's token if the check fails.
///
/// `schema` is an expression for the type's `Group`.
pub(super) fn checks(group: &Group<'_>, schema: &TokenStream) -> Vec<TokenStream> {
    let mut checks = Vec::new();
    for (variant, fields) in group.field_lists().into_iter().enumerate() {
        let variant = Index::from(variant);
        let list = match group.body {
            Body::Struct(_) => quote!(#schema.fields),
            Body::Enum(_) => quote!(#schema.variants[#variant].fields),
        };
        let mut add = |index: usize, check: &str, span: Span| {
            let index = Index::from(index);
            let check = Ident::new(check, Span::call_site());
            checks.push(quote_spanned!(at(&span)=> __e::verify(&#list[#index], __e::Check::#check)));
        };
        let names = names(fields);
        for (index, field) in loaded(fields) {
            // The field of a newtype variant is flattened without a word.
            if field.role == Role::Flattened && !field.attributes.has(Keyword::Flatten) {
                add(index, "Unnamed", field.ty.span());
            }
            for attribute in field.attributes.iter() {
                // A group's default is an instance, which the compiler checks by its type.
                let is_instance = field.role != Role::Variable && matches!(attribute.value, Value::Code(_));
                let is_checked = match attribute.key {
                    Keyword::Default => !is_instance,
                    Keyword::EnabledBy => field.role != Role::Variable,
                    _ => true,
                };
                if let Some(check) = check_for(attribute).filter(|_| is_checked) {
                    add(index, check, attribute.value_span());
                }
            }
        }
        // Only the compiler knows whether `NAME` is secret, and so whether it reads `NAME_FILE`.
        for (_, field) in loaded(fields).filter(|(_, field)| field.role == Role::Variable) {
            for (name, span) in field.placed_names() {
                if let Some(index) = name.strip_suffix("_FILE").and_then(|secret| names.get(secret)) {
                    add(*index, "FileNameIsFree", span);
                }
            }
        }
        for (index, field) in loaded(fields).filter(|(_, field)| field.name().has_constant()) {
            let index = Index::from(index);
            checks.push(quote_spanned!(at(&field.name_span())=> __e::verify_name(#list, #index)));
        }
    }
    checks
}

/// Each variable's name and aliases, with its position.
fn names(fields: &[Field<'_>]) -> HashMap<String, usize> {
    let variables = loaded(fields).filter(|(_, field)| field.role == Role::Variable);
    variables.flat_map(|(index, field)| field.names().map(move |name| (name, index))).collect()
}

/// The variant of the runtime's `Check` that an attribute needs.
fn check_for(attribute: &Attribute) -> Option<&'static str> {
    Some(match (attribute.key, &attribute.value) {
        (Keyword::Default, Value::Literal(_) | Value::Code(_)) => "Default",
        (Keyword::DevDefault, _) => "DevDefault",
        (Keyword::Required, _) => "Required",
        (Keyword::Flatten, _) => "Flatten",
        (Keyword::Nested, _) => "Nested",
        (Keyword::EnabledBy, _) => "EnabledBy",
        (Keyword::Secret, Value::Switch(false)) => "NotSecret",
        (Keyword::AllowEmpty, _) => "AllowEmpty",
        (Keyword::Relative, _) => "Relative",
        (Keyword::Separator, Value::Literal(separator)) if !separator.text.is_empty() => "Separator",
        (Keyword::Unit, _) => "Unit",
        (Keyword::Radix, _) => "Radix",
        (Keyword::Format, _) => "Format",
        (Keyword::Schemes, _) => "Schemes",
        (Keyword::Min, _) => "Min",
        (Keyword::Max, _) => "Max",
        (Keyword::MinLen, _) => "MinLength",
        (Keyword::MaxLen, _) => "MaxLength",
        (Keyword::OneOf, _) => "OneOf",
        _ => return None,
    })
}
