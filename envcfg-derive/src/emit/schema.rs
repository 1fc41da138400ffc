//! The constant that describes a type.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::defaults::{self, constant_text, constant_texts};
use super::per_type::PerType;
use super::{at, call, choice_table, pick, validator};
use crate::model::{Body, Field, Group, Role, loaded, position_of};
use crate::name::Name;
use crate::parse::{Keyword, Value};

pub(super) fn group(group: &Group<'_>) -> TokenStream {
    let name = group.input.ident.to_string();
    let doc = &group.attributes.doc;
    let prefix = group.prefix();
    let mode_var = match group.attributes.text(Keyword::ModeVar) {
        Some(name) => quote!(__e::Some(#name)),
        None => quote!(__e::None),
    };
    let has_default = matches!(group.attributes.value(Keyword::Default), Some(Value::Flag))
        && matches!(group.body, Body::Struct(_));
    let default = match group.attributes.get(Keyword::Default).filter(|_| has_default) {
        Some(default) => {
            quote_spanned!(at(&default.span)=> __e::Some(|| __e::describe_default(<Self as __e::Default>::default())))
        }
        None => quote!(__e::None),
    };
    let mut codecs = PerType::default();
    let (fields, variants) = match &group.body {
        Body::Struct(list) => (fields(list, has_default, &mut codecs), Vec::new()),
        Body::Enum(variants) => {
            let tag = group.tag().unwrap_or_default();
            let choices = choice_table(variants.iter().map(|variant| &variant.choice));
            let default =
                match variants.iter().find(|variant| variant.choice.attributes.has(Keyword::Default)) {
                    Some(variant) => defaults::text(&variant.choice.name),
                    None => quote!(__e::NO_DEFAULT),
                };
            let variants = variants.iter().map(|variant| {
                let name = &variant.choice.name;
                let doc = &variant.choice.attributes.doc;
                let fields = fields(&variant.fields, false, &mut codecs);
                quote!(__e::Variant { name: #name, doc: #doc, fields: #fields })
            });
            // A variant's name is no secret, whatever the tag is called.
            let options = quote!(&__e::Options { secret: __e::Some(false), ..__e::Options::NONE });
            let tag = quote!(__e::Field::value(#tag, #doc, __e::Tag(#choices).codec(), #default, __e::RULES, #options));
            (quote!(&[#tag]), variants.collect())
        }
    };
    let [empty, file] = [Keyword::AllowEmpty, Keyword::AllowFile].map(|key| group.attributes.has(key));
    let deny_unknown = group.attributes.has(Keyword::DenyUnknown);
    let hide_values = group.attributes.has(Keyword::HideValues);
    let lowercase_keys = group.attributes.has(Keyword::LowercaseKeys);
    let fallback_prefixes = texts(group.attributes.values(Keyword::FallbackPrefix).map(Name::of));
    let has_validator = group.attributes.has(Keyword::Validate);
    let allow = quote!(__e::Allow { empty: #empty, file: #file });
    let nesting = group.attributes.text(Keyword::Nesting).unwrap_or("_");
    let ignore_case = group.attributes.has(Keyword::IgnoreCase);
    let codecs = codecs.into_statements();
    quote! {{
        #codecs
        &__e::Group { name: #name, doc: #doc, prefix: #prefix, mode_var: #mode_var, allow: #allow, deny_unknown: #deny_unknown, has_validator: #has_validator, hide_values: #hide_values, default: #default, nesting: #nesting, ignore_case: #ignore_case, fallback_prefixes: #fallback_prefixes, lowercase_keys: #lowercase_keys, fields: #fields, variants: &[#(#variants),*] }
    }}
}

fn fields(fields: &[Field<'_>], has_default: bool, codecs: &mut PerType) -> TokenStream {
    let entries = loaded(fields).map(|(_, field)| {
        let name = field.name();
        let doc = &field.attributes.doc;
        let ty = field.ty;
        let default = defaults::of_field(field, has_default);
        let rules = rules(field);
        let options = options(field, fields);
        if field.role != Role::Variable {
            let nested = pick("probe_nested", ty);
            return quote!(__e::Field::nested(#name, #doc, __e::nesting::<#ty, _>(|| #nested), #default, #rules, #options));
        }
        let codec = codec(field, codecs);
        quote!(__e::Field::value(#name, #doc, #codec, #default, #rules, #options))
    });
    quote!(&[#(#entries),*])
}

fn codec(field: &Field<'_>, codecs: &mut PerType) -> TokenStream {
    let ty = field.ty;
    let outline = pick("probe_outline", field.ty);
    if let Some(parser) = field.attributes.code(Keyword::ParseWith) {
        let call = call(parser, &quote!(__e::str), &quote!(__t));
        return quote_spanned! {at(parser)=>
            __e::Custom::<#ty, _, _>::new(
                |__i| __e::call(__i, |__t| #call.map_err(|__m| __e::ParseErrors::saying(&__m))),
                __e::codec(|| #outline),
            ).codec()
        };
    }
    if let Some(json) = field.attributes.get(Keyword::Json) {
        return quote_spanned!(at(&json.span)=> __e::Custom::<#ty, #ty, _>::new(__e::read_json::<#ty>, __e::codec(|| #outline)).json_codec());
    }
    if let Some(serde) = field.attributes.get(Keyword::Serde) {
        return quote_spanned! {at(&serde.span)=>
            __e::Custom::<#ty, #ty, _>::new(__e::read_serde::<#ty>, __e::codec(|| #outline)).serde_codec(__e::serde_type::<#ty>())
        };
    }
    let parser = pick("probe", ty);
    let codec = codecs.share(ty, quote_spanned!(at(ty)=> __e::codec(|| #parser)));
    quote!(#codec)
}

/// The attributes that say how text is read and checked.
fn rules(field: &Field<'_>) -> TokenStream {
    let settings = field.attributes.iter().filter_map(|attribute| {
        let value = match (attribute.key, &attribute.value) {
            (Keyword::Trim, _) => quote!(true),
            (Keyword::Encoding, Value::Literal(name)) if name.text == "hex" => quote!(__e::Some(__e::HEX)),
            (Keyword::Encoding, _) => quote!(__e::Some(__e::BASE64)),
            (Keyword::Separator, Value::Literal(literal)) if literal.text.is_empty() => return None,
            (
                Keyword::Separator | Keyword::Unit | Keyword::Format | Keyword::Min | Keyword::Max,
                Value::Literal(literal),
            ) => some_text(&literal.text),
            (Keyword::Radix, Value::Count(0 | 1 | 37.., _)) => return None,
            (Keyword::Radix | Keyword::MinLen | Keyword::MaxLen, Value::Count(count, _)) => {
                some_count(*count)
            }
            (Keyword::OneOf | Keyword::Schemes, Value::Literals(literals)) => {
                texts(literals.iter().map(|literal| &literal.text))
            }
            (Keyword::Min | Keyword::Max, Value::Code(code)) => {
                let text = constant_text(code);
                quote!(__e::Some(#text))
            }
            (Keyword::MinLen | Keyword::MaxLen, Value::Code(code)) => quote!(__e::Some(#code)),
            (Keyword::OneOf, Value::Constants(items)) => texts(items.iter().map(constant_text)),
            (Keyword::OneOf, Value::Code(code)) => constant_texts(code),
            (Keyword::Validate, Value::Code(path)) if field.role == Role::Variable => {
                let ty = field.ty;
                let check = validator(&quote!(#ty), path);
                quote!(__e::Some(#check))
            }
            _ => return None,
        };
        Some((attribute.key.name(), value))
    });
    settings_of("Rules", "RULES", settings.collect())
}

/// The attributes that say how the variable is found.
fn options(field: &Field<'_>, siblings: &[Field<'_>]) -> TokenStream {
    let settings = field.attributes.iter().filter_map(|attribute| {
        let value = match (attribute.key, &attribute.value) {
            (
                Keyword::NoPrefix
                | Keyword::NeedsRestart
                | Keyword::Required
                | Keyword::AllowEmpty
                | Keyword::File
                | Keyword::Relative,
                _,
            ) => quote!(true),
            (Keyword::Deprecated, Value::Flag) => some_text(""),
            (Keyword::Deprecated, Value::Literal(literal)) => some_text(&literal.text),
            (Keyword::DevDefault | Keyword::Example, value) => defaults::declared(value, field.ty),
            (Keyword::EnabledBy, Value::Literal(name)) => {
                let name = &name.text;
                quote!(__e::Some(&__e::Field::switch(#name)))
            }
            (Keyword::Secret, Value::Switch(secret)) => quote!(__e::Some(#secret)),
            (Keyword::RequiredIf, Value::Field(sibling)) => some_count(position_of(siblings, sibling)?),
            _ => return None,
        };
        Some((attribute.key.name(), value))
    });
    let aliases: Vec<_> = field.aliases().map(|(alias, _)| alias).collect();
    let aliases = (!aliases.is_empty()).then(|| ("aliases", texts(aliases.iter())));
    let synonyms = field.attributes.literals(Keyword::Synonym).count();
    let synonym_count = (synonyms > 0).then(|| ("synonym_count", quote!(#synonyms)));
    let flatten = field.adds_no_prefix().then(|| ("flatten", quote!(true)));
    let is_file_name =
        |name: String| name.strip_suffix("_FILE").is_some_and(|own| field.names().any(|name| name == own));
    let allow_file = match field.attributes.has(Keyword::AllowFile) {
        true => Some(true),
        false => loaded(siblings).flat_map(|(_, sibling)| sibling.names()).any(is_file_name).then_some(false),
    };
    let allow_file = allow_file.map(|allow| ("allow_file", quote!(__e::Some(#allow))));
    let fallbacks = field.attributes.values(Keyword::Fallback).map(Name::of);
    let fallbacks = field.attributes.has(Keyword::Fallback).then(|| ("fallbacks", texts(fallbacks)));
    let key = field.key().map(|key| ("key", quote!(__e::Some(#key))));
    settings_of(
        "Options",
        "OPTIONS",
        settings
            .chain([aliases, synonym_count, fallbacks, key, flatten, allow_file].into_iter().flatten())
            .collect(),
    )
}

/// A struct literal with only what differs from the shared constant `none`, or that constant itself.
fn settings_of(ty: &str, none: &str, settings: Vec<(&str, TokenStream)>) -> TokenStream {
    let ty = format_ident!("{ty}");
    let none = format_ident!("{none}");
    if settings.is_empty() {
        return quote!(__e::#none);
    }
    let (names, values): (Vec<_>, Vec<_>) =
        settings.into_iter().map(|(name, value)| (format_ident!("{name}"), value)).unzip();
    quote!(&__e::#ty { #(#names: #values,)* ..__e::#ty::NONE })
}

fn some_text(text: &str) -> TokenStream {
    quote!(__e::Some(#text))
}

fn some_count(count: usize) -> TokenStream {
    let count = proc_macro2::Literal::usize_unsuffixed(count);
    quote!(__e::Some(#count))
}

fn texts(texts: impl Iterator<Item = impl quote::ToTokens>) -> TokenStream {
    quote!(&[#(#texts),*])
}
