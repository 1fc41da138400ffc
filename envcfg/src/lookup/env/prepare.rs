//! What an `Env` can do to its layers only once it knows the type.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Env, Snapshot};
use crate::layer::Layer;
use crate::schema::{Purpose, Root};

impl Env {
    /// The sources as `root` reads them. That is `self`, unless the type or a value asks for more.
    pub(crate) fn prepared(&self, root: &Root<'_>) -> Cow<'_, Self> {
        let mut env = Cow::Borrowed(self);
        env = env.with_indented_keys(root).map_or(env, Cow::Owned);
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

    /// The same `Env` with `layers` in place of [all its own](Self::all_layers).
    pub(super) fn with_layers(&self, mut layers: Vec<Layer>) -> Self {
        let changes = self.changes.as_ref().and_then(|_| layers.pop()).map(Arc::new);
        let Snapshot { sources, warnings, carriers, settings, trail, .. } = &*self.snapshot;
        let (sources, warnings, carriers) = (sources.clone(), warnings.clone(), carriers.clone());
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
