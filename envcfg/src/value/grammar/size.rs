//! Byte sizes: `10MB`, `512KiB` and Kubernetes' `512Mi` and `129e6`.

use super::Reason;
use super::number::{Decimal, IntegerType, Number};
use super::word::take_letters;
use crate::common::text::lowercase;
use crate::common::text::trim_start;

/// A count of bytes that fits a `u64`.
pub(crate) const fn parse(text: &[u8]) -> Result<Number, Reason> {
    let (amount, rest) = tri!(Decimal::take(text));
    let unit = match rest {
        [b'e' | b'E', b'+', digits @ ..] | [b'e' | b'E', digits @ ..]
            if matches!(digits, [b'0'..=b'9', ..]) =>
        {
            let power = tri!(IntegerType::BYTE.parse(digits, Some(10))).magnitude as u32;
            let Some(unit) = 10_u64.checked_pow(power) else { return Err(Reason::OUT_OF_RANGE) };
            unit
        }
        _ => match take_letters(trim_start(rest)) {
            (name, []) => tri!(unit(name)),
            _ => return Err(Reason::Malformed),
        },
    };
    let is_whole = amount.is_whole_in(unit);
    if !is_whole && unit == 1 {
        return Err(Reason::Stated("that is not a whole number of bytes"));
    }
    // Kubernetes rounds `1.1Gi` up.
    let bytes = tri!(amount.times(unit)).saturating_add(!is_whole as u128);
    if bytes > u64::MAX as u128 {
        return Err(Reason::OUT_OF_RANGE);
    }
    Ok(Number::new(false, bytes))
}

const fn unit(name: &[u8]) -> Result<u64, Reason> {
    const UNKNOWN: Reason = Reason::Stated("the units are B, kB to EB, and KiB to EiB");
    // Docker reads `512m` as 512 MiB, and Kubernetes as half a byte.
    if let b"m" | b"g" | b"t" | b"p" | b"e" = name {
        return Err(Reason::Stated("tools disagree on that unit; write it out, as in MB or MiB"));
    }
    let mut buffer = [0; 5];
    let (letter, base) = match lowercase(name, &mut buffer) {
        _ if name.is_empty() => return Ok(1),
        b"b" | b"byte" | b"bytes" => return Ok(1),
        [letter] | [letter, b'b'] => (*letter, 1000_u64),
        [letter, b'i'] | [letter, b'i', b'b'] => (*letter, 1024),
        _ => return Err(UNKNOWN),
    };
    Ok(base.pow(match letter {
        b'k' => 1,
        b'm' => 2,
        b'g' => 3,
        b't' => 4,
        b'p' => 5,
        b'e' => 6,
        _ => return Err(UNKNOWN),
    }))
}
