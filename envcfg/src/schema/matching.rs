//! Whether a name is one that a schema reads.
//!
//! Loading goes from fields to names. This goes the other way, to find the keys of maps, unknown
//! variables and clashes.

use super::{Arity, FILE_SUFFIX, Field, Group, Variable};
use crate::value::Form;

/// How a name relates to the variable that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Its name, or an alias.
    Name,
    /// `NAME_FILE`.
    File,
    /// `NAME_0`.
    Item,
    /// `NAME_KEY` of a map of values. It is read only where it overrides a key of a file's table.
    Member,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Exact,
    Ignored,
}

impl Case {
    /// How the process environment compares names.
    pub(crate) const OF_PLATFORM: Self = if cfg!(windows) { Self::Ignored } else { Self::Exact };

    #[inline]
    pub(crate) fn equal(self, a: &[u8], b: &[u8]) -> bool {
        a == b || (self == Self::Ignored && a.eq_ignore_ascii_case(b))
    }

    pub(crate) fn strip<'n>(self, name: &'n str, prefix: &str) -> Option<&'n str> {
        let (head, rest) = name.split_at_checked(prefix.len())?;
        self.equal(head.as_bytes(), prefix.as_bytes()).then_some(rest)
    }
}

/// Splits `12_URL` into `12` and `URL`, and `12` into `12` and nothing.
pub(crate) fn split_index(rest: &str) -> Option<(&str, &str)> {
    let (digits, after) = rest.split_at_checked(rest.bytes().take_while(u8::is_ascii_digit).count())?;
    let after = if after.is_empty() { after } else { after.strip_prefix('_')? };
    (!digits.is_empty()).then_some((digits, after))
}

/// Whether `rest` is an index with nothing after it.
pub(crate) fn is_index(rest: &str) -> bool {
    matches!(split_index(rest), Some((_, "")))
}

/// A name to match.
#[derive(Clone, Copy)]
pub(crate) struct Sought<'a> {
    pub(crate) name: &'a str,
    pub(crate) case: Case,
    /// For a structured file's key: how much of the name follows each table around it, outermost first.
    pub(crate) tails: &'a [usize],
}

impl Sought<'_> {
    /// The ways to cut `rest`, the end of the name, into a map's key and what follows. A table leaves one.
    pub(crate) fn keys(self, rest: &str) -> impl Iterator<Item = (&str, &str)> {
        let by_table =
            self.tails.iter().find_map(|tail| rest.len().checked_sub(tail + 1).filter(|&at| at > 0));
        let cuts = by_table.map_or(1..rest.len(), |at| at..at + 1);
        cuts.filter(move |&at| rest.as_bytes()[at] == b'_')
            .filter_map(move |at| rest.get(..at).zip(rest.get(at + 1..)))
    }
}

/// Decides whether a match ends the search.
type Accept<'a> = dyn FnMut(&Variable<'_>, Role) -> bool + 'a;

impl Group<'_> {
    /// Whether some variable reads the name. `rest` is the name without the prefix that this group
    /// inherits, or `None` if it does not start with that.
    pub(crate) fn reads(&self, sought: Sought<'_>, rest: Option<&str>, accept: &mut Accept<'_>) -> bool {
        let Sought { name, case, .. } = sought;
        self.any_field(&mut |field| {
            let rest = if field.options().no_prefix { Some(name) } else { rest };
            let nested = match field {
                Field::Value(variable) => {
                    return rest.is_some_and(|rest| variable.reads(name, rest, case, accept));
                }
                Field::Nested(nested) => nested,
            };
            let mut within = |rest| nested.group.reads(sought, rest, accept);
            match (nested.arity, rest.and_then(|rest| case.strip(rest, nested.prefix))) {
                (Arity::List, Some(rest)) => within(split_index(rest).map(|(_, after)| after)),
                (Arity::Map, Some(rest)) => {
                    within(None) || sought.keys(rest).any(|(_, after)| within(Some(after)))
                }
                (_, rest) => within(rest),
            }
        })
    }
}

impl Variable<'_> {
    fn reads(&self, name: &str, rest: &str, case: Case, accept: &mut Accept<'_>) -> bool {
        let mut is_spelled = |own: &&str| {
            let Some(suffix) = case.strip(rest, own) else { return false };
            let role = match (suffix.strip_prefix('_'), self.ty().form) {
                _ if suffix.is_empty() => Role::Name,
                _ if case.strip(suffix, FILE_SUFFIX) == Some("")
                    && self.is_secret_as(&name[..name.len() - suffix.len()]) =>
                {
                    Role::File
                }
                (Some(index), Form::List { .. }) if is_index(index) => Role::Item,
                (Some(_), Form::Map { .. }) => Role::Member,
                _ => return false,
            };
            accept(self, role)
        };
        is_spelled(&self.name) || self.options.aliases.iter().any(is_spelled)
    }
}
