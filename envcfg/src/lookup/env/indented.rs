//! The `key = value` lines of an INI file that are indented below a key with no value.
//!
//! They are that key's items, unless its field cannot load them. Then they are keys of their own.

use super::Env;
use crate::common::list::CollectVec;
use crate::layer::{Budget, Builder, Entry, Layer, TOP};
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
        let is_over_pairs = |&entry: &u32| {
            layer.entry(entry).is_list()
                && pairs.keys_over_pairs.binary_search(&layer.entry(entry).line).is_ok()
        };
        let is_refused = |&entry: &u32| {
            layer.lineage(entry).any(|entry| self.is_refused(Place { layer: position, entry }, root))
        };
        let refused = layer.range().filter(is_over_pairs).filter(is_refused);
        let mut empty_keys = refused.map(|entry| layer.entry(entry).line).collect_vec();
        if empty_keys.is_empty() {
            return None;
        }
        empty_keys.sort_unstable();
        let context = self.snapshot.settings.context(&self.snapshot.layers, position as usize);
        let mut budget = Budget::default();
        let mut builder = Builder::new(Layer::new(layer.source().clone(), layer.kind), context, &mut budget);
        (pairs.read_again)(&empty_keys, &mut builder).ok()?;
        let mut again = builder.layer;
        if layer.top != TOP {
            let (section, line) = (layer.str(layer.entry(layer.top).key), layer.entry(layer.top).line);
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
