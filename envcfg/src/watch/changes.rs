//! Which variables differ between two loads. Digests are kept, never values.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, Hash, Hasher};
use std::path::PathBuf;

use crate::Origin;
use crate::common::file::DIGEST_KEYS;
use crate::load::{Observer, Resolution, State};
use crate::value::{Leaf, Raw};

#[derive(Default)]
pub(super) struct Digests {
    variables: BTreeMap<String, u64>,
    /// The entries of lists and maps, and the defaults that were replaced. Either can change while no variable does.
    members: BTreeMap<String, u64>,
    /// The variables that a source sets or clears.
    given: BTreeMap<String, Given>,
}

struct Given {
    layer: u32,
    /// How many items and keys the value has, at any depth.
    size: usize,
    file: Option<PathBuf>,
    origin: Option<Origin>,
}

impl Digests {
    /// In order.
    pub(super) fn changed_since(&self, old: &Self) -> Vec<String> {
        let variables = differing(&self.variables, &old.variables);
        if variables.is_empty() { differing(&self.members, &old.members) } else { variables }
    }

    pub(super) fn origin_of(&self, name: &str) -> Option<Origin> {
        self.given.get(name)?.origin.clone()
    }

    /// The files that gave a value, or an item of one, and do so no more.
    pub(super) fn files_that_lost<'o>(&self, old: &'o Self) -> impl Iterator<Item = &'o PathBuf> {
        let is_lost = |(name, old): &(&String, &Given)| {
            self.given.get(*name).is_none_or(|new| new.layer < old.layer || new.size < old.size)
        };
        old.given.iter().filter(is_lost).filter_map(|(_, old)| old.file.as_ref())
    }
}

fn differing(new: &BTreeMap<String, u64>, old: &BTreeMap<String, u64>) -> Vec<String> {
    let names: BTreeSet<_> =
        new.keys().chain(old.keys()).filter(|name| new.get(*name) != old.get(*name)).collect();
    names.into_iter().cloned().collect()
}

impl Observer for Digests {
    fn resolved(&mut self, resolution: &Resolution<'_>) {
        let digest = self.variables.entry(resolution.name.to_owned()).or_default();
        let mut hasher = DIGEST_KEYS.build_hasher();
        // Two fields may read one name, each in its own way.
        digest.hash(&mut hasher);
        let tells_literals = matches!(resolution.variable.ty().leaf, Leaf::Json | Leaf::Serde(_));
        hash_raw(resolution.raw, tells_literals, &mut hasher);
        // A cleared field and one that takes a computed default have no text, and yet they differ.
        (resolution.state == State::Default && matches!(resolution.raw, Raw::Unset)).hash(&mut hasher);
        // The same relative path means another file when another source gives it.
        resolution
            .origin
            .as_ref()
            .and_then(|origin| origin.path())
            .filter(|_| resolution.variable.options.relative)
            .hash(&mut hasher);
        *digest = hasher.finish();
        if let Some(place) = resolution.place {
            let file = resolution.file.or_else(|| resolution.origin.as_ref()?.path()).map(PathBuf::from);
            self.given.insert(
                resolution.name.to_owned(),
                Given {
                    layer: place.layer,
                    size: size(resolution.raw),
                    file,
                    origin: resolution.origin.clone(),
                },
            );
        }
    }

    fn default_replaced(&mut self, name: &str) {
        self.members.insert(name.to_owned(), 0);
    }

    fn member(&mut self, prefix: &str, key: &str) {
        self.members.insert(prefix.trim_end_matches('_').to_owned(), DIGEST_KEYS.hash_one(key));
    }
}

fn size(raw: &Raw<'_>) -> usize {
    let (Raw::List(items) | Raw::Table(items)) = raw else { return 0 };
    items.iter().map(|item| 1 + size(&item.raw)).sum()
}

/// `tells_literals` for a type to which `1` is not `"1"`.
fn hash_raw(raw: &Raw<'_>, tells_literals: bool, hasher: &mut impl Hasher) {
    (tells_literals || raw.text().is_none()).then(|| std::mem::discriminant(raw)).hash(hasher);
    match raw {
        Raw::Unset => {}
        Raw::Text(_) | Raw::Literal(_) => raw.text().hash(hasher),
        Raw::List(items) | Raw::Table(items) => {
            items.len().hash(hasher);
            for item in items {
                item.key.hash(hasher);
                hash_raw(&item.raw, tells_literals, hasher);
            }
        }
    }
}
