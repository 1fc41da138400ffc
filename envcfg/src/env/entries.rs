//! The variables under the name of a `nested` map of values, or of a `serde` field.

use std::collections::HashSet;

use super::Env;
use crate::error::Fault;
use crate::lookup::{Found, Listed, ListedKind, Query, Store, Wanted, without_file_framing};
use crate::schema::{Case, Layers, Path, Role, Root, Variable};
use crate::text::{flatten_key, typed_piece};
use crate::value::{Item, Key, Raw};

impl Env {
    /// Visits the entries that stand outside the field's own table, highest first.
    pub(super) fn list_entries(
        &self,
        variable: &Variable<'_>,
        prefix: &Path<'_>,
        root: &Root<'_>,
        visit: &mut dyn FnMut(Listed<'_>),
    ) {
        self.list(prefix, variable.blank, &mut |listed| {
            let is_anothers = || {
                root.trace(&prefix.listed(listed.rest, listed.case), listed.case).any_reading(
                    root.group,
                    &mut |_, role| match role {
                        Role::Member => false,
                        Role::Entry(key) => key < listed.rest.len(),
                        _ => true,
                    },
                )
            };
            if !listed.is_direct
                && listed.kind != ListedKind::Item
                && variable.has_entry(listed.rest)
                && !is_anothers()
            {
                visit(listed);
            }
        });
    }

    /// Merges the entries with the tables at `path`, key by key. Any other value there hides the lower entries.
    pub(super) fn merge_entries(
        &self,
        variable: &Variable<'_>,
        path: &Path<'_>,
        root: &Root<'_>,
        secret: &mut bool,
    ) -> Result<Raw<'_>, Fault> {
        let query = Query { path, root, wanted: Wanted::of(variable) };
        let (mut items, lowest) = match self.completed(&query, secret)? {
            Some(Found { raw: Raw::Table(items), .. }) if !items.is_empty() => (items, path.layers.lowest),
            Some(Found { place, .. }) => (Vec::new(), place.layer),
            None => (Vec::new(), path.layers.lowest),
        };
        let (prefix, mut entries) = (path.open().within(path.layers.from(lowest)), Vec::new());
        self.list_entries(variable, &prefix, root, &mut |listed| {
            let key = typed_piece(listed.key, listed.rest, listed.rest.len());
            let flat_key = || listed.key.get(listed.key.len().checked_sub(listed.rest.len())?..);
            let key = key
                .or_else(|| flat_key().filter(|key| flatten_key(key) == listed.rest))
                .unwrap_or(listed.rest);
            entries.push((key.to_owned(), listed.rest.to_owned(), listed.place, listed.case));
        });
        let (in_tables, mut taken) = (items.len(), HashSet::new());
        for (key, rest, place, case) in entries {
            // Names that differ only in letter case are two entries, as far as their source tells them apart.
            let is_new =
                taken.insert(if case == Case::Exact { rest.clone() } else { rest.to_ascii_uppercase() });
            let is_merged = items[..in_tables]
                .iter()
                .any(|item| item.place == place || item.raw.any_item(&|at| at == place));
            if !is_new || is_merged {
                continue;
            }
            let path = &prefix.join(&rest).within(Layers::only(place.layer));
            let Some(found) = self.completed(&Query { path, ..query }, secret)? else { continue };
            let raw = without_file_framing(found.raw, found.is_file_content);
            let is_same =
                |item: &&mut Item<'_>| flatten_key(&String::from_utf8_lossy(&item.key)) == flatten_key(&rest);
            match items[..in_tables].iter_mut().find(is_same) {
                Some(item) if item.place.layer > place.layer => {}
                Some(item) => (item.raw, item.place) = (raw, place),
                None => items.push(Item { key: Key::OfName(key), raw, place }),
            }
        }
        Ok(Raw::Table(items))
    }

    fn completed(&self, query: &Query<'_>, secret: &mut bool) -> Result<Option<Found<'_>>, Fault> {
        let Some(mut found) = self.winner(query).filter(Found::is_final) else { return Ok(None) };
        if found.is_set() {
            self.complete(&mut found, query)?;
        }
        *secret |= found.secret;
        Ok(Some(found))
    }
}
