//! `FromEnv::__walk`: one call for each field of an instance, to load over it or to describe it.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Index;

use super::per_type::PerType;
use super::{at, defaults, field_at, local, pick, pick_speller, verdict};
use crate::model::{Body, Field, Group, Role, loaded, position_of};
use crate::parse::Keyword;

pub(super) fn walk(group: &Group<'_>) -> Option<TokenStream> {
    let is_packed =
        |attr: &syn::Attribute| attr.path().is_ident("repr") && quote!(#attr).to_string().contains("packed");
    if group.input.attrs.iter().any(is_packed) {
        return None;
    }
    let arms = match &group.body {
        Body::Struct(fields) => vec![arm(group, &quote!(Self), None, fields)],
        Body::Enum(variants) => {
            let arms = variants.iter().enumerate().map(|(index, variant)| {
                let ident = variant.choice.ident;
                arm(group, &quote!(Self::#ident), Some(index.into()), &variant.fields)
            });
            arms.collect()
        }
    };
    let start = group.attributes.has(Keyword::Validate).then(|| {
        quote!(if let __e::Some(__s) = __w.scope() {
            __s.expect_validator();
        })
    });
    // Inlinable, so that it becomes machine code only for a type that is some field's default.
    Some(quote! {
        #[inline]
        fn __walk(&mut self, __w: &mut __e::Walk<'_, '_, '_>) {
            #start
            match self { #(#arms)* }
        }
    })
}

fn arm(
    group: &Group<'_>,
    pattern: &TokenStream,
    variant: Option<Index>,
    fields: &[Field<'_>],
) -> TokenStream {
    let own_default = |field: &Field<'_>, value: &syn::Ident| {
        let sibling = |position| {
            let sibling = local("f", position);
            quote!(&*#sibling)
        };
        let is_declared =
            field.attributes.has(Keyword::Default) || field.attributes.has(Keyword::DefaultWith);
        let default = defaults::computed(field, fields, &sibling)
            .filter(|_| is_declared && group.attributes.has(Keyword::Default))?;
        Some(quote!(if __w.yields() { *#value = #default; }))
    };
    let mut spellers = PerType::default();
    let steps = loaded(fields).map(|(position, field)| {
        let value = local("f", position);
        let ty = field.ty;
        let index = Index::from(position);
        let default = own_default(field, &value);
        let (method, how) = match field.role {
            Role::Variable => {
                let speller = spellers.share(ty, pick_speller("probe_any_speller", ty));
                (quote!(value::<#ty>), quote!(#speller))
            }
            _ => (quote!(nested::<#ty, _>), pick("probe_nested", ty)),
        };
        quote!(#default __w.#method(#index, #value, #how);)
    });
    let steps: Vec<_> = steps.collect();
    let spellers = spellers.into_statements();
    let skipped = fields.iter().enumerate().filter(|(_, field)| field.role == Role::Skipped).filter_map(
        |(position, field)| {
            let value = local("skipped", position);
            Some(((&field.member, value.clone()), own_default(field, &value)?))
        },
    );
    let (skipped, skipped_defaults): (Vec<_>, Vec<_>) = skipped.unzip();
    let bindings =
        loaded(fields).map(|(position, field)| (&field.member, local("f", position))).chain(skipped);
    let bindings = bindings.map(|(member, value)| quote!(#member: #value));
    let conditions = loaded(fields).filter_map(|(position, field)| {
        let condition = field.condition()?;
        let [value, sibling] = [position, position_of(fields, condition)?].map(|index| field_at(index, condition));
        let index = Index::from(position);
        Some(quote_spanned!(at(condition)=> if let __e::Some(__s) = __w.scope() { let (__v, __c) = (__e::Some(&*#value), __e::Some(&*#sibling)); __s.require_if(#index, __s.problem_count(), __v, __c); }))
    });
    let variant = variant.map(|index| quote!(if !__w.variant(#index) { return; }));
    let deny_unknown = group.attributes.has(Keyword::DenyUnknown).then(|| {
        quote!(if let __e::Some(__s) = __w.scope() {
            __s.deny_unknown();
        })
    });
    let validate = verdict(group, fields, &quote!(&*self))
        .map(|verdict| quote!(if let __e::Some(__s) = __w.scope_if_whole() { __s.validated(#verdict); }));
    quote!(#pattern { #(#bindings,)* .. } => { #variant #spellers #(#steps)* #(#skipped_defaults)* #(#conditions)* #deny_unknown #validate })
}
