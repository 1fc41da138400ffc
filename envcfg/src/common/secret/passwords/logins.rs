//! `user:password@host`, in URLs and without a scheme.

use std::ops::Range;

use super::{SPACES, ends_with, looks_random, run};
use crate::common::text::{find, leading};

/// What was found ahead of the scan, kept so that no stretch is searched twice.
pub(super) struct Logins<'t> {
    text: &'t [u8],
    last_at_sign: usize,
    /// The last `@` that an address of Go's MySQL driver follows.
    last_address: usize,
    word: Word,
}

/// The rest of the word in hand, by positions in the text.
#[derive(Default)]
struct Word {
    end: usize,
    last_at_sign: usize,
    /// The last `://` before that.
    last_scheme: usize,
}

impl<'t> Logins<'t> {
    pub(super) fn new(text: &'t [u8]) -> Self {
        let is_address = |&at: &usize| {
            ["@tcp(", "@tcp4(", "@tcp6(", "@unix(", "@cloudsql(", "@(", "@/"]
                .iter()
                .any(|start| text[at..].starts_with(start.as_bytes()))
        };
        let at_signs = || (0..text.len()).rev().filter(|&at| text[at] == b'@');
        let last_at_sign = at_signs().next().unwrap_or(0);
        let last_address = at_signs().find(is_address).unwrap_or(0);
        Self { text, last_at_sign, last_address, word: Word::default() }
    }

    /// `rest` follows the `://` at `at`.
    pub(super) fn in_url(&self, at: usize, rest: &[u8]) -> Option<Range<usize>> {
        let colon = run(rest, b":/?#[ \t\n");
        let (user, [b':', tail @ ..]) = rest.split_at(colon) else {
            return lone_user(&self.text[..at], &rest[..colon]);
        };
        let this_url = &tail[..find(tail, b"://").unwrap_or(tail.len())];
        let word = &this_url[..run(this_url, SPACES)];
        let port = &word[..run(word, b"/?#,;\"')")];
        // `host:8443/@scope` and `host:8443/?to=a@b` have a port. `user:12/ab@host` has a password.
        let has_no_login = word.iter().rposition(|&byte| byte == b'@').is_none_or(|at_sign| {
            let in_query = word[run(&word[..at_sign], b"?")..at_sign].contains(&b'=');
            !port.is_empty()
                && (user.contains(&b'.') || user == b"localhost")
                && (in_query || word[..at_sign].ends_with(b"/"))
        });
        if port.iter().all(u8::is_ascii_digit) && has_no_login {
            return lone_user(&self.text[..at], user);
        }
        // A password may hold `@`, `/` and spaces that were never escaped, or be cut off before its `@`.
        let end = match this_url.iter().rposition(|&byte| byte == b'@') {
            Some(at_sign) => at_sign,
            None if at < self.last_at_sign => run(tail, b"@"),
            None => word.len(),
        };
        // Some services take a token as the user, with a filler for the password.
        let is_filler = matches!(&tail[..end], b"" | b"x" | b"X" | b"x-oauth-basic" | b"api_token");
        let is_token = looks_random(user) || is_filler && takes_tokens(&self.text[..at]);
        Some(if is_token { 0 } else { colon + 1 }..colon + 1 + end)
    }

    /// What follows the colon at `at`, as in a MySQL or Oracle login or a proxy setting.
    pub(super) fn without_scheme(&mut self, at: usize) -> Option<Range<usize>> {
        let before = &self.text[..at];
        let rest = &self.text[at + 1..];
        if at >= self.word.end {
            let word = &rest[..run(rest, SPACES)];
            let last_at_sign = word.iter().rposition(|&byte| byte == b'@');
            let last_scheme = word[..last_at_sign.unwrap_or(0)].windows(3).rposition(|three| three == b"://");
            let [last_at_sign, last_scheme] =
                [last_at_sign, last_scheme].map(|found| found.map_or(0, |found| at + 1 + found));
            self.word = Word { end: at + 1 + word.len(), last_at_sign, last_scheme };
        }
        // That driver takes any character in a password, with no escapes.
        let is_label = rest.starts_with(b" ") || self.word.last_scheme > at && before.starts_with(b"jdbc");
        if at < self.last_address && !is_label {
            return Some(0..self.last_address - at - 1);
        }
        let end = self.word.last_at_sign.checked_sub(at + 1)?;
        let digits = leading(rest, |byte| byte.is_ascii_digit());
        let is_port = matches!(rest[digits], b'/' | b'?');
        let is_other = before.ends_with(b"mailto") || rest[end..].starts_with(b"@sha256:");
        (!is_port && !is_other && self.word.last_scheme <= at).then_some(0..end)
    }
}

/// In `https://TOKEN@host`. `authority` ends before any port.
fn lone_user(scheme: &[u8], authority: &[u8]) -> Option<Range<usize>> {
    let end = authority.iter().rposition(|&byte| byte == b'@')?;
    (takes_tokens(scheme) || looks_random(&authority[..end])).then_some(0..end)
}

/// In these schemes a user alone is a token or a password. In a database's or SSH's, it is a name.
fn takes_tokens(before: &[u8]) -> bool {
    ["http", "https", "ws", "wss", "redis", "rediss", "nats"]
        .iter()
        .any(|scheme| ends_with(before, scheme.as_bytes()))
}
