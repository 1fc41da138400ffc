//! Integers, floats, booleans and durations.

use std::num::NonZero;
use std::str::FromStr;
use std::time::Duration;

use crate::common::secret::Buffer;
use crate::value::grammar::duration::{self, SECOND};
use crate::value::grammar::number::{IntegerType, Number};
use crate::value::grammar::{Reason, float, word};
use crate::value::input::utf8;
use crate::value::{Input, Leaf, ParseErrors, Type};

/// One copy serves every integer type. Bounds are Rust's numbers, whatever the field's `radix`.
pub(super) fn read_integer(input: &Input<'_>, integer: IntegerType) -> Result<u128, ParseErrors> {
    input.token(|text| {
        let number = integer.parse(text, input.rules.radix)?;
        input.rules.check_number(number, &|bound| integer.parse(bound, None)).map(Number::bits)
    })
}

/// Up to 18 decimal digits, which is nearly every number and cannot overflow.
fn plain_integer(text: &[u8]) -> Option<i64> {
    let (sign, digits) = if let [b'-', digits @ ..] = text { (-1, digits) } else { (1, text) };
    let push = |value: i64, digit: &u8| digit.is_ascii_digit().then(|| value * 10 + i64::from(digit - b'0'));
    if matches!(digits.len(), 1..=18) {
        digits.iter().try_fold(0, push).map(|value| sign * value)
    } else {
        None
    }
}

macro_rules! integers {
    ($($ty:ty),+) => {$(
        const _: () = {
            const PLAIN: IntegerType = IntegerType { bits: <$ty>::BITS, signed: <$ty>::MIN != 0, nonzero: false };
            const NONZERO: IntegerType = IntegerType { nonzero: true, ..PLAIN };
            const LEAF: Leaf = if PLAIN.bits == 8 && !PLAIN.signed { Leaf::Byte } else { Leaf::Integer(PLAIN) };

            built_in!($ty, Type::of(LEAF), |input| Ok(read_integer(&input, PLAIN)? as $ty), |text| plain_integer(&text)?.try_into().ok());
            built_in!(NonZero<$ty>, Type::of(Leaf::Integer(NONZERO)), |input| {
                Ok(Self::new(read_integer(&input, NONZERO)? as $ty).ok_or(Reason::OUT_OF_RANGE)?)
            });
        };
    )+};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

fn parse_float<T: FromStr + Copy + Into<f64>>(text: &[u8]) -> Result<T, Reason> {
    let parse = |text: &[u8]| utf8(text)?.parse::<T>().map_err(|_| Reason::Malformed);
    let value = parse(text).or_else(|_| {
        float::scan(text)?;
        let mut digits = Buffer::with_capacity(text.len());
        text.iter().filter(|&&byte| byte != b'_').for_each(|&byte| digits.push(byte));
        parse(&digits)
    })?;
    if value.into().is_finite() { Ok(value) } else { Err(float::NOT_FINITE) }
}

fn read_float<T: FromStr + Copy + PartialOrd + Into<f64>>(input: &Input<'_>) -> Result<T, ParseErrors> {
    input.token(|text| match (parse_float(text)?, input.rules.has_bounds()) {
        (value, true) => input.rules.check_bounds(value, &parse_float, |a, b| a < b),
        (value, false) => Ok(value),
    })
}

built_in!(f32, Type::of(Leaf::Float { single: true }), |input| read_float(&input));
built_in!(f64, Type::of(Leaf::Float { single: false }), |input| read_float(&input), |text| parse_float(
    &text
)
.ok());
built_in!(bool, Type::of(Leaf::Bool), |input| input.token(word::boolean), |text| match &*text {
    b"true" => Some(true),
    b"false" => Some(false),
    other => word::boolean(other).ok(),
});

built_in!(
    Duration,
    Type::of(Leaf::Duration),
    |input| {
        let parse = |text: &[u8]| duration::unsigned(text, input.rules.unit);
        input.token(|text| input.rules.check_number(parse(text)?, &parse)).map(to_duration)
    },
    |text| duration::unsigned(&text, None).map(to_duration).ok()
);

fn to_duration(Number { magnitude: nanos, .. }: Number) -> Duration {
    Duration::new((nanos / u128::from(SECOND)) as u64, (nanos % u128::from(SECOND)) as u32)
}
