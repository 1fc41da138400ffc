//! Passwords inside URLs and connection strings.
//!
//! The text is often malformed, which is why it is being shown, so a URL parser would miss them.
//! In doubt, this masks too much.

use std::ops::Range;

use super::names::is_sensitive;
use super::{Buffer, REDACTED};

/// Calls `visit` with each password's place in `text`, in order.
pub(crate) fn password_spans(text: &[u8], visit: &mut dyn FnMut(Range<usize>)) {
    let last_at_sign = text.iter().rposition(|&byte| byte == b'@').unwrap_or(0);
    let semicolons = text.contains(&b';');
    let mut at = 0;
    while at < text.len() {
        let (before, after) = text.split_at(at);
        let found = match after {
            [b':', b'/', b'/', rest @ ..] => in_url(rest, at < last_at_sign).map(|span| (3, span)),
            [b'=', rest @ ..] => in_setting(before, rest, semicolons).map(|span| (1, span)),
            [b':', rest @ ..] => {
                in_structure(before, rest).or_else(|| in_login(before, rest)).map(|span| (1, span))
            }
            _ => None,
        };
        at = match found {
            Some((skipped, span)) if !span.is_empty() => {
                visit(at + skipped + span.start..at + skipped + span.end);
                at + skipped + span.end
            }
            _ => at + 1,
        };
    }
}

pub(crate) fn has_password(text: &[u8]) -> bool {
    let mut found = false;
    password_spans(text, &mut |_| found = true);
    found
}

pub(crate) fn mask_passwords(text: &[u8]) -> Buffer {
    let (mut masked, mut copied) = (Buffer::default(), 0);
    password_spans(text, &mut |span| {
        masked.extend(&text[copied..span.start]);
        masked.extend(REDACTED.as_bytes());
        copied = span.end;
    });
    masked.extend(&text[copied..]);
    masked
}

/// The length of `text` before the first of `stops`.
fn run(text: &[u8], stops: &[u8]) -> usize {
    text.iter().position(|byte| stops.contains(byte)).unwrap_or(text.len())
}

/// `user:password@host`, where `rest` follows `://`.
fn in_url(rest: &[u8], at_sign_follows: bool) -> Option<Range<usize>> {
    let colon = run(rest, b":/?#[ \t\n");
    let (user, [b':', tail @ ..]) = rest.split_at(colon) else { return None };
    let this_url = &tail[..crate::text::find(tail, b"://").unwrap_or(tail.len())];
    let word = &this_url[..run(this_url, b" \t\n")];
    let port = &word[..run(word, b"/?#,;\"')")];
    // `host:8443/@scope` and `host:8443/?to=a@b` have a port. `user:12/ab@host` has a password.
    let has_no_login = word.iter().rposition(|&byte| byte == b'@').is_none_or(|at_sign| {
        let in_query = word[run(&word[..at_sign], b"?")..at_sign].contains(&b'=');
        !port.is_empty()
            && (user.contains(&b'.') || user == b"localhost")
            && (in_query || word[..at_sign].ends_with(b"/"))
    });
    if port.iter().all(u8::is_ascii_digit) && has_no_login {
        return None;
    }
    // A password may hold `@`, `/` and spaces that were never escaped, or be cut off before its `@`.
    let end = match this_url.iter().rposition(|&byte| byte == b'@') {
        Some(at_sign) => at_sign,
        None if at_sign_follows => run(tail, b"@"),
        None => word.len(),
    };
    Some(colon + 1..colon + 1 + end)
}

/// `user:password@host` with no scheme, as in a MySQL DSN or a proxy setting.
fn in_login(before: &[u8], rest: &[u8]) -> Option<Range<usize>> {
    // Each colon looks only this far, which keeps the whole scan linear.
    let near = &rest[..rest.len().min(256)];
    let word = &near[..run(near, b" \t\n")];
    let end = word.iter().rposition(|&byte| byte == b'@')?;
    let is_port = word[..run(word, b"/?")].iter().all(u8::is_ascii_digit);
    let is_other = before.ends_with(b"mailto") || word[end..].starts_with(b"@sha256:");
    (!is_port && !is_other && crate::text::find(word, b"://").is_none()).then_some(0..end)
}

/// `"password": "x"` in JSON, and `password: Some("x")` from a derived `Debug`.
fn in_structure(before: &[u8], rest: &[u8]) -> Option<Range<usize>> {
    let value = rest.trim_ascii_start();
    let value = value.strip_prefix(b"Some(").unwrap_or(value);
    let (key, skipped) = (before.trim_ascii_end(), rest.len() - value.len());
    let span = match key.strip_suffix(b"\"") {
        Some(key) => in_setting(key, value, false),
        None if value.starts_with(b"\"") => in_setting(key, value, false),
        None => None,
    };
    span.map(|span| skipped + span.start..skipped + span.end)
}

/// `password=x` in a query or a connection string.
fn in_setting(before: &[u8], rest: &[u8], semicolons: bool) -> Option<Range<usize>> {
    let before = before.trim_ascii_end();
    let key_length =
        before.iter().rev().take_while(|b| b.is_ascii_alphanumeric() || b"_-".contains(b)).count();
    let (lead, key) = before.split_at(before.len() - key_length);
    let in_query = matches!(lead, [.., b'?' | b'&']);
    let ends_with = |word: &[u8]| key[key.len().saturating_sub(word.len())..].eq_ignore_ascii_case(word);
    let is_secret = match key.eq_ignore_ascii_case(b"key") {
        true => in_query,
        false => is_sensitive(key) || key.eq_ignore_ascii_case(b"pwd") || ends_with(b"password"),
    };
    if !is_secret {
        return None;
    }
    let value = rest.trim_ascii_start();
    let start = rest.len() - value.len();
    let length = match value {
        [open @ (b'"' | b'\'' | b'{'), ..] => quoted_length(value, if *open == b'{' { b'}' } else { *open }),
        _ if in_query => run(value, b"&\n"),
        // `Bearer x` has a space in it.
        _ if ends_with(b"authorization") => run(value, b",;\n"),
        _ if semicolons => run(value, b";\n"),
        _ => run(value, b" \t\n"),
    };
    Some(start..start + length)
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
