//! What one source holds, as raw text with lines: variables, or the tree of a structured file.
//!
//! A layer owns two wiped buffers and a table of positions in them, so its allocations do not grow
//! in number with its variables.

mod builder;
mod entry;
mod filter;
pub(crate) mod format;
mod index;
mod reference;
mod translate;
mod tree;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use builder::{Budget, Builder, Context};
pub(crate) use entry::{Entry, EntryKind, Span, TOP};
pub(crate) use filter::{NameFilter, Patterns};
use index::Index;
pub(crate) use reference::{References, Referent};
pub(crate) use translate::Translators;

use crate::common::error::Fault;
use crate::common::file::without_line_end;
use crate::common::list::{self, CollectVec};
use crate::common::secret::Buffer;
use crate::common::text::{find_any, trim};
use crate::schema::{Blank, Case, FallbackPrefix, IniComments, Notation, Path, Sources};
use crate::value::Place;
use crate::{Origin, OriginKind, Problem};

#[derive(Clone)]
pub(crate) struct Layer {
    origin: Origin,
    pub(crate) kind: LayerKind,
    /// The decoded file. Most names and values are spans of it. A loader's own text is shared, not copied.
    pub(crate) text: Arc<Buffer>,
    /// Everything that had to be rewritten. Its offsets continue those of `text`.
    built: Buffer,
    pub(crate) entries: Vec<Entry>,
    /// The table that names count from: [`TOP`], or one section of the file.
    pub(crate) top: u32,
    index: Index,
    /// Entries in the order of their parents and names, made when a prefix is first searched for.
    by_name: OnceLock<Vec<u32>>,
    /// A tree's entries as variables would name them, made when they are first listed.
    full_names: OnceLock<Vec<Box<str>>>,
    /// In the order of their entries.
    pub(crate) faults: Vec<(u32, Fault)>,
    /// In the order of the entries that refer.
    pub(crate) references: Vec<(u32, Place)>,
    /// For a tree that is made of several variables: where each one's entries start, and its origin.
    pub(crate) origins: Vec<(u32, Origin)>,
    /// For a store that answers only by name, until it has been asked.
    pub(crate) ask: Option<Arc<Ask>>,
    pub(crate) indented_pairs: Option<Arc<IndentedPairs>>,
    /// The lines of an INI file that were taken out of the list above them, as a field reads their keys.
    pub(crate) keys_after_gap: Vec<u32>,
    /// For a copy of the layer above, with the root's prefix in place of this one.
    pub(crate) fallback_prefix: Option<FallbackPrefix>,
}

/// What becomes of an entry in a [copy](Layer::rewritten) of its layer.
pub(crate) enum Rewrite {
    #[cfg(feature = "watch")]
    Keep,
    /// Without its text.
    #[cfg(feature = "watch")]
    Shape,
    Rename(String),
    /// With the text that a translator made of its own.
    #[cfg(feature = "watch")]
    Translate(Buffer),
    Unset,
}

/// For an INI file that only a schema can read. Below `labels =`, an indented `a = 1` is an entry of the
/// map. Below `host =`, it is a key of its own.
pub(crate) struct IndentedPairs {
    /// The lines of such keys, in order.
    pub(crate) keys_over_pairs: Vec<u32>,
    pub(crate) pairs_after_gaps: Vec<PairAfterGap>,
    pub(crate) read_again: Box<ReadAgain>,
}

/// A `key = value` line that goes on with an indented list after a blank line.
#[derive(Clone, Copy)]
pub(crate) struct PairAfterGap {
    pub(crate) list_line: u32,
    pub(crate) line: u32,
}

/// The keys whose indented lists are cut short, by their lines and in order.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShortLists<'a> {
    /// They take none of the lines below them.
    pub(crate) empty: &'a [u32],
    /// They take no pair after a blank line.
    pub(crate) up_to_gap: &'a [u32],
}

type ReadAgain = dyn Fn(ShortLists<'_>, &mut Builder<'_>) -> Result<(), Problem> + Send + Sync;

/// Gives a variable's value, if there is one, or the words for why it cannot.
pub(crate) type Ask = dyn Fn(&str) -> Result<Option<Buffer>, Buffer> + Send + Sync;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LayerKind {
    Process,
    Memory,
    Dotenv,
    /// A structured file.
    Tree(Repeats),
    SecretsDir,
}

/// What a format makes of a value and a table with one key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    Clash,
    /// They stand side by side, as `[color] diff` and `[color "diff"]` do in git's files.
    Coexist,
}

impl LayerKind {
    pub(crate) fn is_tree(self) -> bool {
        matches!(self, Self::Tree(_))
    }

    pub(crate) fn notation(self) -> Notation<'static> {
        match self {
            Self::Process | Self::Memory | Self::Dotenv => Notation::Variable,
            Self::Tree(_) => Notation::KEYS,
            Self::SecretsDir => Notation::SecretFile,
        }
    }

    /// Such sources have their own habits of spelling, so letter case is ignored too.
    pub(crate) fn may_omit_root(self) -> bool {
        matches!(self, Self::Tree(_) | Self::SecretsDir)
    }
}

impl Layer {
    pub(crate) fn new(origin: Origin, kind: LayerKind) -> Self {
        let entries = Vec::new();
        let faults = Vec::new();
        let references = Vec::new();
        Self {
            origin,
            kind,
            text: Arc::default(),
            built: Buffer::default(),
            entries,
            top: TOP,
            index: Index::default(),
            full_names: OnceLock::new(),
            by_name: OnceLock::new(),
            faults,
            references,
            origins: Vec::new(),
            ask: None,
            indented_pairs: None,
            keys_after_gap: Vec::new(),
            fallback_prefix: None,
        }
    }

    /// Stands for a source that is absent, or not read yet.
    pub(crate) fn empty() -> Self {
        Self::new(Origin::new(OriginKind::Vars, ""), LayerKind::Memory)
    }

    #[inline]
    pub(crate) fn bytes(&self, span: Span) -> &[u8] {
        let start = span.start as usize;
        let end = span.end as usize;
        match start.checked_sub(self.text.len()) {
            Some(built_start) => &self.built[built_start..end - self.text.len()],
            None => &self.text[start..end],
        }
    }

    /// A name or a key, which is always UTF-8.
    pub(crate) fn str(&self, span: Span) -> &str {
        std::str::from_utf8(self.bytes(span)).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn entry(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    /// An entry's text, as `path` reads it.
    #[inline]
    pub(crate) fn text_for(&self, entry: &Entry, path: &Path<'_>) -> &[u8] {
        let text = self.bytes(entry.value);
        if entry.may_have_comment && path.ini_comments == IniComments::Anywhere {
            return trim(&text[..find_any(text, 0, [b';', b'#'])]);
        }
        text
    }

    /// The last entry of `parent` that is called `name`.
    #[inline]
    pub(crate) fn child(&self, parent: u32, name: &[u8]) -> Option<u32> {
        self.index.get(parent, name, |index| self.is_called(index, parent, name))
    }

    /// Visits each variable that is called `name` by the rules of `case`. Of several lines, the last counts.
    pub(crate) fn variables_called(&self, name: &str, case: Case, visit: &mut dyn FnMut(u32)) {
        self.index.get(TOP, name.as_bytes(), |index| {
            if case.equal(self.bytes(self.entry(index).name), name.as_bytes()) {
                visit(index);
            }
            false
        });
    }

    #[inline]
    fn is_called(&self, index: u32, parent: u32, name: &[u8]) -> bool {
        let entry = self.entry(index);
        entry.parent == parent && self.case().equal(self.bytes(entry.name), name)
    }

    /// The entry that holds the variable `name` now, in any spelling.
    #[inline]
    pub(crate) fn get(&self, name: &[u8]) -> Option<u32> {
        if self.kind.is_tree() { self.get_in_tree(name) } else { self.child(TOP, name) }
    }

    /// Whether no later line has taken its name over. In a tree none does.
    pub(crate) fn is_current(&self, index: u32) -> bool {
        self.kind.is_tree() || self.child(TOP, self.bytes(self.entry(index).name)) == Some(index)
    }

    /// The same file, seen from one of its tables or, without one, as empty. All entries stay, since an
    /// alias may refer to any.
    pub(crate) fn section(&self, name: &str, table: Option<u32>) -> Self {
        let mut section = self.clone();
        section.top = table.unwrap_or_else(|| {
            let key = section.store(name.as_bytes());
            section.push(Entry { key, ..Entry::new(Span::default(), EntryKind::Omitted, Span::default(), 0) })
        });
        section
    }

    /// The name of the section that it stands for, if its file lacks that.
    pub(crate) fn absent_section(&self) -> Option<&str> {
        let top = self
            .entries
            .get(self.top as usize)
            .filter(|top| top.name.len() == 0 && top.kind == EntryKind::Omitted)?;
        Some(self.str(top.key))
    }

    /// A copy in which `change` gives each entry and its text. Positions stay, and no other text is copied.
    pub(crate) fn rewritten(&self, change: &mut dyn FnMut(u32) -> Rewrite) -> Self {
        let mut copy = Self {
            top: self.top,
            faults: self.faults.clone(),
            references: self.references.clone(),
            origins: self.origins.clone(),
            fallback_prefix: self.fallback_prefix.clone(),
            ..Self::new(self.origin.clone(), self.kind)
        };
        for (index, &entry) in (0..).zip(&self.entries) {
            let name = self.bytes(entry.name);
            let value = self.bytes(entry.value);
            let rewrite = change(index);
            let (name, value, entry) = match &rewrite {
                #[cfg(feature = "watch")]
                Rewrite::Keep => (name, value, entry),
                #[cfg(feature = "watch")]
                Rewrite::Translate(text) => {
                    (name, &text[..], Entry { is_final: true, secret: true, ..entry })
                }
                #[cfg(feature = "watch")]
                Rewrite::Shape => (name, &[][..], entry),
                Rewrite::Rename(name) => (name.as_bytes(), value, entry),
                // Not even its name stays, which a renamed entry may have now.
                Rewrite::Unset if !self.kind.is_tree() => {
                    (&[][..], &[][..], Entry { kind: EntryKind::Unset, ..entry })
                }
                Rewrite::Unset => (name, &[][..], Entry { kind: EntryKind::Unset, ..entry }),
            };
            let key = copy.store(self.bytes(entry.key));
            let entry = Entry { name: copy.store(name), key, value: copy.store(value), ..entry };
            copy.push(entry);
        }
        copy
    }

    /// A variable's name as its source has it.
    pub(crate) fn typed_name<'n>(&self, name: &'n str) -> Cow<'n, str> {
        self.fallback_prefix
            .as_ref()
            .and_then(|prefix| prefix.fallback_name(name))
            .map_or(name.into(), Cow::Owned)
    }

    /// The entries that count: all, or those of its section.
    pub(crate) fn range(&self) -> Range<u32> {
        if self.top == TOP { 0..self.entries.len() as u32 } else { self.top + 1..self.end_of(self.top) }
    }

    /// Whether an entry counts as set.
    #[inline]
    pub(crate) fn is_set(&self, index: u32, blank: Blank) -> bool {
        let entry = self.entry(index);
        match entry.kind {
            EntryKind::Text | EntryKind::Literal => !blank.covers(self.bytes(entry.value)),
            EntryKind::FileContent => !blank.covers(without_line_end(self.bytes(entry.value))),
            EntryKind::Null | EntryKind::Omitted | EntryKind::Unset | EntryKind::Removed => false,
            EntryKind::Fault | EntryKind::List { .. } | EntryKind::Table { .. } => true,
        }
    }

    /// Visits the entries of `parent` whose names start with `prefix` in any letter case, earlier ones of a name included.
    pub(crate) fn with_prefix(&self, parent: u32, prefix: &str, visit: &mut dyn FnMut(u32)) {
        /// Below this many entries, sorting costs more than it saves.
        const FEW: usize = 128;
        let has_prefix = |index: &u32| {
            let entry = self.entry(*index);
            let start = self.bytes(entry.name).get(..prefix.len());
            entry.parent == parent && start.is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
        };
        if self.entries.len() < FEW {
            return (0..self.entries.len() as u32).filter(has_prefix).for_each(visit);
        }
        let compare = |index: u32, parent: u32, name: &[u8]| {
            let entry = self.entry(index);
            entry.parent.cmp(&parent).then_with(|| compare_ignoring_case(self.bytes(entry.name), name))
        };
        let by_name = self.by_name.get_or_init(|| {
            let in_order = list::order(self.entries.len(), &|a, b| {
                compare(a as u32, self.entries[b].parent, self.bytes(self.entries[b].name))
            });
            in_order.iter().map(|&index| index as u32).collect_vec()
        });
        let first = by_name.partition_point(|&index| compare(index, parent, prefix.as_bytes()).is_lt());
        by_name[first..].iter().copied().take_while(has_prefix).for_each(visit);
    }

    pub(crate) fn fault(&self, index: u32) -> Option<&Fault> {
        self.faults.binary_search_by_key(&index, |(entry, _)| *entry).ok().map(|at| &self.faults[at].1)
    }

    /// What an entry was built from.
    pub(crate) fn referents(&self, index: u32) -> impl Iterator<Item = Place> {
        let first = self.references.partition_point(|(entry, _)| *entry < index);
        self.references[first..].iter().take_while(move |(entry, _)| *entry == index).map(|(_, place)| *place)
    }

    #[inline]
    pub(crate) fn case(&self) -> Case {
        match self.kind {
            LayerKind::Tree(_) | LayerKind::SecretsDir => Case::Keys,
            _ => Case::OF_PLATFORM,
        }
    }

    /// Whether `path` may lead into a source of this kind.
    #[inline]
    pub(crate) fn has_say(&self, path: &Path<'_>) -> bool {
        path.sources == Sources::All || (path.sources == Sources::Trees) == self.kind.is_tree()
    }

    pub(crate) fn is_file(&self) -> bool {
        matches!(self.origin.kind(), OriginKind::File | OriginKind::Text | OriginKind::SecretsDir)
    }

    pub(crate) fn source(&self) -> &Origin {
        &self.origin
    }

    pub(crate) fn origin(&self, index: u32) -> Origin {
        if let Some((_, origin)) =
            self.origins[..self.origins.partition_point(|(first, _)| *first <= index)].last()
        {
            return origin.clone();
        }
        match (self.kind, self.origin.path()) {
            (LayerKind::SecretsDir, Some(folder)) => {
                Origin::new(OriginKind::SecretsDir, folder.join(self.str(self.entry(index).key)))
            }
            (LayerKind::Process | LayerKind::Memory, _) if self.entry(index).key.len() > 0 => {
                Origin::new(self.origin.kind(), self.str(self.entry(index).key)).at(self.entry(index).line)
            }
            _ => self.origin.at(self.entry(index).line),
        }
    }

    /// Copies `bytes` into the layer.
    #[inline]
    pub(crate) fn store(&mut self, bytes: &[u8]) -> Span {
        let start = self.text.len() + self.built.len();
        self.built.extend(bytes);
        (start..start + bytes.len()).into()
    }

    /// How many different names it has.
    pub(crate) fn names(&self) -> usize {
        self.index.len()
    }

    /// The bytes that the layer's spans address.
    pub(crate) fn size(&self) -> usize {
        self.text.len() + self.built.len()
    }

    pub(crate) fn reserve(&mut self, entries: usize, bytes: usize) {
        self.entries.reserve(entries);
        self.index.reserve(entries);
        self.built.reserve(bytes);
    }

    /// Adds an entry, which takes its name over from any earlier one.
    #[inline]
    pub(crate) fn push(&mut self, mut entry: Entry) -> u32 {
        self.index.reserve(1);
        let new = self.entries.len() as u32;
        let parent = entry.parent;
        let name = self.bytes(entry.name);
        let position = self.index.position(parent, name, |index| self.is_called(index, parent, name));
        entry.earlier = self.index.set(position, new);
        self.entries.push(entry);
        self.by_name.take();
        new
    }

    /// Wipes the value of an entry that nothing will read again.
    pub(crate) fn wipe(&mut self, index: u32) {
        let Span { start, end } = std::mem::take(&mut self.entries[index as usize].value);
        if let Some(built_start) = (start as usize).checked_sub(self.text.len()) {
            zeroize::zeroize_bytes(&mut self.built[built_start..][..(end - start) as usize]);
        }
    }
}

fn compare_ignoring_case(a: &[u8], b: &[u8]) -> std::cmp::Ordering {
    a.iter().map(u8::to_ascii_uppercase).cmp(b.iter().map(u8::to_ascii_uppercase))
}
