//! Passwords and tokens inside other text.
//!
//! The text is often malformed, which is why it is being shown, so a real parser would miss them.
//! In doubt, this masks too much. The scan is linear.

mod logins;
mod settings;
mod tokens;

use std::ops::Range;

use super::{Buffer, REDACTED};

/// Calls `visit` with each password's place in `text`, in order.
pub(crate) fn password_spans(text: &[u8], visit: &mut dyn FnMut(Range<usize>)) {
    let mut logins = logins::Logins::new(text);
    let has_semicolons = text.contains(&b';');
    let mut at = 0;
    while at < text.len() {
        let (before, after) = text.split_at(at);
        let found = match after {
            [b':', b'/', b'/', rest @ ..] => logins.in_url(at, rest).map(|span| (3, span)),
            [b'/', rest @ ..] => tokens::in_path(before, rest).map(|span| (1, span)),
            [b'=', rest @ ..] => settings::after_sign(before, rest, has_semicolons).map(|span| (1, span)),
            [b':', rest @ ..] => settings::after_colon(before, rest)
                .or_else(|| logins.without_scheme(at))
                .map(|span| (1, span)),
            _ if before.last().is_some_and(|byte| is_token_byte(*byte)) => None,
            _ => tokens::at_word(after).map(|span| (0, span)),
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
    let mut masked = Buffer::default();
    let mut copied = 0;
    password_spans(text, &mut |span| {
        masked.extend(&text[copied..span.start]);
        masked.extend(REDACTED.as_bytes());
        copied = span.end;
    });
    masked.extend(&text[copied..]);
    masked
}

const SPACES: &[u8] = b" \t\n";

/// The length of `text` before the first of `stops`.
fn run(text: &[u8], stops: &[u8]) -> usize {
    text.iter().position(|byte| stops.contains(byte)).unwrap_or(text.len())
}

fn is_token_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')
}

/// Whether a word is too long and too mixed to be a name.
fn looks_random(word: &[u8]) -> bool {
    let has = |class: fn(&u8) -> bool| word.iter().any(class);
    word.len() >= 16
        && word.iter().all(|byte| is_token_byte(*byte))
        && (has(u8::is_ascii_digit) || has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase))
}

fn ends_with(text: &[u8], word: &[u8]) -> bool {
    text[text.len().saturating_sub(word.len())..].eq_ignore_ascii_case(word)
}
