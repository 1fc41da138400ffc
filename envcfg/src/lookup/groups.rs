//! Whether a group is there.

use super::Lookup;
use super::store::{Found, GroupState, Wanted};
use crate::common::text::Name;
use crate::schema::{Arity, Field, Group, Nested, Path, Spelling, Variable, split_index};
use crate::value::Place;

/// What makes a group present.
pub(crate) enum Switch {
    /// A variable within it, by its name.
    Set(Name<'static>),
    /// A table that sets nothing, such as `[tls]` with its lines commented out.
    EmptyTable(Place),
}

impl Lookup<'_> {
    /// What the sources say of a single or optional group as a whole. It has a name from its field,
    /// and may have a longer one from its own prefix.
    pub(crate) fn group_state(&self, field: &Nested<'_>, path: &Path<'_>) -> GroupState {
        let outer = match field.options.flatten || field.prefix.is_empty() {
            true => GroupState::untouched(path.layers),
            false => self.group_state_at(path, field.arity),
        };
        if field.group.prefix.is_empty() {
            return outer;
        }
        let inner = self.group_state_at(&path.join(field.group.prefix).within(outer.layers), field.arity);
        let outer_table = outer.empty_table.filter(|table| table.place.layer >= inner.layers.lowest);
        GroupState {
            reset: inner.reset.or(outer.reset),
            empty_table: inner.empty_table.or(outer_table),
            fault: outer.fault.or(inner.fault),
            ..inner
        }
    }

    pub(super) fn group_state_at(&self, path: &Path<'_>, arity: Arity) -> GroupState {
        self.store.group_state(path, arity, self.root)
    }

    /// The table at a member's prefix, if it sets nothing.
    pub(crate) fn empty_table(&self, member: &Path<'_>) -> Option<Place> {
        self.group_state_at(member, Arity::Optional).empty_table.map(|table| table.place)
    }

    /// What switches an optional group on, if anything does. Defaults do not.
    pub(crate) fn switch(&self, field: &Nested<'_>, path: &Path<'_>, state: &GroupState) -> Option<Switch> {
        // `{cert: null, key: null}` is a form that was not filled in.
        let empty_table = state.empty_table.filter(|table| !table.has_nulls || !field.group.needs_values());
        let own = empty_table.map(|table| Switch::EmptyTable(table.place));
        let visible = &path.reborrow().within(state.layers);
        let by_switch = field.with_extra_switch(visible, |switch, group| self.switch_in(switch, group));
        by_switch.flatten().or_else(|| self.first_set(field.group, visible)).or(own)
    }

    /// The first declared name of a group that is set or, failing that, an empty table within it.
    pub(crate) fn first_set(&self, group: &Group<'_>, path: &Path<'_>) -> Option<Switch> {
        let path = &path.enter(group);
        let mut empty_table = None;
        for field in group.field_lists().flatten() {
            match self.switch_in(field, path) {
                set @ Some(Switch::Set(_)) => return set,
                other => empty_table = empty_table.or(other),
            }
        }
        empty_table
    }

    /// The same for one field of the group at `group`.
    pub(crate) fn switch_in(&self, field: &Field<'_>, group: &Path<'_>) -> Option<Switch> {
        match field {
            Field::Value(variable) => {
                self.set_spelling(&variable.under(group.convention.allow), group).map(Switch::Set)
            }
            Field::Nested(nested) => self.first_set_within(nested, &group.field(field)),
        }
    }

    /// The first of the variable's names that is set, for a message.
    fn set_spelling(&self, variable: &Variable<'_>, group: &Path<'_>) -> Option<Name<'static>> {
        let (spelling, place) = Spelling::all(variable, group.name()).find_map(|spelling| {
            // A `null` for one field leaves the group in place.
            let wanted = Wanted { is_clearable: false, ..Wanted::spelled(variable, spelling) };
            let found = self.find_spelled(variable, group, spelling, wanted).filter(Found::is_set)?;
            Some((spelling, found.place))
        })?;
        Some(match self.store.fallback_name(place) {
            Some(name) => Name::of(&[&name]),
            None => spelling.with_path(variable, group, |path| {
                Name::of(&[path.name(), spelling.role.placeholder_in_messages()])
            }),
        })
    }

    /// Like [`first_set`](Self::first_set), for a nested field of any arity.
    pub(crate) fn first_set_within(&self, field: &Nested<'_>, path: &Path<'_>) -> Option<Switch> {
        match field.arity {
            Arity::One => {
                // The process environment learns here that the group's own name holds JSON.
                if self.store.policy().is_process {
                    self.group_state(field, path);
                }
                self.first_set(field.group, path)
            }
            Arity::Optional => self.switch(field, path, &self.group_state(field, path)),
            Arity::List | Arity::Map => {
                let path = &self.map_path(field, path);
                let mut first = None;
                self.list_members(path, &mut |listed| {
                    let is_member = || match field.arity {
                        Arity::List => {
                            split_index(listed.rest, path.convention.joiner_in(listed.case)).is_some()
                        }
                        _ => !self.keys_in(field, path, &listed).is_empty(),
                    };
                    if first.is_none() && is_member() {
                        first = Some(path.listed(listed.rest, listed.case));
                    }
                });
                first.map(Switch::Set)
            }
        }
    }
}
