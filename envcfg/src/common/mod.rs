//! What all other parts share. None of it knows of fields or sources.

pub mod audit;
pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod limits;
pub(crate) mod list;
pub(crate) mod secret;
#[allow(missing_docs, reason = "some of it is public only to generated code")]
pub(crate) mod text;
