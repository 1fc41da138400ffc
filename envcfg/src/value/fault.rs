//! Why a value could not be read.

use std::fmt::Display;

use super::Place;
use crate::grammar::Flaw;
use crate::secret::Buffer;

/// One defect, or one for each bad item. The loader decides how much of each may be shown.
pub struct Fault(pub(crate) Vec<Defect>);

pub(crate) struct Defect {
    pub(crate) flaw: Flaw,
    /// The words of a parser or validator that is not ours, which may quote the value.
    pub(crate) message: Option<Buffer>,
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

impl Fault {
    #[cold]
    pub fn saying(message: &dyn Display) -> Self {
        Self::new(Flaw::Malformed, Some(Buffer::display(message)), None)
    }

    #[cold]
    pub fn refused_by(validator: &'static str, message: &dyn Display) -> Self {
        Self::new(Flaw::Malformed, Some(Buffer::display(message)), Some(validator))
    }

    #[cold]
    fn new(flaw: Flaw, message: Option<Buffer>, validator: Option<&'static str>) -> Self {
        Self(vec![Defect { flaw, message, validator, item: None }])
    }

    /// Takes over the defects of the item at `position`.
    #[cold]
    pub(crate) fn add_item(&mut self, fault: Self, position: usize, text: &[u8], place: Option<Place>) {
        for mut defect in fault.0 {
            let place = defect.item.and_then(|inner| inner.place).or(place);
            defect.item = Some(BadItem { position, text: Buffer::copy_of(text), place });
            self.0.push(defect);
        }
    }
}

impl From<Flaw> for Fault {
    #[cold]
    fn from(flaw: Flaw) -> Self {
        Self::new(flaw, None, None)
    }
}
