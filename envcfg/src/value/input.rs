//! What a parser is given.

use super::{Doubt, Doubts, Folders, Item, ParseErrors, Raw, Rules};
use crate::common::secret::{Buffer, Bytes};
use crate::common::text::trim;
use crate::value::grammar::Reason;
use crate::value::grammar::list::LineBreaks;

/// Judges the bytes of an input.
type Check = dyn Fn(&Input<'_>, &[u8]) -> Result<(), Reason>;

/// A value, or one item of it, with the rules of its field.
pub struct Input<'a> {
    pub(super) content: Content<'a>,
    pub(crate) rules: &'a Rules<'a>,
    pub(super) folders: Option<&'a Folders>,
    /// `None` if nobody would hear them.
    pub(super) doubts: Option<&'a Doubts>,
    pub(super) line_breaks: LineBreaks,
    /// A structured file says that it is text, and not a number.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    pub(super) is_quoted: bool,
    /// Lengths and the separator belong to the field as a whole, not to its items.
    pub(super) outermost: bool,
}

pub(super) enum Content<'a> {
    Unset,
    Text(&'a [u8]),
    Literal(&'a [u8]),
    /// Text that a `String` may take over instead of copying, once nothing more can fail.
    Movable(&'a mut Buffer),
    List(&'a [Item<'a>]),
    Table(&'a [Item<'a>]),
}

impl<'a> Content<'a> {
    #[inline]
    pub(super) fn of(raw: &'a Raw<'a>) -> Self {
        match raw {
            Raw::Unset => Self::Unset,
            Raw::Text(text) => Self::Text(text),
            Raw::Literal(text) => Self::Literal(text),
            Raw::List(items) => Self::List(items),
            Raw::Table(items) => Self::Table(items),
        }
    }

    #[inline]
    pub(super) fn text(&self) -> Result<&[u8], Reason> {
        match self {
            Self::Text(text) | Self::Literal(text) => Ok(text),
            Self::Movable(buffer) => Ok(buffer),
            Self::Unset => Err(Reason::Stated("the value is null")),
            Self::List(_) => Err(Reason::Stated("found a list, or a key that is repeated")),
            Self::Table(_) => Err(Reason::Stated("found a table")),
        }
    }
}

impl<'a> Input<'a> {
    #[inline]
    fn of(content: Content<'a>, rules: &'a Rules<'a>) -> Self {
        let line_breaks = LineBreaks::EndItems;
        Self { content, rules, folders: None, doubts: None, line_breaks, is_quoted: false, outermost: true }
    }

    #[inline]
    pub(crate) fn new(raw: &'a Raw<'a>, rules: &'a Rules<'a>, folders: Option<&'a Folders>) -> Self {
        Self { folders, ..Self::of(Content::of(raw), rules) }
    }

    pub(crate) fn of_text(text: &'a [u8], rules: &'a Rules<'a>) -> Self {
        Self::of(Content::Text(text), rules)
    }

    pub(crate) fn telling(self, doubts: Option<&'a Doubts>) -> Self {
        Self { doubts, ..self }
    }

    pub(crate) fn quoted_if(self, is_quoted: bool) -> Self {
        Self { is_quoted, ..self }
    }

    /// Says what is odd about a value that loads, and how to mend it.
    pub(super) fn doubt(&self, message: &'static str, fix: &'static str) {
        if let Some(doubts) = self.doubts {
            doubts.add(Doubt::Stated { message, fix });
        }
    }

    /// Lets a successful parse empty `buffer`.
    #[inline]
    pub(crate) fn moving(buffer: &'a mut Buffer, rules: &'a Rules<'a>) -> Self {
        Self::of(Content::Movable(buffer), rules)
    }

    /// The same input, but left whole by a parse, for a check that may still fail after it.
    pub(super) fn unmoved(&self) -> Input<'_> {
        let content = match &self.content {
            Content::Unset => Content::Unset,
            Content::Text(text) => Content::Text(text),
            Content::Literal(text) => Content::Literal(text),
            Content::Movable(buffer) => Content::Text(buffer),
            Content::List(items) => Content::List(items),
            Content::Table(items) => Content::Table(items),
        };
        Input { outermost: self.outermost, ..self.item(content) }
    }

    pub(super) fn item<'i>(&'i self, content: Content<'i>) -> Input<'i> {
        let Self { rules, folders, doubts, line_breaks, is_quoted, .. } = *self;
        Input { content, rules, folders, doubts, line_breaks, is_quoted, outermost: false }
    }

    #[inline]
    pub(super) fn is_unset(&self) -> bool {
        matches!(self.content, Content::Unset)
    }

    /// The bytes of a single value, after `trim` and `encoding`.
    pub(super) fn bytes(&self) -> Result<Bytes<'_>, Reason> {
        let text = self.content.text()?;
        match self.rules.encoding {
            Some(encoding) => (encoding.decode)(text).map(Bytes::Owned),
            None => Ok(Bytes::Borrowed(if self.rules.trim { trim(text) } else { text })),
        }
    }

    /// Parses a value whose outer white space means nothing.
    #[inline]
    pub(super) fn token<T>(&self, parse: impl FnOnce(&[u8]) -> Result<T, Reason>) -> Result<T, ParseErrors> {
        Ok(parse(trim(&self.bytes()?))?)
    }

    /// Like [`token`](Self::token), for a parser that wants a `str` and has no notion of `one_of`.
    pub(super) fn word<T>(
        &self,
        parse: impl FnOnce(&str) -> Result<T, ParseErrors>,
    ) -> Result<T, ParseErrors> {
        let bytes = self.bytes()?;
        let text = trim(&bytes);
        self.rules.check_one_of(&|choice| choice == text)?;
        parse(utf8(text)?)
    }

    /// The bytes for keeps, once `check` has passed them.
    pub(super) fn into_vec(self, check: &Check) -> Result<Vec<u8>, ParseErrors> {
        let mut bytes = self.bytes()?;
        check(&self, &bytes)?;
        self.rules.check_one_of(&|choice| choice == &*bytes)?;
        let whole = matches!(bytes, Bytes::Borrowed(_)) && self.content.text()?.len() == bytes.len();
        if !whole || !matches!(self.content, Content::Movable(_)) {
            return Ok(bytes.take());
        }
        drop(bytes);
        Ok(if let Content::Movable(buffer) = self.content { buffer.release() } else { Vec::new() })
    }

    /// Applies `min_len` and `max_len`.
    #[inline]
    pub(super) fn check_len(&self, len: impl Fn() -> usize) -> Result<(), Reason> {
        match (self.outermost, self.rules.min_len, self.rules.max_len) {
            (true, Some(min), _) if len() < min => Err(Reason::Stated("the value is too short")),
            (true, _, Some(max)) if len() > max => Err(Reason::Stated("the value is too long")),
            _ => Ok(()),
        }
    }
}

#[inline]
pub(super) fn utf8(bytes: &[u8]) -> Result<&str, Reason> {
    std::str::from_utf8(bytes).map_err(|_| Reason::NOT_UTF8)
}
