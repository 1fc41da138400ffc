//! Whether a name is one that a schema reads.
//!
//! Loading goes from fields to names. This goes the other way, to find the keys of maps, unknown
//! variables and clashes.

use super::{Allow, Arity, Convention, FILE_SUFFIX, Field, Group, Variable};
use crate::text::leading;
use crate::value::Form;

/// How a name relates to the field that it belongs to.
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
    /// `NAME_KEY` of a variable that has entries, with the length of the key. Any other reading comes first.
    Entry(usize),
    /// The name of a group, or of a list or map of groups, as a whole.
    Group,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Exact,
    Ignored,
    /// Ignored, in the flattened keys of a file. Those are joined by `_`, whatever joins variables' names.
    Keys,
}

impl Case {
    /// How the process environment compares names.
    pub(crate) const OF_PLATFORM: Self = if cfg!(windows) { Self::Ignored } else { Self::Exact };

    #[inline]
    pub(crate) fn equal(self, a: &[u8], b: &[u8]) -> bool {
        a == b || (self != Self::Exact && a.eq_ignore_ascii_case(b))
    }

    pub(crate) fn strip<'n>(self, name: &'n str, prefix: &str) -> Option<&'n str> {
        let (head, rest) = name.split_at_checked(prefix.len())?;
        self.equal(head.as_bytes(), prefix.as_bytes()).then_some(rest)
    }
}

/// Splits `12_URL` into `12` and `URL`, and `12` into `12` and nothing.
pub(crate) fn split_index<'n>(rest: &'n str, joiner: &str) -> Option<(&'n str, &'n str)> {
    let (digits, after) = rest.split_at_checked(leading(rest.as_bytes(), |byte| byte.is_ascii_digit()))?;
    let after = if after.is_empty() { after } else { after.strip_prefix(joiner)? };
    (!digits.is_empty()).then_some((digits, after))
}

/// Whether `rest` is an index with nothing after it.
pub(crate) fn is_index(rest: &str) -> bool {
    matches!(split_index(rest, "_"), Some((_, "")))
}

/// The ways to cut the end of a name into a map's key and what follows.
pub(crate) fn key_cuts<'n>(rest: &'n str, joiner: &str) -> impl Iterator<Item = (&'n str, &'n str)> {
    (1..rest.len()).filter_map(move |at| rest.get(..at).zip(rest.get(at..)?.strip_prefix(joiner)))
}

/// A name on its way through the schema.
#[derive(Clone, Copy)]
pub(crate) struct Trace<'n> {
    pub(crate) name: &'n str,
    /// The name without the prefix that the group in hand inherits, or `None` if it does not start with that.
    pub(crate) rest: Option<&'n str>,
    pub(crate) case: Case,
    pub(crate) convention: Convention,
}

impl Trace<'_> {
    /// What is left of the name for a field of the group in hand.
    pub(crate) fn rest_for(&self, field: &Field<'_>) -> Option<&str> {
        if field.options().no_prefix { Some(self.name) } else { self.rest }
    }

    /// Whether `found` holds for a field of any group that the name leads into from `group`.
    pub(crate) fn any_field(
        self,
        group: &Group<'_>,
        found: &mut dyn FnMut(&Field<'_>, &Trace<'_>) -> bool,
    ) -> bool {
        let trace = Self { convention: self.convention.within(group), ..self };
        let (convention, joiner) = (trace.convention, trace.convention.joiner_in(self.case));
        group.any_field(&mut |field| {
            let nested = match field {
                Field::Value(variable) if convention.allow != Allow::NONE => {
                    return found(&Field::Value(variable.under(convention.allow)), &trace);
                }
                _ if found(field, &trace) => return true,
                Field::Value(_) => return false,
                Field::Nested(nested) => nested,
            };
            let mut within = |rest| Trace { rest, ..trace }.any_field(nested.group, found);
            match (
                nested.arity,
                trace.rest_for(field).and_then(|rest| convention.strip(rest, nested, self.case)),
            ) {
                (Arity::List, Some(rest)) => within(split_index(rest, joiner).map(|(_, after)| after)),
                (Arity::Map, Some(rest)) => {
                    within(None) || key_cuts(rest, joiner).any(|(_, after)| within(Some(after)))
                }
                (_, rest) => within(rest),
            }
        })
    }

    /// Whether `accept` holds for any field that goes by the name.
    pub(crate) fn any_reading(
        self,
        group: &Group<'_>,
        accept: &mut dyn FnMut(&Field<'_>, Role) -> bool,
    ) -> bool {
        self.any_field(group, &mut |field, trace| {
            let rest = trace.rest_for(field);
            let variable = match field {
                Field::Value(variable) => variable,
                Field::Nested(nested) => {
                    return rest.is_some_and(|rest| trace.convention.names(rest, nested, trace.case))
                        && accept(field, Role::Group);
                }
            };
            let options = variable.options;
            let mut goes_by = |rest: Option<&str>, own: &str| {
                let suffix = rest.and_then(|rest| trace.case.strip(rest, own));
                suffix
                    .and_then(|suffix| trace.role_of(variable, suffix))
                    .is_some_and(|role| accept(field, role))
            };
            goes_by(rest, variable.name)
                || options.aliases.iter().any(|alias| goes_by(rest, alias))
                || options.fallbacks.iter().any(|fallback| goes_by(Some(trace.name), fallback))
                || options.key.is_some_and(|key| trace.case == Case::Keys && goes_by(trace.rest, key))
        })
    }

    /// For a name that is one of the variable's, followed by `suffix`.
    fn role_of(&self, variable: &Variable<'_>, suffix: &str) -> Option<Role> {
        let has_file_name = || variable.has_file_name(&self.name[..self.name.len() - suffix.len()]);
        match (suffix.strip_prefix(self.convention.joiner_in(self.case)), variable.ty().form) {
            _ if suffix.is_empty() => Some(Role::Name),
            _ if self.case.strip(suffix, FILE_SUFFIX) == Some("") && has_file_name() => Some(Role::File),
            (Some(index), Form::List { .. }) if is_index(index) => Some(Role::Item),
            (Some(key), _) if variable.has_entry(key) => Some(Role::Entry(key.len())),
            (Some(_), Form::Map { .. }) => Some(Role::Member),
            _ => None,
        }
    }
}
