//! From a file's bytes to UTF-8 with `\n` line ends: the first step of every format.

use std::sync::Arc;

use super::SyntaxError;
use crate::common::error::Fault;
use crate::common::secret::Buffer;
use crate::common::text::unicode::{UTF8_MARK, Utf16};
use crate::common::text::{find, find_any, trim};
use crate::{Problem, ProblemKind};

const REPLACEMENT: &[u8] = "\u{FFFD}".as_bytes();
const NOT_UTF8: &str = "bytes that are not UTF-8, probably from a legacy code page; save the file as UTF-8";

pub(crate) struct Decoded {
    pub(crate) text: Arc<Buffer>,
    /// Some bytes were not text, and stand as U+FFFD. They do no harm in a comment.
    pub(crate) is_lossy: bool,
}

/// The byte order of UTF-16, by its mark or because the text starts as plain ASCII would.
pub(crate) fn utf16(bytes: &[u8]) -> Option<(Utf16, &[u8])> {
    Utf16::by_mark(bytes).or(match bytes {
        [1..0x80, 0] | [1..0x80, 0, 1..0x80, 0, ..] => Some((Utf16::LittleEndian, bytes)),
        [0, 1..0x80] | [0, 1..0x80, 0, 1..0x80, ..] => Some((Utf16::BigEndian, bytes)),
        _ => None,
    })
}

pub(crate) fn decode(bytes: Arc<Buffer>) -> Result<Decoded, SyntaxError> {
    // Most files need no rewriting, and keep their buffer. `min` has no early exit, so it vectorises.
    let has_nul_or_cr = bytes.iter().map(|&byte| byte.min(byte ^ b'\r')).fold(u8::MAX, u8::min) == 0;
    if !has_nul_or_cr && !bytes.starts_with(UTF8_MARK) && std::str::from_utf8(&bytes).is_ok() {
        return Ok(Decoded { text: bytes, is_lossy: false });
    }
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = **bytes {
        return Err(SyntaxError::new(0, "the file is in UTF-32; save it as UTF-8"));
    }
    let mut unicode = Buffer::with_capacity(bytes.len());
    let mut is_lossy = false;
    if let Some((order, units)) = utf16(&bytes) {
        if units.len() % 2 != 0 {
            return Err(SyntaxError::new(
                0,
                "the file starts as UTF-16, but is cut short or has other text appended; save it as UTF-8",
            ));
        }
        for c in order.decode(units) {
            is_lossy |= c.is_none();
            unicode.push_char(c.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
    } else {
        for chunk in bytes.utf8_chunks() {
            unicode.extend(chunk.valid().as_bytes());
            if !chunk.invalid().is_empty() {
                is_lossy = true;
                unicode.extend(REPLACEMENT);
            }
        }
    }
    let mut unmarked = &*unicode;
    while let Some(rest) = unmarked.strip_prefix(UTF8_MARK) {
        unmarked = rest;
    }
    Ok(Decoded { text: with_plain_line_ends(unmarked)?.into(), is_lossy })
}

fn with_plain_line_ends(mut rest: &[u8]) -> Result<Buffer, SyntaxError> {
    let mut text = Buffer::with_capacity(rest.len());
    loop {
        let (plain, after) = rest.split_at(find_any(rest, 0, [b'\r', 0]));
        text.extend(plain);
        rest = match after {
            [] => return Ok(text),
            [b'\r', b'\n', rest @ ..] | [b'\r', rest @ ..] => rest,
            _ => {
                let line = 1 + text.iter().filter(|&&byte| byte == b'\n').count();
                return Err(SyntaxError::new(
                    line,
                    "the file holds a NUL byte, so it is not text, or mixes encodings; save it as UTF-8",
                ));
            }
        };
        text.push(b'\n');
    }
}

/// Whether `part` of a lossy file lost bytes.
pub(super) fn has_loss(part: &[u8]) -> bool {
    find(part, REPLACEMENT).is_some()
}

pub(super) fn loss_in(part: &str) -> Fault {
    Problem::new(ProblemKind::Invalid, format_args!("the {part} holds {NOT_UTF8}")).into()
}

/// The cause that a bad line gives away by its looks, in any format.
pub(super) fn evident_cause(line: &[u8], is_lossy: bool) -> Option<String> {
    let has = |needle: &str| find(line, needle.as_bytes()).is_some();
    let cause = match trim(line) {
        [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] => "this is a Markdown code fence; remove it",
        _ if line.starts_with(b"<<<<<<<") || line.starts_with(b">>>>>>>") => {
            "this marks a merge conflict; resolve it"
        }
        _ if is_lossy && has_loss(line) => return Some(format!("the line holds {NOT_UTF8}")),
        _ if has("\u{FEFF}") => "the line holds a byte-order mark, as when two files are joined; remove it",
        _ if has("\u{200B}") => "the line holds a zero-width space; remove it",
        _ => return None,
    };
    Some(cause.to_owned())
}

impl Decoded {
    /// A structured format's error, with the cause that its line shows. Nothing of the line is quoted.
    pub(crate) fn explain(&self, error: SyntaxError) -> Problem {
        let mut lines = self.text.split(|&byte| byte == b'\n');
        // A parser often stumbles only well after a fence.
        let fence = lines.clone().find(|line| !trim(line).is_empty()).filter(|line| line.starts_with(b"```"));
        // Or on the line after a `key:` whose space is a no-break one.
        let before = lines
            .clone()
            .nth((error.line as usize).wrapping_sub(2))
            .filter(|line| find(line, ":\u{A0}".as_bytes()).is_some());
        let line =
            fence.or(before).or_else(|| lines.nth((error.line as usize).checked_sub(1)?)).unwrap_or_default();
        let has = |needle: &str| find(line, needle.as_bytes()).is_some();
        let problem = Problem::from(error);
        match evident_cause(line, self.is_lossy) {
            _ if problem.kind() != ProblemKind::Syntax => problem,
            Some(_) if fence.is_some() => {
                problem.hinting("the file starts with a Markdown code fence; remove it")
            }
            Some(cause) => problem.hinting(cause),
            None if has("\u{A0}") => {
                problem.hinting("this line or the one before holds a no-break space; use a plain one")
            }
            None if has("\u{201C}") || has("\u{2018}") => {
                problem.hinting("the line holds curly quotes; replace them with plain ones")
            }
            None => problem,
        }
    }
}
