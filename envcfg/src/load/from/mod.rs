//! Starting a load: from an `Env`, from the process environment, or for one variable.

mod env;
mod get;
mod process;

pub(crate) use get::get_from;
pub(crate) use process::{ProcessDirectly, ProcessSnapshot};
