//! Finite floats.
//!
//! The standard library's parser is not `const`. This one accepts the same finite spellings, plus
//! `_` between digits, but its value is only close: good for checking a default, not for loading.

use super::Reason;
use super::number::sign;
use crate::common::text::lowercase;

pub(crate) const NOT_FINITE: Reason = Reason::Stated("the value is not a finite number");

/// Checks the spelling, and returns `(mantissa, exponent)` in base ten.
pub(crate) const fn scan(text: &[u8]) -> Result<(f64, i32), Reason> {
    let (negative, mut text) = sign(text);
    if let b"nan" | b"inf" | b"infinity" = lowercase(text, &mut [0; 8]) {
        return Err(NOT_FINITE);
    }
    let mut mantissa = 0_u64;
    let mut exponent = 0_i32;
    let mut any_digit = false;
    let mut in_fraction = false;
    while let [byte, rest @ ..] = text {
        match (*byte, rest) {
            (b'0'..=b'9', _) => {
                if mantissa < u64::MAX / 100 {
                    mantissa = mantissa * 10 + (*byte - b'0') as u64;
                    exponent = exponent.saturating_sub(in_fraction as i32);
                } else {
                    exponent = exponent.saturating_add(!in_fraction as i32);
                }
                any_digit = true;
            }
            (b'_', [b'0'..=b'9', ..]) if any_digit => {}
            (b'.', _) if !in_fraction => in_fraction = true,
            (b'e' | b'E', _) => {
                exponent = exponent.saturating_add(tri!(power(rest)));
                break;
            }
            _ => return Err(Reason::Malformed),
        }
        text = rest;
    }
    if !any_digit {
        return Err(Reason::Malformed);
    }
    Ok((if negative { -(mantissa as f64) } else { mantissa as f64 }, exponent))
}

const fn power(text: &[u8]) -> Result<i32, Reason> {
    let (negative, mut digits) = sign(text);
    if digits.is_empty() {
        return Err(Reason::Malformed);
    }
    let mut power: i32 = 0;
    while let [digit @ b'0'..=b'9', rest @ ..] = digits {
        power = power.saturating_mul(10).saturating_add((*digit - b'0') as i32);
        digits = rest;
    }
    match digits {
        [] if negative => Ok(-power),
        [] => Ok(power),
        _ => Err(Reason::Malformed),
    }
}

/// The relative error that [`estimate`] stays within.
const TOLERANCE: f64 = 1e-7;

/// The value, if it is not clearly beyond `largest`.
pub(crate) const fn estimate(text: &[u8], largest: f64) -> Result<f64, Reason> {
    let (mut value, mut exponent) = tri!(scan(text));
    // Halved, so that a value at the very top of the range does not round to infinity.
    value /= 2.0;
    while exponent != 0 && value != 0.0 && value.is_finite() {
        value = if exponent > 0 { value * 10.0 } else { value / 10.0 };
        exponent -= exponent.signum();
    }
    if !value.is_finite() || is_clearly_below(largest / 2.0, value.abs()) {
        return Err(NOT_FINITE);
    }
    Ok(value * 2.0)
}

pub(crate) const fn is_clearly_below(left: f64, right: f64) -> bool {
    left + left.abs() * TOLERANCE < right
}
