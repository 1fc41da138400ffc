//! From text to typed values. Nothing here knows where the text came from.

pub(crate) mod codec;
mod collections;
pub(crate) mod dispatch;
pub(crate) mod encoding;
#[warn(missing_docs)]
mod env_value;
mod expected;
mod fault;
mod input;
pub(crate) mod parser;
mod raw;
mod rules;
mod shape;
mod ty;
pub(crate) mod types;

pub use env_value::{EnvValue, Value, parse_by_reading};
pub(crate) use expected::Expected;
pub(crate) use fault::Defect;
pub use fault::Fault;
pub use input::Input;
pub(crate) use raw::{Item, Place, Raw};
pub use rules::Rules;
pub use shape::Read;
pub(crate) use shape::{Each, Here, Hidden, Maybe};
pub use ty::Type;
pub(crate) use ty::{Form, Leaf};
