//! The one description of a configuration: the constant that the derive emits, and what follows from it.

pub(crate) mod constant;
mod convention;
pub(crate) mod defaults;
mod group;
mod names;
mod path;
mod root;
mod switch;
mod variable;
pub(crate) mod verify;

pub use convention::Allow;
pub(crate) use convention::{Case, Convention};
pub use group::{Arity, Field, Group, Nested, Nesting, Variant};
pub(crate) use names::{
    Base, INDEX, KEY, Near, Notation, Reading, Readings, Role, Spelling, Target, WholeGroup, is_index,
    split_index,
};
pub use path::Path;
pub(crate) use path::{IniComments, KeySpelling, Layers, Sources};
pub(crate) use root::{FallbackPrefix, Purpose, Root};
pub(crate) use variable::{Blank, FILE_SUFFIX};
pub use variable::{FieldDefault, Options, Variable};

/// The variable that holds the mode unless a type names another.
pub(crate) const MODE_VAR: &str = "APP_ENV";
