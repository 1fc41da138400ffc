//! Whether an optional group, list or map is there, and what is said of one that is not.

use super::Scope;
use crate::lookup::{GroupState, Reset};
use crate::schema::{Arity, Field, FieldDefault, Nested, Options, Path, Variable};
use crate::value::Place;
use crate::{Problem, ProblemKind};

impl Scope<'_, '_> {
    /// `None` if what stands for the group has a fault.
    pub(super) fn group_state(&mut self, field: &Nested<'_>, path: &Path<'_>) -> Option<GroupState> {
        let mut state = self.run.lookup.group_state(field, path);
        let Some(fault) = state.fault.take() else { return Some(state) };
        self.run.fail(fault.problem.named(path.label()).described(field.doc));
        None
    }

    /// Reads the switch of a group with `enabled_by`. `None` means that a problem is recorded.
    #[inline]
    pub(super) fn is_switched_off(&mut self, field: &Nested<'_>, path: &Path<'_>) -> Option<bool> {
        field
            .options
            .enabled_by
            .map_or(Some(false), |switch| self.read_switch(switch.variable(), field, path))
    }

    fn read_switch(&mut self, switch: &Variable<'_>, field: &Nested<'_>, path: &Path<'_>) -> Option<bool> {
        let mut state: Option<Option<bool>> = None;
        if let Some(own) = field.switch_field() {
            // It goes by that field's names, but no default decides.
            let options = &Options { dev_default: FieldDefault::None, required: false, ..*own.options };
            let switch = &Variable { name: own.name, options, ..*switch };
            // Unless it is off, the group reads it again, and only that is heard.
            self.load_silently(|scope| _ = scope.load_at(switch, path, &mut state));
            if state != Some(Some(false)) {
                return Some(false);
            }
            self.load_at(switch, path, &mut state);
        } else {
            self.load_at(switch, &path.join(field.group.prefix), &mut state);
        }
        let is_off = state? == Some(false);
        if is_off {
            self.observe_inactive(field, path);
        }
        Some(is_off)
    }

    fn observe_inactive(&mut self, field: &Nested<'_>, path: &Path<'_>) {
        if let Some(observer) = &mut self.run.audience.observer {
            field.group.field_lists().for_each(|fields| observer.inactive(fields, path, None));
        }
    }

    /// Whether an optional list or map is there: it has a member, or a file says `[]` or `{}`.
    pub(super) fn has_collection(&mut self, field: &Nested<'_>, path: &Path<'_>) -> Option<bool> {
        let lookup = self.run.lookup;
        let state = self.group_state(field, path)?;
        let visible = &path.reborrow().within(state.layers);
        let is_there = matches!(state.reset, Some(Reset::Emptied(_) | Reset::Replaced(_)))
            || lookup.first_set_within(field, visible).is_some()
            || lookup.empty_table(visible).is_some();
        if let (false, Some(Reset::Cleared(place))) = (is_there, state.reset) {
            self.observe_clearing(field, path, place);
        }
        // A reload must tell `None` from an empty one.
        if is_there {
            self.observe_replacement(path);
        }
        Some(is_there)
    }

    /// Whether the group at `path` loads from a table that sets nothing. If not, it is absent, with a note.
    #[cold]
    pub(super) fn admits_empty_table(
        &mut self,
        field: &Nested<'_>,
        path: &Path<'_>,
        table: Place,
        load: &dyn Fn(&mut Scope<'_, '_>),
    ) -> bool {
        let problems = self.find_missing(|scope| scope.enter(field, path, None, load));
        let Some(first) = problems.first() else { return true };
        let hint = match first.name() {
            Some(name) => format!("to use it, set {name}; or remove the table"),
            None => "fill the table in, or remove it".to_owned(),
        };
        let note = Problem::new(ProblemKind::Ignored, "its table sets nothing, so it counts as absent");
        self.run
            .note(note.named(path.join(field.group.prefix).label()).at(self.run.origin(table)).hinting(hint));
        false
    }

    pub(super) fn observe_replacement(&mut self, path: &Path<'_>) {
        if let Some(observer) = &mut self.run.audience.observer {
            observer.default_replaced(path.label());
        }
    }

    pub(super) fn observe_absence(&mut self, field: &Nested<'_>, path: &Path<'_>, state: &GroupState) {
        if let Some(Reset::Cleared(place)) = state.reset {
            self.observe_clearing(field, path, place);
        }
        self.observe_inactive(field, path);
        self.deny_unknown_within(field, path);
    }

    /// An absent group may be absent because its one variable is mistyped.
    fn deny_unknown_within(&mut self, field: &Nested<'_>, path: &Path<'_>) {
        if !field.group.any_group(&mut |group| group.deny_unknown) {
            return;
        }
        self.enter(field, path, None, |scope| {
            if field.group.deny_unknown {
                scope.deny_unknown();
            }
            for inner in field.group.field_lists().flatten() {
                if let Field::Nested(nested @ Nested { arity: Arity::One | Arity::Optional, .. }) = inner {
                    scope.deny_unknown_within(nested, &scope.path.field(inner));
                }
            }
        });
    }
}
