//! Durations: Go's grammar, plus days, weeks, spaces and spelled-out units.

use super::Reason;
use super::number::{Decimal, Number, multiply_add, sign};
use super::word::take_letters;
use crate::common::text::lowercase;
use crate::common::text::trim_start;

pub(crate) const SECOND: u64 = 1_000_000_000;

/// Nanoseconds in the unit that `name` spells.
pub(crate) const fn unit(name: &[u8]) -> Result<u64, Reason> {
    const UNKNOWN: Reason = Reason::Stated("the units are ns, us, ms, s, m, h, d and w");
    if let b"M" = name {
        return Err(Reason::Stated("M could mean months or minutes; write m for minutes, or use days"));
    }
    Ok(match lowercase(name, &mut [0; 12]) {
        b"ns" | b"nsec" | b"nanos" | b"nanosecond" | b"nanoseconds" => 1,
        // The micro sign and the Greek letter mu.
        b"\xC2\xB5s" | b"\xCE\xBCs" => 1_000,
        b"us" | b"usec" | b"micros" | b"microsecond" | b"microseconds" => 1_000,
        b"ms" | b"msec" | b"millis" | b"millisecond" | b"milliseconds" => 1_000_000,
        b"s" | b"sec" | b"secs" | b"second" | b"seconds" => SECOND,
        b"m" | b"min" | b"mins" | b"minute" | b"minutes" => 60 * SECOND,
        b"h" | b"hr" | b"hrs" | b"hour" | b"hours" => 3_600 * SECOND,
        b"d" | b"day" | b"days" => 86_400 * SECOND,
        b"w" | b"week" | b"weeks" => 604_800 * SECOND,
        _ => return Err(UNKNOWN),
    })
}

/// Nanoseconds, up to what a `std::time::Duration` holds. `bare_unit` applies to a lone number.
pub(crate) const fn unsigned(text: &[u8], bare_unit: Option<&str>) -> Result<Number, Reason> {
    let nanos = tri!(terms(text, bare_unit));
    if nanos.negative {
        return Err(Reason::Stated("a duration cannot be negative"));
    }
    at_most(nanos, u64::MAX)
}

/// Like [`unsigned`], with an optional `-`.
pub(crate) const fn signed(text: &[u8], bare_unit: Option<&str>) -> Result<Number, Reason> {
    at_most(tri!(terms(text, bare_unit)), i64::MAX as u64)
}

const fn at_most(nanos: Number, seconds: u64) -> Result<Number, Reason> {
    match nanos.magnitude / SECOND as u128 > seconds as u128 {
        true => Err(Reason::OUT_OF_RANGE),
        false => Ok(nanos),
    }
}

const fn terms(text: &[u8], bare_unit: Option<&str>) -> Result<Number, Reason> {
    let (negative, mut rest) = sign(text);
    let mut total = 0;
    let mut first = true;
    loop {
        let (amount, after_amount) = tri!(Decimal::take(rest));
        let (name, after_name) = take_letters(trim_start(after_amount));
        let nanos = match (name, after_name, bare_unit) {
            ([], [], Some(bare_unit)) if first => tri!(unit(bare_unit.as_bytes())),
            ([], [], None) if first && amount.is_zero() => 1,
            ([], [], _) => return Err(Reason::Stated("the number needs a unit, as in 30s")),
            ([], _, _) => return Err(Reason::Malformed),
            _ => tri!(unit(name)),
        };
        total = tri!(multiply_add(total, 1, tri!(amount.times(nanos))));
        (rest, first) = (trim_start(after_name), false);
        if rest.is_empty() {
            return Ok(Number::new(negative, total));
        }
    }
}
