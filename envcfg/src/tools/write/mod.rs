//! The way back: from a configuration to variables, and from those to files.

pub(crate) mod dispatch;
#[warn(missing_docs)]
mod variables;
pub(crate) mod writer;

pub use variables::Variables;
use writer::{Secrets, Writer};

use crate::{Error, FromEnv};

/// A configuration that can be turned back into variables, for child processes and tests.
///
/// [Derive](macro@crate::ToEnv) it beside `FromEnv`. Built-in and derived value types are written in
/// a form that loads back the same; any other type is written with its `Display`.
///
/// ```
/// use envcfg::{FromEnv, Secret, ToEnv};
/// use std::time::Duration;
///
/// #[derive(FromEnv, ToEnv)]
/// struct Config {
///     timeout: Duration,
///     token: Secret<String>,
/// }
///
/// let config = Config { timeout: Duration::from_secs(90), token: "hunter2".into() };
/// assert_eq!(config.to_env()?.to_dotenv(), "TIMEOUT=1m30s\n");
/// let same = Config::from_vars(&config.to_env_with_secrets()?)?;
/// assert_eq!(same.token, config.token);
/// # Ok::<(), envcfg::Error>(())
/// ```
#[diagnostic::on_unimplemented(note = "add `#[derive(envcfg::ToEnv)]` to `{Self}`")]
pub trait ToEnv: FromEnv {
    #[doc(hidden)]
    fn __write(&self, writer: &mut Writer<'_>);

    /// The variables that are not secret and hold no password, in field order.
    ///
    /// # Errors
    /// Every value that would not load back the same, such as empty text without `allow_empty`,
    /// `None` in a field with a default, or the contents of a `file` field.
    fn to_env(&self) -> Result<Variables, Error> {
        writer::write(self, Secrets::Omit)
    }

    /// Like [`to_env`](Self::to_env), with the secrets in plain text.
    ///
    /// # Errors
    /// As for [`to_env`](Self::to_env).
    fn to_env_with_secrets(&self) -> Result<Variables, Error> {
        writer::write(self, Secrets::Include)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ToEnv> ToEnv for Box<T> {
    fn __write(&self, writer: &mut Writer<'_>) {
        T::__write(self, writer);
    }
}

#[diagnostic::do_not_recommend]
impl<T: ToEnv> ToEnv for std::sync::Arc<T> {
    fn __write(&self, writer: &mut Writer<'_>) {
        T::__write(self, writer);
    }
}
