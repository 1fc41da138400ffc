//! What went wrong, where, and what to do about it.

mod fault;
mod origin;
mod problem;

use std::fmt;
use std::io::Write;

pub(crate) use fault::Fault;
pub use origin::{Origin, OriginKind};
pub use problem::{Problem, ProblemKind};

/// `EX_CONFIG` of `sysexits.h`.
pub(crate) const EXIT_BAD_CONFIG: u8 = 78;

/// Every problem that was found, in field order.
///
/// `Display` and `Debug` both print the readable list, so `?` in `main` is enough. Neither ever
/// holds a secret.
///
/// ```
/// use envcfg::{FromEnv, ProblemKind};
///
/// #[derive(Debug, FromEnv)]
/// struct Config {
///     host: String,
///     port: u16,
/// }
///
/// let error = Config::from_vars([("PORT", "80a")]).unwrap_err();
/// let kinds: Vec<_> = error.problems().iter().map(|problem| problem.kind()).collect();
/// assert_eq!(kinds, [ProblemKind::Missing, ProblemKind::Invalid]);
/// ```
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", Listing { noun: "problem", problems })]
pub struct Error {
    problems: Vec<Problem>,
}

impl Error {
    /// The problems. There is at least one.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub(crate) fn exit(&self) -> ! {
        let _ = writeln!(std::io::stderr(), "{self}");
        std::process::exit(EXIT_BAD_CONFIG.into())
    }

    /// Fails if there are any problems.
    #[inline]
    pub(crate) fn check(problems: Vec<Problem>) -> Result<(), Self> {
        if problems.is_empty() { Ok(()) } else { Err(Self { problems }) }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem] }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Problems or warnings under a line that counts them.
pub(crate) struct Listing<'a> {
    pub(crate) noun: &'static str,
    pub(crate) problems: &'a [Problem],
}

impl<'a> Listing<'a> {
    /// One for each of the lists that is not empty.
    pub(crate) fn of_each(lists: &'a [(&'static str, &'a [Problem])]) -> impl Iterator<Item = Self> {
        lists
            .iter()
            .filter(|(_, problems)| !problems.is_empty())
            .map(|&(noun, problems)| Self { noun, problems })
    }
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.problems.len();
        let noun = self.noun;
        writeln!(f, "{count} {noun}{} in the configuration", if count == 1 { "" } else { "s" })?;
        self.problems.iter().try_for_each(|problem| write!(f, "\n{}", problem.indented("  ")))
    }
}
