//! The attributes that say how text is read and checked.

use std::any::Any;

use super::ParseErrors;
use super::encoding::Encoding;
use crate::value::grammar::Reason;
use crate::value::grammar::number::Number;

/// Checks a parsed value, which is of the field's type.
pub type Validator = fn(&dyn Any) -> Result<(), ParseErrors>;

/// Bounds stay text: they go through the same parser as the value, and help shows them as written.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub trim: bool,
    pub separator: Option<&'a str>,
    pub unit: Option<&'a str>,
    pub radix: Option<u32>,
    pub format: Option<&'a str>,
    pub encoding: Option<&'a Encoding>,
    pub min: Option<&'a str>,
    pub max: Option<&'a str>,
    pub min_len: Option<usize>,
    pub max_len: Option<usize>,
    pub one_of: &'a [&'a str],
    pub schemes: &'a [&'a str],
    pub validate: Option<Validator>,
}

impl Rules<'_> {
    pub const NONE: Self = Self {
        trim: false,
        separator: None,
        unit: None,
        radix: None,
        format: None,
        encoding: None,
        min: None,
        max: None,
        min_len: None,
        max_len: None,
        one_of: &[],
        schemes: &[],
        validate: None,
    };

    pub(crate) const fn are_none(&self) -> bool {
        // Spelled out, so that a new rule cannot be forgotten here.
        matches!(
            self,
            Self {
                trim: false,
                separator: None,
                unit: None,
                radix: None,
                format: None,
                encoding: None,
                min: None,
                max: None,
                min_len: None,
                max_len: None,
                one_of: [],
                schemes: [],
                validate: None
            }
        )
    }

    pub(crate) const fn separator(&self) -> &str {
        match self.separator {
            Some(separator) => separator,
            None => ",",
        }
    }

    #[inline]
    pub(crate) fn has_bounds(&self) -> bool {
        self.min.is_some() || self.max.is_some() || !self.one_of.is_empty()
    }

    /// Applies `min`, `max` and `one_of`, each read by `parse`.
    pub(crate) fn check_bounds<T: Copy + PartialEq>(
        &self,
        value: T,
        parse: &dyn Fn(&[u8]) -> Result<T, Reason>,
        is_below: fn(T, T) -> bool,
    ) -> Result<T, Reason> {
        let bound = |text: Option<&str>| {
            let bad_bound = |_| Reason::Stated("the program declares a bound that is not a valid value");
            text.map(|text| parse(text.as_bytes()).map_err(bad_bound)).transpose()
        };
        if bound(self.min)?.is_some_and(|min| is_below(value, min))
            || bound(self.max)?.is_some_and(|max| is_below(max, value))
        {
            return Err(Reason::OUT_OF_RANGE);
        }
        self.check_one_of(&|choice| parse(choice) == Ok(value))?;
        Ok(value)
    }

    #[inline]
    pub(crate) fn check_number(
        &self,
        value: Number,
        parse: &dyn Fn(&[u8]) -> Result<Number, Reason>,
    ) -> Result<Number, Reason> {
        if self.has_bounds() { self.check_bounds(value, parse, Number::is_below) } else { Ok(value) }
    }

    #[inline]
    pub(crate) fn check_one_of(&self, is_value: &dyn Fn(&[u8]) -> bool) -> Result<(), Reason> {
        match self.one_of.is_empty() || self.one_of.iter().any(|choice| is_value(choice.as_bytes())) {
            true => Ok(()),
            false => Err(Reason::Malformed),
        }
    }
}
