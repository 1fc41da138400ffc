//! Removing secrets from a message that the user's own code wrote.

use super::{Buffer, REDACTED, mask_passwords};

/// Shorter runs match ordinary words by chance.
const SHORTEST_RUN: usize = 4;

/// More than is ever shown. It bounds the work.
const LONGEST_MESSAGE: usize = 1500;

/// `message` without any run that it shares with a secret, in any letter case.
///
/// A secret shorter than [`SHORTEST_RUN`] is removed where it stands whole.
pub(crate) fn scrub(message: &[u8], secrets: &[Buffer]) -> Buffer {
    // Passwords go first, as the cut may take the `@` that gives one away.
    let masked = mask_passwords(message);
    let message = &masked[..masked.len().min(LONGEST_MESSAGE)];
    let mut hidden = vec![false; message.len()];
    for secret in secrets.iter().filter(|secret| !secret.is_empty()) {
        let width = secret.len().min(SHORTEST_RUN);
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
