//! Why a value could not be read.

use std::fmt::Display;

use super::Place;
use crate::common::secret::{Buffer, Quote};
use crate::value::grammar::Reason;

/// One error, or one for each bad item. The loader decides how much of each may be shown.
pub struct ParseErrors(pub(crate) Vec<ParseError>);

pub(crate) struct ParseError {
    pub(crate) reason: Reason,
    /// The words of a parser or validator that is not ours, which may quote the value.
    pub(crate) message: Option<Quote>,
    /// Words that quote nothing of the value, for when `message` cannot be shown.
    pub(crate) safe_words: Option<String>,
    /// The validator that refused a value which did parse.
    pub(crate) validator: Option<&'static str>,
    pub(crate) item: Option<BadItem>,
    /// The keys that lead to the bad part of a `serde` or `json` field, and its place.
    pub(crate) part: Option<(String, Option<Place>)>,
}

pub(crate) struct BadItem {
    /// Counted from 1.
    pub(crate) position: usize,
    pub(crate) text: Quote,
    pub(crate) place: Option<Place>,
}

impl ParseErrors {
    /// With `{:#}`, an anyhow error gives its causes too.
    #[cold]
    pub fn saying(message: &dyn Display) -> Self {
        Self::new(Reason::Malformed, Some(Quote::of(&format_args!("{message:#}"))), None)
    }

    /// For words that quote nothing of the value.
    #[cold]
    #[cfg(any(feature = "json", feature = "url"))]
    pub(crate) fn stating(message: &dyn Display) -> Self {
        Self::from(Reason::Malformed).or_safely(Some(message.to_string()))
    }

    #[cfg(feature = "serde")]
    pub(crate) fn in_part(mut self, path: String, place: Option<Place>) -> Self {
        self.0[0].part = Some((path, place)).filter(|(path, _)| !path.is_empty());
        self
    }

    /// Adds what to say where the message cannot be shown.
    #[cfg(any(feature = "serde", feature = "url"))]
    pub(crate) fn or_safely(mut self, words: Option<String>) -> Self {
        self.0[0].safe_words = words;
        self
    }

    #[cold]
    pub fn refused_by(validator: &'static str, message: &dyn Display) -> Self {
        Self::new(Reason::Malformed, Some(Quote::of(&format_args!("{message:#}"))), Some(validator))
    }

    #[cold]
    fn new(reason: Reason, message: Option<Quote>, validator: Option<&'static str>) -> Self {
        Self(vec![ParseError { reason, message, safe_words: None, validator, item: None, part: None }])
    }

    /// Takes over the errors of the item at `position`.
    #[cold]
    pub(crate) fn add_item(&mut self, errors: Self, position: usize, text: &[u8], place: Option<Place>) {
        for mut error in errors.0 {
            let place = error.item.and_then(|inner| inner.place).or(place);
            error.item = Some(BadItem { position, text: Quote::new(Buffer::copy_of(text)), place });
            self.0.push(error);
        }
    }
}

impl From<Reason> for ParseErrors {
    #[cold]
    fn from(reason: Reason) -> Self {
        Self::new(reason, None, None)
    }
}
