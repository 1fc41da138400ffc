//! One local for each distinct type of field.
//!
//! Method look-up is the slow part of compiling a field, and a struct of a hundred has only a few types.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Type};

use super::local;

#[derive(Default)]
pub(super) struct PerType {
    /// Each type as it is spelled, with the value of its local.
    bindings: Vec<(String, TokenStream)>,
}

impl PerType {
    /// The local that holds `value`, which must depend on nothing but `ty`.
    pub(super) fn share(&mut self, ty: &Type, value: TokenStream) -> Ident {
        let spelling = quote!(#ty).to_string();
        // `$crate::Id` is another type in each crate's macro.
        let known = self.bindings.iter().position(|(known, _)| *known == spelling && !known.contains('$'));
        let index = known.unwrap_or_else(|| {
            self.bindings.push((spelling, value));
            self.bindings.len() - 1
        });
        local("t", index)
    }

    /// `let __t0 = …; let __t1 = …;`
    pub(super) fn into_statements(self) -> TokenStream {
        let statement = |(index, (_, value))| {
            let name = local("t", index);
            quote!(let #name = #value;)
        };
        self.bindings.into_iter().enumerate().map(statement).collect()
    }
}
