//! Entries that load from variables of their own, but not as they were meant.

use std::collections::HashMap;

use super::values::Doubt;
use crate::load::Resolution;
use crate::schema::FILE_SUFFIX;
use crate::value::{Item, ItemKey, Leaf, Place, Raw};

pub(super) fn doubt(resolution: &Resolution<'_>) -> Option<(Place, Doubt)> {
    let Raw::Table(items) = resolution.raw else { return None };
    let entries = items.iter().filter(|item| matches!(item.key, ItemKey::OfName(_)));
    match resolution.variable.ty().leaf {
        Leaf::Serde(_) if resolution.variable.ty().is_one() => twin(entries),
        _ if resolution.variable.has_file_name(resolution.name) => file_name(entries),
        _ => None,
    }
}

/// `TOKENS_A_FILE` is the entry `A_FILE`, and not a file for the entry `A`.
fn file_name<'i>(mut entries: impl Iterator<Item = &'i Item<'i>>) -> Option<(Place, Doubt)> {
    let entry = entries.find(|entry| entry.key.to_ascii_uppercase().ends_with(FILE_SUFFIX.as_bytes()))?;
    let message = "the key of an entry ends with _FILE, but no file is read: the path is its value";
    Some((entry.place, (message, "set the entry itself, or give it as a file in a secrets folder")))
}

/// A `serde` type reads only one of `POOL_MAX_SIZE` and `POOL_MAXSIZE`.
fn twin<'i>(entries: impl Iterator<Item = &'i Item<'i>>) -> Option<(Place, Doubt)> {
    let mut first_values = HashMap::new();
    for entry in entries {
        let mut letters = entry.key.to_ascii_lowercase();
        letters.retain(|byte| !b"_-".contains(byte));
        if *first_values.entry((entry.place.layer, letters)).or_insert(entry.raw.text()) != entry.raw.text() {
            let message = "two variables of one source spell the same key, and differ, so one may be lost";
            return Some((entry.place, (message, "remove one")));
        }
    }
    None
}
