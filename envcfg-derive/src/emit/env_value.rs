//! `impl EnvValue` for unit enums and newtypes, and the way back to text.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Index;

use super::{bounds, choice_table, in_private_scope, pick, pick_speller, validator};
use crate::model::{Choice, Value, ValueShape};
use crate::parse::{self, Keyword};

/// The three parts that differ between the shapes.
struct Parts {
    ty: TokenStream,
    read: TokenStream,
    spell: TokenStream,
}

pub(crate) fn env_value(value: &Value<'_>) -> TokenStream {
    let (generics, Parts { ty, read, spell }) = match &value.shape {
        ValueShape::Choices(choices) => (value.input.generics.clone(), unit_enum(choices)),
        ValueShape::Newtype(member, inner) => {
            (bounds::for_newtype(&value.input.generics, inner), newtype(value, member, inner))
        }
    };
    let ident = &value.input.ident;
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let secret = matches!(value.attributes.value(Keyword::Secret), Some(parse::Value::Switch(true)));
    in_private_scope(
        value.input,
        &value.attributes,
        quote! {
            #[automatically_derived]
            impl #impl_generics __e::EnvValue for #ident #type_generics #where_clause {
                const TYPE: __e::Type = #ty.derived(#secret);
                const SECRET: __e::bool = <Self as __e::EnvValue>::TYPE.is_secret();

                fn parse(__t: &__e::str) -> __e::ParseResult<Self> {
                    __e::parse_by_reading(__t)
                }

                fn read(__i: __e::Input<'_>) -> __e::Result<Self, __e::ParseErrors> {
                    #read
                }
            }

            #[automatically_derived]
            impl #impl_generics __e::Spell for #ident #type_generics #where_clause {
                fn spell(&self, __r: __e::Style<'_>) -> __e::Spelled {
                    #spell
                }
            }
        },
    )
}

fn unit_enum(choices: &[Choice<'_>]) -> Parts {
    let table = choice_table(choices.iter());
    if choices.is_empty() {
        // A mistake was reported, so this never runs.
        return Parts {
            ty: quote!(__e::Type::choice(#table)),
            read: quote!(__e::unreachable()),
            spell: quote!(__e::unreachable()),
        };
    }
    let indexes = (0..choices.len()).map(Index::from);
    let names = choices.iter().map(|choice| &choice.name);
    let idents: Vec<_> = choices.iter().map(|choice| choice.ident).collect();
    // Variants with fields were reported and left out. This arm keeps them from a second error.
    let otherwise = quote!(_ => __e::unreachable());
    Parts {
        ty: quote!(__e::Type::choice(#table)),
        read: quote! {
            __e::read_choice::<Self>(&__i).map(|__n| match __n {
                #(#indexes => Self::#idents {},)*
                _ => __e::unreachable(),
            })
        },
        spell: quote!(__e::spell_word(match self { #(Self::#idents {} => #names,)* #otherwise }, __r)),
    }
}

fn newtype(value: &Value<'_>, member: &syn::Member, inner: &syn::Type) -> Parts {
    let parser = pick("probe", inner);
    let speller = pick_speller("probe_any_speller", inner);
    let check = match value.attributes.code(Keyword::Validate) {
        Some(path) => {
            let check = validator(&quote!(Self), path);
            quote!(__e::Some(#check))
        }
        None => quote!(__e::None),
    };
    Parts {
        ty: quote!(__e::codec(|| #parser).ty),
        read: quote!(__e::read_newtype(#parser, __i, |__v| Self { #member: __v }, #check)),
        spell: quote!(#speller(&self.#member, __r)),
    }
}
