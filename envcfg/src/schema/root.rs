//! Questions about a whole schema, asked from the side of a name.

use super::{Case, Convention, Field, Group, MODE_VAR, Role, Trace, Variable};
use crate::redact::is_sensitive;
use crate::text::{Name, concat, replace};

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

    /// Whether `accept` holds for any variable that goes by a full name.
    pub(crate) fn reads(
        &self,
        name: &str,
        case: Case,
        accept: &mut dyn FnMut(&Variable<'_>, Role) -> bool,
    ) -> bool {
        let mut accept =
            |field: &Field<'_>, role| matches!(field, Field::Value(variable) if accept(variable, role));
        self.trace(name, case).any_reading(self.group, &mut accept)
    }

    pub(crate) fn trace<'n>(&self, name: &'n str, case: Case) -> Trace<'n> {
        Trace { name, rest: case.strip(name, self.inherited), case, convention: Convention::NONE }
    }

    /// How the names of variables are compared.
    pub(crate) fn case(&self) -> Case {
        if self.group.any_root(&mut |root| root.ignore_case) { Case::Ignored } else { Case::OF_PLATFORM }
    }

    /// A variable's name as a file's keys would flatten.
    pub(crate) fn keys_of(&self, name: &str) -> String {
        let mut keys = name.to_owned();
        self.group.any_root(&mut |root| {
            let prefix = Name::join(self.inherited, root.prefix);
            let rest = Case::Ignored.strip(name, &prefix);
            keys = rest.map_or(replace(name, root.nesting, "_"), |rest| {
                concat(&[&prefix, &replace(rest, root.nesting, "_")])
            });
            rest.is_some()
        });
        keys
    }

    /// How the schema reads a full name, if it does.
    pub(crate) fn role_in(&self, name: &str, case: Case) -> Option<Role> {
        let mut best = None;
        self.reads(name, case, &mut |_, role| {
            best = best.filter(|_| role == Role::Member).or(Some(role));
            !matches!(role, Role::Member | Role::Entry(_))
        });
        best
    }

    pub(crate) fn declares(&self, name: &str, case: Case) -> bool {
        self.role_in(name, case).is_some_and(|role| !matches!(role, Role::Member | Role::Entry(_)))
    }

    /// Whether any field has flattened keys that go on from `prefix`.
    pub(crate) fn has_names_under(&self, prefix: &str) -> bool {
        self.trace(prefix, Case::Keys).any_field(self.group, &mut |field, trace| {
            let mut names = field.options().aliases.iter().copied().chain([field.own_name()]);
            trace.rest_for(field).is_some_and(|rest| names.any(|own| Case::Keys.strip(own, rest).is_some()))
        })
    }

    pub(crate) fn allows_empty(&self, name: &str, case: Case) -> bool {
        self.reads(name, case, &mut |variable, role| variable.allows_empty() && role == Role::Name)
    }

    /// Whether `found` holds for the full prefix of the root, or of any member of a tuple.
    pub(crate) fn any_prefix(&self, found: &mut dyn FnMut(&str) -> bool) -> bool {
        self.group.any_root(&mut |root| found(&Name::join(self.inherited, root.prefix)))
    }

    /// Whether `found` holds for `name`, or for `name` with a root prefix that its source may omit.
    pub(crate) fn any_full_name(
        &self,
        name: &str,
        may_omit_root: bool,
        found: &mut dyn FnMut(&str, Case) -> bool,
    ) -> bool {
        if !may_omit_root {
            return found(name, self.case());
        }
        // A secret's file may be named as its variable is.
        let has_nesting = self.group.any_root(&mut |root| root.nesting != "_");
        [Some(Case::Keys), has_nesting.then_some(Case::Ignored)].into_iter().flatten().any(|case| {
            found(name, case) || self.any_prefix(&mut |root| found(&Name::join(root, name), case))
        })
    }

    /// Whether `found` holds for the name of any variable that may hold the mode.
    pub(crate) fn any_mode_var(&self, found: &mut dyn FnMut(&str) -> bool) -> bool {
        found(MODE_VAR) || self.group.any_group(&mut |group| group.mode_var.is_some_and(&mut *found))
    }

    /// How the schema reads a source's variable, if it does.
    pub(crate) fn role_of(&self, name: &str, may_omit_root: bool) -> Option<Role> {
        let mut best = None;
        self.any_full_name(name, may_omit_root, &mut |name, case| {
            let holds_mode =
                self.any_mode_var(&mut |mode_var| case.equal(mode_var.as_bytes(), name.as_bytes()));
            best = if holds_mode { Some(Role::Name) } else { self.role_in(name, case).or(best) };
            best.is_some_and(|role| role != Role::Member)
        });
        best
    }

    /// Whether a source's variable is secret: by any field that reads it, or else by its name.
    pub(crate) fn is_secret_name(&self, name: &str, case: Case) -> bool {
        let mut is_read = false;
        let is_secret = self.any_full_name(name, case == Case::Keys, &mut |name, case| {
            self.reads(name, case, &mut |variable, _| {
                is_read = true;
                variable.is_secret_as(name)
            })
        });
        is_secret || (!is_read && is_sensitive(name))
    }
}
