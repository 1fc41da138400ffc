//! A table in one variable, as figment writes it: `{name="a", ports=[80, 443], tls={on=true}}`.
//!
//! Text needs quotes only if it has one of `,{}[]`. In double quotes it takes JSON's escapes.

use super::{Item, ItemKey, Place, Raw};
use crate::common::secret::Bytes;
use crate::common::text::{find_any, is_json_literal, leading, trim, trim_start, unescape_json};

const DEEPEST: usize = 64;

/// The table that `text` is, or a list with lists or tables in it. A plain list and JSON's objects give `None`.
pub(crate) fn parse(text: &[u8]) -> Option<Raw<'_>> {
    let is_nested = matches!(trim(text), [b'[', rest @ ..] if matches!(trim_start(rest), [b'[' | b'{', ..]));
    let is_table = matches!(trim(text), [b'{', .., b'}']) && text.contains(&b'=');
    if !is_nested && !is_table {
        return None;
    }
    let mut parser = Parser { rest: text };
    let value = parser.value(0)?;
    trim(parser.rest).is_empty().then_some(value)
}

struct Parser<'a> {
    rest: &'a [u8],
}

impl<'a> Parser<'a> {
    fn eat(&mut self, byte: u8) -> bool {
        self.rest = trim_start(self.rest);
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, len: usize) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        taken
    }

    fn value(&mut self, depth: usize) -> Option<Raw<'a>> {
        if depth > DEEPEST {
            None
        } else if self.eat(b'{') {
            self.items(b'}', depth).map(Raw::Table)
        } else if self.eat(b'[') {
            self.items(b']', depth).map(Raw::List)
        } else if self.eat(b'"') {
            unescape_json(self.up_to(b'"')?).map(|text| Raw::Text(Bytes::Owned(text)))
        } else if self.eat(b'\'') {
            self.up_to(b'\'').map(Raw::borrowed)
        } else {
            let word = trim(self.take(find_any(self.rest, 0, *b",{}[]")));
            Some(if is_json_literal(word) { Raw::Literal(word) } else { Raw::borrowed(word) })
        }
    }

    /// The text before the closing `quote`.
    fn up_to(&mut self, quote: u8) -> Option<&'a [u8]> {
        let mut len = 0;
        while *self.rest.get(len)? != quote {
            len += if quote == b'"' && self.rest[len] == b'\\' { 2 } else { 1 };
        }
        Some(&self.take(len + 1)[..len])
    }

    fn items(&mut self, close: u8, depth: usize) -> Option<Vec<Item<'a>>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            let key = if close == b'}' { ItemKey::OfFile(self.key()?) } else { ItemKey::NONE };
            items.push(Item { key, raw: self.value(depth + 1)?, place: Place::default() });
            if !self.eat(b',') && self.rest.first() != Some(&close) {
                return None;
            }
        }
        Some(items)
    }

    /// A key and the `=` after it.
    fn key(&mut self) -> Option<&'a [u8]> {
        let key = match self.eat(b'"') {
            true => self.up_to(b'"').filter(|key| !key.contains(&b'\\'))?,
            false => {
                self.take(leading(self.rest, |byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte)))
            }
        };
        (!key.is_empty() && self.eat(b'=')).then_some(key)
    }
}

/// The same value as JSON, for the types that read that.
#[cfg(feature = "json")]
pub(crate) fn to_json(text: &[u8]) -> Option<crate::common::secret::Buffer> {
    use crate::common::secret::Buffer;
    use crate::common::text::write_json_string;

    fn write(raw: &Raw<'_>, out: &mut Buffer) -> Option<()> {
        let (items, [open, close]) = match raw {
            Raw::List(items) => (items, *b"[]"),
            Raw::Table(items) => (items, *b"{}"),
            Raw::Literal(word) => {
                out.extend(word);
                return Some(());
            }
            text => return std::str::from_utf8(text.text()?).ok().map(|text| write_json_string(out, text)),
        };
        out.push(open);
        for (index, item) in items.iter().enumerate() {
            out.extend(if index > 0 { b"," } else { b"" });
            if open == b'{' {
                write(&Raw::borrowed(&item.key), out)?;
                out.push(b':');
            }
            write(&item.raw, out)?;
        }
        out.push(close);
        Some(())
    }
    // `[[null]]` is JSON, and means something else there.
    let is_json = || serde_json::from_slice::<serde_core::de::IgnoredAny>(text).is_ok();
    let mut json = Buffer::default();
    write(&parse(text).filter(|_| !is_json())?, &mut json).map(|()| json)
}
