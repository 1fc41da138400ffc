//! Values that are one word: booleans, characters and the variants of an enum.

use super::Reason;
use crate::common::text::{char_count, lowercase, trim};

/// Splits after the leading letters. Bytes beyond ASCII count, for `µs`, but white space does not.
pub(super) const fn take_letters(text: &[u8]) -> (&[u8], &[u8]) {
    let mut rest = text;
    while let [b'a'..=b'z' | b'A'..=b'Z' | 0x80.., after @ ..] = rest {
        if let [0xC2, 0xA0, ..] = rest {
            break;
        }
        rest = after;
    }
    text.split_at(text.len() - rest.len())
}

pub(crate) const fn boolean(text: &[u8]) -> Result<bool, Reason> {
    match lowercase(text, &mut [0; 11]) {
        b"true" | b"t" | b"yes" | b"y" | b"on" | b"1" => Ok(true),
        b"enable" | b"enabled" | b"active" | b"affirmative" => Ok(true),
        b"false" | b"f" | b"no" | b"n" | b"off" | b"0" => Ok(false),
        b"disable" | b"disabled" | b"inactive" | b"negative" => Ok(false),
        _ => Err(Reason::Stated(
            "the words are true, t, yes, y, on, 1, enable, enabled, active, affirmative and \
             false, f, no, n, off, 0, disable, disabled, inactive, negative",
        )),
    }
}

/// The bytes of the one character in `text`. A lone space is a character.
pub(crate) const fn character(text: &[u8]) -> Result<&[u8], Reason> {
    let text = if char_count(text) == 1 { text } else { trim(text) };
    if char_count(text) == 1 { Ok(text) } else { Err(Reason::Malformed) }
}

/// One variant of an enum, as users spell it.
#[derive(Debug)]
pub struct Choice {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
}

/// The position of the choice that `text` spells.
pub(crate) const fn choose(choices: &[Choice], text: &[u8]) -> Result<usize, Reason> {
    let mut index = 0;
    while index < choices.len() {
        let mut name = choices[index].name;
        let mut aliases = choices[index].aliases;
        loop {
            if spells(text, name.as_bytes()) {
                return Ok(index);
            }
            let [next, rest @ ..] = aliases else { break };
            (name, aliases) = (next, rest);
        }
        index += 1;
    }
    Err(Reason::Malformed)
}

/// Letter case is ignored, `-` and `_` are the same, and between words they may be left out.
const fn spells(mut text: &[u8], mut name: &[u8]) -> bool {
    let mut started = false;
    loop {
        (text, name) = match (text, name) {
            ([], []) => return true,
            ([b'-' | b'_', text @ ..], [b'-' | b'_', name @ ..]) => (text, name),
            ([_, ..], [b'-' | b'_', name @ ..]) if started => (text, name),
            ([a, text @ ..], [b, name @ ..]) if a.eq_ignore_ascii_case(b) => (text, name),
            _ => return false,
        };
        started = true;
    }
}
