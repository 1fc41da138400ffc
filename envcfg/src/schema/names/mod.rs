//! Fields and their names, in both directions.
//!
//! `spelling` lists the names of a variable, and a load looks each one up. `resolve` goes back from a name
//! to its fields by the same list. Whatever needs to know whose name it is asks that.

mod near;
mod reading;
mod resolve;
mod spelling;

pub(crate) use near::Near;
pub(crate) use reading::{Reading, Readings, Target, WholeGroup};
pub(crate) use resolve::Notation;
pub(crate) use spelling::{Base, Role, Spelling};

use crate::common::text::leading;

/// Stands for a list's index in a name.
pub(crate) const INDEX: &str = "<N>";
/// Stands for a map's key in a name.
pub(crate) const KEY: &str = "<KEY>";

/// Splits `12_URL` into `12` and `URL`, and `12` into `12` and nothing.
pub(crate) fn split_index<'n>(rest: &'n str, joiner: &str) -> Option<(&'n str, &'n str)> {
    let (digits, after) = rest.split_at_checked(leading(rest.as_bytes(), |byte| byte.is_ascii_digit()))?;
    let after = if after.is_empty() { after } else { after.strip_prefix(joiner)? };
    (!digits.is_empty()).then_some((digits, after))
}

/// Whether `rest` is an index with nothing after it, as `12` is.
pub(crate) fn is_index(rest: &str) -> bool {
    matches!(split_index(rest, "_"), Some((_, "")))
}
