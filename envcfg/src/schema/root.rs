//! The top of a schema, as one load sees it.

use super::{Case, Group, MODE_VAR, Notation};
use crate::common::text::{Name, concat};

/// What one load reads.
#[derive(Clone, Copy)]
pub(crate) struct Root<'a> {
    pub(crate) group: &'a Group<'a>,
    /// Put before every name, for a prefixed view.
    pub(crate) inherited: &'a str,
    pub(crate) purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The group is the program's configuration, so what it does not read is suspect.
    Load,
    /// The group is one variable among many, and says nothing of the shape around it.
    Get,
}

/// A prefix that variables may have in place of the root's own.
#[derive(Clone)]
pub(crate) struct FallbackPrefix {
    own: String,
    pub(crate) fallback: String,
    case: Case,
}

impl FallbackPrefix {
    /// `APP_PORT` for `OLD_PORT`. Structured files have no such names.
    pub(crate) fn own_name(&self, name: &str, notation: Notation<'_>) -> Option<String> {
        let rest = match notation {
            Notation::Variable => self.case.strip(name, &self.fallback),
            // It may leave the root's prefix out anyway.
            Notation::SecretFile if self.fallback.is_empty() => None,
            Notation::SecretFile => Case::Ignored.strip(name, &self.fallback),
            Notation::Keys { .. } => None,
        };
        Some(concat(&[&self.own, rest?]))
    }

    /// `OLD_PORT` for `APP_PORT`.
    pub(crate) fn fallback_name(&self, own_name: &str) -> Option<String> {
        Some(concat(&[&self.fallback, own_name.strip_prefix(&self.own)?]))
    }
}

impl Root<'_> {
    /// For a look-up that no type stands behind.
    pub(crate) const NONE: Root<'static> =
        Root { group: &Group::EMPTY, inherited: "", purpose: Purpose::Get };

    /// Whether `found` holds for the full prefix of the root, or of any member of a tuple.
    pub(crate) fn any_prefix(&self, found: &mut dyn FnMut(&str) -> bool) -> bool {
        self.group.any_root(&mut |root| found(&Name::join(self.inherited, root.prefix)))
    }

    /// Each `fallback_prefix`, best first.
    pub(crate) fn fallback_prefixes(&self) -> Vec<FallbackPrefix> {
        let mut all = Vec::new();
        self.group.any_root(&mut |root| {
            for fallback in root.fallback_prefixes.iter().filter(|fallback| **fallback != root.prefix) {
                all.push(FallbackPrefix {
                    own: concat(&[self.inherited, root.prefix]),
                    fallback: concat(&[self.inherited, fallback]),
                    case: if root.ignore_case { Case::Ignored } else { Case::OF_PLATFORM },
                });
            }
            false
        });
        all
    }

    /// Whether `found` holds for any full name that `name` may stand for. Under the root `APP_`, the key
    /// `PORT` is tried as `PORT` and `APP_PORT`. With `fallback_prefix = "OLD_"`, `OLD_PORT` is tried as
    /// `APP_PORT` too.
    pub(crate) fn any_full_name(
        &self,
        name: &str,
        notation: Notation<'_>,
        found: &mut dyn FnMut(&str) -> bool,
    ) -> bool {
        found(name)
            || notation.may_omit_root()
                && self.any_prefix(&mut |root| !root.is_empty() && found(&Name::join(root, name)))
            || self
                .fallback_prefixes()
                .iter()
                .filter_map(|prefix| prefix.own_name(name, notation))
                .any(|own| found(&own))
    }

    /// Whether `found` holds for the name of any variable that may hold the mode.
    pub(crate) fn any_mode_var(&self, found: &mut dyn FnMut(&str) -> bool) -> bool {
        found(MODE_VAR) || self.group.any_group(&mut |group| group.mode_var.is_some_and(&mut *found))
    }
}
