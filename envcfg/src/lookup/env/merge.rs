//! How layers merge. The rule is close to that of JSON Merge Patch (RFC 7386):
//!
//! - The highest value wins. A blank one falls through.
//! - Tables merge key by key. `key: null` removes a map's entry, and `{}` empties a map of values.
//! - An array replaces the list below it.
//! - `null` clears an `Option`, an optional group, a list or a map. On any other field it falls through.

use std::collections::HashMap;

use super::Env;
use super::reach::{Reached, omitted_lengths};
use crate::common::error::Fault;
use crate::common::file::as_text;
use crate::common::secret::Bytes;
use crate::common::text::flatten_key;
use crate::layer::{EntryKind, Layer};
use crate::lookup::{Absence, EmptyTable, Found, GroupState, Query, Reset, Shape, Wanted};
use crate::schema::{Arity, Blank, Case, KeySpelling, Layers, Notation, Path, Purpose, Root};
use crate::value::{Item, ItemKey, Place, Raw};
use crate::{Problem, ProblemKind};

impl Env {
    /// The value that wins or, failing that, the highest place that holds a blank.
    #[inline]
    pub(super) fn winner(&self, query: &Query<'_>) -> Option<Found<'_>> {
        let Query { path, root, wanted } = *query;
        let mut blank = None;
        for (position, layer) in self.layers(path.layers) {
            let Reached { entry, duplicate } = self.reach(layer, query);
            for index in [entry, duplicate].into_iter().flatten() {
                let entry = layer.entry(index);
                let place = Place { layer: position, entry: index };
                let unset = |absence| Found { absence, ..Found::new(Raw::Unset, place) };
                let absence = match entry.kind {
                    _ if entry.may_have_comment && wanted.blank.covers(layer.text_for(entry, path)) => {
                        Absence::Empty
                    }
                    // For a list, a table or a fault, `merged_value` replaces this text.
                    kind if layer.is_set(index, wanted.blank) => {
                        let found = Found::new(Raw::borrowed(layer.bytes(entry.value)), place);
                        let is_file_content = kind == EntryKind::FileContent;
                        return Some(Found { is_file_content, has_duplicate: duplicate.is_some(), ..found });
                    }
                    EntryKind::Null if wanted.is_clearable && duplicate.is_none() => {
                        return Some(unset(Absence::Cleared));
                    }
                    EntryKind::Null => Absence::Null,
                    EntryKind::Omitted => Absence::Omitted,
                    EntryKind::Unset => continue,
                    _ => Absence::Empty,
                };
                blank = blank.or_else(|| Some(unset(absence)));
            }
            // For `get_opt("DB_HOST")`, a `db: null` hides the lower layers, as if `db` were an optional group.
            if root.purpose == Purpose::Get && !wanted.is_required && reset_on_the_way(layer, path).is_some()
            {
                break;
            }
        }
        blank
    }

    /// What `get_opt::<String>` would find.
    pub(super) fn lookup_text(&self, path: &Path<'_>) -> Option<Found<'_>> {
        let wanted = Wanted { is_clearable: true, ..Wanted::text(Blank::Empty) };
        self.winner(&Query { path, root: &Root::NONE, wanted })
    }

    /// A `null` for a group that `path` leads into.
    pub(crate) fn null_on_the_way(&self, path: &Path<'_>, root: &Root<'_>) -> Option<Place> {
        self.layers(path.layers).find_map(|(position, layer)| {
            let entry =
                reset_on_the_way(layer, path).filter(|&entry| layer.entry(entry).kind == EntryKind::Null)?;
            root.resolve(&layer.name(entry), Notation::KEYS)
                .whole_group()
                .map(|_| Place { layer: position, entry })
        })
    }

    /// A structured file's key whose whole value is a reference to nothing.
    pub(crate) fn undefined_reference(&self, query: &Query<'_>) -> Option<Place> {
        self.layers(query.path.layers).filter(|(_, layer)| layer.kind.is_tree()).find_map(
            |(position, layer)| {
                let entry = self
                    .reach(layer, query)
                    .entry
                    .filter(|&entry| layer.entry(entry).kind == EntryKind::Unset)?;
                Some(Place { layer: position, entry })
            },
        )
    }

    /// What the layers say of the group at `prefix` as a whole.
    pub(super) fn merged_group_state(&self, prefix: &Path<'_>, arity: Arity) -> GroupState {
        let mut state = GroupState::untouched(prefix.layers);
        for (position, layer) in self.layers(prefix.layers) {
            self.reach_group(layer, prefix, &mut |index| {
                let place = Place { layer: position, entry: index };
                match (layer.entry(index).kind, arity) {
                    (EntryKind::Fault | EntryKind::Table { .. }, _) if layer.fault(index).is_some() => {
                        state.fault = state.fault.take().or_else(|| layer.fault_at(index, true));
                    }
                    (EntryKind::Null, Arity::Optional | Arity::List | Arity::Map) => {
                        state.reset = Some(Reset::Cleared(place));
                    }
                    (EntryKind::List { end }, Arity::List) => {
                        state.reset = Some(if end == index + 1 {
                            Reset::Emptied(place)
                        } else {
                            Reset::Replaced(place)
                        });
                    }
                    (EntryKind::Table { .. }, Arity::Optional) => {
                        state.empty_table = state.empty_table.or(as_empty_table(layer, place))
                    }
                    _ => {}
                }
            });
            if state.reset.is_some() {
                // The same file may go on to set names within it.
                state.layers = prefix.layers.from(position);
                break;
            }
        }
        state
    }

    /// The value that won, merged with the tables below it and with its translators run. `{a: 1}` over `{b:
    /// 2}` has both keys, and `!base64:aGk=` is `hi`.
    pub(super) fn merged_value(&self, found: &mut Found<'_>, query: &Query<'_>) -> Result<Raw<'_>, Fault> {
        let place = self.place_or_fault(found, query)?;
        let blank = query.wanted.blank;
        let layer = self.layer(place.layer);
        let secret = &mut found.secret;
        let entry = layer.entry(place.entry);
        let stack = match (entry.kind, query.wanted.shape) {
            (EntryKind::List { .. }, Shape::One) if entry.value.len() > 0 => {
                return Ok(Raw::borrowed(layer.bytes(entry.value)));
            }
            (EntryKind::Table { .. }, Shape::Table) => &self.tables_from(place, query)?[..],
            (EntryKind::List { .. } | EntryKind::Table { .. }, _) => &[place],
            _ => return self.scalar(place, query.path, blank, secret),
        };
        Gathering { env: self, root: query.root, tables: stack, secret }.value(stack, query.path, blank)
    }

    /// The table at `top`, and those below it that it merges with.
    fn tables_from(&self, top: Place, query: &Query<'_>) -> Result<Vec<Place>, Fault> {
        let mut tables = vec![top];
        let mut lower = query.path.reborrow();
        while let Some(&above) = tables.last().filter(|&&above| self.has_members(above)) {
            lower.layers.end = above.layer;
            let query =
                Query { path: &lower, wanted: Wanted { is_clearable: true, ..query.wanted }, ..*query };
            match self.winner(&query).filter(|found| self.is_table(found.place)) {
                Some(found) => tables.push(self.place_or_fault(&found, &query)?),
                None => break,
            }
        }
        Ok(tables)
    }

    /// The place of what was found, unless the keys that lead to it have a fault or a duplicate.
    fn place_or_fault(&self, found: &Found<'_>, query: &Query<'_>) -> Result<Place, Fault> {
        let place = found.place;
        let layer = self.layer(found.place.layer);
        if let Some(Reached { entry: Some(one), duplicate: Some(other) }) =
            found.has_duplicate.then(|| self.reach(layer, query))
        {
            // `app_port` beside `APP_PORT`, under `ignore_case`.
            if !layer.kind.may_omit_root() {
                return Err(differing(&layer.name(one.min(other)), &layer.name(one.max(other))).into());
            }
            // `max_size` beside `maxSize`.
            if layer.name(one).len() == layer.name(other).len() {
                return Err(layer.clash(one, other).into());
            }
            let first = layer.origin(one.min(other));
            let second = layer.origin(one.max(other));
            let message =
                format!("{first} and {second} both give this name, with and without the prefix; remove one");
            return Err(Problem::new(ProblemKind::Conflict, message).into());
        }
        layer.fault_along(place.entry, query.path).map_or(Ok(place), Err)
    }

    fn is_table(&self, place: Place) -> bool {
        self.layer(place.layer).entry(place.entry).is_table()
    }

    pub(super) fn has_members(&self, place: Place) -> bool {
        self.is_table(place) && self.layer(place.layer).end_of(place.entry) > place.entry + 1
    }

    /// A value that is not a list or a table, with its translator run.
    fn scalar(
        &self,
        place: Place,
        path: &Path<'_>,
        blank: Blank,
        secret: &mut bool,
    ) -> Result<Raw<'_>, Fault> {
        let layer = self.layer(place.layer);
        let settings = &self.snapshot.settings;
        let entry = layer.entry(place.entry);
        let text = layer.text_for(entry, path);
        Ok(match entry.kind {
            EntryKind::FileContent => Raw::Text(as_text(Bytes::Borrowed(text))),
            EntryKind::Fault => return layer.fault_at(place.entry, true).map_or(Ok(Raw::Unset), Err),
            EntryKind::Literal => Raw::Literal(text),
            // What a reference put in is never read as a translator's name.
            EntryKind::Text if entry.is_final => Raw::borrowed(text),
            EntryKind::Text => match settings.translators.apply(text, &settings.limits) {
                None => Raw::borrowed(text),
                Some(Err(fault)) => {
                    return Err(Fault { problem: fault.problem.at(layer.origin(place.entry)), ..fault });
                }
                Some(Ok(translated)) => {
                    *secret |= settings.translators.gives_secret(text);
                    if blank.covers(&translated) { Raw::Unset } else { Raw::Text(Bytes::Owned(translated)) }
                }
            },
            _ => Raw::Unset,
        })
    }
}

/// Puts one field's value together from the layers.
struct Gathering<'e, 'g> {
    env: &'e Env,
    root: &'g Root<'g>,
    /// The field's own tables. Their files have had their say, key by key.
    tables: &'g [Place],
    secret: &'g mut bool,
}

impl<'e> Gathering<'e, '_> {
    /// `stack` holds what each layer has at `path`, highest first.
    fn value(&mut self, stack: &[Place], path: &Path<'_>, blank: Blank) -> Result<Raw<'e>, Fault> {
        let top = stack[0];
        let layer = self.env.layer(stack[0].layer);
        match layer.entry(top.entry).kind {
            EntryKind::Table { .. } => {
                let merged = stack.iter().take_while(|&&place| self.env.has_members(place)).count();
                self.members(&stack[..merged], path).map(Raw::Table)
            }
            EntryKind::List { .. } => {
                let items = layer.children(top.entry).map(|entry| {
                    let place = Place { entry, ..top };
                    let index = layer.str(layer.entry(entry).name);
                    layer.fault_at(entry, true).map_or(Ok(()), Err)?;
                    let raw = self.value(&[place], &path.open().join(index), Blank::Never)?;
                    Ok(Item { key: ItemKey::NONE, raw, place })
                });
                items.collect::<Result<_, _>>().map(Raw::List)
            }
            _ => self.env.scalar(top, path, blank, self.secret),
        }
    }

    fn members(&mut self, tables: &[Place], path: &Path<'_>) -> Result<Vec<Item<'e>>, Fault> {
        let mut stacks = Vec::<(&str, Vec<Place>)>::new();
        let mut by_key = HashMap::new();
        for table in tables.iter().rev() {
            let layer = self.env.layer(table.layer);
            for entry in layer.children(table.entry) {
                let key = layer.str(layer.entry(entry).key);
                let place = Place { entry, ..*table };
                let at = *by_key.entry(key).or_insert(stacks.len());
                if at == stacks.len() {
                    stacks.push((key, Vec::new()));
                }
                match stacks[at].1.first() {
                    Some(twin) if twin.layer == place.layer => {
                        return Err(layer.clash(twin.entry, entry).into());
                    }
                    Some(_) if matches!(layer.entry(entry).kind, EntryKind::Omitted | EntryKind::Unset) => {}
                    _ => stacks[at].1.insert(0, place),
                }
            }
        }
        let prefix = path.open();
        let mut items = Vec::new();
        let mut flat_counts = HashMap::<_, usize>::new();
        stacks.iter().for_each(|(key, _)| *flat_counts.entry(flatten_key(key)).or_default() += 1);
        for (key, mut stack) in stacks {
            let flat = flatten_key(key);
            // If a map has both `team` and `TEAM`, they are overridden by `LABELS_team` and `LABELS_TEAM`.
            let exact = Some(key).filter(|_| flat_counts[&flat] > 1);
            let path =
                prefix.entry(exact.unwrap_or(&flat), exact.map_or(KeySpelling::Same, KeySpelling::Only));
            if let Some(higher) = self.override_of(stack[0], &path, exact)? {
                stack.insert(0, higher);
            }
            let top = stack[0];
            let layer = self.env.layer(stack[0].layer);
            let is_patched_away = layer.entry(top.entry).kind == EntryKind::Null
                && tables.last().is_some_and(|lowest| lowest.layer < top.layer);
            if is_patched_away
                || self.env.is_removed(path.name())
                || self.env.changes.is_some() && self.env.is_removed(&layer.name(top.entry))
            {
                continue;
            }
            if let Some(fault) = layer.fault(top.entry).and_then(|_| layer.fault_at(top.entry, true)) {
                return Err(fault);
            }
            items.push(Item {
                key: ItemKey::OfFile(key.as_bytes()),
                raw: self.value(&stack, &path, Blank::Never)?,
                place: top,
            });
        }
        Ok(items)
    }

    /// A higher source may override one member of a table by its name, as `LABELS_TEAM`, or remove it, as
    /// `labels.team: null`.
    fn override_of(
        &self,
        member: Place,
        path: &Path<'_>,
        exact: Option<&str>,
    ) -> Result<Option<Place>, Fault> {
        let query = Query { path, root: self.root, wanted: Wanted::text(Blank::Empty) };
        for (position, layer) in self.env.layers(Layers { lowest: member.layer + 1, ..path.layers }) {
            if self.tables.iter().any(|table| table.layer == position) {
                continue;
            }
            let Reached { entry: Some(entry), duplicate } = self.env.reach(layer, &query) else { continue };
            // Where letter case is ignored, one variable would override both of two such keys.
            let is_meant = path.convention.case(layer.case()) != Case::Ignored
                || exact.is_none_or(|key| layer.name(entry).ends_with(key));
            if is_meant && (layer.is_set(entry, Blank::Empty) || is_dotted_null(layer, entry)) {
                let found = Found::new(Raw::Unset, Place { layer: position, entry });
                let has_duplicate = duplicate.is_some() && !layer.kind.may_omit_root();
                return if has_duplicate {
                    self.env.place_or_fault(&Found { has_duplicate, ..found }, &query).map(Some)
                } else {
                    Ok(Some(found.place))
                };
            }
        }
        Ok(None)
    }
}

/// `labels.team: null` is plainly about the map. `labels_team: null` may be about a field beside it.
pub(super) fn is_dotted_null(layer: &Layer, entry: u32) -> bool {
    layer.entry(entry).kind == EntryKind::Null && layer.bytes(layer.entry(entry).key).contains(&b'.')
}

/// The problem for two spellings of one name.
pub(super) fn differing(one: &str, other: &str) -> Problem {
    Problem::new(ProblemKind::Conflict, format!("{one} and {other} are both set, and differ; remove one"))
}

/// The table at `place`, if it holds nothing but `null`s and such tables.
fn as_empty_table(layer: &Layer, place: Place) -> Option<EmptyTable> {
    let mut within = (place.entry + 1..layer.end_of(place.entry)).map(|index| layer.entry(index));
    let has_nulls = within.try_fold(false, |has_nulls, entry| match entry.kind {
        EntryKind::Null => Some(true),
        EntryKind::Table { .. } => Some(has_nulls),
        _ => None,
    });
    has_nulls.map(|has_nulls| EmptyTable { place, has_nulls })
}

/// An array or a `null` that `path` leads into: `db: null` for `DB_HOST`, or `hosts: [a]` for `HOSTS_1`.
fn reset_on_the_way(layer: &Layer, path: &Path<'_>) -> Option<u32> {
    let keys = path.keys();
    let mut reset = None;
    for omitted in omitted_lengths(path).filter(|_| layer.kind.is_tree()) {
        layer.walk(path, &keys, omitted, &mut |parent, rest| {
            let mut starts = rest.match_indices('_').take(64).map(|(at, _)| (&rest[..at], &rest[at + 1..]));
            reset = reset.or(starts.find_map(|(start, after)| {
                layer.called(parent, start).find(|&index| match layer.entry(index).kind {
                    EntryKind::List { .. } => after.starts_with(|c: char| c.is_ascii_digit()),
                    kind => kind == EntryKind::Null,
                })
            }));
        });
    }
    reset
}
