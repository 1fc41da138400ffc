//! From text to typed values. Nothing here knows where the text came from.

pub(crate) mod codec;
pub(crate) mod collections;
#[cfg(feature = "serde")]
pub(crate) mod deserialize;
pub(crate) mod dispatch;
mod doubt;
pub(crate) mod encoding;
#[warn(missing_docs)]
mod env_value;
mod error;
mod expected;
mod folders;
pub(crate) mod grammar;
pub(crate) mod inline;
mod input;
pub(crate) mod parser;
mod plain;
mod raw;
mod rules;
mod shape;
pub(crate) mod spell;
mod ty;
pub(crate) mod types;

pub(crate) use doubt::{Doubt, Doubts};
pub use env_value::{EnvValue, Value, parse_by_reading};
pub(crate) use error::ParseError;
pub use error::ParseErrors;
pub(crate) use expected::{Expected, short_type_name};
pub(crate) use folders::Folders;
pub use input::Input;
pub use plain::Plain;
pub(crate) use raw::{Item, ItemKey, Place, Raw};
pub use rules::Rules;
pub use shape::Read;
pub(crate) use shape::{InArc, InItems, InOption, InSecret, Innermost};
pub use ty::Type;
pub(crate) use ty::{Form, Leaf};
