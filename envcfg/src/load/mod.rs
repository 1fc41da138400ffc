//! Filling a type by its schema. It asks `lookup` for each field, and knows nothing of sources.

mod collections;
mod direct;
pub(crate) mod explain;
pub(crate) mod hints;
mod nested;
pub(crate) mod nesting;
mod observer;
mod paths;
mod remarks;
mod run;
mod scope;
mod second_reading;
mod secrecy;
mod subject;
pub(crate) mod unknown;
mod validate;
mod variable;

pub use nested::Nest;
pub(crate) use observer::{Observer, Resolution, State};
pub(crate) use remarks::Audience;
pub(crate) use run::{Body, Environment, Outcome, Request, Warnings, run};
pub use scope::Scope;
pub use validate::{OneMessage, Verdict, Violations};
