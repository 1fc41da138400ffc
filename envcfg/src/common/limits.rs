//! Bounds on what a load may consume.

use crate::{Problem, ProblemKind};

/// Bounds that keep a wrong or hostile file from exhausting memory or time.
///
/// ```
/// use envcfg::{Limits, Loader};
///
/// let loader = Loader::new().limits(Limits::default().variables(1)).vars([("A", "1"), ("B", "2")]);
/// assert!(loader.read().unwrap_err().to_string().contains("Limits::variables"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    file_size: usize,
    value_size: usize,
    variables: usize,
    depth: usize,
    expanded_size: usize,
}

const MIB: usize = 1 << 20;

/// Keeps every offset into a source within 32 bits, even after decoding triples a file.
const LARGEST_SIZE: usize = 512 * MIB;

/// Nested values are walked recursively.
const LARGEST_DEPTH: usize = 250;

/// Past this many bad items in a collection, the rest are most likely bad in the same way.
pub(crate) const MOST_BAD_ITEMS: usize = 10;

/// A file with more errors or warnings than this is not the kind of file that it was taken for.
pub(crate) const MOST_PER_FILE: usize = 1000;

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Limits {
    pub(crate) const DEFAULT: Self =
        Self { file_size: 16 * MIB, value_size: MIB, variables: 100_000, depth: 64, expanded_size: 64 * MIB };

    /// The most bytes in one configuration file: 16 MiB by default, and never above 512 MiB.
    #[must_use]
    pub fn file_size(self, bytes: usize) -> Self {
        Self { file_size: bytes.min(LARGEST_SIZE), ..self }
    }

    /// The most bytes in one value, or in a file read for one: 1 MiB by default, and never above 512 MiB.
    #[must_use]
    pub fn value_size(self, bytes: usize) -> Self {
        Self { value_size: bytes.min(LARGEST_SIZE), ..self }
    }

    /// The most variables in all sources together, and apart from those the most tables and lists: 100,000 by default.
    #[must_use]
    pub fn variables(self, count: usize) -> Self {
        Self { variables: count, ..self }
    }

    /// The most levels of tables, lists or references within each other: 64 by default, and never above 250.
    #[must_use]
    pub fn depth(self, levels: usize) -> Self {
        Self { depth: levels.min(LARGEST_DEPTH), ..self }
    }

    /// The most bytes that references, aliases, flattening and secret folders may produce in all:
    /// 64 MiB by default, and never above 512 MiB.
    #[must_use]
    pub fn expanded_size(self, bytes: usize) -> Self {
        Self { expanded_size: bytes.min(LARGEST_SIZE), ..self }
    }

    #[inline]
    pub(crate) fn get(&self, kind: LimitKind) -> Limit {
        let most = match kind {
            LimitKind::FileSize => self.file_size,
            LimitKind::ValueSize => self.value_size,
            LimitKind::Variables | LimitKind::Containers => self.variables,
            LimitKind::Depth => self.depth,
            #[cfg(feature = "toml")]
            LimitKind::TomlDepth => 80,
            LimitKind::ExpandedSize => self.expanded_size,
        };
        Limit { kind, most }
    }

    /// Bounds the tokens that a parser may keep in memory.
    #[cfg(feature = "toml")]
    pub(crate) fn check_tokens(&self, count: usize) -> Result<(), Limit> {
        let most = self.variables.max(Self::DEFAULT.variables).saturating_mul(20);
        if count > most { Err(self.get(LimitKind::Variables)) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn check(&self, kind: LimitKind, amount: usize) -> Result<(), Limit> {
        let limit = self.get(kind);
        if amount > limit.most { Err(limit) } else { Ok(()) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum LimitKind {
    FileSize,
    ValueSize,
    Variables,
    /// Tables and lists, which are counted apart against the same number.
    Containers,
    Depth,
    /// What the TOML parser can take, whatever `Depth` allows.
    #[cfg(feature = "toml")]
    TomlDepth,
    ExpandedSize,
}

/// One limit. It displays as the message for having passed it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{}", self.message())]
pub(crate) struct Limit {
    pub(crate) kind: LimitKind,
    pub(crate) most: usize,
}

impl Limit {
    fn message(self) -> String {
        let (subject, unit, method) = match self.kind {
            LimitKind::FileSize => ("the file's size is", "bytes", "file_size"),
            LimitKind::ValueSize => ("the value's size is", "bytes", "value_size"),
            LimitKind::Variables => ("the sources are", "variables", "variables"),
            LimitKind::Containers => ("the sources are", "tables and lists", "variables"),
            LimitKind::Depth => ("the nesting depth is", "levels", "depth"),
            #[cfg(feature = "toml")]
            LimitKind::TomlDepth => {
                return format!(
                    "the nesting depth is over {} levels, the most that the TOML parser reads",
                    self.most
                );
            }
            LimitKind::ExpandedSize => ("the expanded text is", "bytes", "expanded_size"),
        };
        let in_mib = unit == "bytes" && self.most >= MIB && self.most % MIB == 0;
        let (most, unit) = if in_mib { (self.most / MIB, "MiB") } else { (self.most, unit) };
        format!("{subject} over the limit of {most} {unit} (Limits::{method})")
    }
}

impl From<Limit> for Problem {
    fn from(limit: Limit) -> Self {
        Self::new(ProblemKind::Limit, limit)
    }
}
