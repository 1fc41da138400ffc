use super::Problem;
use crate::common::secret::Quote;

/// Why a source cannot give one of its values. It is a problem only for a field that reads that value.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) problem: Problem,
    /// Words that quote part of the value, to be shown only if it proves not to be secret.
    pub(crate) detail: Option<Quote>,
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self { problem, detail: None }
    }
}
