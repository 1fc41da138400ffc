//! Whether a value is, holds or was built from a secret.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Mutex, PoisonError};

use super::Env;
use crate::schema::Root;
use crate::value::Place;

/// The answers so far, without which a report would follow a chain of references anew for each link.
/// They hold for one root only.
#[derive(Default)]
pub(super) struct KnownTaints(Mutex<HashMap<Place, bool>>);

impl Env {
    pub(super) fn traces_to_secret(&self, start: Place, root: &Root<'_>) -> bool {
        let for_this_call = KnownTaints::default();
        let known = self.taints.as_deref().unwrap_or(&for_this_call);
        let mut known = known.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut pending = vec![start];
        let mut reached_from = HashMap::new();
        while let Some(place) = pending.pop() {
            match known.get(&place) {
                Some(false) => continue,
                None if !self.is_secret_itself(place, root) => {}
                _ => {
                    let way = std::iter::successors(Some(place), |place| reached_from.get(place).copied());
                    known.extend(way.map(|place| (place, true)));
                    return true;
                }
            }
            let layer = self.layer(place.layer);
            let within = layer.children(place.entry).map(|entry| Place { entry, ..place });
            for next in layer.referents(place.entry).chain(within).filter(|&next| next != start) {
                if let Entry::Vacant(unseen) = reached_from.entry(next) {
                    unseen.insert(place);
                    pending.push(next);
                }
            }
        }
        if self.taints.is_some() {
            known.extend(reached_from.into_keys().chain([start]).map(|place| (place, false)));
        }
        false
    }

    fn is_secret_itself(&self, place: Place, root: &Root<'_>) -> bool {
        let layer = self.layer(place.layer);
        let entry = layer.entry(place.entry);
        let name = layer.name(place.entry);
        entry.secret
            || self.snapshot.settings.translators.gives_secret(layer.bytes(entry.value))
            || self.snapshot.carriers.iter().any(|carrier| *carrier == name)
            || root.resolve(&name, layer.kind.notation()).is_secret(&name)
    }
}
