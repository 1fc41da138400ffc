//! Names that say their value is secret.

use super::words::{Word, meaning, next_word};

/// What the words of a name say, in any letter case. Words end at punctuation and at `camelCase` humps.
#[derive(Clone, Copy)]
pub(crate) struct Wording {
    /// Some word names a secret wherever it stands.
    pub(crate) has_secret: bool,
    /// The last word names one, there.
    pub(crate) ends_like_secret: bool,
    /// It ends like `SESSION_ID`, whose value is hidden though it is no secret to `ToEnv` or `NAME_FILE`.
    pub(crate) is_private: bool,
    pub(crate) has_measure: bool,
    /// A word after the secret's says where it lies.
    pub(crate) has_location: bool,
}

impl Wording {
    pub(crate) const fn of(name: &str) -> Self {
        Self::after(b"", name.as_bytes())
    }

    /// For a name that has a prefix of other words.
    pub(crate) const fn under_a_prefix(name: &str) -> Self {
        Self::after(b"*", name.as_bytes())
    }

    pub(crate) const fn is_sensitive(self) -> bool {
        self.has_secret || self.ends_like_secret
    }

    pub(super) const fn after<'a>(mut before: &'a [u8], mut name: &'a [u8]) -> Self {
        let mut wording = Self {
            has_secret: false,
            ends_like_secret: false,
            is_private: false,
            has_measure: false,
            has_location: false,
        };
        while let Some((word, rest)) = next_word(name) {
            let meaning = meaning(before, word);
            wording.ends_like_secret = matches!(meaning, Word::SecretIfLast);
            wording.is_private = matches!(meaning, Word::Private);
            match meaning {
                Word::Secret | Word::SecretEnding => {
                    (wording.has_secret, wording.has_location) = (true, false)
                }
                Word::Measure => wording.has_measure = true,
                Word::Location => wording.has_location = true,
                Word::SecretIfLast | Word::Private | Word::Harmless | Word::EndOfPair | Word::Other => {}
            }
            (before, name) = (word, rest);
        }
        wording
    }
}

/// Whether a whole word of `name` is one that has marked a secret in every release.
pub(crate) fn has_unmistakable_word(name: &str) -> bool {
    const WORDS: &str = "password passwords passwd pass passphrase pgpassword secret secrets token tokens key keys \
        apikey credential credentials creds private dsn authorization";
    let words = std::iter::successors(next_word(name.as_bytes()), |(_, rest)| next_word(rest));
    words.enumerate().any(|(position, (word, _))| {
        let is = |known: &str| word.eq_ignore_ascii_case(known.as_bytes());
        WORDS.split(' ').any(is) || position > 0 && is("pwd")
    })
}
