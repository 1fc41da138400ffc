//! One variable of a layer, or one node of its tree.

use std::ops::Range;

/// A stretch of a layer's buffers.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    pub(crate) fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

/// Stands for the parent of the entries that have none.
pub(crate) const TOP: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// The list or table that holds it, or [`TOP`].
    pub(crate) parent: u32,
    /// A variable's name. In a tree, its own key flattened, or its index.
    pub(crate) name: Span,
    /// A tree's key or a secret's file name, as typed. For a variable, its own origin if it has one.
    pub(crate) key: Span,
    /// A list has one only if it can be read as text too.
    pub(crate) value: Span,
    /// 0 if the source has no lines.
    pub(crate) line: u32,
    /// The entry that had this name and parent before.
    pub(crate) earlier: Option<u32>,
    pub(crate) kind: EntryKind,
    pub(crate) secret: bool,
    /// The text starts with what a reference put in, so a `!` there does not name a translator.
    pub(crate) is_final: bool,
    /// A YAML anchor, which may be there only to be copied.
    pub(crate) is_anchor: bool,
    /// A YAML key with no value, before a comment such as `#x9` that may be meant as one.
    pub(crate) is_before_comment: bool,
    /// An INI value with no quotes and with a `;` or `#`, which git would take for a comment.
    pub(crate) may_have_comment: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EntryKind {
    Text,
    /// Text that its format calls a number or a boolean.
    Literal,
    /// Text that is the whole of a file.
    FileContent,
    Null,
    /// A key with nothing after it.
    Omitted,
    /// A reference that passes on nothing.
    Unset,
    /// Hides the name in all lower layers.
    Removed,
    Fault,
    /// Its items and all within them are the entries that follow, up to `end`.
    List {
        end: u32,
    },
    Table {
        end: u32,
    },
}

impl Entry {
    #[inline]
    pub(crate) fn new(name: Span, kind: EntryKind, value: Span, line: u32) -> Self {
        Self {
            parent: TOP,
            name,
            key: Span::default(),
            value,
            line,
            earlier: None,
            kind,
            secret: false,
            is_final: false,
            is_anchor: false,
            is_before_comment: false,
            may_have_comment: false,
        }
    }

    pub(crate) fn is_table(&self) -> bool {
        matches!(self.kind, EntryKind::Table { .. })
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.kind, EntryKind::List { .. })
    }
}
