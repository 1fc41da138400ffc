//! What a YAML scalar is, by its style and its tag.

use std::borrow::Cow;

use granit_parser::{ScalarStyle, Tag};

use crate::common::secret::{Buffer, Bytes};
use crate::common::text::trim;
use crate::layer::format::node::{Content, Node, Quoting};

pub(super) const UNKNOWN_TAG: &str = "YAML tags are not supported; put a value that starts with ! in quotes";

pub(super) struct Scalar<'a, 't> {
    pub(super) text: Cow<'a, str>,
    pub(super) style: ScalarStyle,
    /// With its spelling in the file.
    pub(super) tag: Option<(&'t Tag, &'a str)>,
}

impl<'a> Scalar<'a, '_> {
    pub(super) fn into_node(self, line: usize) -> Node<'a> {
        let Self { text, style, tag } = self;
        let content = match tag.map(|(tag, typed)| (tag.core_suffix(), typed)) {
            None if style.is_omitted() => Content::Omitted,
            None if style.is_plain() => plain(text.into()),
            Some((Some("null"), _)) => Content::Null,
            // YAML takes an unquoted `!vault:path` for a tag on nothing. Its author meant the text.
            Some((None, typed)) if style.is_omitted() => Content::Text(Bytes::Borrowed(typed.as_bytes())),
            Some((None, _)) => return Node { fault: Some(UNKNOWN_TAG), ..Node::text(text, line) },
            Some(_) if style.is_omitted() => Content::Text(Bytes::Borrowed(b"")),
            Some((Some("int" | "float" | "bool"), _)) if is_literal(text.as_bytes()) => {
                Content::Literal(text.into())
            }
            _ => Content::Text(text.into()),
        };
        let quoting = match tag {
            _ if style.is_single_quoted() => Quoting::Single,
            None if style.is_plain() => Quoting::Plain,
            _ => Quoting::Other,
        };
        Node { quoting, ..Node::new(content, line) }
    }
}

/// To YAML a no-break space is a letter. Around a value it is the slip that it looks like.
fn plain(text: Bytes<'_>) -> Content<'_> {
    let text = match text {
        text if trim(&text).len() == text.len() => text,
        Bytes::Borrowed(text) => Bytes::Borrowed(trim(text)),
        Bytes::Owned(text) => Bytes::Owned(Buffer::copy_of(trim(&text))),
    };
    match &*text {
        b"~" | b"null" | b"Null" | b"NULL" => Content::Null,
        word if is_literal(word) => Content::Literal(text),
        _ => Content::Text(text),
    }
}

/// Whether YAML 1.2's core schema makes a boolean or a finite number of it. `007` stays text, since
/// its zeros would be lost.
fn is_literal(text: &[u8]) -> bool {
    let all = |digits: &[u8], radix| {
        !digits.is_empty() && digits.iter().all(|&digit| char::from(digit).is_digit(radix))
    };
    match text {
        b"true" | b"True" | b"TRUE" | b"false" | b"False" | b"FALSE" => true,
        [b'0', b'x', digits @ ..] => all(digits, 16),
        [b'0', b'o', digits @ ..] => all(digits, 8),
        [b'0', b'0'..=b'9', ..] | [b'+' | b'-', b'0', b'0'..=b'9', ..] => false,
        _ => !text.contains(&b'_') && crate::value::grammar::float::scan(text).is_ok(),
    }
}
