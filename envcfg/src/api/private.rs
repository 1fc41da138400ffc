//! All that generated code names. It is not public API, and may change in any release.

pub use std::clone::Clone;
pub use std::default::Default;
pub use std::fmt::Display;
pub use std::mem::ManuallyDrop;
pub use std::option::Option::{self, None, Some};
pub use std::primitive::{bool, f64, i128, str};
pub use std::result::Result;

pub use crate::load::nesting::{describe_nested, nesting, probe_nested};
pub use crate::load::{Nest, Scope, Verdict, Walk, describe_default};
pub use crate::schema::constant::{Constant, ProbeConstant, join_name, kind_of};
pub use crate::schema::defaults::{compute, wrap};
pub use crate::schema::verify::{Check, verify, verify_name};
pub use crate::schema::{Allow, Field, FieldDefault, Group, Options, Variant};
pub use crate::tools::write::dispatch::probe_writer;
pub use crate::tools::write::writer::{WriteNest, Writer};
pub use crate::value::codec::{Custom, codec, read_newtype, validate};
#[cfg(feature = "serde")]
pub use crate::value::deserialize::{read_serde, serde_type};
pub use crate::value::dispatch::{probe, probe_outline};
pub use crate::value::encoding::{BASE64, HEX};
pub use crate::value::grammar::word::Choice;
pub use crate::value::parser::call;
pub use crate::value::spell::dispatch::{probe_any_speller, probe_speller};
#[cfg(feature = "json")]
pub use crate::value::spell::spell_json;
#[cfg(feature = "serde")]
pub use crate::value::spell::spell_serde;
pub use crate::value::spell::{Spell, Spelled, Style, spell_word};
pub use crate::value::types::choice::{Tag, read_choice};
#[cfg(feature = "json")]
pub use crate::value::types::json::read_json;
pub use crate::value::{Input, ParseErrors, Rules, Type, parse_by_reading};
pub use crate::{EnvValue, FromEnv, ToEnv, Value};
#[cfg(not(feature = "json"))]
pub use without_json::*;
#[cfg(not(feature = "serde"))]
pub use without_serde::*;

/// The traits whose methods generated code calls, unnamed so that they hide nothing of the user's.
pub mod methods {
    pub use crate::load::OneMessage as _;
    pub use crate::load::nesting::PickGroups as _;
    pub use crate::schema::constant::{PickKnown as _, PickUnknown as _};
    pub use crate::tools::write::dispatch::PickWriter as _;
    pub use crate::value::dispatch::Pick as _;
    pub use crate::value::spell::dispatch::PickSpeller as _;
}

pub type ParseResult<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub const NO_DEFAULT: FieldDefault<'static> = FieldDefault::None;
pub const RULES: &Rules<'static> = &Rules::NONE;
pub const OPTIONS: &Options<'static> = &Options::NONE;

/// Tells a closure what its parameter is.
pub fn taking<A: ?Sized, R, F: FnOnce(&A) -> R>(closure: F) -> F {
    closure
}

pub fn unreachable() -> ! {
    unreachable!("the derive covers every variant")
}

/// Stand-ins whose bound no type meets, so that the compiler names the feature.
#[cfg(not(feature = "json"))]
mod without_json {
    use super::{Input, ParseErrors, Spelled, Style};

    #[diagnostic::on_unimplemented(
        message = "the `json` attribute needs envcfg's `json` feature",
        label = "turn it on in Cargo.toml"
    )]
    pub trait NeedsJsonFeature {}

    pub fn read_json<T: NeedsJsonFeature>(_: Input<'_>) -> Result<T, ParseErrors> {
        super::unreachable()
    }

    pub fn spell_json<T: NeedsJsonFeature>(_: &T, _: Style<'_>) -> Spelled {
        super::unreachable()
    }
}

#[cfg(not(feature = "serde"))]
mod without_serde {
    use super::{Input, ParseErrors, Spelled, Style, Type};

    #[diagnostic::on_unimplemented(
        message = "the `serde` attribute needs envcfg's `serde` feature",
        label = "turn it on in Cargo.toml"
    )]
    pub trait NeedsSerdeFeature {}

    pub const fn serde_type<T>() -> Type {
        Type::named::<T>()
    }

    pub fn read_serde<T: NeedsSerdeFeature>(_: Input<'_>) -> Result<T, ParseErrors> {
        super::unreachable()
    }

    pub fn spell_serde<T>(_: &T, _: Style<'_>) -> Spelled {
        super::unreachable()
    }
}
