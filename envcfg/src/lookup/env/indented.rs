//! The `key = value` lines of an INI file that are indented below a key with no value.
//!
//! They are that key's items, unless its field cannot load them. Then they are keys of their own. So are those
//! after a blank line, if a field reads one of them as a key.

use super::Env;
use crate::common::list::CollectVec;
use crate::layer::{Budget, Builder, Entry, Layer, PairAfterGap, ShortLists, TOP};
use crate::schema::{Layers, Notation, Role, Root};
use crate::value::{Input, Place};

impl Env {
    /// The same sources with such lines read as keys, if any must be.
    pub(super) fn with_indented_keys(&self, root: &Root<'_>) -> Option<Self> {
        let mut layers = None;
        for (position, _) in self.layers(Layers::ALL) {
            if let Some(layer) = self.read_again(position, root) {
                layers.get_or_insert_with(|| self.all_layers().cloned().collect_vec())[position as usize] =
                    layer;
            }
        }
        layers.map(|layers| self.with_layers(layers))
    }

    fn read_again(&self, position: u32, root: &Root<'_>) -> Option<Layer> {
        let layer = self.layer(position);
        let pairs = layer.indented_pairs.as_deref()?;
        let refused_among = |lines: &[u32]| {
            let is_listed = |&entry: &u32| {
                layer.entry(entry).is_list() && lines.binary_search(&layer.entry(entry).line).is_ok()
            };
            let is_refused = |&entry: &u32| {
                layer.lineage(entry).any(|entry| self.is_refused(Place { layer: position, entry }, root))
            };
            layer
                .range()
                .filter(is_listed)
                .filter(is_refused)
                .map(|entry| layer.entry(entry).line)
                .collect_vec()
        };
        let empty = &in_order(refused_among(&pairs.keys_over_pairs));
        let with_gaps = &in_order(pairs.pairs_after_gaps.iter().map(|pair| pair.list_line).collect_vec());
        let read_as_keys =
            self.pairs_that_are_read(position, ShortLists { empty, up_to_gap: with_gaps }, root);
        let mut up_to_gap = refused_among(with_gaps);
        up_to_gap.extend(read_as_keys.iter().map(|pair| pair.list_line));
        if empty.is_empty() && up_to_gap.is_empty() {
            return None;
        }
        let mut again = self.read_with(position, ShortLists { empty, up_to_gap: &in_order(up_to_gap) })?;
        again.keys_after_gap = read_as_keys.iter().map(|pair| pair.line).collect_vec();
        Some(again)
    }

    /// The pairs after a blank line that a field would read, were they keys.
    fn pairs_that_are_read(
        &self,
        position: u32,
        short_lists: ShortLists<'_>,
        root: &Root<'_>,
    ) -> Vec<PairAfterGap> {
        let pairs =
            self.layer(position).indented_pairs.as_deref().map_or(&[][..], |pairs| &pairs.pairs_after_gaps);
        let Some(layer) = (!pairs.is_empty()).then(|| self.read_with(position, short_lists)).flatten() else {
            return Vec::new();
        };
        let read = layer.range().filter_map(|entry| {
            let at = pairs.binary_search_by_key(&layer.entry(entry).line, |pair| pair.line).ok()?;
            root.resolve(&layer.name(entry), Notation::KEYS).is_read().then_some(pairs[at])
        });
        read.collect_vec()
    }

    fn read_with(&self, position: u32, short_lists: ShortLists<'_>) -> Option<Layer> {
        let layer = self.layer(position);
        let context = self.snapshot.settings.context(&self.snapshot.layers, position as usize);
        let mut budget = Budget::default();
        let mut builder = Builder::new(Layer::new(layer.source().clone(), layer.kind), context, &mut budget);
        (layer.indented_pairs.as_deref()?.read_again)(short_lists, &mut builder).ok()?;
        let mut again = builder.layer;
        if layer.top != TOP {
            let section = layer.str(layer.entry(layer.top).key);
            let line = layer.entry(layer.top).line;
            let is_same =
                |entry: &Entry| entry.is_table() && entry.line == line && again.str(entry.key) == section;
            again.top = again.entries.iter().position(is_same)? as u32;
        }
        builder.errors.is_empty().then_some(again)
    }

    /// Whether a field reads the value at `place`, and cannot parse it.
    fn is_refused(&self, place: Place, root: &Root<'_>) -> bool {
        let raw = self.written_at(place);
        let readings = root.resolve(&self.layer(place.layer).name(place.entry), Notation::KEYS);
        readings.any_variable(|variable, role| {
            role == Role::Name
                && variable.codec.read(Input::new(&raw, variable.rules, None), &mut ()).is_err()
        })
    }
}

fn in_order(mut lines: Vec<u32>) -> Vec<u32> {
    lines.sort_unstable();
    lines.dedup();
    lines
}
