//! Splitting a `.env` file into statements. This is the hot path: it only scans, and never allocates.

use std::ops::Range;

use crate::common::text::{find_any, is_windows_path, leading, trim_end};

pub(crate) enum Statement {
    Assignment(Assignment),
    BareKey,
    Malformed { text: Range<usize>, reason: &'static str },
}

pub(crate) struct Assignment {
    pub(crate) key: Range<usize>,
    /// Without its quotes.
    pub(crate) value: Range<usize>,
    pub(crate) quote: Quote,
    /// False in a quoted Windows path.
    pub(crate) has_escapes: bool,
    /// The value holds an escape or a `$`, so it is not just a span of the file.
    pub(crate) needs_rewriting: bool,
    pub(crate) fault: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quote {
    None,
    Single,
    Double,
    Backtick,
}

/// Holds positions only, so that the layer which owns the text can grow between statements.
pub(crate) struct Lexer {
    at: usize,
    line: u32,
}

const IS_KEY_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-');
        byte += 1;
    }
    table
};

pub(crate) fn is_key(name: &str) -> bool {
    !name.is_empty() && skip_key(name.as_bytes(), 0) == name.len()
}

#[inline]
fn skip_key(text: &[u8], from: usize) -> usize {
    from + leading(&text[from..], |byte| IS_KEY_BYTE[usize::from(byte)])
}

#[inline]
fn skip_spaces(text: &[u8], mut at: usize) -> usize {
    loop {
        match text[at..] {
            [b' ' | b'\t', ..] => at += 1,
            [0xC2, 0xA0, ..] => at += 2,
            _ => return at,
        }
    }
}

#[inline]
fn line_end(text: &[u8], from: usize) -> usize {
    find_any(text, from, [b'\n'])
}

impl Lexer {
    pub(crate) fn new() -> Self {
        Self { at: 0, line: 1 }
    }

    /// The next statement, and the line that it starts on.
    #[inline]
    pub(crate) fn next(&mut self, text: &[u8]) -> Option<(u32, Statement)> {
        while self.at < text.len() {
            let start = skip_spaces(text, self.at);
            let line = self.line;
            let statement = match text.get(start) {
                None | Some(b'\n' | b'#') => {
                    self.at = line_end(text, start);
                    None
                }
                Some(_) => Some(self.statement(text, start)),
            };
            (self.at, self.line) = (self.at + 1, self.line + 1);
            if let Some(statement) = statement {
                return Some((line, statement));
            }
        }
        None
    }

    /// Leaves `self.at` on the end of the statement's last line.
    #[inline]
    fn statement(&mut self, text: &[u8], start: usize) -> Statement {
        let mut key = start..skip_key(text, start);
        let mut sign = skip_spaces(text, key.end);
        if sign > key.end && text[key.clone()] == *b"export" && skip_key(text, sign) > sign {
            key = sign..skip_key(text, sign);
            sign = skip_spaces(text, key.end);
        }
        let value = match text[sign..] {
            _ if key.is_empty() => Err(why_malformed(&text[start..line_end(text, start)])),
            [b'=', ..] => self.value(text, key, sign + 1),
            [b':', ..] if skip_spaces(text, sign + 1) > sign + 1 => self.value(text, key, sign + 1),
            [] | [b'\n', ..] | [b'#', ..] if sign > key.end || text.get(sign) != Some(&b'#') => {
                self.at = line_end(text, sign);
                return Statement::BareKey;
            }
            [b':', ..] => Err("a colon needs a space and a value after it; write KEY=value"),
            _ => Err(why_malformed(&text[start..line_end(text, start)])),
        };
        value.map_or_else(
            |reason| {
                self.at = line_end(text, start);
                Statement::Malformed { text: start..self.at, reason }
            },
            Statement::Assignment,
        )
    }

    #[inline]
    fn value(
        &mut self,
        text: &[u8],
        key: Range<usize>,
        after_sign: usize,
    ) -> Result<Assignment, &'static str> {
        let start = skip_spaces(text, after_sign);
        match text.get(start) {
            Some(b'"') => self.quoted(text, key, start, Quote::Double),
            Some(b'\'') => self.quoted(text, key, start, Quote::Single),
            Some(b'`') => self.quoted(text, key, start, Quote::Backtick),
            _ => Ok(self.unquoted(text, key, start)),
        }
    }

    #[inline]
    fn unquoted(&mut self, text: &[u8], key: Range<usize>, start: usize) -> Assignment {
        let mut end = start;
        let mut needs_rewriting = false;
        loop {
            end = find_any(text, end, [b'\n', b'#', b'$']);
            match text.get(end) {
                Some(b'$') => needs_rewriting = true,
                Some(b'#') if !matches!(text[..end], [.., b' ' | b'\t'] | [.., 0xC2, 0xA0]) => {}
                _ => break,
            }
            end += 1;
        }
        self.at = if text.get(end) == Some(&b'#') { line_end(text, end) } else { end };
        let value = trim_end(&text[start..end]);
        let is_curly = matches!(
            value,
            [0xE2, 0x80, 0x98..=0x9F, .., 0xE2, 0x80, 0x98..=0x9F]
                | [0xE2, 0x80, 0x98..=0x9F, .., b'"' | b'\'']
        );
        let fault = is_curly.then_some("the value is in curly quotes; use plain single quotes");
        Assignment {
            key,
            value: start..start + value.len(),
            quote: Quote::None,
            has_escapes: true,
            needs_rewriting,
            fault,
        }
    }

    #[inline]
    fn quoted(
        &mut self,
        text: &[u8],
        key: Range<usize>,
        open: usize,
        quote: Quote,
    ) -> Result<Assignment, &'static str> {
        let mark = text[open];
        let start = open + 1;
        let has_escapes = quote != Quote::Backtick && !is_windows_path(&text[start..]);
        let mut end = start;
        let mut lines = 0;
        let mut needs_rewriting = false;
        loop {
            end = find_any(text, end, [mark, b'\\', b'$', b'\n']);
            match (&text[end..], quote) {
                ([], _) => return Err("a quote on this line is never closed"),
                ([b'\n', ..], _) => lines += 1,
                ([b'$', ..], _) => needs_rewriting |= quote == Quote::Double,
                ([b'\\', b'\'', ..], Quote::Single)
                | ([b'\\', b'"' | b'\\' | b'n' | b'r' | b't' | b'$' | b'`', ..], Quote::Double)
                    if has_escapes =>
                {
                    (end, needs_rewriting) = (end + 1, true);
                }
                ([b'\\', ..], _) => {}
                _ => break,
            }
            end += 1;
        }
        let after = skip_spaces(text, end + 1);
        let fault = match text.get(after) {
            None | Some(b'\n' | b'#') => None,
            Some(_) if lines > 0 => {
                return Err(
                    "a quote on this line is probably left open: it ends in the middle of a later line",
                );
            }
            Some(_) => Some("there is text after the closing quote; put the whole value in single quotes"),
        };
        (self.at, self.line) = (line_end(text, after), self.line + lines);
        Ok(Assignment { key, value: start..end, quote, has_escapes, needs_rewriting, fault })
    }
}

#[cold]
fn why_malformed(line: &[u8]) -> &'static str {
    match line {
        [b'[', ..] => "a .env file has no [sections]; remove the line, or load the file as INI",
        [b'{' | b'}', ..] => "this looks like JSON, not KEY=value; load the file as JSON",
        [b'/', b'/', ..] | [b';', ..] => "a comment starts with #",
        [b'=', ..] => "the name before = is missing",
        _ if line.starts_with(b"-----") => {
            "this is part of a PEM block; put a value that spans lines in single quotes"
        }
        _ if line.contains(&b'=') => "the name before = may hold only letters, digits, _, . and -",
        _ => {
            "expected KEY=value; start a title or comment with #, and put a value that spans lines in single quotes"
        }
    }
}
