//! The top of a schema, as one load sees it.

use super::{Group, MODE_VAR, Notation};
use crate::common::text::Name;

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

impl Root<'_> {
    /// For a look-up that no type stands behind.
    pub(crate) const NONE: Root<'static> =
        Root { group: &Group::EMPTY, inherited: "", purpose: Purpose::Get };

    /// Whether `found` holds for the full prefix of the root, or of any member of a tuple.
    pub(crate) fn any_prefix(&self, found: &mut dyn FnMut(&str) -> bool) -> bool {
        self.group.any_root(&mut |root| found(&Name::join(self.inherited, root.prefix)))
    }

    /// Whether `found` holds for `name`, or for `name` with a root prefix that its source may omit.
    pub(crate) fn any_full_name(
        &self,
        name: &str,
        notation: Notation<'_>,
        found: &mut dyn FnMut(&str) -> bool,
    ) -> bool {
        found(name)
            || notation.may_omit_root()
                && self.any_prefix(&mut |root| !root.is_empty() && found(&Name::join(root, name)))
    }

    /// Whether `found` holds for the name of any variable that may hold the mode.
    pub(crate) fn any_mode_var(&self, found: &mut dyn FnMut(&str) -> bool) -> bool {
        found(MODE_VAR) || self.group.any_group(&mut |group| group.mode_var.is_some_and(&mut *found))
    }
}
