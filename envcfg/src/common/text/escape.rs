//! Text made safe for one line of a terminal or a log.

use std::fmt::{self, Display, Write};

use crate::common::secret::Buffer;

/// Controls, and characters that are invisible or reorder the line around them.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{A0}' | '\u{AD}' | '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{2028}'..='\u{202F}' | '\u{2060}'..='\u{206F}')
}

/// Displays text with its hidden characters as escapes.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '\n' => f.write_str("\\n"),
            '\r' => f.write_str("\\r"),
            '\t' => f.write_str("\\t"),
            c if is_hidden(c) => write!(f, "\\u{{{:x}}}", u32::from(c)),
            c => f.write_char(c),
        })
    }
}

/// The first `limit` characters of `text`, with bytes that are not UTF-8 as `\xNN`.
pub(crate) fn excerpt(text: &[u8], limit: usize) -> String {
    let mut shown = String::new();
    let mut count = 0;
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            if count >= limit {
                return shown + "…";
            }
            shown.push(c);
            count += 1;
        }
        for byte in chunk.invalid() {
            if count >= limit {
                return shown + "…";
            }
            let _ = write!(shown, "\\x{:x}", u32::from(*byte));
            count += 1;
        }
    }
    shown
}

/// Writes `text` in double quotes, in a form that JSON and YAML both read back.
pub(crate) fn write_json_string(out: &mut dyn Write, text: &str) {
    let mut write = || {
        out.write_char('"')?;
        text.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(out, "\\{c}"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\t' => out.write_str("\\t"),
            c if is_hidden(c) || matches!(c, '\u{FFFE}' | '\u{FFFF}') => {
                write!(out, "\\u{:04x}", u32::from(c))
            }
            c => out.write_char(c),
        })?;
        out.write_char('"')
    };
    // The callers write to memory.
    let _ = write();
}

/// The text between JSON's quotes with its escapes resolved, unless one is unknown.
pub(crate) fn unescape_json(mut rest: &[u8]) -> Option<Buffer> {
    let mut text = Buffer::with_capacity(rest.len());
    while let [byte, after @ ..] = rest {
        rest = after;
        match byte {
            b'\\' => text.push_char(json_escape(&mut rest)?),
            _ => text.push(*byte),
        }
    }
    Some(text)
}

/// Takes what follows a backslash.
fn json_escape(rest: &mut &[u8]) -> Option<char> {
    fn code_unit(rest: &mut &[u8]) -> Option<u32> {
        let (digits, after) = rest.split_at_checked(4)?;
        *rest = after;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
    }
    let (&letter, after) = rest.split_first()?;
    *rest = after;
    match letter {
        literal @ (b'"' | b'\\' | b'/') => Some(literal.into()),
        b'n' => Some('\n'),
        b'r' => Some('\r'),
        b't' => Some('\t'),
        b'b' => Some('\u{8}'),
        b'f' => Some('\u{C}'),
        b'u' => match code_unit(rest)? {
            high @ 0xD800..0xDC00 => {
                *rest = rest.strip_prefix(b"\\u")?;
                let low = code_unit(rest).filter(|low| (0xDC00..0xE000).contains(low))?;
                char::from_u32(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00))
            }
            unit => char::from_u32(unit),
        },
        _ => None,
    }
}
