//! An `Env` as a look-up sees it.

use super::Env;
use crate::Origin;
use crate::common::error::Fault;
use crate::common::file::FileError;
use crate::common::limits::LimitKind;
use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::layer::EntryKind;
use crate::lookup::{Found, GroupState, Listed, ListedKind, Policy, Query, Store, Unread};
use crate::schema::{Arity, Blank, Path, Root, Variable};
use crate::value::{Item, ItemKey, Place, Raw};

impl Store for Env {
    fn policy(&self) -> Policy {
        Policy { dev_defaults: !self.snapshot.settings.forbids_dev_defaults, is_process: false }
    }

    fn find(&self, query: &Query<'_>) -> Option<Found<'_>> {
        self.winner(query)
    }

    fn complete<'s>(&'s self, found: &mut Found<'s>, query: &Query<'_>) -> Result<(), Fault> {
        let raw = self.merged_value(found, query)?;
        // A field of raw bytes takes a file as it is, so its framing is left to the load.
        if !found.is_file_content {
            found.raw = raw;
        }
        Ok(())
    }

    fn group_state(&self, prefix: &Path<'_>, arity: Arity, _: &Root<'_>) -> GroupState {
        self.merged_group_state(prefix, arity)
    }

    fn list(&self, prefix: &Path<'_>, blank: Blank, visit: &mut dyn FnMut(Listed<'_>)) {
        self.list_with_nulls(prefix, blank, &mut |listed| {
            if listed.kind != ListedKind::Null {
                visit(listed);
            }
        });
    }

    fn highest_entry(&self, variable: &Variable<'_>, prefix: &Path<'_>, root: &Root<'_>) -> Option<Place> {
        let mut highest = None;
        self.list_entries(variable, prefix, root, &mut |listed| {
            highest = highest.or((listed.kind != ListedKind::Null).then_some(listed.place));
        });
        highest
    }

    fn add_entries<'s>(
        &'s self,
        found: &mut Found<'s>,
        variable: &Variable<'_>,
        group: &Path<'_>,
        root: &Root<'_>,
    ) -> Result<(), Fault> {
        found.raw = self.merge_entries(variable, group, root, &mut found.secret)?;
        Ok(())
    }

    fn unread(&self, root: &Root<'_>, visit: &mut dyn FnMut(Unread)) {
        self.for_each_unread(root, visit);
    }

    fn origin(&self, place: Place) -> Origin {
        self.layer(place.layer).origin(place.entry)
    }

    fn is_tainted(&self, place: Place, root: &Root<'_>) -> bool {
        self.traces_to_secret(place, root)
    }

    fn typed_keys(&self, place: Place) -> Option<Vec<&str>> {
        let layer = self.layer(place.layer);
        (layer.kind.is_tree() && layer.origins.is_empty()).then(|| layer.typed_keys(place.entry))
    }

    fn fallback_name(&self, place: Place) -> Option<String> {
        let layer = self.layer(place.layer);
        layer.fallback_prefix.as_ref()?.fallback_name(&layer.name(place.entry))
    }

    fn is_typed_text(&self, place: Place) -> bool {
        let layer = self.layer(place.layer);
        layer.kind.is_tree()
            && layer.entry(place.entry).kind == EntryKind::Text
            && layer.referents(place.entry).next().is_none()
    }

    fn may_have_comment(&self, place: Place) -> bool {
        self.layer(place.layer).entry(place.entry).may_have_comment
    }

    #[cfg(feature = "watch")]
    fn as_started(&self, name: &str) -> Option<(&dyn Store, crate::schema::Layers)> {
        let start = self.start.as_deref()?;
        Some((&start.env, *start.fields.get(name)?))
    }

    fn read_file(&self, path: &std::path::Path) -> Result<Buffer, FileError> {
        #[cfg(feature = "watch")]
        if let Some(content) = self.kept_files.as_ref().and_then(|files| files.get(path)) {
            return Ok(content.clone());
        }
        let settings = &self.snapshot.settings;
        settings.files.read(path, settings.limits.get(LimitKind::ValueSize))
    }
}

impl Env {
    /// The value at `place` as it was written: no translator runs, and no other source has a say.
    pub(crate) fn written_at(&self, place: Place) -> Raw<'_> {
        let layer = self.layer(place.layer);
        let items = layer.children(place.entry).map(|entry| {
            let place = Place { entry, ..place };
            Item {
                key: ItemKey::OfFile(layer.bytes(layer.entry(entry).key)),
                raw: self.written_at(place),
                place,
            }
        });
        match layer.entry(place.entry).kind {
            EntryKind::List { .. } => Raw::List(items.collect_vec()),
            EntryKind::Table { .. } => Raw::Table(items.collect_vec()),
            _ => Raw::borrowed(layer.bytes(layer.entry(place.entry).value)),
        }
    }
}
