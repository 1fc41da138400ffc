//! `impl ToEnv`: one call for each field, by its position in the schema that `FromEnv` emitted.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Index;

use super::{at, bounds, defaults, in_private_scope, local, pick_speller};
use crate::diagnostics::Diagnostics;
use crate::model::{Body, Field, Group, Role, loaded};
use crate::parse::Keyword;

pub(crate) fn to_env(group: &Group<'_>, diagnostics: &Diagnostics) -> TokenStream {
    let ident = &group.input.ident;
    let generics = bounds::for_writing(group);
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let arms = match &group.body {
        _ if diagnostics.count() > 0 => vec![quote!(_ => {})],
        Body::Struct(fields) => vec![arm(&quote!(Self), None, fields)],
        Body::Enum(variants) => {
            let arms = variants.iter().enumerate().map(|(index, variant)| {
                let ident = variant.choice.ident;
                arm(&quote!(Self::#ident), Some(index.into()), &variant.fields)
            });
            arms.collect()
        }
    };
    in_private_scope(
        group.input,
        &group.attributes,
        quote! {
            #[automatically_derived]
            impl #impl_generics __e::ToEnv for #ident #type_generics #where_clause {
                fn __write(&self, __w: &mut __e::Writer<'_>) {
                    match self { #(#arms)* }
                }
            }
        },
    )
}

fn arm(pattern: &TokenStream, variant: Option<Index>, fields: &[Field<'_>]) -> TokenStream {
    let members = loaded(fields).map(|(_, field)| &field.member);
    let locals = loaded(fields).map(|(index, _)| local("f", index));
    let variant = variant.map(|index| quote!(__w.variant(#index);));
    let writes = loaded(fields).map(|(index, field)| {
        let value = local("f", index);
        let ty = field.ty;
        let index = Index::from(index);
        if field.role != Role::Variable {
            let writer = pick_speller("probe_writer", ty);
            return quote!(__w.nested::<#ty>(#index, #value, #writer););
        }
        let speller = if field.attributes.has(Keyword::Json) {
            quote_spanned!(at(ty)=> __e::spell_json::<#ty>)
        } else if field.attributes.has(Keyword::Serde) {
            quote_spanned!(at(ty)=> __e::spell_serde::<#ty>)
        } else {
            pick_speller("probe_speller", ty)
        };
        let sibling = |position| {
            let sibling = local("f", position);
            quote!(#sibling)
        };
        let default = defaults::computed(field, fields, &sibling)
            .map_or_else(|| quote!(__e::None), |default| quote!(__e::Some(&|| #default)));
        quote!(__w.value::<#ty>(#index, #value, #speller, #default);)
    });
    quote!(#pattern { #(#members: #locals,)* .. } => { #variant #(#writes)* })
}
