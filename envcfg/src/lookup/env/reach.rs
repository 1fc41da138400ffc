//! Which entries of one layer a path leads to.

use super::Env;
use crate::common::text::{Name, flatten_key};
use crate::layer::{EntryKind, Layer, LayerKind, TOP};
use crate::lookup::{Listed, ListedKind, Query, Shape};
use crate::schema::{Blank, Case, Convention, Layers, Path, Root, is_index};
use crate::value::Place;

/// What one layer holds for a field.
#[derive(Clone, Copy, Default)]
pub(super) struct Reached {
    pub(super) entry: Option<u32>,
    /// A second entry that gives the same name, as `port` and `app_port` do under the root `APP_`.
    pub(super) duplicate: Option<u32>,
}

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
    pub(super) fn layers(&self, layers: Layers) -> impl Iterator<Item = (u32, &Layer)> {
        let count = self.snapshot.layers.len() as u32 + u32::from(self.changes.is_some());
        layers.below(layers.end.min(count)).range().rev().map(|position| (position, self.layer(position)))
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
            && (filter.is_open() || !layer.is_file() || filter.permits(&layer.typed_name(stored), full))
    }

    /// The entry of one layer that the path leads to. For `APP_DB_URL`, that is the variable of this name, or
    /// in a file `db: {url}`, `db_url` or `app: {db: {url}}`.
    #[inline]
    pub(super) fn reach(&self, layer: &Layer, query: &Query<'_>) -> Reached {
        let path = query.path;
        let name = query.path.name();
        if !layer.has_say(path) {
            return Reached::default();
        }
        if !layer.kind.may_omit_root() {
            if path.convention.case(Case::Exact) != Case::Exact || path.map_keys().next().is_some() {
                return self.reach_any_spelling(layer, path);
            }
            let entry = layer.child(TOP, name.as_bytes()).filter(|_| self.is_visible(layer, name, name));
            return Reached { entry, duplicate: None };
        }
        if layer.kind == LayerKind::SecretsDir && path.convention.joiner() != "_" && path.keys() != name {
            // A secret's file may be named as its variable is.
            let as_named =
                self.reach(layer, &Query { path: &path.full(name).under(Convention::NONE), ..*query });
            if as_named.entry.is_some() {
                return as_named;
            }
        }
        let keys = path.keys();
        let mut values = Reached::default();
        let mut tables = Reached::default();
        // It tries `APP_DB_URL`, then `DB_URL`. A value beats a table of the same name.
        for omitted in omitted_lengths(path) {
            // Under the root `APP_`, the key `app_name` is the field `app_name` if there is one, and else `name`.
            let is_of_longer_name = || {
                omitted == 0
                    && omitted_lengths(path).count() > 1
                    && query.root.resolve_full(&Name::join(path.root, name), Case::Ignored).is_declared()
            };
            layer.at(path, &keys, omitted, &mut |entry| {
                if self.is_visible(layer, &keys[omitted..], name) && !is_of_longer_name() {
                    let reached = if layer.entry(entry).is_table() { &mut tables } else { &mut values };
                    *reached = Reached {
                        entry: reached.entry.or(Some(entry)),
                        duplicate: reached.entry.and(Some(entry)),
                    };
                }
            });
        }
        match tables.entry {
            Some(table)
                if values.entry.is_none()
                    && is_value(layer, table, query.wanted.shape, &path.open().keys(), query.root) =>
            {
                tables
            }
            _ => values,
        }
    }

    /// Finds `app_port` for `APP_PORT` under `ignore_case`, and `T_acme_URL` for `T_ACME_URL`.
    fn reach_any_spelling(&self, layer: &Layer, path: &Path<'_>) -> Reached {
        let mut reached = Reached::default();
        let value = |entry: u32| (layer.entry(entry).kind, layer.bytes(layer.entry(entry).value));
        let mut visit = |entry: u32| match reached.entry.filter(|&first| layer.is_set(first, Blank::Empty)) {
            _ if !self.is_visible(layer, &layer.name(entry), path.name()) => {}
            None => reached.entry = Some(entry),
            Some(first) if layer.is_set(entry, Blank::Empty) && value(entry) != value(first) => {
                reached.duplicate = Some(entry)
            }
            Some(_) => {}
        };
        let case = path.convention.case(layer.case());
        layer.variables_called(path.name(), case, &mut visit);
        path.other_names().iter().for_each(|name| layer.variables_called(name, case, &mut visit));
        reached
    }

    /// Visits the entries that stand for a group as a whole: the key `db` for the prefix `APP_DB_`.
    pub(super) fn reach_group(&self, layer: &Layer, prefix: &Path<'_>, visit: &mut dyn FnMut(u32)) {
        let keys = prefix.keys();
        let filter = &self.snapshot.settings.filter;
        let Some(own) = keys.strip_suffix('_').filter(|_| layer.kind.is_tree()) else { return };
        for omitted in omitted_lengths(prefix).filter(|&omitted| omitted < own.len()) {
            if filter.is_open() || filter.permits_all_under(&keys[omitted..], prefix.name()) {
                layer.at(prefix, own, omitted, visit);
            }
        }
    }

    /// Visits what is set directly under `prefix`, and the `null`s there, highest layer first.
    pub(super) fn list_with_nulls(&self, prefix: &Path<'_>, blank: Blank, visit: &mut dyn FnMut(Listed<'_>)) {
        let joiner = prefix.convention.joiner();
        for (position, layer) in self.layers(prefix.layers).filter(|(_, layer)| layer.has_say(prefix)) {
            let list = |spelling: &str, case, visit: &mut dyn FnMut(Listed<'_>)| {
                self.list_layer(position, prefix, spelling, case, blank, visit);
            };
            match layer.kind {
                // A secret's file is named like a variable, or else like a key.
                LayerKind::SecretsDir if joiner.starts_with("__") => {
                    list(prefix.name(), Case::Ignored, visit);
                    list(&prefix.keys(), Case::Keys, &mut |listed| {
                        if !listed.rest.starts_with('_') && !listed.rest.contains(joiner) {
                            visit(listed);
                        }
                    });
                }
                LayerKind::SecretsDir | LayerKind::Tree(_) => list(&prefix.keys(), Case::Keys, visit),
                LayerKind::Process | LayerKind::Memory | LayerKind::Dotenv => {
                    let case = prefix.convention.case(layer.case());
                    list(prefix.name(), case, visit);
                    prefix.other_names().iter().for_each(|name| list(name, case, visit));
                }
            }
        }
    }

    /// The same for one layer, and one spelling of the prefix.
    fn list_layer(
        &self,
        position: u32,
        prefix: &Path<'_>,
        keys: &str,
        case: Case,
        blank: Blank,
        visit: &mut dyn FnMut(Listed<'_>),
    ) {
        let layer = self.layer(position);
        for omitted in omitted_lengths(prefix).take(if layer.kind.may_omit_root() { 2 } else { 1 }) {
            layer.walk(prefix, keys, omitted, &mut |parent, start| {
                let is_array = parent != TOP && layer.entry(parent).is_list();
                if is_array && !start.is_empty() {
                    return;
                }
                layer.with_prefix(parent, start, &mut |index| {
                    let entry = layer.entry(index);
                    let Some(rest) = case.strip(layer.str(entry.name), start) else { return };
                    let kind = match entry.kind {
                        _ if is_array => ListedKind::Item,
                        EntryKind::Table { .. } => ListedKind::Table,
                        EntryKind::List { .. } => ListedKind::Array,
                        EntryKind::Fault => ListedKind::Fault,
                        EntryKind::Null => ListedKind::Null,
                        _ if layer.is_set(index, Blank::Empty) => ListedKind::Text,
                        _ => ListedKind::Empty,
                    };
                    // The names within a list or table are judged one by one, when they are read.
                    let is_visible = layer.end_of(index) > index + 1 && self.sets_any(layer, index, prefix)
                        || self.is_visible(
                            layer,
                            &Name::join(&keys[omitted..], rest),
                            prefix.join(rest).name(),
                        );
                    if (layer.is_set(index, blank) || kind == ListedKind::Null)
                        && layer.is_current(index)
                        && is_visible
                    {
                        let key = if layer.kind.is_tree() { layer.str(entry.key) } else { "" };
                        let is_direct = start.is_empty() && !key.is_empty();
                        let place = Place { layer: position, entry: index };
                        visit(Listed { rest, key, is_direct, kind, place, case });
                    }
                });
            });
        }
    }

    /// Whether a list or table holds any name that its file may set.
    fn sets_any(&self, layer: &Layer, container: u32, path: &Path<'_>) -> bool {
        self.snapshot.settings.filter.is_open() && self.changes.is_none()
            || (container + 1..layer.end_of(container)).any(|inner| {
                let name = layer.name(inner);
                let has_root = Case::Ignored.strip(&name, path.root).is_some();
                self.is_visible(layer, &name, &Name::join(if has_root { "" } else { path.root }, &name))
            })
    }

    /// The name to look up for `get(name)`. `db.host` becomes `DB_HOST`, unless a layer at least as high has
    /// it with its dot.
    pub(crate) fn spelling_of<'n>(&self, name: &'n str) -> std::borrow::Cow<'n, str> {
        if !name.contains('.') && !self.snapshot.layers.iter().any(|layer| layer.kind.may_omit_root()) {
            return name.into();
        }
        let flat = flatten_key(name);
        let layer_of = |name: &str| {
            let full = Name::join(&self.prefix, name);
            let found = self.lookup_text(&Path::new(&full, &self.prefix));
            found.filter(|found| found.is_final()).map(|found| found.place.layer)
        };
        // `db.host` also means `DB_HOST` in the environment, but `path` never means `PATH` there.
        let as_given = layer_of(name);
        let flattened = layer_of(&flat);
        let may_flatten =
            name.contains('.') || flattened.is_some_and(|layer| self.layer(layer).kind.may_omit_root());
        if may_flatten && flattened > as_given { flat.into() } else { name.into() }
    }
}

/// How many bytes a file may leave off the start of a path: 0, or 4 for `APP_PORT` under the root `APP_`.
pub(super) fn omitted_lengths(path: &Path<'_>) -> impl Iterator<Item = usize> {
    let has_root = !path.root.is_empty() && Case::Ignored.strip(path.name(), path.root).is_some();
    [Some(0), has_root.then_some(path.root.len())].into_iter().flatten()
}

/// Whether a table at a field's name is meant as its value, rightly or not. Beside a field `log_level`,
/// `log: {level: x}` says nothing of a field `log`, and `hosts: {0: a}` is the indexed spelling of a list.
/// `prefix` is the field's keys with a `_` after them.
pub(super) fn is_value(layer: &Layer, table: u32, shape: Shape, prefix: &str, root: &Root<'_>) -> bool {
    let has_index = || layer.children(table).any(|child| is_index(layer.str(layer.entry(child).name)));
    match shape {
        Shape::Table => true,
        Shape::List if has_index() => false,
        _ => !root.resolve_full(prefix, Case::Keys).is_start(),
    }
}
