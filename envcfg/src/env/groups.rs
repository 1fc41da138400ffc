//! Variables that hold a whole group as JSON, as `APP_PEERS=[{"host": "a"}]` does.
//!
//! Each becomes a tree just below its own source. So it merges as a file would, and `APP_PEERS_0_HOST`
//! beside it patches it.

use super::Env;
use crate::format::read_group;
use crate::layer::{Budget, Builder, Context, Entry, EntryKind, Layer, LayerKind, References, Repeats, Span};
use crate::list::{CollectVec, sort_by};
use crate::lookup::Store;
use crate::schema::{Field, Layers, Root, WholeGroup, is_meant_as_json};
use crate::value::Place;

impl Env {
    /// The same sources with each such variable read, if there is any.
    pub(super) fn with_groups_parsed(&self, root: &Root<'_>) -> Option<Self> {
        // Or each `get` would go through all variables.
        if !root.group.any_field(&mut |field| matches!(field, Field::Nested(_))) {
            return None;
        }
        let mut trees = Vec::new();
        for (position, layer) in self.layers(Layers::ALL).filter(|(_, layer)| !layer.kind.is_tree()) {
            for entry in
                layer.range().filter(|&entry| is_meant_as_json(layer.bytes(layer.entry(entry).value)))
            {
                let (name, place) = (layer.name(entry), Place { layer: position, entry });
                if layer.entry(entry).kind != EntryKind::Unset
                    && layer.is_current(entry)
                    && self.is_visible(layer, &name, &name)
                {
                    let group = root.whole_group(&name, layer.kind.may_omit_root());
                    trees.extend(group.map(|group| (place, self.tree_of(place, &group, root))));
                }
            }
        }
        (!trees.is_empty()).then(|| self.with_trees(&trees))
    }

    fn tree_of(&self, place: Place, group: &WholeGroup, root: &Root<'_>) -> Layer {
        let (source, settings) = (self.layer(place.layer), &self.snapshot.settings);
        let empty = || Layer::new(source.origin(place.entry), LayerKind::Tree(Repeats::Clash));
        let context = Context { references: References::Nowhere, ..settings.context(&[], 0) };
        let (variable, mut budget) = (source.entry(place.entry), Budget::default());
        let mut builder = Builder::new(empty(), context, &mut budget);
        let mut tree = match read_group(source.bytes(variable.value), group, &mut builder) {
            Ok(()) => builder.layer,
            Err(reason) => {
                let mut tree = empty();
                let name = tree.store(group.keys[0].as_bytes());
                let index = tree.push(Entry::new(name, EntryKind::Fault, Span::default(), 0));
                tree.faults.push((index, group.refusal(&reason).into()));
                tree
            }
        };
        let secret = self.is_tainted(place, root);
        tree.entries.iter_mut().for_each(|entry| (entry.line, entry.secret) = (variable.line, secret));
        tree
    }

    fn with_trees(&self, trees: &[(Place, Layer)]) -> Self {
        let moved =
            |position: u32| position + trees.iter().filter(|(at, _)| at.layer <= position).count() as u32;
        let mut layers = Vec::new();
        for (position, layer) in (0..).zip(self.all_layers()) {
            let mut layer = layer.clone();
            layer.references.iter_mut().for_each(|(_, place)| place.layer = moved(place.layer));
            let own = trees.iter().filter(|(at, _)| at.layer == position);
            let mut own = own.map(|(at, tree)| (layer.entry(at.entry).name.len(), at, tree)).collect_vec();
            // An item's own variable patches that of its list.
            sort_by(&mut own, |(a, ..), (b, ..)| a.cmp(b));
            for (_, at, tree) in own {
                layer.entries[at.entry as usize].kind = EntryKind::Unset;
                layers.push(tree.clone());
            }
            layers.push(layer);
        }
        self.with_layers(layers)
    }
}
