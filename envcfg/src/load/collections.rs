//! Lists and maps of groups.

use super::Scope;
use crate::common::limits::MOST_BAD_ITEMS;
use crate::lookup::{Member, Members, Switch};
use crate::schema::{Arity, Nested, Path};
use crate::value::{Expected, Input, Place, Rules};
use crate::{EnvValue, Problem, ProblemKind};

/// Loads one member, and drops it.
type Trial<'a> = dyn Fn(&mut Scope<'_, '_>) + 'a;

/// How well the items of a list load, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    LacksFields,
    /// An item has no tag of its own, and fields that its variant does not read.
    DropsFields,
    Whole,
}

impl Scope<'_, '_> {
    pub(super) fn entries(&mut self, field: &Nested<'_>, path: &Path<'_>, load: &Trial<'_>) -> Members {
        let mut members = self.run.lookup.entries(field, path);
        members.all.retain(|member| self.is_present(field, path, member, load));
        members
    }

    pub(super) fn items(&mut self, field: &Nested<'_>, path: &Path<'_>, load: &Trial<'_>) -> Members {
        let mut members = self.merged_items(field, path, load);
        // Only from the end, as the other items keep their indexes.
        while members.all.last().is_some_and(|last| !self.is_present(field, path, last, load)) {
            members.all.pop();
        }
        members
    }

    /// A member is absent if it is an empty table, and does not load as one.
    fn is_present(&mut self, field: &Nested<'_>, path: &Path<'_>, member: &Member, load: &Trial<'_>) -> bool {
        member.with_path(path, |own| match self.run.lookup.empty_table(own) {
            Some(table) if !matches!(self.run.lookup.first_set(field.group, own), Some(Switch::Set(_))) => {
                self.admits_empty_table(field, own, table, load)
            }
            _ => true,
        })
    }

    /// A higher list replaces a lower one. But a file written for the first release may patch the
    /// lower list with partial items, and is still read so if they fit better that way.
    fn merged_items(&mut self, field: &Nested<'_>, path: &Path<'_>, load: &Trial<'_>) -> Members {
        let (mut best, replaced_at) = self.run.lookup.items(path);
        let Some(highest) = replaced_at else { return best };
        let fit_alone = self.fit(field, path, &best, load);
        let mut best_fit = fit_alone;
        let mut replacing = replaced_at;
        while let Some(place) = replacing.filter(|_| best_fit < Fit::Whole) {
            let overlaid;
            (overlaid, replacing) = self.run.lookup.items_down_to(path, place.layer);
            let fit = self.fit(field, path, &overlaid, load);
            if fit > best_fit {
                (best, best_fit) = (overlaid, fit);
            }
        }
        if best_fit > fit_alone {
            self.run.note(patch_note(field, path).at(self.run.origin(highest)));
        }
        best
    }

    fn fit(&self, field: &Nested<'_>, path: &Path<'_>, members: &Members, load: &Trial<'_>) -> Fit {
        let problems = self.find_missing(|scope| {
            for member in &members.all {
                member.with_path(path, |item| scope.enter(field, item, None, load));
            }
        });
        let has = |kind| problems.iter().any(|problem| problem.kind() == kind);
        if !members.problems.is_empty() || has(ProblemKind::Missing) {
            Fit::LacksFields
        } else if has(ProblemKind::Ignored) {
            Fit::DropsFields
        } else {
            Fit::Whole
        }
    }

    /// Calls `load` in the scope of each member, and says whether the collection loaded cleanly.
    pub(super) fn load_members(
        &mut self,
        field: &Nested<'_>,
        path: &Path<'_>,
        members: Members,
        load: &mut dyn FnMut(&mut Scope<'_, '_>, &Member),
    ) -> bool {
        let start = self.problem_count();
        let mut bad = 0;
        let mut count_if_bad = |scope: &mut Self, before: usize| {
            let is_bad = scope.run.outcome.problems[before..]
                .iter()
                .any(|problem| problem.kind() != ProblemKind::Unchecked);
            bad += usize::from(is_bad);
            if is_bad && bad > MOST_BAD_ITEMS {
                scope.run.outcome.problems.truncate(before);
            }
        };
        members.cleared_at.into_iter().for_each(|place| self.observe_clearing(field, path, place));
        for member in &members.all {
            let before = self.problem_count();
            member.with_path(path, |prefix| {
                if let Some(observer) = &mut self.run.audience.observer {
                    observer
                        .member(prefix.name(), member.key.as_ref().map_or(&member.segment, |key| &key.typed));
                }
                self.enter(field, prefix, None, |scope| load(scope, member));
            });
            count_if_bad(self, before);
        }
        for problem in members.problems {
            self.run.fail(problem);
            count_if_bad(self, self.problem_count() - 1);
        }
        if let (Some(more @ 1..), Some(last)) =
            (bad.checked_sub(MOST_BAD_ITEMS), self.run.outcome.problems.last_mut())
        {
            last.add_hint(&format_args!("{more} more entries of {} have problems", path.label()));
        }
        self.problem_count() == start && self.check_length(field, path, members.all.len())
    }

    /// Parses the key of the map entry that this scope loaded. `insert` says whether the key is new.
    pub(super) fn insert_entry<K: EnvValue, T>(
        &mut self,
        member: &Member,
        value: Option<T>,
        insert: &mut dyn FnMut(K, T) -> bool,
    ) {
        let Some(key) = &member.key else { return };
        let problem = match (K::read(Input::of_text(key.typed.as_bytes(), &Rules::NONE)), value) {
            (Err(_), _) => Problem::new(
                ProblemKind::Invalid,
                format_args!("expected the key to be {}", Expected(&K::TYPE, Rules::NONE)),
            ),
            (Ok(parsed), Some(value)) => match insert(parsed, value) {
                true => return,
                false => Problem::new(
                    ProblemKind::Conflict,
                    "another spelling gives the same key; use one spelling",
                ),
            },
            (Ok(_), None) => return,
        };
        self.run.fail(problem.named(self.path.label()).at(self.run.origin(key.place)));
    }

    /// Tells of a `null` or `[]` at `place`, if it hides anything.
    pub(super) fn observe_clearing(&mut self, field: &Nested<'_>, path: &Path<'_>, place: Place) {
        let (lookup, Some(observer)) = (self.run.lookup, &mut self.run.audience.observer) else { return };
        if lookup.first_set_within(field, &path.reborrow().within(path.layers.below(place.layer))).is_some() {
            observer.cleared(path.label(), lookup.store.origin(place));
        }
    }

    /// Applies `required`, `min_len` and `max_len`.
    fn check_length(&mut self, field: &Nested<'_>, path: &Path<'_>, len: usize) -> bool {
        let min = field.least();
        let max = field.rules.max_len.unwrap_or(usize::MAX);
        let member = if field.arity == Arity::List { "0" } else { "<KEY>" };
        let (kind, message) = match len {
            _ if len > max => {
                (ProblemKind::Invalid, format!("expected at most {max} entries, but found {len}"))
            }
            _ if len >= min => return true,
            0 => (
                ProblemKind::Missing,
                format!("expected at least {min}, with names that start {}", path.join(member).open().name()),
            ),
            _ => (ProblemKind::Invalid, format!("expected at least {min} entries, but found {len}")),
        };
        self.run.fail(Problem::new(kind, message).named(path.label()).described(field.doc));
        false
    }
}

fn patch_note(field: &Nested<'_>, list: &Path<'_>) -> Problem {
    let message = "an item lacks a field that it needs, so this list is laid over the lower one and does not replace it";
    let sample = field.group.fields.first().map_or("FIELD", |field| field.own_name().trim_end_matches('_'));
    let hint = format!(
        "write whole items, or change single fields by index, as in {}{sample}",
        list.join("0").open().name()
    );
    Problem::new(ProblemKind::Deprecated, message).named(list.label()).hinting(hint)
}
