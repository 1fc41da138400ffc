//! `impl FromEnv`: the schema, and a function that makes one call for each field.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Index;

use super::{at, bounds, checks, defaults, field_at, in_private_scope, local, pick, schema, verdict, walk};
use crate::diagnostics::Diagnostics;
use crate::model::{Body, Field, Group, Role, loaded, position_of};
use crate::parse::Keyword;

pub(crate) fn from_env(group: &Group<'_>, diagnostics: &Diagnostics) -> TokenStream {
    let ident = &group.input.ident;
    let generics = bounds::for_loading(group);
    let schema = schema::group(group);
    let (impl_generics, type_generics, where_clause) = generics.split_for_impl();
    let (body, walk) =
        if diagnostics.count() == 0 { (body(group), walk::walk(group)) } else { (quote!(__e::None), None) };

    // A free constant is evaluated even by `cargo check`, but it cannot name generic parameters.
    let (inner_checks, outer_checks) = if generics.params.is_empty() {
        (Vec::new(), checks::checks(group, &quote!(<#ident as __e::FromEnv>::__GROUP)))
    } else {
        (checks::checks(group, &quote!(<Self as __e::FromEnv>::__GROUP)), Vec::new())
    };
    in_private_scope(
        group.input,
        &group.attributes,
        quote! {
            #[automatically_derived]
            impl #impl_generics __e::FromEnv for #ident #type_generics #where_clause {
                const __GROUP: &'static __e::Group<'static> = #schema;

                fn __load(__s: &mut __e::Scope<'_, '_>) -> __e::Option<Self> {
                    #(const { #inner_checks };)*
                    #body
                }

                #walk
            }
            #(const _: () = #outer_checks;)*
        },
    )
}

fn body(group: &Group<'_>) -> TokenStream {
    if let Some(default) = group.attributes.get(Keyword::Default) {
        return quote_spanned!(at(&default.span)=> __s.over_default(<Self as __e::Default>::default()));
    }
    let start = group.attributes.has(Keyword::Validate).then(|| quote!(__s.expect_validator();));
    let variants = match &group.body {
        Body::Struct(fields) => {
            let load = load(group, &quote!(Self), fields);
            return quote!(#start #load);
        }
        Body::Enum(variants) => variants,
    };
    let arms = variants.iter().enumerate().map(|(index, variant)| {
        let index = Index::from(index);
        let ident = variant.choice.ident;
        let load = load(group, &quote!(Self::#ident), &variant.fields);
        quote!(__e::Some(#index) => { #load })
    });
    let deny_unknown = deny_unknown(group);
    quote! {
        #start
        match __s.variant() {
            #(#arms)*
            _ => { #deny_unknown __e::None }
        }
    }
}

fn deny_unknown(group: &Group<'_>) -> Option<TokenStream> {
    group.attributes.has(Keyword::DenyUnknown).then(|| quote!(__s.deny_unknown();))
}

/// Loads every field, whatever becomes of the others, and builds the value only if all did load.
fn load(group: &Group<'_>, constructor: &TokenStream, fields: &[Field<'_>]) -> TokenStream {
    let loads = loaded(fields).map(|(index, field)| load_field(index, field, fields));
    // Last first, so that inserting one problem does not shift the position noted for another.
    let conditions: Vec<_> =
        loaded(fields).filter_map(|(index, field)| require_if(index, field, fields)).collect();
    let conditions = conditions.iter().rev();
    let deny_unknown = deny_unknown(group);

    let locals: Vec<_> = loaded(fields).map(|(index, _)| local("f", index)).collect();
    let all_loaded = (!locals.is_empty())
        .then(|| quote!(let (#(__e::Some(#locals),)*) = (#(#locals,)*) else { return __e::None };));
    let members = loaded(fields).map(|(_, field)| &field.member);
    let skipped = fields.iter().enumerate().filter(|(_, field)| field.role == Role::Skipped);
    let (skipped, skipped_members): (Vec<_>, Vec<_>) = skipped
        .map(|(position, field)| {
            let sibling = |position| {
                let sibling = local("f", position);
                quote!(&#sibling)
            };
            let value = local("skipped", position);
            let member = &field.member;
            let default = defaults::computed(field, fields, &sibling);
            (quote!(let #value = #default;), quote!(#member: #value,))
        })
        .unzip();
    let value = quote!(#constructor { #(#members: #locals,)* #(#skipped_members)* });
    let result = match verdict(group, fields, &quote!(&__v)) {
        None => quote!(__e::Some(#value)),
        Some(verdict) => quote!(let __v = #value; __s.validated(#verdict).map(|()| __v)),
    };
    quote!(#(#loads)* #(#conditions)* #deny_unknown #all_loaded #(#skipped)* #result)
}

fn load_field(index: usize, field: &Field<'_>, siblings: &[Field<'_>]) -> TokenStream {
    let value = local("f", index);
    let position = local("at", index);
    let ty = field.ty;
    let index = Index::from(index);
    let sibling = |position| {
        let sibling = local("f", position);
        quote!(#sibling.as_ref()?)
    };
    let call = match (field.role, defaults::computed(field, siblings, &sibling)) {
        (Role::Variable, Some(default)) => quote!(__s.value_or::<#ty>(#index, || __e::Some(#default))),
        (Role::Variable, None) if field.has_own_parser() => quote!(__s.value::<#ty>(#index)),
        (Role::Variable, None) => {
            let parser = pick("probe", ty);
            quote!(__s.plain(#index, #parser))
        }
        (_, default) => {
            let nested = pick("probe_nested", ty);
            match default {
                Some(default) => quote!(__s.nested_or::<#ty, _>(#index, #nested, || __e::Some(#default))),
                None => quote!(__s.nested::<#ty, _>(#index, #nested)),
            }
        }
    };
    match field.condition() {
        Some(_) => quote!(let #position = __s.problem_count(); let mut #value = #call;),
        None => quote!(let #value = #call;),
    }
}

fn require_if(index: usize, field: &Field<'_>, siblings: &[Field<'_>]) -> Option<TokenStream> {
    let condition = field.condition()?;
    let [value, sibling] = [index, position_of(siblings, condition)?].map(|index| field_at(index, condition));
    let position = local("at", index);
    let index = Index::from(index);
    Some(
        quote_spanned!(at(condition)=> { let (__v, __c) = (#value.as_ref(), #sibling.as_ref()); if __s.require_if(#index, #position, __v, __c).is_none() { #value = __e::None; } }),
    )
}
