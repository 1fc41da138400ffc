//! A value in an INI file as people write it: as typed, unless it is plainly in git's spelling.

use super::cursor::{Cursor, SPACES};
use super::git;
use super::sections::unquoted;
use crate::common::secret::{Buffer, Bytes};
use crate::common::text::is_windows_path;
use crate::layer::format::node::{Content, Node, Quoting};

/// Reads from after the `=` to the end of the value's last line.
pub(super) fn value<'a>(cursor: &mut Cursor<'a>, is_laid_out_by_git: bool) -> Node<'a> {
    let line = cursor.line;
    let whole = cursor.rest_of_line();
    let text = whole[..end_of_text(whole)].trim_start_matches(SPACES);
    if is_in_gits_spelling(text, is_laid_out_by_git, cursor) {
        let mut ahead = *cursor;
        if let Ok(content) = git::value(&mut ahead) {
            *cursor = ahead;
            return Node::new(content, line);
        }
    }
    cursor.at += whole.len();
    let fault = match text.strip_prefix('"') {
        _ if git::starts_with_curly_quote(text) => Some(git::CURLY_QUOTE),
        Some(rest) if !rest.contains('"') => Some("a quote is never closed"),
        _ => None,
    };
    let content = match within(text, "\"").or_else(|| within(text, r#"""""#)) {
        Some(inside) => Content::Text(Bytes::Borrowed(inside.as_bytes())),
        _ if is_continued(text, cursor) => Content::Text(Bytes::Owned(continued(text, cursor))),
        _ => unquoted(Bytes::Borrowed(text.as_bytes())),
    };
    let quoting = if text.contains('"') { Quoting::Other } else { Quoting::Plain };
    Node { fault, quoting, ..Node::new(content, line) }
}

/// What stands between one pair of `quotes` around the whole of `text`.
fn within<'a>(text: &'a str, quotes: &str) -> Option<&'a str> {
    text.strip_prefix(quotes)?.strip_suffix(quotes).filter(|inside| !inside.contains(quotes))
}

/// Where the text of a line ends, before white space and a comment. A comment starts with `#` or `;`
/// after white space, outside quotes.
pub(super) fn end_of_text(line: &str) -> usize {
    let start = line.len() - line.trim_start_matches(SPACES).len();
    let text = line.trim_start_matches(SPACES);
    let is_comment = |at: usize| {
        let before = &text[..at];
        let after = &text[at + 1..];
        let has_more = || !after.trim_start_matches(SPACES).is_empty();
        match &text[at..=at] {
            // `#ff0000` is a value, and so is a lone `;`.
            "#" if at == 0 => after.starts_with(SPACES) && has_more(),
            _ if at == 0 => has_more(),
            _ => before.ends_with(SPACES),
        }
    };
    let last_quote = text.rfind('"').unwrap_or(0);
    let has_escapes = !is_windows_path(text.trim_start_matches('"').as_bytes());
    let mut bytes = text.bytes().enumerate();
    let mut in_quotes = false;
    let mut end = text.len();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if in_quotes && has_escapes && at + 1 < last_quote => drop(bytes.next()),
            b'"' => in_quotes = !in_quotes && at < last_quote,
            b'#' | b';'
                if !in_quotes && (is_comment(at) || at == last_quote + 1 && text.starts_with('"')) =>
            {
                end = at;
                break;
            }
            _ => {}
        }
    }
    line[..start + end].trim_end_matches(SPACES).len()
}

/// Whether the quotes and backslashes in `text` are git's, and not part of the value.
fn is_in_gits_spelling(text: &str, is_laid_out_by_git: bool, cursor: &Cursor<'_>) -> bool {
    let inside = text.strip_prefix('"').unwrap_or(text);
    let mut bytes = inside.bytes();
    let mut has_controls = false;
    let mut bare_quotes = 0;
    let mut has_bare_comment = false;
    while let Some(byte) = bytes.next() {
        match (byte, if byte == b'\\' { bytes.next() } else { None }) {
            (b'\\', Some(b'n' | b't')) => has_controls = true,
            (b'\\', Some(b'\\' | b'"')) => {}
            (b'\\', None) if text.starts_with('"') || is_continued(text, cursor) => {}
            (b'\\', _) => return false,
            (b'"', _) => bare_quotes += 1,
            (b'#' | b';', _) => has_bare_comment = true,
            _ => {}
        }
    }
    // Git would write these for a value with a tab or a line break in a most unlikely place.
    let share = inside.strip_prefix(r"\\").filter(|rest| !rest.starts_with('\\'));
    let is_share_path = share.and_then(|rest| rest.split_once('\\')).is_some_and(|(host, path)| {
        host.len() > 1 && host.bytes().all(git::is_word_byte) && path.starts_with(['n', 't'])
    });
    let is_drive_path =
        is_windows_path(inside.as_bytes()) && !(is_laid_out_by_git && inside[3..].starts_with('"'));
    if !text.contains('\\') || is_drive_path || is_share_path {
        return false;
    }
    if text.starts_with('"') {
        return bare_quotes == 0 || bare_quotes == 1 && (text.ends_with('"') || text.contains("\\\""));
    }
    // Without quotes, `logs\new` and `CORP\tom` are far likelier than a line break or a tab.
    let is_path = share.is_some() || has_controls && (!text.contains(' ') || text.starts_with(['.', '%']));
    bare_quotes == 0 && !has_bare_comment && (is_laid_out_by_git || !is_path)
}

/// Whether a final backslash joins the next line to this one, unlike that of `D:\` or `logs\`.
fn is_continued(text: &str, cursor: &Cursor<'_>) -> bool {
    let Some(before) = text.strip_suffix('\\') else {
        return false;
    };
    let mut ahead = *cursor;
    ahead.skip_line();
    let next = ahead.rest_of_line().trim_start_matches(SPACES);
    let stands_alone =
        next.is_empty() || next.starts_with(['[', '#', ';']) || next.contains('=') || next.contains(": ");
    before.ends_with([' ', '\t', ','])
        || !stands_alone && !before.contains('\\') && !is_windows_path(text.as_bytes())
}

/// `text` and the lines that backslashes join to it, as typed.
fn continued<'a>(mut text: &'a str, cursor: &mut Cursor<'a>) -> Buffer {
    let mut joined = Buffer::default();
    while is_continued(text, cursor) {
        joined.extend(&text.as_bytes()[..text.len() - 1]);
        cursor.skip_line();
        let line = cursor.rest_of_line();
        text = &line[..end_of_text(line)];
        cursor.at += line.len();
    }
    joined.extend(text.as_bytes());
    joined
}
