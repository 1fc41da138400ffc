//! Whole numbers, and the decimal quantities in durations and sizes.

use super::Reason;
use crate::common::text::ConstText;

/// Any value of any integer type. Durations (nanoseconds) and sizes (bytes) compare as this too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Number {
    pub(crate) negative: bool,
    pub(crate) magnitude: u128,
}

impl Number {
    pub(crate) const fn new(negative: bool, magnitude: u128) -> Self {
        Self { negative: negative && magnitude != 0, magnitude }
    }

    pub(crate) const fn is_below(self, other: Self) -> bool {
        match (self.negative, other.negative) {
            (false, false) => self.magnitude < other.magnitude,
            (true, true) => self.magnitude > other.magnitude,
            (negative, _) => negative,
        }
    }

    /// Two's complement, which a cast narrows to any integer type that holds the number.
    pub(crate) const fn bits(self) -> u128 {
        if self.negative { self.magnitude.wrapping_neg() } else { self.magnitude }
    }
}

impl<const N: usize> ConstText<N> {
    pub(crate) const fn and_number(self, number: Number) -> Self {
        self.and(if number.negative { "-" } else { "" }).and_digits(number.magnitude, 1)
    }
}

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.negative { "-" } else { "" }, self.magnitude)
    }
}

/// The values of an integer type.
#[derive(Debug, Clone, Copy)]
pub struct IntegerType {
    pub(crate) bits: u32,
    pub(crate) signed: bool,
    pub(crate) nonzero: bool,
}

impl IntegerType {
    pub(crate) const BYTE: Self = Self { bits: 8, signed: false, nonzero: false };

    pub(crate) const fn min(self) -> Number {
        match self.signed {
            true => Number::new(true, 1 << (self.bits - 1)),
            false => Number::new(false, self.nonzero as u128),
        }
    }

    pub(crate) const fn max(self) -> Number {
        Number::new(false, u128::MAX >> (128 - self.bits + self.signed as u32))
    }

    pub(crate) const fn parse(self, text: &[u8], radix: Option<u32>) -> Result<Number, Reason> {
        let number = tri!(integer(text, radix));
        let outside = number.is_below(self.min()) || self.max().is_below(number);
        if outside || (self.nonzero && number.magnitude == 0) {
            return Err(Reason::OUT_OF_RANGE);
        }
        Ok(number)
    }
}

/// Splits off a leading sign, and says whether it was a minus.
pub(crate) const fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

const fn integer(text: &[u8], radix: Option<u32>) -> Result<Number, Reason> {
    let (negative, unsigned) = sign(text);
    // A fixed radix admits only its own prefix: in hex, `0b1` is a number.
    let (radix, mut digits) = match (unsigned, radix) {
        ([b'0', b'x' | b'X', rest @ ..], None | Some(16)) => (16, rest),
        ([b'0', b'o' | b'O', rest @ ..], None | Some(8)) => (8, rest),
        ([b'0', b'b' | b'B', rest @ ..], None | Some(2)) => (2, rest),
        (_, Some(radix)) => (radix, unsigned),
        (_, None) => (10, unsigned),
    };
    let mut magnitude: u128 = 0;
    let mut after_digit = false;
    while let [byte, rest @ ..] = digits {
        digits = rest;
        if let Some(digit) = (*byte as char).to_digit(radix) {
            magnitude = tri!(multiply_add(magnitude, radix as u128, digit as u128));
            after_digit = true;
        } else if *byte == b'_' && after_digit {
            after_digit = false;
        } else {
            return Err(Reason::Malformed);
        }
    }
    if after_digit { Ok(Number::new(negative, magnitude)) } else { Err(Reason::Malformed) }
}

pub(super) const fn multiply_add(value: u128, factor: u128, addend: u128) -> Result<u128, Reason> {
    let Some(product) = value.checked_mul(factor) else { return Err(Reason::OUT_OF_RANGE) };
    let Some(sum) = product.checked_add(addend) else { return Err(Reason::OUT_OF_RANGE) };
    Ok(sum)
}

/// `whole + fraction / scale`, kept exact so that `0.1s` is not rounded through a float.
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    whole: u128,
    fraction: u128,
    scale: u128,
}

impl Decimal {
    /// Keeps `fraction * unit` inside a `u128` for every unit.
    const FINEST_SCALE: u128 = 10_u128.pow(19);

    /// Reads `12`, `1.5`, `.5` or `1.` from the start of `text`, and returns the rest.
    pub(super) const fn take(mut text: &[u8]) -> Result<(Self, &[u8]), Reason> {
        let mut decimal = Self { whole: 0, fraction: 0, scale: 1 };
        let mut any_digit = false;
        let mut in_fraction = false;
        loop {
            match text {
                [digit @ b'0'..=b'9', ..] => {
                    let digit = (*digit - b'0') as u128;
                    if !in_fraction {
                        decimal.whole = tri!(multiply_add(decimal.whole, 10, digit));
                    } else if decimal.scale < Self::FINEST_SCALE {
                        decimal.fraction = decimal.fraction * 10 + digit;
                        decimal.scale *= 10;
                    }
                    any_digit = true;
                }
                [b'_', b'0'..=b'9', ..] if any_digit && !in_fraction => {}
                [b'.', ..] if !in_fraction => in_fraction = true,
                _ if any_digit => return Ok((decimal, text)),
                _ => return Err(Reason::Malformed),
            }
            text = text.split_at(1).1;
        }
    }

    pub(super) const fn is_zero(self) -> bool {
        self.whole == 0 && self.fraction == 0
    }

    /// Rounds down.
    pub(super) const fn times(self, unit: u64) -> Result<u128, Reason> {
        multiply_add(self.whole, unit as u128, self.fraction * unit as u128 / self.scale)
    }

    pub(super) const fn is_whole_in(self, unit: u64) -> bool {
        self.fraction * unit as u128 % self.scale == 0
    }
}
