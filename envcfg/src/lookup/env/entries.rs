//! The variables under the name of a `nested` map of values, or of a `serde` field.

use std::collections::{HashMap, HashSet};

use super::Env;
use super::merge::{differing, is_dotted_null};
use crate::ProblemKind;
use crate::common::error::Fault;
use crate::common::list::sort_by;
use crate::common::secret::shown_name;
use crate::common::text::{flatten_key, is_meant_as_json, typed_piece};
use crate::lookup::{Found, Listed, ListedKind, Lookup, Query, Store, Wanted, without_file_framing};
use crate::schema::{Base, Case, Layers, Path, Reading, Role, Root, Spelling, Variable};
use crate::value::{Item, ItemKey, Place, Raw};

/// An entry that stands outside the field's own table, such as `KAFKA_ACKS`.
struct Outside<'v> {
    /// As typed, as far as its source kept that.
    key: String,
    /// As it stands in the name.
    rest: String,
    spelling: Spelling<'v>,
    place: Place,
    case: Case,
}

impl Env {
    /// Visits the entries that stand outside the field's own table, highest first: `KAFKA_ACKS`, `kafka.acks`
    /// and `kafka.acks: null`, but not `kafka: {acks}`.
    pub(super) fn list_entries(
        &self,
        variable: &Variable<'_>,
        prefix: &Path<'_>,
        root: &Root<'_>,
        visit: &mut dyn FnMut(Listed<'_>),
    ) {
        self.list_with_nulls(prefix, variable.blank, &mut |listed| {
            let is_ours = |reading: &Reading<'_>| {
                reading.variable().is_some_and(|(_, role)| role == Role::Entry)
                    && reading.member_at(reading.name.len() - listed.rest.len()).is_some()
            };
            let stands_outside = match listed.kind {
                ListedKind::Item => false,
                ListedKind::Null => is_dotted_null(self.layer(listed.place.layer), listed.place.entry),
                _ => true,
            };
            if stands_outside
                && !listed.is_direct
                && root.resolve_under(prefix, listed.rest, listed.case, false).iter().any(is_ours)
            {
                visit(listed);
            }
        });
    }

    /// Merges the entries with the field's tables, key by key: `KAFKA_ACKS=1` over `kafka: {acks: 0, linger:
    /// 5}` keeps `linger`. Any other value of the field hides the lower entries.
    pub(super) fn merge_entries(
        &self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        root: &Root<'_>,
        secret: &mut bool,
    ) -> Result<Raw<'_>, Fault> {
        let whole_value =
            Lookup { store: self, root }.winner(&Variable { has_entries: false, ..*variable }, group);
        let path = &whole_value.map_or(Base::Own, |setting| setting.spelling.base).path(variable, group);
        let query = Query { path, root, wanted: Wanted::of(variable) };
        let mut items = match self.completed(&query, secret)? {
            Some(Found { raw: Raw::Table(items), .. }) => items,
            // Only a `serde` field knows what to do with these.
            Some(Found { raw, place, .. })
                if variable.ty().is_one() && (raw.text().is_none_or(is_meant_as_json)) =>
            {
                vec![Item { key: ItemKey::Patched, raw, place }]
            }
            _ => Vec::new(),
        };
        let visible = &group.reborrow().within(group.layers.from(self.lowest_merged_layer(&query)));
        let in_tables = items.len();
        let outside = self.entries_outside(variable, visible, root);
        if group.convention.lowercases_keys {
            self.refuse_twins(&outside)?;
        }
        let mut seen_keys = HashSet::new();
        for Outside { key, rest, spelling, place, case } in outside {
            // Names that differ only in letter case are two entries, as far as their source tells them apart.
            let name = if case == Case::Exact { rest.clone() } else { rest.to_ascii_uppercase() };
            let is_new = !seen_keys.contains(&name) && !seen_keys.contains(&key);
            seen_keys.extend([name, key.clone()]);
            let is_already_in_table = items[..in_tables]
                .iter()
                .any(|item| item.place == place || item.raw.any_item(&|at| at == place));
            if !is_new || is_already_in_table {
                continue;
            }
            let found = spelling.with_path(variable, visible, |prefix| {
                let path = &prefix.join(&rest).within(Layers::only(place.layer));
                self.completed(&Query { path, ..query }, secret).map_err(|fault| match fault.problem.kind() {
                    // A check of a manifest asks for a value by this name.
                    ProblemKind::Unchecked => {
                        Fault { problem: fault.problem.named(&shown_name(path.name())), ..fault }
                    }
                    _ => fault,
                })
            });
            let is_null = is_dotted_null(self.layer(place.layer), place.entry);
            let Some(found) = found?.filter(|_| !is_null) else { continue };
            let raw = without_file_framing(found.raw, found.is_file_content);
            let is_same =
                |item: &&mut Item<'_>| flatten_key(&String::from_utf8_lossy(&item.key)) == flatten_key(&rest);
            match items[..in_tables].iter_mut().find(is_same) {
                Some(item) if item.place.layer > place.layer => {}
                Some(item) => (item.raw, item.place) = (raw, place),
                None => items.push(Item { key: ItemKey::OfName(key), raw, place }),
            }
        }
        Ok(Raw::Table(items))
    }

    /// Under `lowercase_keys`, `LABELS_A=1` and `LABELS_a=2` in one source both set the key `a`.
    fn refuse_twins(&self, entries: &[Outside<'_>]) -> Result<(), Fault> {
        let mut first_entries = HashMap::new();
        for entry in entries.iter().filter(|entry| entry.case == Case::Exact) {
            let layer = self.layer(entry.place.layer);
            let value = |entry: &Outside<'_>| layer.bytes(layer.entry(entry.place.entry).value);
            let first = *first_entries.entry((entry.place.layer, &entry.key)).or_insert(entry);
            if first.spelling == entry.spelling && value(first) != value(entry) {
                return Err(differing(&layer.name(first.place.entry), &layer.name(entry.place.entry)).into());
            }
        }
        Ok(())
    }

    /// What [`list_entries`](Self::list_entries) finds under each of the variable's names, highest first.
    fn entries_outside<'v>(
        &self,
        variable: &Variable<'v>,
        group: &Path<'_>,
        root: &Root<'_>,
    ) -> Vec<Outside<'v>> {
        let mut entries = Vec::new();
        for spelling in Spelling::all(variable, group.name()).filter(|spelling| spelling.role == Role::Entry)
        {
            spelling.with_path(variable, group, |prefix| {
                self.list_entries(
                    variable,
                    prefix,
                    root,
                    &mut |Listed { key, rest, place, case, .. }| {
                        // `Linger` of `kafka.Linger` or of `kafka_Linger`.
                        let ending = || {
                            key.get(key.len().checked_sub(rest.len())?..)
                                .filter(|key| flatten_key(key) == rest)
                        };
                        let typed = typed_piece(key, rest, rest.len()).or_else(ending);
                        entries.push(Outside {
                            key: typed.map_or_else(|| group.convention.key_from_name(rest), str::to_owned),
                            rest: rest.to_owned(),
                            spelling,
                            place,
                            case,
                        });
                    },
                );
            });
        }
        sort_by(&mut entries, |a, b| b.place.layer.cmp(&a.place.layer));
        entries
    }

    /// The layer of the highest `null`, `{}` or text for the field, below which nothing merges.
    fn lowest_merged_layer(&self, query: &Query<'_>) -> u32 {
        let mut lower = query.path.reborrow();
        while let Some(Found { place, .. }) =
            self.winner(&Query { path: &lower, ..*query }).filter(Found::is_final)
        {
            if !self.has_members(place) {
                return place.layer;
            }
            lower.layers.end = place.layer;
        }
        lower.layers.lowest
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
