//! Which of a variable's names gives its value.
//!
//! The highest source wins. Within one source the real name beats an alias or a fallback, and a whole list beats
//! its indexed names.

use super::Lookup;
use super::store::{Found, Query, Wanted};
use crate::common::error::Fault;
use crate::schema::{Base, Case, Layers, Path, Role, Spelling, Target, Variable};
use crate::value::{Place, Raw};

/// The value that wins for a variable.
pub(crate) struct Setting<'r, 'v> {
    pub(crate) found: Found<'r>,
    pub(crate) spelling: Spelling<'v>,
    /// Another of its names that the same source sets, and that lost: the alias `OLD_PORT` beside `PORT`.
    pub(crate) also_set: Option<(Spelling<'v>, Place)>,
}

impl<'r> Lookup<'r> {
    /// Whether the spelling is a Rust name that another field has as its own. If the field `port` has `name =
    /// "HTTP"` and another has `name = "PORT"`, the key `port` is the other's.
    pub(crate) fn is_another_fields_name(
        &self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        spelling: Spelling<'_>,
    ) -> bool {
        if !matches!(spelling.base, Base::RustName(_)) {
            return false;
        }
        let readings = self.root.resolve_full(spelling.base.path(variable, group).name(), Case::Ignored);
        readings.iter().any(|reading| match &reading.target {
            Target::Variable(_, spelling) => !matches!(spelling.base, Base::RustName(_)),
            Target::Group(_) => true,
            _ => false,
        })
    }

    /// The value that wins among all the variable's names.
    pub(crate) fn winner<'v>(&self, variable: &Variable<'v>, group: &Path<'_>) -> Option<Setting<'r, 'v>> {
        let own = self.find(&Base::Own.path(variable, group), Wanted::of(variable));
        self.setting(variable, group, own)
    }

    /// What is next in line once `spent` has turned out blank in the given layer, as when `TOKEN_FILE` names
    /// an empty file: an alias in that layer, or else a lower layer.
    pub(crate) fn runner_up<'v>(
        &self,
        variable: &Variable<'v>,
        group: &Path<'_>,
        spent: Spelling<'_>,
        layer: u32,
    ) -> Option<Setting<'r, 'v>> {
        let same_source = group.reborrow().within(Layers::only(layer));
        let later = Spelling::all(variable, group.name()).skip_while(|spelling| *spelling != spent);
        let other_name = later.filter(|spelling| spelling.base != spent.base).find_map(|spelling| {
            let wanted = Wanted::spelled(variable, spelling);
            let found = self.find_spelled(variable, &same_source, spelling, wanted).filter(Found::is_set)?;
            Some(Setting { found, spelling, also_set: None })
        });
        let lower = || self.winner(variable, &group.reborrow().within(group.layers.below(layer)));
        other_name.or_else(lower).filter(|setting| setting.found.is_final())
    }

    /// Whether any of the variable's names gives it a value.
    pub(crate) fn is_set(&self, variable: &Variable<'_>, group: &Path<'_>) -> bool {
        self.winner(variable, group).is_some_and(|setting| setting.found.is_set())
    }

    /// Weighs `own`, which was found under the variable's own name, against all its other names. An alias in
    /// a higher layer beats it, and an alias in the same layer becomes `also_set`.
    pub(crate) fn setting<'v>(
        &self,
        variable: &Variable<'v>,
        group: &Path<'_>,
        own: Option<Found<'r>>,
    ) -> Option<Setting<'r, 'v>> {
        let mut best = own.map(|found| Setting { found, spelling: Spelling::OWN_NAME, also_set: None });
        for spelling in Spelling::all(variable, group.name()).filter(|spelling| !spelling.is_own_name()) {
            let leader = best.as_mut().filter(|best| best.found.is_final());
            // With one source nothing can beat a list that is set, and nobody hears a warning.
            if spelling.role == Role::Item && leader.is_some() && self.store.policy().is_process {
                continue;
            }
            let wanted = Wanted::spelled(variable, spelling);
            let Some(found) = self.find_spelled(variable, group, spelling, wanted).filter(Found::is_final)
            else {
                continue;
            };
            // The higher layer wins, and then a value over a `null`. On a tie, the earlier spelling stays.
            let rank = |found: &Found<'_>| (found.place.layer, found.is_set());
            let Some(leader) = leader.filter(|leader| rank(&leader.found) >= rank(&found)) else {
                best = Some(Setting { found, spelling, also_set: None });
                continue;
            };
            let is_tie = rank(&leader.found) == rank(&found) && found.is_set();
            // The key `read_db` is both the name `ReadDb` and its Rust name.
            let is_same_entry = leader.found.place == found.place && !self.store.policy().is_process;
            // A fallback is someone else's to set.
            let is_ours =
                !matches!(spelling.base, Base::Fallback(_)) || spelling.base == leader.spelling.base;
            if is_tie && is_ours && !is_same_entry {
                leader.also_set.get_or_insert((spelling, found.place));
            }
        }
        best
    }

    /// What one spelling holds. For indexed names that is an empty list, until it is completed.
    pub(super) fn find_spelled(
        &self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        spelling: Spelling<'_>,
        wanted: Wanted,
    ) -> Option<Found<'r>> {
        let found = spelling.with_path(variable, group, |path| match spelling.role {
            Role::Item => Some(Found::new(Raw::List(Vec::new()), self.highest_index(path, variable.blank)?)),
            Role::Entry => {
                Some(Found::new(Raw::Table(Vec::new()), self.store.highest_entry(variable, path, self.root)?))
            }
            Role::Name | Role::File => self.find(path, wanted),
        });
        found.filter(|_| !self.is_another_fields_name(variable, group, spelling))
    }

    /// Readies the value that won: reports its fault, gathers its items, runs its translator.
    pub(crate) fn complete(
        &self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        spelling: Spelling<'_>,
        found: &mut Found<'r>,
    ) -> Result<(), Fault> {
        spelling.with_path(variable, group, |path| match spelling.role {
            Role::Entry => Ok(()),
            Role::Item => {
                self.indexed_items(path, variable.blank, found.place).map(|items| found.raw = items)
            }
            _ => self.store.complete(
                found,
                &Query { path, root: self.root, wanted: Wanted::spelled(variable, spelling) },
            ),
        })?;
        if variable.has_entries && matches!(found.raw, Raw::Table(_)) {
            self.store.add_entries(found, variable, group, self.root)?;
        }
        Ok(())
    }
}
