//! The one way from a source's text to any output.
//!
//! Values are bytes, which cannot be formatted, and words that may quote one are a [`Quote`]. A message
//! can take only what a [`Gate`] lets through.

use std::fmt;

use super::{Buffer, REDACTED, mask_passwords, mask_value, scrub};
use crate::common::text::{Escaped, excerpt};

const MOST_CHARACTERS: usize = 80;

/// The verdict on one value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gate {
    /// It is secret, could be, or the program has `hide_values`.
    Shut,
    /// Passwords and tokens in it are still masked.
    Open,
}

/// Words that may quote a value, such as a parser's message. It has no `Display`, `Debug` or `Deref`.
#[derive(Clone)]
pub(crate) struct Quote(Buffer);

/// A value as it may be printed.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Shown(Option<String>);

impl Gate {
    pub(crate) fn shut_if(is_hidden: bool) -> Self {
        if is_hidden { Self::Shut } else { Self::Open }
    }

    pub(crate) fn value(self, text: &[u8]) -> Shown {
        self.judged(&mask_value(text))
    }

    /// Whether nothing of `text` would be hidden or masked.
    pub(crate) fn shows_whole(self, text: &[u8]) -> bool {
        self == Self::Open && *mask_value(text) == *text
    }

    /// For text whose parts are each masked already. Masks come before the cut, which could hide an `@`.
    pub(crate) fn judged(self, masked: &[u8]) -> Shown {
        Shown((self == Self::Open).then(|| excerpt(masked, MOST_CHARACTERS)))
    }

    /// A part of a value, such as one item.
    pub(crate) fn piece(self, piece: &Quote) -> Option<Shown> {
        (self == Self::Open).then(|| self.value(&piece.0))
    }

    pub(crate) fn words(self, words: &Quote) -> Option<String> {
        (self == Self::Open).then(|| words.without(&[]))
    }
}

impl Quote {
    pub(crate) fn new(text: impl Into<Buffer>) -> Self {
        Self(text.into())
    }

    pub(crate) fn of(words: &dyn fmt::Display) -> Self {
        Self(Buffer::display(words))
    }

    /// For words that must be shown whatever they are about: without passwords, and without `secrets`.
    pub(crate) fn without(&self, secrets: &[Buffer]) -> String {
        excerpt(&mask_passwords(&scrub(&self.0, secrets)), 4 * MOST_CHARACTERS)
    }

    /// Lets a hint look at it. What `look` returns is fixed words, or the schema's.
    pub(crate) fn inspect(&self, look: impl FnOnce(&[u8])) {
        look(&self.0);
    }
}

impl Shown {
    pub(crate) fn as_str(&self) -> &str {
        self.0.as_deref().unwrap_or(REDACTED)
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            None => f.write_str(REDACTED),
            Some(text) if text.contains('"') => write!(f, "'{}'", Escaped(text)),
            Some(text) => write!(f, "\"{}\"", Escaped(text)),
        }
    }
}
