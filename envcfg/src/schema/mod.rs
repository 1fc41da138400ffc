//! The one description of a configuration: the constant that the derive emits, and what follows from it.

pub(crate) mod constant;
mod convention;
mod group;
mod matching;
mod near;
mod path;
mod root;
mod variable;
pub(crate) mod verify;
mod whole;

pub use convention::Allow;
pub(crate) use convention::Convention;
pub(crate) use group::Visit;
pub use group::{Arity, Field, Group, Nested, Nesting, Variant};
pub(crate) use matching::{Case, Role, Trace, is_index, key_cuts, split_index};
pub(crate) use near::Near;
pub use path::Path;
pub(crate) use path::{IniComments, Layers, Sources};
pub(crate) use root::{Purpose, Root};
pub(crate) use variable::{Blank, FILE_SUFFIX};
pub use variable::{FieldDefault, Options, Variable};
pub(crate) use whole::{WholeGroup, is_meant_as_json};

/// The variable that holds the mode unless a type names another.
pub(crate) const MODE_VAR: &str = "APP_ENV";
