//! The lines of git's configuration files.

use super::cursor::Cursor;
use super::sections::{IniKey, Name, Statement, unquoted};
use crate::common::list::CollectVec;
use crate::common::secret::{Buffer, Bytes};
use crate::common::text::{leading, trim_start};
use crate::layer::format::node::{Content, Node};

type Parsed<T> = Result<T, &'static str>;

pub(super) const CURLY_QUOTE: &str = "the value starts with a curly quote; use plain double quotes around it";

/// More parts than any limit on depth allows.
pub(super) const MOST_PARTS: usize = 300;

pub(super) fn statement<'a>(cursor: &mut Cursor<'a>) -> Parsed<Statement<'a>> {
    if cursor.peek() == Some(b'[') {
        return header(cursor).map(Statement::Header);
    }
    let line = cursor.line;
    let key = word(cursor);
    cursor.skip_spaces();
    let content = match cursor.peek() {
        _ if key.is_empty() => return Err("expected a [section] or key = value"),
        None | Some(b'\n' | b'#' | b';') => Content::Literal(Bytes::Borrowed(b"true")),
        Some(b'=') => {
            cursor.at += 1;
            value(cursor)?
        }
        Some(b':') => return Err("expected = after the key, not a colon"),
        Some(_) => return Err("expected key = value; a key holds letters, digits, - and _"),
    };
    Ok(Statement::Setting(IniKey::Plain(key), Node::new(content, line)))
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)
}

fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    cursor.at += leading(cursor.rest(), is_word_byte);
    cursor.text.get(start..cursor.at).unwrap_or_default()
}

/// `[a]`, `[a.b]` or `[a "b"]`. Git ignores letter case in all but a quoted subsection.
pub(super) fn header<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<Name<'a>>> {
    const FORM: &str = "a section looks like [name] or [name \"subsection\"]";
    cursor.at += 1;
    cursor.skip_spaces();
    let name = word(cursor);
    let mut path = name.splitn(MOST_PARTS, '.').map(Name::AnyCase).collect_vec();
    cursor.skip_spaces();
    if cursor.eat(b'"') {
        let mut subsection = Vec::new();
        while !cursor.eat(b'"') {
            cursor.eat(b'\\');
            subsection.push(cursor.peek().filter(|&byte| byte != b'\n').ok_or("a quote is never closed")?);
            cursor.at += 1;
        }
        path.push(Name::Exact(String::from_utf8_lossy(&subsection).into_owned().into()));
        cursor.skip_spaces();
    }
    let is_empty = |name: &Name<'_>| {
        matches!(name, Name::AnyCase("")) || matches!(name, Name::Exact(name) if name.is_empty())
    };
    if cursor.eat(b']') && !path.iter().any(is_empty) { Ok(path) } else { Err(FORM) }
}

pub(super) fn starts_with_curly_quote(value: &str) -> bool {
    matches!(trim_start(value.as_bytes()), [0xE2, 0x80, 0x98 | 0x9C | 0x9E, ..])
}

/// Quotes may open and close anywhere. White space outside them counts only between other text.
pub(super) fn value<'a>(cursor: &mut Cursor<'a>) -> Parsed<Content<'a>> {
    if starts_with_curly_quote(cursor.rest_of_line()) {
        return Err(CURLY_QUOTE);
    }
    let mut value = Buffer::default();
    let mut kept = 0;
    let mut in_quotes = false;
    let mut any_quotes = false;
    loop {
        let space = if in_quotes { 0 } else { cursor.space() };
        let (consumed, byte) = match cursor.rest() {
            [] | [b'\n', ..] if in_quotes => return Err("a quote is never closed"),
            [] | [b'\n', ..] => break,
            [b'#' | b';', ..] if !in_quotes => break,
            rest if space > 0 => {
                value.extend(if value.is_empty() { &[] } else { &rest[..space] });
                cursor.at += space;
                continue;
            }
            [b'"', ..] => {
                (in_quotes, any_quotes) = (!in_quotes, true);
                (1, None)
            }
            [b'\\'] => (1, None),
            [b'\\', b'\n', ..] => {
                cursor.line += 1;
                (2, None)
            }
            [b'\\', b'n', ..] => (2, Some(b'\n')),
            [b'\\', b't', ..] => (2, Some(b'\t')),
            [b'\\', b'b', ..] => (2, Some(0x08)),
            [b'\\', literal @ (b'"' | b'\\'), ..] => (2, Some(*literal)),
            [b'\\', ..] => return Err(r"the value has an unknown escape; write \\ for a backslash"),
            [byte, ..] => (1, Some(*byte)),
        };
        value.extend(byte.as_slice());
        (cursor.at, kept) = (cursor.at + consumed, value.len());
    }
    value.truncate(kept);
    Ok(if any_quotes { Content::Text(Bytes::Owned(value)) } else { unquoted(Bytes::Owned(value)) })
}
