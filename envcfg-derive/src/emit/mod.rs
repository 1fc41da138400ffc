//! Stage 4: the generated code. It describes and delegates; all logic lives in the runtime crate.
//!
//! Everything goes inside `const _: () = { ... }`, where the runtime's hidden module is imported as
//! `__e`. Nothing else is named without a path, so the user's own `Option` or `Some` does no harm.

mod bounds;
mod checks;
mod defaults;
mod env_value;
mod from_env;
mod per_type;
mod schema;
mod to_env;
mod walk;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Ident;
use syn::spanned::Spanned;

pub(crate) use env_value::env_value;
pub(crate) use from_env::from_env;
pub(crate) use to_env::to_env;

use crate::model::{Choice, Field, Group, loaded};
use crate::parse::{Attributes, Code, Keyword, Value};

fn in_private_scope(input: &syn::DeriveInput, attributes: &Attributes, items: TokenStream) -> TokenStream {
    let runtime = match attributes.value(Keyword::Crate) {
        Some(Value::Module(path)) => quote!(#path),
        _ => quote!(::envcfg),
    };
    // Only where it is needed, since it would not compile under `#![forbid(deprecated)]`.
    let allow = has_deprecation(input).then(|| quote!(#[allow(deprecated)]));
    quote! {
        #allow
        const _: () = {
            use #runtime::__private::{self as __e, methods::*};
            #items
        };
    }
}

/// Whether the type, a variant or a field has `#[deprecated]` or `#[allow(deprecated)]`.
fn has_deprecation(input: &syn::DeriveInput) -> bool {
    let is_marked = |attributes: &[syn::Attribute]| {
        attributes.iter().any(|attribute| {
            let is_lenient = ["allow", "expect"].iter().any(|level| attribute.path().is_ident(level));
            attribute.path().is_ident("deprecated")
                || is_lenient && bounds::mentions(quote!(#attribute), "deprecated")
        })
    };
    let has_marked_field = |fields: &syn::Fields| fields.iter().any(|field| is_marked(&field.attrs));
    let has_marked_part = match &input.data {
        syn::Data::Struct(data) => has_marked_field(&data.fields),
        syn::Data::Enum(data) => {
            data.variants.iter().any(|variant| is_marked(&variant.attrs) || has_marked_field(&variant.fields))
        }
        syn::Data::Union(_) => false,
    };
    is_marked(&input.attrs) || has_marked_part
}

/// A span that errors point at the user's `tokens` with, but that resolves and lints as generated code.
fn at(tokens: &impl Spanned) -> Span {
    Span::call_site().located_at(tokens.span())
}

/// A local variable. The underscores keep it apart from the user's constants, which hygiene does not.
fn local(name: &str, index: usize) -> Ident {
    format_ident!("__{name}{index}", span = Span::mixed_site())
}

/// The local of the field at `index`, placed at the user's `token`, so that a type that does not fit is reported there.
fn field_at(index: usize, token: &Ident) -> Ident {
    let mut field = local("f", index);
    field.set_span(field.span().located_at(token.span()));
    field
}

/// Picks the parser for `ty` by method look-up.
fn pick(probe: &str, ty: &syn::Type) -> TokenStream {
    let probe = Ident::new(probe, at(ty));
    quote_spanned!(at(ty)=> __e::#probe::<#ty>().pick())
}

/// Picks the way to write `ty`, likewise.
fn pick_speller(probe: &str, ty: &syn::Type) -> TokenStream {
    let probe = Ident::new(probe, at(ty));
    quote_spanned!(at(ty)=> __e::#probe::<#ty>().pick_speller())
}

/// Calls a function or a closure of the user's on `argument`. `ty` is what a closure takes if it does not say.
fn call(function: &Code, ty: &TokenStream, argument: &TokenStream) -> TokenStream {
    match function.closure() {
        Some((parameters, _)) if parameters.iter().all(|parameter| parameter.ty.is_some()) => {
            quote_spanned!(at(&function.span)=> (#function)(#argument))
        }
        Some(_) => quote_spanned!(at(&function.span)=> __e::taking::<#ty, _, _>(#function)(#argument)),
        None => quote_spanned!(at(function)=> #function(#argument)),
    }
}

/// A function that runs the user's `validator` on a value of type `ty`.
fn validator(ty: &TokenStream, validator: &Code) -> TokenStream {
    let name = if validator.closure().is_some() {
        "validate".to_owned()
    } else {
        quote!(#validator).to_string().replace(' ', "")
    };
    let call = call(validator, ty, &quote_spanned!(at(validator)=> __v));
    quote_spanned! {at(validator)=>
        |__v| __e::validate::<#ty, _, _>(__v, |__v| #call.map_err(|__m| __e::ParseErrors::refused_by(#name, &__m)))
    }
}

/// What the type's validator says of `value`, and the Rust names of the fields, as two arguments.
fn verdict(group: &Group<'_>, fields: &[Field<'_>], value: &TokenStream) -> Option<TokenStream> {
    let validator = group.attributes.code(Keyword::Validate)?;
    let idents = loaded(fields).map(|(_, field)| field.ident());
    let call = call(validator, &quote!(Self), value);
    Some(quote_spanned!(at(validator)=> #call.map_err(|__m| __e::Verdict(__m).violations()), &[#(#idents),*]))
}

fn choice_table<'c>(choices: impl Iterator<Item = &'c Choice<'c>>) -> TokenStream {
    let entries = choices.map(|Choice { name, attributes, .. }| {
        let aliases = attributes.literals(Keyword::Alias).map(|alias| &alias.text);
        quote!(__e::Choice { name: #name, aliases: &[#(#aliases),*] })
    });
    quote!(&[#(#entries),*])
}
