//! Typed, validated configuration from the environment and files, or every problem at once.
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
pub mod audit;
pub mod cli;
mod declare;
mod describe;
mod env;
mod error;
mod file;
mod format;
mod from_env;
mod global;
#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod grammar;
mod layer;
mod limits;
#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod load;
mod report;
#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod schema;
mod secret;
mod source;
mod text;
#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod value;
#[cfg(feature = "watch")]
mod watch;
#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod write;

pub use declare::{Key, Values, Var, Vars};
pub use describe::Schema;
pub use env::Env;
pub use envcfg_derive::{EnvValue, FromEnv, ToEnv};
pub use error::{Error, Origin, OriginKind, Problem, ProblemKind};
pub use format::{Format, Node, SyntaxError};
pub use from_env::FromEnv;
pub use global::{dotenv, get, get_opt, get_or};
pub use limits::Limits;
pub use load::Violations;
pub use report::Report;
#[cfg(feature = "mlock")]
pub use secret::LockedSecret;
pub use secret::{Secret, redact};
pub use source::{Loader, Source};
#[cfg(feature = "url")]
pub use url::Url;
pub use value::types::{ByteSize, Port};
#[cfg(feature = "pem")]
pub use value::types::{CertificateChain, PrivateKey};
#[cfg(feature = "url")]
pub use value::types::{Domain, Email, Host, SecretUrl};
pub use value::{EnvValue, Value};
#[cfg(feature = "watch")]
pub use watch::{Live, Notice, Subscription};
pub use write::{ToEnv, Variables};
