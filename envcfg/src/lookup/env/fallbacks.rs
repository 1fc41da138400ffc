//! Variables under a `fallback_prefix`.
//!
//! They are copied, with the root's own prefix, into a layer just below their source. So `OLD_PORT` loses
//! to `APP_PORT` beside it and beats that of a lower source, and all later steps know one prefix only.

use super::Env;
use crate::common::text::is_meant_as_json;
use crate::layer::{EntryKind, Layer, Rewrite};
use crate::schema::{FallbackPrefix, Root, Target};
use crate::value::Place;

impl Env {
    /// The same sources with those copies, if there are any.
    pub(super) fn with_fallback_prefixes(&self, root: &Root<'_>) -> Option<Self> {
        let prefixes = root.fallback_prefixes();
        let mut copies = Vec::new();
        let mut json_groups = Vec::new();
        for (position, layer) in (0..).zip(self.all_layers()).filter(|(_, layer)| !layer.kind.is_tree()) {
            for prefix in prefixes.iter().rev() {
                let mut is_used = false;
                let mut copy = layer.rewritten(&mut |entry| {
                    let Some((name, is_group)) = self.own_name(layer, entry, prefix, root) else {
                        return Rewrite::Unset;
                    };
                    json_groups.extend(is_group.then_some(Place { layer: position, entry }));
                    is_used = true;
                    Rewrite::Rename(name)
                });
                copy.fallback_prefix = Some(prefix.clone());
                copies.extend(is_used.then_some((position, copy)));
            }
        }
        // The original of a group's JSON is unset, so that only its renamed copy is read.
        (!copies.is_empty()).then(|| self.with_layers_below(copies, &json_groups))
    }

    /// `APP_PORT` for the entry `OLD_PORT`, if a field reads that, and whether it holds a whole group as
    /// JSON.
    fn own_name(
        &self,
        layer: &Layer,
        entry: u32,
        prefix: &FallbackPrefix,
        root: &Root<'_>,
    ) -> Option<(String, bool)> {
        let typed = layer.name(entry);
        let notation = layer.kind.notation();
        let is_hidden = self.is_removed(&typed) || layer.entry(entry).kind == EntryKind::Removed;
        let name = prefix.own_name(&typed, notation).filter(|_| !is_hidden)?;
        let readings = root.resolve(&name, notation);
        // In `APP_APP_PORT`, only the first `APP_` stands for the fallback prefix.
        let mut own = readings.iter().filter(|reading| *reading.name == name);
        let is_group =
            readings.whole_group().is_some() && is_meant_as_json(layer.bytes(layer.entry(entry).value));
        let is_read = own.any(|reading| matches!(reading.target, Target::Variable(..) | Target::Override(_)));
        (is_read || is_group).then_some((name, is_group))
    }
}
