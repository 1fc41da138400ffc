//! Filling a type by its schema. It asks `lookup` for each field. Only `from` and `notes` know of layers.

mod collections;
mod direct;
pub(crate) mod explain;
mod from;
mod hints;
mod instance;
mod nested;
pub(crate) mod nesting;
mod notes;
mod observer;
mod paths;
mod presence;
mod remarks;
mod restart;
mod run;
mod scope;
mod second_reading;
mod secrecy;
pub(crate) mod shown;
mod subject;
pub(crate) mod unknown;
mod validate;
mod variable;

pub(crate) use from::{ProcessDirectly, ProcessSnapshot, get_from};
pub use instance::{Walk, describe_default};
pub use nested::Nest;
pub(crate) use observer::{FileRead, Observer, Resolution, State};
pub(crate) use remarks::Audience;
pub(crate) use run::{Body, Environment, Outcome, Request, Warnings, run};
pub use scope::Scope;
pub use validate::{OneMessage, Verdict, Violations};
