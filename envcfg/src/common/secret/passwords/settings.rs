//! A secret's name with its value: in a query, a connection string, a header or a structure.

use std::ops::Range;

use super::{SPACES, ends_with, is_token_byte, run};
use crate::common::secret::Wording;
use crate::common::text::leading;

/// What ends a value that has no quotes.
#[derive(Clone, Copy)]
enum Dialect {
    Query,
    /// ADO.NET, Azure, ODBC, and JDBC for SQL Server. A value may hold spaces.
    Semicolons,
    /// StackExchange.Redis, and a map in one variable.
    Commas,
    /// libpq. A value may hold `;`.
    Spaces,
    /// Semicolons or spaces.
    Unclear,
    /// JSON, or a derived `Debug`.
    Structure,
    /// `Bearer x` has a space in it.
    Header,
}

/// Splits the key off the end of `before`, if it is a secret's.
fn secret_key(before: &[u8]) -> Option<(&[u8], &[u8])> {
    let before = before.trim_ascii_end();
    let (lead, key) =
        before.split_at(before.len() - before.iter().rev().take_while(|byte| is_token_byte(**byte)).count());
    let is = |word: &str| key.eq_ignore_ascii_case(word.as_bytes());
    let is_secret = match is("key") || is("code") {
        true => matches!(lead, [.., b'?' | b'&']) && (is("key") || has_azure_function(lead)),
        false => Wording::after(b"*", key).is_sensitive() || is("sig") || ends_with(key, b"signature"),
    };
    is_secret.then_some((lead, key))
}

/// Its key is called `code`.
fn has_azure_function(lead: &[u8]) -> bool {
    crate::common::text::find(&lead[lead.len().saturating_sub(256)..], b".azurewebsites.net/").is_some()
}

/// `password=x`.
pub(super) fn after_sign(before: &[u8], rest: &[u8], has_semicolons: bool) -> Option<Range<usize>> {
    let (lead, key) = secret_key(before)?;
    let dialect = match lead.trim_ascii_end() {
        [.., b'?' | b'&'] => Dialect::Query,
        _ if ends_with(key, b"authorization") => Dialect::Header,
        [.., b';'] => Dialect::Semicolons,
        [.., b','] => Dialect::Commas,
        _ if has_semicolons => Dialect::Unclear,
        _ => Dialect::Spaces,
    };
    Some(value(rest, dialect))
}

/// `"password": "x"` in JSON, `password: Some("x")` from a derived `Debug`, and `X-Api-Key: x`.
pub(super) fn after_colon(before: &[u8], rest: &[u8]) -> Option<Range<usize>> {
    let before = before.trim_ascii_end();
    let (_, key) = secret_key(before.strip_suffix(b"\"").unwrap_or(before))?;
    let inner = rest.trim_ascii_start();
    let inner = inner.strip_prefix(b"Some(").unwrap_or(inner);
    let is_header = key.contains(&b'-')
        || ["authorization", "cookie", "apikey"].iter().any(|name| ends_with(key, name.as_bytes()));
    // In prose, as in `token: expected three parts`, no secret follows.
    let span = match before.ends_with(b"\"") || inner.starts_with(b"\"") {
        true => value(inner, Dialect::Structure),
        false if is_header => value(inner, Dialect::Header),
        false => return None,
    };
    let skipped = rest.len() - inner.len();
    Some(skipped + span.start..skipped + span.end)
}

fn value(rest: &[u8], dialect: Dialect) -> Range<usize> {
    let value = rest.trim_ascii_start();
    let length = match (value, dialect) {
        ([b'{', ..], _) => quoted_length(value, b'}'),
        ([open @ (b'"' | b'\''), ..], _) => quoted_length(value, *open),
        (_, Dialect::Query) => until_next_key(value, b'&'),
        (_, Dialect::Semicolons) => until_next_key(value, b';'),
        (_, Dialect::Commas) => until_next_key(value, b','),
        (_, Dialect::Spaces) => until_next_word_key(value),
        (_, Dialect::Unclear) => until_next_key(value, b';').max(until_next_word_key(value)),
        (_, Dialect::Structure) => until_space(value),
        (_, Dialect::Header) => run(value, b"\n"),
    };
    let start = rest.len() - value.len();
    start..start + length
}

/// A separator or a line break that no `key=` follows is part of the password.
fn until_next_key(value: &[u8], separator: u8) -> usize {
    let mut end = 0;
    loop {
        end += run(&value[end..], &[separator, b'\n']);
        let Some(rest) = value.get(end + 1..).filter(|rest| !rest.is_empty()) else { return end };
        let key = leading(rest, |byte| is_token_byte(byte) || b" .".contains(&byte));
        if key > 0 && rest.get(key) == Some(&b'=') {
            return end;
        }
        end += 1;
    }
}

/// Up to the space before the next `key=`. With none, nothing tells where the password ends.
fn until_next_word_key(value: &[u8]) -> usize {
    let mut end = until_space(value);
    while end < value.len() {
        let next = value[end..].trim_ascii_start();
        let key = leading(next, |byte| is_token_byte(byte) || byte == b'.');
        if key > 0 && next[key..].trim_ascii_start().starts_with(b"=") {
            break;
        }
        end = value.len() - next.len() + until_space(next);
    }
    end
}

fn until_space(value: &[u8]) -> usize {
    let mut at = 0;
    while value.get(at).is_some_and(|byte| !SPACES.contains(byte)) {
        at += if value[at] == b'\\' { 2 } else { 1 };
    }
    at.min(value.len())
}

/// Up to the closing character. One that is doubled or follows a backslash does not close.
fn quoted_length(value: &[u8], close: u8) -> usize {
    let mut at = 1;
    while at < value.len() {
        match value[at] {
            b'\\' => at += 2,
            byte if byte == close && value.get(at + 1) == Some(&close) => at += 2,
            byte if byte == close => return at + 1,
            _ => at += 1,
        }
    }
    value.len()
}
