//! Where a program, or its generated code, comes in.

pub mod declare;
pub(crate) mod from_env;
pub(crate) mod global;
#[doc(hidden)]
pub mod private;
