//! A value before its type is known.

use crate::common::secret::{Buffer, Bytes};

/// Where a store keeps a value. Parsers only carry it, to say which item was at error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct Place {
    /// Higher layers win.
    pub(crate) layer: u32,
    pub(crate) entry: u32,
}

pub(crate) enum Raw<'a> {
    Unset,
    Text(Bytes<'a>),
    /// Text that a structured file's format calls a number or a boolean.
    Literal(&'a [u8]),
    /// Items that arrived apart, and are never split again.
    List(Vec<Item<'a>>),
    Table(Vec<Item<'a>>),
}

pub(crate) struct Item<'a> {
    /// As typed. Empty in a list.
    pub(crate) key: ItemKey<'a>,
    pub(crate) raw: Raw<'a>,
    pub(crate) place: Place,
}

pub(crate) enum ItemKey<'a> {
    OfFile(&'a [u8]),
    /// The end of a variable's name, which may spell several levels of keys in another letter case.
    OfName(String),
    /// It has none: this is the list, or the JSON text, that the other items patch.
    Patched,
}

impl ItemKey<'_> {
    pub(crate) const NONE: Self = Self::OfFile(b"");
}

impl std::ops::Deref for ItemKey<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::OfFile(key) => key,
            Self::OfName(key) => key.as_bytes(),
            Self::Patched => b"",
        }
    }
}

impl<'a> Raw<'a> {
    pub(crate) fn borrowed(text: &'a [u8]) -> Self {
        Self::Text(Bytes::Borrowed(text))
    }

    /// The text of a single value.
    pub(crate) fn text(&self) -> Option<&[u8]> {
        match self {
            Self::Text(text) => Some(text),
            Self::Literal(text) => Some(text),
            _ => None,
        }
    }

    /// Visits every key and every text, at any depth.
    pub(crate) fn for_each_text(&self, visit: &mut dyn FnMut(&[u8])) {
        match self {
            Self::Unset => {}
            Self::Text(text) => visit(text),
            Self::Literal(text) => visit(text),
            Self::List(items) | Self::Table(items) => {
                for item in items {
                    visit(&item.key);
                    item.raw.for_each_text(visit);
                }
            }
        }
    }

    /// Whether `holds` for the place of any item, at any depth.
    pub(crate) fn any_item(&self, holds: &dyn Fn(Place) -> bool) -> bool {
        let (Self::List(items) | Self::Table(items)) = self else { return false };
        items.iter().any(|item| holds(item.place) || item.raw.any_item(holds))
    }

    /// The value on one line, such as `[a, b]`.
    pub(crate) fn summary(&self) -> Buffer {
        let mut summary = Buffer::default();
        self.summarise(&mut summary);
        summary
    }

    fn summarise(&self, out: &mut Buffer) {
        let (items, [open, close]) = match self {
            Self::Unset => return,
            Self::Text(text) => return out.extend(text),
            Self::Literal(text) => return out.extend(text),
            Self::List(items) => (items, *b"[]"),
            Self::Table(items) => (items, *b"{}"),
        };
        out.push(open);
        for (index, item) in items.iter().enumerate() {
            out.extend(if index > 0 { b", " } else { b"" });
            if let Self::Table(_) = self {
                out.extend(&item.key);
                out.push(b'=');
            }
            item.raw.summarise(out);
        }
        out.push(close);
    }
}
