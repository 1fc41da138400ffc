//! What the sources hold for a field: its value, whether a group is there, and the members of a list or map.
//!
//! This is all that `load` may ask. Beneath it is a [`Store`]: the process environment, or the merged
//! layers of an `Env`.

pub(crate) mod env;
mod groups;
mod indexes;
mod keys;
mod members;
mod process;
mod setting;
mod store;

pub(crate) use groups::Switch;
pub(crate) use members::{Member, Members};
pub(crate) use process::Process;
pub(crate) use setting::Setting;
pub(crate) use store::{
    Absence, EmptyTable, Found, GroupState, Listed, ListedKind, Policy, Query, Reset, Shape, Store, Unread,
    UnreadKind, Wanted, without_file_framing,
};

use crate::schema::{Case, Path, Root};
use crate::value::Place;

/// A store, as one schema sees it.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a> {
    pub(crate) store: &'a dyn Store,
    pub(crate) root: &'a Root<'a>,
}

impl<'a> Lookup<'a> {
    #[inline]
    pub(crate) fn find(&self, path: &Path<'_>, wanted: Wanted) -> Option<Found<'a>> {
        self.store.find(&Query { path, root: self.root, wanted })
    }

    /// Whether the value at `place`, or one that it was built from, is secret.
    #[cold]
    pub(crate) fn is_tainted(&self, place: Place) -> bool {
        self.store.is_tainted(place, self.root)
    }

    /// Whether a value must be hidden for reasons beyond its own field.
    #[cold]
    pub(crate) fn is_secret_value(&self, name: &str, place: Place) -> bool {
        self.root.resolve_full(name, Case::Ignored).is_secret_to_fields() == Some(true)
            || self.is_tainted(place)
    }

    /// The variables and keys that nothing reads.
    #[cold]
    pub(crate) fn unread(&self) -> Vec<Unread> {
        let mut all = Vec::new();
        self.store.unread(self.root, &mut |unread| {
            all.extend(Some(unread).filter(|unread| unread.kind != UnreadKind::EmptyKey))
        });
        all
    }
}
