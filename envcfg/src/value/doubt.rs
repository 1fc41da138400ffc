//! What a parser has to say of a value that it accepts. A load turns each doubt into a note.

use std::cell::RefCell;

use super::Place;

#[derive(PartialEq)]
pub(crate) enum Doubt {
    /// A key of a table that the type passed over.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    UnreadKey { key: String, place: Option<Place> },
    /// The end of a variable's name, for a type that hides its keys and showed no sign of reading it.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    UnseenKey { key: String, place: Place },
    /// Fixed words, which quote nothing of the value.
    Stated { message: &'static str, fix: &'static str },
}

#[derive(Default)]
pub(crate) struct Doubts(RefCell<Vec<Doubt>>);

impl Doubts {
    /// The items of a list may all give the same one, which counts once.
    pub(super) fn add(&self, doubt: Doubt) {
        let mut all = self.0.borrow_mut();
        if all.len() < crate::common::limits::MOST_PER_FILE && !all.contains(&doubt) {
            all.push(doubt);
        }
    }

    /// Forgets those of a reading that failed.
    pub(super) fn clear(&self) {
        self.0.borrow_mut().clear();
    }

    pub(crate) fn into_vec(self) -> Vec<Doubt> {
        self.0.into_inner()
    }
}
