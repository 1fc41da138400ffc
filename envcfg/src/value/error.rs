//! Why a value could not be read.

use std::fmt::Display;

use super::Place;
use crate::common::secret::Buffer;
use crate::value::grammar::Reason;

/// One error, or one for each bad item. The loader decides how much of each may be shown.
pub struct ParseErrors(pub(crate) Vec<ParseError>);

pub(crate) struct ParseError {
    pub(crate) reason: Reason,
    /// The words of a parser or validator that is not ours, which may quote the value.
    pub(crate) message: Option<Buffer>,
    /// `message` is known to quote nothing of the value, so it is shown for a secret too.
    pub(crate) is_safe: bool,
    /// The validator that refused a value which did parse.
    pub(crate) validator: Option<&'static str>,
    pub(crate) item: Option<BadItem>,
}

pub(crate) struct BadItem {
    /// Counted from 1.
    pub(crate) position: usize,
    pub(crate) text: Buffer,
    pub(crate) place: Option<Place>,
}

impl ParseErrors {
    #[cold]
    pub fn saying(message: &dyn Display) -> Self {
        Self::new(Reason::Malformed, Some(Buffer::display(message)), None)
    }

    /// For words that quote nothing of the value.
    #[cold]
    #[cfg(any(feature = "serde", feature = "url"))]
    pub(crate) fn stating(message: &dyn Display) -> Self {
        let mut errors = Self::saying(message);
        errors.0[0].is_safe = true;
        errors
    }

    #[cold]
    pub fn refused_by(validator: &'static str, message: &dyn Display) -> Self {
        Self::new(Reason::Malformed, Some(Buffer::display(message)), Some(validator))
    }

    #[cold]
    fn new(reason: Reason, message: Option<Buffer>, validator: Option<&'static str>) -> Self {
        Self(vec![ParseError { reason, message, is_safe: false, validator, item: None }])
    }

    /// Takes over the errors of the item at `position`.
    #[cold]
    pub(crate) fn add_item(&mut self, errors: Self, position: usize, text: &[u8], place: Option<Place>) {
        for mut error in errors.0 {
            let place = error.item.and_then(|inner| inner.place).or(place);
            error.item = Some(BadItem { position, text: Buffer::copy_of(text), place });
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
