//! What an `Env` can do to its layers only once it knows the type.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Env, Snapshot};
use crate::common::list::CollectVec;
use crate::layer::{EntryKind, Layer};
use crate::schema::{Purpose, Root};
use crate::value::Place;

impl Env {
    /// The sources as `root` reads them: with indented INI lines sorted into keys and items, `OLD_PORT`
    /// copied to `APP_PORT`, groups in JSON parsed, and `lookup` stores asked. Mostly none of that applies,
    /// and it is `self`.
    pub(crate) fn prepared(&self, root: &Root<'_>) -> Cow<'_, Self> {
        let mut env = Cow::Borrowed(self);
        env = env.with_indented_keys(root).map_or(env, Cow::Owned);
        env = env.with_fallback_prefixes(root).map_or(env, Cow::Owned);
        env = env.with_groups_parsed(root).map_or(env, Cow::Owned);
        env = env.with_stores_asked(root).map_or(env, Cow::Owned);
        if root.purpose == Purpose::Load && env.all_layers().any(|layer| !layer.references.is_empty()) {
            env.to_mut().taints = Some(Arc::default());
        }
        env
    }

    /// Lowest first.
    pub(super) fn all_layers(&self) -> impl Iterator<Item = &Layer> {
        self.snapshot.layers.iter().chain(self.changes.as_deref())
    }

    /// The same `Env` with each of `added` just below the layer whose position it has, and with the
    /// entries that they stand for unset. They come lowest first.
    pub(super) fn with_layers_below(&self, added: Vec<(u32, Layer)>, replaced: &[Place]) -> Self {
        let positions = added.iter().map(|(above, _)| *above).collect_vec();
        let moved = |position: u32| position + positions.partition_point(|above| *above <= position) as u32;
        let mut layers = Vec::new();
        let mut added = added.into_iter().peekable();
        for (position, layer) in (0..).zip(self.all_layers()) {
            while let Some((_, below)) = added.next_if(|(above, _)| *above == position) {
                layers.push(below);
            }
            layers.push(layer.clone());
        }
        for (_, referent) in layers.iter_mut().flat_map(|layer| &mut layer.references) {
            referent.layer = moved(referent.layer);
        }
        for place in replaced {
            layers[moved(place.layer) as usize].entries[place.entry as usize].kind = EntryKind::Unset;
        }
        self.with_layers(layers)
    }

    /// The same `Env` with `layers` in place of [all its own](Self::all_layers).
    pub(super) fn with_layers(&self, mut layers: Vec<Layer>) -> Self {
        let changes = self.changes.as_ref().and_then(|_| layers.pop()).map(Arc::new);
        let Snapshot { sources, warnings, carriers, settings, trail, .. } = &*self.snapshot;
        let sources = sources.clone();
        let warnings = warnings.clone();
        let carriers = carriers.clone();
        let snapshot = Snapshot {
            layers,
            sources,
            warnings,
            carriers,
            settings: settings.clone(),
            trail: Arc::clone(trail),
        };
        Self { snapshot: Arc::new(snapshot), changes, taints: None, ..self.clone() }
    }
}
