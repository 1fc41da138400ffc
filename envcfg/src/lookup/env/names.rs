//! The variables of an `Env` by name, for those who have no struct.

use std::collections::BTreeMap;

use super::Env;
use crate::Origin;
use crate::common::list::CollectVec;
use crate::layer::{EntryKind, Layer, Translators};
use crate::lookup::{Found, Query, Store, Wanted};
use crate::schema::{Blank, FILE_SUFFIX, Layers, Path, Root};
use crate::value::Place;

impl Env {
    /// The variable's text, if a load would take just that: no file, store, translator or fault has a say.
    pub(crate) fn literal_text(&self, name: &str) -> Option<&[u8]> {
        let is_by_exact_name = |layer: &Layer| !layer.kind.may_omit_root() && layer.ask.is_none();
        if !self.all_layers().all(is_by_exact_name) || name.contains('.') {
            return None;
        }
        let root = Path::new(&self.prefix, &self.prefix);
        let path = root.join(name);
        if self.lookup_text(&path.join(FILE_SUFFIX)).is_some() {
            return None;
        }
        let place = self.lookup_text(&path).filter(Found::is_set)?.place;
        let layer = self.layer(place.layer);
        let entry = layer.entry(place.entry);
        let text = layer.bytes(entry.value);
        (entry.kind == EntryKind::Text && !Translators::may_apply(text)).then_some(text)
    }

    /// Every place that sets the name, highest first, earlier lines of a file included.
    pub(crate) fn places(&self, query: &Query<'_>) -> Vec<Place> {
        let mut places = Vec::new();
        for (position, layer) in self.layers(Layers::ALL) {
            let is_set = |entry: &u32| layer.is_set(*entry, query.wanted.blank);
            let current = self.reach(layer, query).entry.filter(is_set);
            let earlier = |&entry: &u32| layer.entry(entry).earlier.filter(|_| !layer.kind.is_tree());
            let history = std::iter::successors(current, earlier).take(100).filter(is_set);
            places.extend(history.map(|entry| Place { layer: position, entry }));
        }
        places
    }

    pub(super) fn origins(&self, name: &str) -> Vec<Origin> {
        let name = self.prefix.clone() + &self.spelling_of(name);
        let path = &Path::new(&name, &self.prefix);
        if !self.lookup_text(path).is_some_and(|found| found.is_set()) {
            return Vec::new();
        }
        let places = self.places(&Query { path, root: &Root::NONE, wanted: Wanted::text(Blank::Empty) });
        places.into_iter().map(|place| Store::origin(self, place)).collect_vec()
    }

    /// Every name in view with the place of its value, which is blank only if no source sets it.
    pub(super) fn variables(&self) -> BTreeMap<&str, Place> {
        let mut variables = BTreeMap::new();
        for (position, layer) in self.layers(Layers::ALL) {
            let is_under_tree =
                self.layers(Layers::ALL.from(position + 1)).any(|(_, above)| above.kind.is_tree());
            for entry in layer.range() {
                let is_value = matches!(
                    layer.entry(entry).kind,
                    EntryKind::Text | EntryKind::Literal | EntryKind::FileContent | EntryKind::Fault
                );
                let name = layer.kept_name(entry);
                let place = Place { layer: position, entry };
                // A `null` or an array in a higher file may hide it.
                let is_hidden = || {
                    let found = self.lookup_text(&Path::new(name, ""));
                    found.is_none_or(|found| !found.is_set() && found.place.layer > position)
                };
                if is_value
                    && name.starts_with(&self.prefix)
                    && layer.is_current(entry)
                    && self.is_visible(layer, name, name)
                    && !(is_under_tree && is_hidden())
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
