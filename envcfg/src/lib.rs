//! Typed, validated configuration from the environment and files, or every problem at once.
//!
//! ```
//! use envcfg::{FromEnv, Secret};
//! use std::time::Duration;
//!
//! #[derive(Debug, FromEnv)]
//! #[env(prefix = "APP_")]
//! struct Config {
//!     /// Port to listen on.
//!     #[env(default = 8080, min = 1)]
//!     port: u16,
//!     /// Postgres connection string.
//!     db_url: Secret<String>,
//!     #[env(default = "30s")]
//!     timeout: Duration,
//! }
//!
//! // In a program: `Config::from_env()?`.
//! let config = Config::from_vars([("APP_DB_URL", "postgres://db/app")])?;
//! assert_eq!(config.timeout, Duration::from_secs(30));
//! # Ok::<(), envcfg::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | declare and load a configuration | [`FromEnv`](macro@FromEnv), [`EnvValue`], [`Secret`] |
//! | layer `.env`, YAML, JSON, TOML, INI and secret folders | [`Loader`], [`dotenv`] |
//! | read variables without a struct | [`get`], [`Env`], [`declare`] |
//! | document, check and explain it | [`Schema`], [`Report`], [`cli`] |
//! | record what was read | [`audit`] |
//! | turn it back into variables | [`ToEnv`] |
//!
//! Start with the [guide](manual::guide). The [`manual`] has a page for each topic.
//!
//! # Features
//!
//! None is on by default, and `full` turns on all.
//!
//! | Feature | Adds |
//! |---|---|
//! | `json`, `yaml`, `toml` | those file formats; `json` also the `json` attribute, and `yaml` the check of manifests |
//! | `url` | `Url`, `SecretUrl`, `Host`, `Domain`, `Email` |
//! | `jiff` | jiff's timestamps, dates, signed durations and zones as fields |
//! | `pem` | `CertificateChain`, `PrivateKey` |
//! | `serde` | the `serde` attribute; `Serialize` and `Deserialize` for plain value types; `Deserialize` for [`Secret`] |
//! | `secrecy` | that crate's types as fields |
//! | `mlock` | `LockedSecret` |
//! | `log`, `tracing` | audit sinks |
//! | `clap` | `Schema::to_flags` and `Loader::flags` |
//! | `watch` | `Loader::watch`, for live reload |
#![cfg_attr(docsrs, feature(doc_cfg))]

// The parts, lowest first. Each imports only those before it; see docs/architecture.md.
mod common;

#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod value;

#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod schema;

mod layer;

mod lookup;

#[allow(missing_docs, reason = "much of it is public only to generated code")]
mod load;

mod source;

#[cfg(feature = "watch")]
mod watch;

mod tools;

mod api;

// Its examples run from `tests/support/manual.rs`, where every feature is on.
#[cfg(all(doc, not(doctest)))]
pub mod manual;

pub use api::declare;
pub use api::from_env::FromEnv;
pub use api::global::{dotenv, get, get_opt, get_or, get_with};
#[doc(hidden)]
pub use api::private as __private;
pub use common::audit;
pub use common::error::{Error, Origin, OriginKind, Problem, ProblemKind};
pub use common::limits::Limits;
#[cfg(feature = "mlock")]
pub use common::secret::LockedSecret;
pub use common::secret::{Secret, redact};
pub use layer::format::{Format, Node, SyntaxError};
pub use load::Violations;
pub use lookup::env::Env;
pub use source::{Loader, Source};
pub use tools::describe::{Schema, SchemaDiff};
#[cfg(feature = "yaml")]
pub use tools::manifest::{ManifestCheck, Manifests};
pub use tools::report::Report;
pub use tools::write::{ToEnv, Variables};
pub use tools::{cli, data};
#[cfg(feature = "url")]
pub use url::Url;
pub use value::types::{ByteSize, HostPort, Port};
#[cfg(feature = "pem")]
pub use value::types::{CertificateChain, PrivateKey};
#[cfg(feature = "url")]
pub use value::types::{Domain, Email, Host, SecretUrl};
pub use value::{EnvValue, Value};
#[cfg(feature = "watch")]
pub use watch::{Live, Notice, Subscription};

/// Derives [`FromEnv`](trait@FromEnv) for a struct with named fields, or an enum with a `tag`.
///
/// A variable's name is the prefixes from the root down, then the field's name in upper case. Doc
/// comments become descriptions. A field is required unless it has a default or is an `Option`, a
/// list or a map. Empty means unset. Any `FromStr` type works as a field.
///
/// | `#[env(...)]` on | Attributes |
/// |---|---|
/// | the type | `prefix = "APP_"`, `fallback_prefix = "OLD_"`, `nesting = "__"`, `ignore_case`, `lowercase_keys`, `hide_values`, `default`, `validate = f`, `deny_unknown`, `allow_empty`, `allow_file`, `tag = "KIND"`, `mode_var = "APP_ENV"`, `crate = path` |
/// | a variant | `name = "s3"`, `alias = "minio"`, `default` |
/// | a field's name | `name = "X"`, `no_prefix`, `alias = "OLD"`, `synonym = "X"`, `fallback = "PORT"`, `deprecated = "note"` |
/// | its presence | `default = 8080`, `default = EXPR`, `default`, `default_with = f`, `dev_default = 1`, `required`, `required_if = field`, `allow_empty`, `allow_file`, `needs_restart`, `skip` |
/// | its text | `trim`, `file`, `relative`, `separator = ";"`, `unit = "ms"`, `radix = 16`, `format = "%d.%m.%Y"`, `encoding = "base64"`, `json`, `serde`, `parse_with = f` |
/// | its checks | `min`, `max`, `min_len`, `max_len`, `one_of = [..]`, `schemes = [..]`, `validate = f` |
/// | its output | `secret`, `secret = false`, `example = "text"` |
/// | a group | `nested`, with an optional `prefix = "DB_"`, `enabled_by = "ENABLED"` or default, or `flatten` |
///
/// The manual's page on [attributes](manual::attributes) explains each.
///
/// ```
/// use envcfg::FromEnv;
///
/// #[derive(Debug, PartialEq, FromEnv)]
/// #[env(prefix = "STORAGE_", tag = "KIND")]
/// enum Storage {
///     #[env(default)]
///     Memory,
///     S3 { bucket: String },
/// }
///
/// let storage = Storage::from_vars([("STORAGE_KIND", "s3"), ("STORAGE_BUCKET", "uploads")])?;
/// assert_eq!(storage, Storage::S3 { bucket: "uploads".into() });
/// # Ok::<(), envcfg::Error>(())
/// ```
pub use envcfg_derive::FromEnv;

/// Derives [`EnvValue`](trait@EnvValue) for an enum of unit variants, or a struct with one field.
///
/// A variant matches in any letter case, with `-`, `_` or nothing between its words. It takes
/// `#[env(name = "word")]` and `#[env(alias = "word")]`. A newtype reads like the type inside it. The
/// type takes `#[env(secret)]`, `#[env(crate = path)]` and, if a newtype, `#[env(validate = f)]`.
///
/// ```
/// use envcfg::EnvValue;
///
/// #[derive(Debug, PartialEq, EnvValue)]
/// enum Access {
///     ReadOnly,
///     #[env(alias = "rw")]
///     ReadWrite,
/// }
///
/// assert_eq!(Access::parse("READ_ONLY").unwrap(), Access::ReadOnly);
/// assert_eq!(Access::parse("x").unwrap_err().to_string(), "expected one of read-only, read-write");
/// ```
pub use envcfg_derive::EnvValue;

/// Derives [`ToEnv`](trait@ToEnv) for a type that derives `FromEnv`, from the same [attributes](manual::attributes).
pub use envcfg_derive::ToEnv;
