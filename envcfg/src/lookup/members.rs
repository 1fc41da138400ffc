//! The entries of a list or map of groups.

use super::Lookup;
use super::store::{Listed, ListedKind};
use crate::Problem;
use crate::schema::{Blank, KeySpelling, Layers, Path, Role};
use crate::value::Place;

#[derive(Default)]
pub(crate) struct Members {
    pub(crate) all: Vec<Member>,
    /// Names that are meant for a member, but do not say which.
    pub(crate) problems: Vec<Problem>,
    /// The `null` or `[]` that hides the lower sources.
    pub(crate) cleared_at: Option<Place>,
}

pub(crate) struct Member {
    /// The index, or the key as it stands in names.
    pub(crate) segment: String,
    pub(crate) key: Option<MemberKey>,
    pub(crate) layers: Layers,
}

pub(crate) struct MemberKey {
    pub(crate) typed: String,
    pub(crate) place: Place,
    /// Another key of the map flattens to the same.
    pub(super) has_twin: bool,
}

impl Member {
    /// Calls `use_path` with the prefix of this member of `collection`.
    pub(crate) fn with_path<T>(&self, collection: &Path<'_>, use_path: impl FnOnce(&Path<'_>) -> T) -> T {
        let own = match &self.key {
            Some(key) if key.has_twin => collection.entry(&self.segment, KeySpelling::Only(&key.typed)),
            Some(key) if key.typed != self.segment => {
                collection.entry(&self.segment, KeySpelling::Also(&key.typed))
            }
            Some(_) => collection.entry(&self.segment, KeySpelling::Same),
            None => collection.join(&self.segment),
        };
        use_path(&own.open().within(self.layers))
    }
}

impl Lookup<'_> {
    /// Visits what could make a member exist. An empty value does only where it is a value.
    pub(super) fn list_members(&self, prefix: &Path<'_>, visit: &mut dyn FnMut(Listed<'_>)) {
        self.store.list(prefix, Blank::Never, &mut |listed| {
            let allows_empty = || {
                let readings = self.root.resolve_under(prefix, listed.rest, listed.case, false);
                readings.any_variable(|variable, role| role == Role::Name && variable.allows_empty())
            };
            if listed.kind != ListedKind::Empty || allows_empty() {
                visit(listed);
            }
        });
    }
}
