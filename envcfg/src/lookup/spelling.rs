//! Which of a variable's names gives its value.
//!
//! The highest source wins. Within one source the real name beats an alias or a fallback, and a whole list beats
//! its indexed names.

use super::Lookup;
use super::store::{Found, Query, Wanted};
use crate::error::Fault;
use crate::schema::{Blank, Case, FILE_SUFFIX, Options, Path, Role, Sources, Variable};
use crate::text::concat;
use crate::value::{Place, Raw};

/// The value that wins for a variable.
pub(crate) struct Setting<'r, 'v> {
    pub(crate) found: Found<'r>,
    pub(crate) spelling: Spelling<'v>,
    /// Another of its names that the same source sets.
    pub(crate) rival: Option<(Spelling<'v>, Place)>,
}

/// One of the names that a variable goes by.
#[derive(Clone, Copy)]
pub(crate) struct Spelling<'v> {
    pub(crate) base: Base<'v>,
    pub(crate) role: Role,
}

/// A name before any `_FILE` or index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Base<'v> {
    Own,
    Alias(&'v str),
    /// The field's Rust name, for structured files.
    Key(&'v str),
    Fallback(&'v str),
}

impl<'v> Spelling<'v> {
    pub(crate) const PLAIN: Self = Self { base: Base::Own, role: Role::Name };

    /// All of a variable's, best first. `group` is the path of the group that holds it, here and below.
    pub(crate) fn all(variable: &Variable<'v>, group: &Path<'_>) -> impl Iterator<Item = Self> + use<'v> {
        let (options, is_list) = (variable.options, variable.is_list());
        let has_file_name = variable.has_file_name(&options.qualify(group.name(), variable.name));
        let entries = variable.has_entries.then_some(Self { base: Base::Own, role: Role::Entry(0) });
        let mut others = 0;
        std::iter::successors(Some(Self::PLAIN), move |&Self { base, role }| match role {
            Role::Name if has_file_name => Some(Self { base, role: Role::File }),
            Role::Name | Role::File if is_list => Some(Self { base, role: Role::Item }),
            Role::Entry(_) => None,
            _ => {
                others += 1;
                Base::other(options, others - 1).map(|base| Self { base, role: Role::Name }).or(entries)
            }
        })
    }

    pub(crate) fn is_plain(self) -> bool {
        self.base == Base::Own && self.role == Role::Name
    }

    /// Calls `use_path` with the path of this name. For indexed names, that is what stands before the index.
    pub(crate) fn with_path<T>(
        self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        use_path: impl FnOnce(&Path<'_>) -> T,
    ) -> T {
        let base = self.base.path(variable, group);
        match self.role {
            Role::File => use_path(&base.join(FILE_SUFFIX)),
            Role::Item | Role::Entry(_) => use_path(&base.open()),
            _ => use_path(&base),
        }
    }

    #[cold]
    pub(crate) fn name(self, variable: &Variable<'_>, group: &Path<'_>) -> String {
        self.with_path(variable, group, |path| concat(&[path.name(), self.placeholder()]))
    }

    pub(super) fn placeholder(self) -> &'static str {
        match self.role {
            Role::Item => "<index>",
            Role::Entry(_) => "<key>",
            _ => "",
        }
    }

    pub(crate) fn wanted(self, variable: &Variable<'_>) -> Wanted {
        let own = Wanted::of(variable);
        match self.role {
            Role::File => Wanted { is_clearable: own.is_clearable, ..Wanted::text(Blank::WhiteSpace) },
            _ => own,
        }
    }
}

impl<'v> Base<'v> {
    /// The names after a variable's own, by position.
    fn other(options: &Options<'v>, position: usize) -> Option<Self> {
        match (position.checked_sub(options.aliases.len()), options.key) {
            (None, _) => Some(Self::Alias(options.aliases[position])),
            (Some(0), Some(key)) => Some(Self::Key(key)),
            (Some(position), key) => {
                options.fallbacks.get(position - usize::from(key.is_some())).copied().map(Self::Fallback)
            }
        }
    }

    fn path<'p>(self, variable: &Variable<'p>, group: &'p Path<'_>) -> Path<'p>
    where
        'v: 'p,
    {
        match self {
            Self::Own => group.spelled(variable.options, variable.name),
            Self::Alias(alias) => group.spelled(variable.options, alias),
            Self::Key(key) => group.join(key).only_in(Sources::Trees),
            Self::Fallback(name) => group.full(name).only_in(Sources::Variables),
        }
    }
}

impl<'r> Lookup<'r> {
    /// Whether the spelling is a Rust name that another field has as its own.
    pub(crate) fn is_taken(&self, variable: &Variable<'_>, group: &Path<'_>, spelling: Spelling<'_>) -> bool {
        let is_own = |name: &str| {
            self.root
                .trace(name, Case::Ignored)
                .any_reading(self.root.group, &mut |_, role| role != Role::Member)
        };
        matches!(spelling.base, Base::Key(_)) && is_own(spelling.base.path(variable, group).name())
    }

    /// Whether any of the variable's names gives it a value.
    pub(crate) fn is_set(&self, variable: &Variable<'_>, group: &Path<'_>) -> bool {
        let plain = self.find(&Base::Own.path(variable, group), Wanted::of(variable));
        self.setting(variable, group, plain).is_some_and(|setting| setting.found.is_set())
    }

    /// Weighs `plain`, which was found under the variable's own name, against all its other names.
    pub(crate) fn setting<'v>(
        &self,
        variable: &Variable<'v>,
        group: &Path<'_>,
        plain: Option<Found<'r>>,
    ) -> Option<Setting<'r, 'v>> {
        let mut best = plain.map(|found| Setting { found, spelling: Spelling::PLAIN, rival: None });
        for spelling in Spelling::all(variable, group).filter(|spelling| !spelling.is_plain()) {
            let leader = best.as_mut().filter(|best| best.found.is_final());
            // With one source nothing can beat a list that is set, and nobody hears a warning.
            if spelling.role == Role::Item && leader.is_some() && self.store.policy().is_process {
                continue;
            }
            let Some(found) = self.find_spelled(variable, group, spelling).filter(Found::is_final) else {
                continue;
            };
            // Within one source, a value beats a `null` under another of the names.
            let rank = |found: &Found<'_>| (found.place.layer, found.is_set());
            match leader {
                Some(leader) if rank(&leader.found) == rank(&found) && found.is_set() => {
                    // A fallback is someone else's to set.
                    let is_ours =
                        !matches!(spelling.base, Base::Fallback(_)) || spelling.base == leader.spelling.base;
                    leader.rival = leader.rival.or(is_ours.then_some((spelling, found.place)));
                }
                Some(leader) if rank(&leader.found) >= rank(&found) => {}
                _ => best = Some(Setting { found, spelling, rival: None }),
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
    ) -> Option<Found<'r>> {
        let found = spelling.with_path(variable, group, |path| match spelling.role {
            Role::Item => Some(Found::new(Raw::List(Vec::new()), self.highest_index(path, variable.blank)?)),
            Role::Entry(_) => {
                Some(Found::new(Raw::Table(Vec::new()), self.store.highest_entry(variable, path, self.root)?))
            }
            _ => self.find(path, spelling.wanted(variable)),
        });
        found.filter(|_| !self.is_taken(variable, group, spelling))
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
            Role::Entry(_) => Ok(()),
            Role::Item => {
                self.indexed_items(path, variable.blank, found.place).map(|items| found.raw = items)
            }
            _ => self
                .store
                .complete(found, &Query { path, root: self.root, wanted: spelling.wanted(variable) }),
        })?;
        if variable.has_entries && spelling.base == Base::Own && matches!(found.raw, Raw::Table(_)) {
            self.store.add_entries(found, variable, &Base::Own.path(variable, group), self.root)?;
        }
        Ok(())
    }
}
