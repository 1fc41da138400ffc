//! Removing secrets from a message that the user's own code wrote.

use super::{Buffer, REDACTED, mask_passwords};
use crate::common::text::leading;

/// Shorter runs match ordinary words by chance.
const SHORTEST_RUN: usize = 4;

/// A longer secret, such as a key, has so many runs that some of those do too.
const LONG_SECRET: usize = 100;

/// More than is ever shown. It bounds the work.
const LONGEST_MESSAGE: usize = 1500;

/// `message` without any run that it shares with a secret, in any letter case.
///
/// A secret shorter than [`SHORTEST_RUN`] is removed where it stands whole.
pub(super) fn scrub(message: &[u8], secrets: &[Buffer]) -> Buffer {
    // Passwords go first, as the cut may take the `@` that gives one away.
    let masked = mask_passwords(message);
    let message = &masked[..masked.len().min(LONGEST_MESSAGE)];
    let mut hidden = vec![false; message.len()];
    for secret in secrets.iter().filter(|secret| !secret.is_empty()) {
        let width =
            if secret.len() > LONG_SECRET { SHORTEST_RUN + 2 } else { secret.len().min(SHORTEST_RUN) };
        for (start, run) in message.windows(width).enumerate() {
            if secret.windows(width).any(|part| part.eq_ignore_ascii_case(run)) {
                hidden[start..start + width].fill(true);
            }
        }
    }
    let mut clean = Buffer::default();
    for (index, &byte) in message.iter().enumerate() {
        if !hidden[index] {
            clean.push(byte);
        } else if index == 0 || !hidden[index - 1] {
            clean.extend(REDACTED.as_bytes());
        }
    }
    clean
}

/// A secret without what all of its kind have: the scheme of `redis://…`, and the lines around PEM.
pub(crate) fn without_public_parts(secret: &[u8]) -> Buffer {
    let scheme = leading(secret, |byte| byte.is_ascii_lowercase() || byte == b'+');
    let secret = if secret[scheme..].starts_with(b"://") { &secret[scheme + 3..] } else { secret };
    let is_armour = |line: &[u8]| {
        let label = line.trim_ascii_end().strip_prefix(b"-----").and_then(|line| line.strip_suffix(b"-----"));
        label.is_some_and(|label| label.iter().all(|byte| byte.is_ascii_uppercase() || *byte == b' '))
    };
    let mut rest = Buffer::default();
    for line in secret.split_inclusive(|&byte| byte == b'\n').filter(|line| !is_armour(line)) {
        rest.extend(line);
    }
    rest
}
