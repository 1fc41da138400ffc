//! Which entry of which layer a name means.

use std::collections::BTreeMap;

use super::Env;
use crate::Origin;
use crate::layer::{EntryKind, Layer};
use crate::load::{Query, Store};
use crate::schema::{Blank, Case, Role};
use crate::text::Name;
use crate::value::Place;

impl Env {
    pub(crate) fn layer(&self, position: u32) -> &Layer {
        match (self.snapshot.layers.get(position as usize), &self.changes) {
            (Some(layer), _) => layer,
            (None, Some(changes)) => changes,
            (None, None) => unreachable!("places come from this `Env`"),
        }
    }

    /// Highest first.
    #[inline]
    pub(super) fn layers(&self) -> impl Iterator<Item = (u32, &Layer)> {
        let count = self.snapshot.layers.len() as u32 + u32::from(self.changes.is_some());
        (0..count).rev().map(|position| (position, self.layer(position)))
    }

    #[inline]
    pub(super) fn is_removed(&self, name: &str) -> bool {
        self.changes.as_ref().is_some_and(|changes| {
            changes.get(name.as_bytes()).is_some_and(|entry| changes.entry(entry).kind == EntryKind::Removed)
        })
    }

    /// Whether a layer's `stored` name may be read as `full`.
    #[inline]
    pub(super) fn is_visible(&self, layer: &Layer, stored: &str, full: &str) -> bool {
        let filter = &self.snapshot.settings.filter;
        !self.is_removed(full)
            && !self.is_removed(stored)
            && (filter.is_open() || !layer.kind.is_file() || filter.permits(stored, full))
    }

    /// The entries of `layer` that hold the name: with the root prefix, and without.
    #[inline]
    pub(super) fn readings(&self, layer: &Layer, query: &Query<'_>) -> [Option<u32>; 2] {
        let get = |stored: &str| {
            layer.get(stored.as_bytes()).filter(|_| self.is_visible(layer, stored, query.name))
        };
        if !layer.kind.may_omit_root() {
            return [get(query.name), None];
        }
        // Keys were flattened when they were read, so a declared name with `.` or `-` must be too.
        let get = |stored: &str| {
            if stored.bytes().any(|byte| matches!(byte, b'.' | b'-')) {
                get(&stored.replace(['.', '-'], "_"))
            } else {
                get(stored)
            }
        };
        let bare = Case::Ignored.strip(query.name, query.root).filter(|_| !query.root.is_empty());
        // Under the root `APP_`, the key `app_name` is the field `app_name` if there is one, and else `name`.
        let full = get(query.name)
            .filter(|_| bare.is_none() || !query.is_declared(&Name::join(query.root, query.name)));
        [full, bare.and_then(get)]
            .map(|entry| entry.filter(|&entry| !holds_other_fields(layer, entry, query)))
    }

    /// The highest entry that is set or, failing that, the highest that is blank.
    #[inline]
    pub(super) fn locate(&self, query: &Query<'_>) -> Option<(Place, bool)> {
        let mut blank = None;
        for (position, layer) in self.layers().filter(|(position, _)| *position < query.below) {
            for entry in self.readings(layer, query).into_iter().flatten() {
                let place = Place { layer: position, entry };
                if layer.is_set(entry, query.blank) {
                    return Some((place, true));
                }
                blank =
                    blank.or(Some((place, false)).filter(|_| layer.entry(entry).kind != EntryKind::Unset));
            }
        }
        blank
    }

    /// Every place that sets the name, highest first, earlier lines of a file included.
    pub(crate) fn places(&self, query: &Query<'_>) -> Vec<Place> {
        let mut places = Vec::new();
        for (position, layer) in self.layers() {
            for current in self.readings(layer, query).into_iter().flatten() {
                let history = std::iter::successors(Some(current), |&entry| layer.entry(entry).earlier);
                let history = history.take(if layer.is_set(current, query.blank) { 100 } else { 0 });
                places.extend(
                    history
                        .filter(|&entry| layer.is_set(entry, query.blank))
                        .map(|entry| Place { layer: position, entry }),
                );
            }
        }
        places
    }

    pub(super) fn origins(&self, name: &str) -> Vec<Origin> {
        let name = self.prefix.clone() + &self.spelling_of(name);
        let places = self.places(&Query { root: &self.prefix, ..Query::plain(&name, Blank::Empty) });
        places.into_iter().map(|place| Store::origin(self, place)).collect()
    }

    /// `name` as given or, if it has dots and a higher or the only source has it so, flattened.
    pub(super) fn spelling_of<'n>(&self, name: &'n str) -> std::borrow::Cow<'n, str> {
        if !name.contains('.') && !self.snapshot.layers.iter().any(|layer| layer.kind.may_omit_root()) {
            return name.into();
        }
        let flat = crate::text::flatten_key(name);
        let layer_of = |name: &str| {
            let full = Name::join(&self.prefix, name);
            self.locate(&Query { root: &self.prefix, ..Query::plain(&full, Blank::Empty) })
                .filter(|(_, is_set)| *is_set)
                .map(|(place, _)| place.layer)
        };
        // `db.host` also means `DB_HOST` in the environment, but `path` never means `PATH` there.
        let (as_given, flattened) = (layer_of(name), layer_of(&flat));
        let may_flatten =
            name.contains('.') || flattened.is_some_and(|layer| self.layer(layer).kind.may_omit_root());
        if may_flatten && flattened > as_given { flat.into() } else { name.into() }
    }

    /// Every name in view with the place of its value, which is blank only if no source sets it.
    pub(super) fn variables(&self) -> BTreeMap<&str, Place> {
        let mut variables = BTreeMap::new();
        for (position, layer) in self.layers() {
            for entry in 0..layer.entries.len() as u32 {
                let (name, place) = (layer.name(entry), Place { layer: position, entry });
                let is_value = matches!(
                    layer.entry(entry).kind,
                    EntryKind::Text | EntryKind::Bare | EntryKind::FileContent | EntryKind::Fault
                );
                if is_value
                    && name.starts_with(&self.prefix)
                    && layer.is_current(entry)
                    && self.is_visible(layer, name, name)
                {
                    let winner: &mut Place = variables.entry(name).or_insert(place);
                    if !self.layer(winner.layer).is_set(winner.entry, Blank::Empty) {
                        *winner = place;
                    }
                }
            }
        }
        variables
    }
}

/// `log: {level: x}` sets a field `log_level`. It is no value for a field `log` beside that.
fn holds_other_fields(layer: &Layer, entry: u32, query: &Query<'_>) -> bool {
    if !layer.entry(entry).is_table() || (query.role_of)(&Name::join(query.name, "_")) == Some(Role::Member) {
        return false;
    }
    let own_length = layer.name(entry).len();
    (entry + 1..layer.end_of(entry))
        .any(|inner| query.is_declared(&Name::join(query.name, &layer.name(inner)[own_length..])))
}
