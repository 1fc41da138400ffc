//! What the sources held at the start for the fields with `needs_restart`.
//!
//! A field's type need not be `Clone`, so a reload parses that text again. Nothing else is kept, so the
//! other fields' secrets are still wiped when they are replaced.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::Env;
use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::layer::{EntryKind, Rewrite};
use crate::schema::{Layers, Root, Target};
use crate::value::Place;

pub(super) type Contents = HashMap<PathBuf, Buffer>;

pub(crate) struct Start {
    pub(super) env: Env,
    pub(super) fields: HashMap<String, Layers>,
}

/// What the first load found for those fields, besides the entries of its layers.
#[derive(Default)]
pub(crate) struct Found {
    /// By name, each with the layers that had a say in it.
    pub(crate) fields: HashMap<String, Layers>,
    pub(crate) files: Contents,
    /// The final text of each value. A translator might give another next time.
    pub(crate) texts: HashMap<Place, Buffer>,
}

impl Start {
    /// `env` is the one that was loaded, as it was prepared for `root`.
    pub(crate) fn new(env: &Env, root: &Root<'_>, Found { fields, files, mut texts }: Found) -> Self {
        let layers = (0..).zip(env.all_layers()).map(|(position, layer)| {
            layer.rewritten(&mut |index| {
                let entry = layer.entry(index);
                let place = Place { layer: position, entry: index };
                let may_translate =
                    entry.kind == EntryKind::Text && layer.bytes(entry.value).starts_with(b"!");
                match texts.remove(&place).filter(|_| may_translate) {
                    Some(text) => Rewrite::Translate(text),
                    None if env.is_needed_again(place, root) => Rewrite::Keep,
                    // The shape stays, since a `null` or an array hides what is below it.
                    None if entry.is_list() || entry.value.len() == 0 => Rewrite::Shape,
                    None => Rewrite::Unset,
                }
            })
        });
        Self {
            env: Env { kept_files: Some(Arc::new(files)), ..env.with_layers(layers.collect_vec()) },
            fields,
        }
    }

    pub(crate) fn has(&self, field: &str) -> bool {
        self.fields.contains_key(field)
    }
}

impl Env {
    fn is_needed_again(&self, place: Place, root: &Root<'_>) -> bool {
        let layer = self.layer(place.layer);
        let is_needed = |entry| {
            let readings = self.readings_at(Place { entry, ..place }, root);
            readings.iter().any(|reading| reading.needs_restart || matches!(reading.target, Target::Mode))
        };
        layer.name(place.entry) == "HOME" || layer.lineage(place.entry).any(is_needed)
    }
}
