//! Walking a layer's tree along a path of the schema.
//!
//! A table may spell any stretch of the path: `db: {max_size}`, `db.max.size` and `dbMaxSize` all lead
//! to `DB_MAX_SIZE`. A layer of variables is a tree with no tables.

use std::borrow::Cow;
use std::ops::Range;

use super::{Entry, EntryKind, Layer, LayerKind, Repeats, Span};
use crate::common::error::Fault;
use crate::common::list::CollectVec;
use crate::common::secret::shown_name;
use crate::common::text::{flatten_key, has_hump};
use crate::schema::{KeySpelling, Path};
use crate::{Problem, ProblemKind};

/// Bounds the work for an absurd name. No declared one comes near it, and a map's key is exempt.
const LONGEST_TABLE_NAME: usize = 1024;

/// Takes a list or table on the way, and the keys that remain from there.
type Visit<'v> = dyn FnMut(u32, &str) + 'v;

impl Layer {
    /// The entry after this one and all within it.
    pub(crate) fn end_of(&self, index: u32) -> u32 {
        match self.entry(index).kind {
            EntryKind::List { end } | EntryKind::Table { end } => end,
            _ => index + 1,
        }
    }

    /// The items of a list, or the members of a table.
    pub(crate) fn children(&self, index: u32) -> impl Iterator<Item = u32> {
        let within = move |child: u32| (child < self.end_of(index)).then_some(child);
        std::iter::successors(within(index + 1), move |&child| within(self.end_of(child)))
    }

    /// The entry, then each list or table around it.
    pub(crate) fn lineage(&self, index: u32) -> impl Iterator<Item = u32> {
        let parent =
            |&index: &u32| Some(self.entry(index).parent).filter(|&up| up != self.top && up != super::TOP);
        std::iter::successors(Some(index), parent)
    }

    /// The entries of `parent` that are called `name`, last first. The key `ReadDb` is stored as `READ_DB`.
    pub(crate) fn called(&self, parent: u32, name: &str) -> impl Iterator<Item = u32> {
        let flattened = || has_hump(name).then(|| self.child(parent, flatten_key(name).as_bytes())).flatten();
        std::iter::successors(self.child(parent, name.as_bytes()).or_else(flattened), |&index| {
            self.entry(index).earlier
        })
    }

    /// The entry's name as a variable.
    pub(crate) fn name(&self, index: u32) -> Cow<'_, str> {
        match self.entry(index) {
            Entry { parent: super::TOP, name, .. } => self.str(*name).into(),
            _ => self.parts(index, |entry| entry.name).join("_").into(),
        }
    }

    /// Like [`name`](Self::name), for callers that must lend it out.
    pub(crate) fn kept_name(&self, index: u32) -> &str {
        if !self.kind.is_tree() {
            return self.str(self.entry(index).name);
        }
        let all = || (0..self.entries.len() as u32).map(|index| self.name(index).into()).collect_vec();
        &self.full_names.get_or_init(all)[index as usize]
    }

    /// Whether its key marks it as a comment, or as meant for an editor or another tool.
    pub(crate) fn is_for_other_tools(&self, index: u32) -> bool {
        let key = self.str(self.entry(index).key);
        self.kind.is_tree() && ["$", ".", "x-", "//"].iter().any(|mark| key.starts_with(mark))
    }

    /// The keys that lead to the entry, as typed.
    pub(crate) fn typed_keys(&self, index: u32) -> Vec<&str> {
        self.parts(index, |entry| if entry.key.len() > 0 { entry.key } else { entry.name })
    }

    /// The same for a message, joined by dots.
    pub(crate) fn typed_path(&self, index: u32) -> String {
        self.typed_keys(index).into_iter().map(shown_name).collect_vec().join(".")
    }

    /// The [name](Self::name) for a message. What looks like a piece of a value is left out.
    pub(crate) fn shown_name(&self, index: u32) -> String {
        if self.is_wrapped_tail(index) {
            return "…".to_owned();
        }
        if !self.kind.may_omit_root() {
            return shown_name(&self.name(index)).into_owned();
        }
        match self.typed_keys(index).into_iter().all(|key| shown_name(key) == key) {
            true => self.name(index).into_owned(),
            false => flatten_key(&self.typed_path(index)),
        }
    }

    /// Whether a line of a `.env` file is the end of base64 that was wrapped, as `YWJjZA==` is.
    pub(crate) fn is_wrapped_tail(&self, index: u32) -> bool {
        let is_base64 =
            |text: &[u8]| text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/-_".contains(byte));
        let name = self.bytes(self.entry(index).name);
        let value = self.bytes(self.entry(index).value);
        let is_padded = value == b"="
            || value.is_empty() && name.iter().any(u8::is_ascii_lowercase) && !name.contains(&b'_');
        let before = index.checked_sub(1).map(|before| self.bytes(self.entry(before).value));
        self.kind == LayerKind::Dotenv
            && is_padded
            && before.is_some_and(|before| before.len() >= 8 && is_base64(before))
    }

    /// Where in the entry's name each list or table ends, outermost first: 1 and 6 for `t: {acme: {url}}`.
    pub(crate) fn table_ends(&self, index: u32) -> Vec<usize> {
        let mut end = 0;
        let mut ends = self
            .parts(index, |entry| entry.name)
            .iter()
            .map(|part| {
                end += part.len() + 1;
                end - 1
            })
            .collect_vec();
        ends.truncate(ends.len() - usize::from(!self.entry(index).is_table()));
        ends
    }

    /// One part for each entry on the way, outermost first.
    fn parts(&self, index: u32, part: fn(&Entry) -> Span) -> Vec<&str> {
        let mut parts = self.lineage(index).map(|index| self.str(part(self.entry(index)))).collect_vec();
        parts.reverse();
        parts
    }

    /// Visits the top and every list or table on the way to `path`. For `DB_POOL_SIZE` those are the top,
    /// `db`, `db.pool` and `db_pool`. The first `omitted` bytes of `keys` are a root prefix that the file
    /// leaves out.
    pub(crate) fn walk(&self, path: &Path<'_>, keys: &str, omitted: usize, visit: &mut Visit<'_>) {
        self.walk_from(self.top, path, keys, omitted, visit);
    }

    fn walk_from(&self, parent: u32, path: &Path<'_>, keys: &str, start: usize, visit: &mut Visit<'_>) {
        visit(parent, &keys[start..]);
        if !self.kind.is_tree() {
            return;
        }
        for end in (start..keys.len()).filter(|&end| keys.as_bytes()[end] == b'_') {
            let splits_key = path.map_keys().any(|key| key.start < end && end < key.end);
            if splits_key || end - start > LONGEST_TABLE_NAME && !path.map_keys().any(|key| key.end == end) {
                continue;
            }
            for index in self.called(parent, &keys[start..end]) {
                let entry = self.entry(index);
                if entry.is_list() || entry.is_table() && self.respects_map_keys(index, path, start..end) {
                    self.walk_from(index, path, keys, end + 1, visit);
                }
            }
        }
    }

    /// Whether an entry that spells `span` of the path's keys agrees with the map keys in it. A table or a
    /// `null` directly in a map is one whole entry: `t: {acme_db: {url}}` is the key `acme_db`, and not the
    /// group `db` of the key `acme`.
    fn respects_map_keys(&self, index: u32, path: &Path<'_>, span: Range<usize>) -> bool {
        let entry = self.entry(index);
        let Range { start, end } = span;
        let is_removal = entry.kind == EntryKind::Null && !self.bytes(entry.key).contains(&b'.');
        path.map_keys().all(|key| match key.spelling {
            KeySpelling::Only(typed) if (start, end) == (key.start, key.end) => self.str(entry.key) == typed,
            _ => {
                end <= key.end
                    || !(entry.is_table() && start <= key.start || is_removal && start == key.start)
            }
        })
    }

    /// Visits the entries at the end of `path`: both `db: {url}` and `db_url` for `DB_URL`.
    pub(crate) fn at(&self, path: &Path<'_>, keys: &str, omitted: usize, visit: &mut dyn FnMut(u32)) {
        self.walk(path, keys, omitted, &mut |parent, rest| {
            let entries = self
                .called(parent, rest)
                .filter(|&index| self.respects_map_keys(index, path, keys.len() - rest.len()..keys.len()));
            entries.for_each(&mut *visit);
        });
    }

    /// The entry for a variable's name. A value comes before a table.
    pub(super) fn get_in_tree(&self, name: &[u8]) -> Option<u32> {
        let name = std::str::from_utf8(name).ok()?;
        let mut best = None;
        self.at(&Path::new(name, ""), name, 0, &mut |index| {
            best = best.filter(|&best| !self.entry(best).is_table()).or(Some(index));
        });
        best
    }

    /// What is wrong with the entry at the end of `path`, or with a table on the way to it.
    pub(crate) fn fault_along(&self, index: u32, path: &Path<'_>) -> Option<Fault> {
        let has_repeats = self.names() < self.entries.len();
        if !self.kind.may_omit_root() || self.faults.is_empty() && !has_repeats {
            return None;
        }
        let mut end = path.keys().len();
        self.lineage(index).find_map(|index| {
            let is_map_key = path.map_keys().any(|key| key.end == end);
            end = end.saturating_sub(self.entry(index).name.len() + 1);
            self.fault_at(index, is_map_key)
        })
    }

    /// The entry's own fault, or its clash with a sibling. Keys of a map clash only if they are typed alike.
    pub(crate) fn fault_at(&self, index: u32, is_map_key: bool) -> Option<Fault> {
        if let Some(fault) = self.fault(index) {
            return Some(Fault { problem: fault.problem.clone().at(self.origin(index)), ..fault.clone() });
        }
        let (entry, LayerKind::Tree(repeats)) = (self.entry(index), self.kind) else { return None };
        let twin = self.called(entry.parent, self.str(entry.name)).find(|&other| {
            let twin = self.entry(other);
            let are_alike = twin.is_table() == entry.is_table();
            let clashes = match self.bytes(twin.key) == self.bytes(entry.key) {
                true => are_alike || repeats == Repeats::Clash,
                false => are_alike && !is_map_key,
            };
            other != index && clashes
        });
        twin.map(|twin| self.clash(index, twin).into())
    }

    /// The problem for two entries that give one name.
    pub(crate) fn clash(&self, one: u32, other: u32) -> Problem {
        let first = one.min(other);
        let second = one.max(other);
        let first_key = self.typed_path(first);
        let second_key = self.typed_path(second);
        let lines = match (self.entry(first).line, self.entry(second).line) {
            (first, second) if first == second => format!("line {first}"),
            (first, second) => format!("line {first} and line {second}"),
        };
        let message = match self.kind {
            LayerKind::Tree(_) if first_key == second_key => {
                format!("the key {first_key} is repeated, on {lines}")
            }
            LayerKind::Tree(_) => {
                format!("the keys {first_key} and {second_key}, on {lines}, both give this name")
            }
            _ => format!("the files {first_key} and {second_key} both give this name"),
        };
        Problem::new(ProblemKind::Conflict, message + "; remove one").at(self.origin(second))
    }
}
