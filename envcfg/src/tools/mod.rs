//! What only tools need: documents, reports, `env` commands, the check of manifests, and `ToEnv`.

pub mod cli;
pub mod data;
pub(crate) mod describe;
mod findings;
#[cfg(feature = "yaml")]
pub(crate) mod manifest;
pub(crate) mod report;
#[allow(missing_docs, reason = "much of it is public only to generated code")]
pub(crate) mod write;
