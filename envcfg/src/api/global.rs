//! What `from_env()` and the free getters read: the process environment, or a snapshot installed in its place.

use std::fmt::Display;
use std::sync::OnceLock;

use crate::load::Environment;
use crate::load::ProcessDirectly;
use crate::load::get_from;
use crate::value::codec::{Closure, Codec};
use crate::{Env, Error, Loader, Problem, ProblemKind, Value};

/// A trait object, so that only a program that installs an `Env` links one.
static INSTALLED: OnceLock<Box<dyn Environment + Send>> = OnceLock::new();

#[inline]
pub(crate) fn installed_or(process: &dyn Environment) -> &dyn Environment {
    INSTALLED.get().map_or(process, |env| &**env)
}

impl Env {
    /// Makes this snapshot what [`from_env`](crate::FromEnv::from_env) and the free getters read, for
    /// the rest of the process. The real environment is left alone, so `std::env::var` does not see it.
    ///
    /// An installed snapshot is never dropped, and so never wiped.
    ///
    /// # Errors
    /// One was installed before.
    pub fn install(self) -> Result<(), Error> {
        let refusal = |_| {
            Problem::new(
                ProblemKind::Refused,
                "a snapshot is already installed; call `install` or `dotenv` once",
            )
            .into()
        };
        INSTALLED.set(Box::new(self)).map_err(refusal)
    }
}

/// Reads [`Loader::standard`] and [installs](Env::install) it: `.env` support in one line, with no `set_var`.
///
/// ```
/// envcfg::dotenv()?;
/// let workers = envcfg::get_or("EXAMPLE_WORKERS", 4_u8)?;
/// # assert_eq!(workers, 4);
/// # Ok::<(), envcfg::Error>(())
/// ```
///
/// # Errors
/// A file is there but cannot be read, or a snapshot was installed before.
pub fn dotenv() -> Result<(), Error> {
    Loader::standard().read()?.install()
}

/// [`Env::get`] on the process environment, or on the [installed](Env::install) snapshot.
///
/// ```
/// let error = envcfg::get::<u16>("EXAMPLE_PORT").unwrap_err();
/// assert!(error.to_string().contains("EXAMPLE_PORT is not set"));
/// ```
///
/// # Errors
/// The variable is missing or invalid.
pub fn get<T: Value>(name: &str) -> Result<T, Error> {
    get_from(installed_or(&ProcessDirectly), name, Codec::of::<T>(), None)
}

/// Like [`get`], but `None` if the variable is not set.
///
/// # Errors
/// The variable is invalid.
pub fn get_opt<T: Value>(name: &str) -> Result<Option<T>, Error> {
    get(name)
}

/// Like [`get`], but `default` if the variable is not set.
///
/// ```
/// assert_eq!(envcfg::get_or("EXAMPLE_HOST", "localhost")?, "localhost");
/// // The default has the type of the result.
/// let host: String = envcfg::get_or("EXAMPLE_HOST", "localhost".to_owned())?;
/// # Ok::<(), envcfg::Error>(())
/// ```
///
/// With a `&'static str` the result is one too, so its text stays in memory. For a secret, use `String`.
///
/// # Errors
/// The variable is invalid. A bad value never gives the default.
pub fn get_or<T: Value>(name: &str, default: T) -> Result<T, Error> {
    get_from(installed_or(&ProcessDirectly), name, Codec::of::<T>(), Some(default))
}

/// Like [`get`], with a parser of your own. Pass `str::parse` for any `FromStr` type.
///
/// # Errors
/// The variable is missing, or the parser refuses it.
pub fn get_with<T: 'static, E: Display>(
    name: &str,
    parse: impl Fn(&str) -> Result<T, E> + Sync,
) -> Result<T, Error> {
    get_from(installed_or(&ProcessDirectly), name, Closure::new(parse).codec(), None)
}
