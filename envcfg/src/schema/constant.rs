//! A constant in an attribute, as the text that a literal would have been.
//!
//! A constant cannot call a trait's method, so its type is found by method look-up in a closure, as
//! in `value::dispatch`, and then has an inherent `const fn`.

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZero;
use std::time::Duration;

use crate::common::text::ConstText;
use crate::value::grammar::number::Number;
use crate::{ByteSize, Port};

type Short = ConstText<48>;

#[derive(Clone, Copy)]
pub enum Constant {
    Text(&'static str),
    /// A number, a duration, a size or the like.
    Spelled(Short),
    Unknown,
}

impl Constant {
    #[track_caller]
    pub const fn as_str(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Spelled(text) => text.as_str(),
            Self::Unknown => panic!(
                "this must be a `&str`, a number, a `Duration` or a `ByteSize`; write it as text in quotes"
            ),
        }
    }
}

/// A name from its prefix and its own part, of which one or both are constants.
#[track_caller]
pub const fn join_name(mut parts: &[&str]) -> ConstText<160> {
    let mut name = ConstText::new("");
    while let [part, rest @ ..] = parts {
        assert!(
            name.as_str().len() + part.len() <= 160,
            "a name that has a constant in it may have 160 bytes"
        );
        (name, parts) = (name.and(part), rest);
    }
    name
}

pub struct ProbeConstant<'a, T>(pub &'a T);

/// The outcomes of the look-up.
pub struct Known<T>(PhantomData<T>);
pub struct Unknown;

pub trait PickKnown<T> {
    fn pick_constant(&self) -> Known<T> {
        Known(PhantomData)
    }
}

pub trait PickUnknown {
    fn pick_constant(&self) -> Unknown {
        Unknown
    }
}

impl<T> PickUnknown for &ProbeConstant<'_, T> {}

pub trait Picked {
    const NEW: Self;
}

impl<T> Picked for Known<T> {
    const NEW: Self = Self(PhantomData);
}

impl Picked for Unknown {
    const NEW: Self = Self;
}

/// What `pick` would give.
pub const fn kind_of<P: Picked>(pick: fn() -> P) -> P {
    let _ = pick;
    P::NEW
}

impl Unknown {
    pub const fn spell<T>(self, _: ManuallyDrop<T>) -> Constant {
        Constant::Unknown
    }

    #[track_caller]
    pub const fn spell_all<T>(self, _: &T) -> Choices {
        panic!("`one_of` takes a constant list of `&str` or of numbers; write `one_of = [\"a\", \"b\"]`")
    }
}

const MOST_CHOICES: usize = 128;

/// The items of a constant list, and how many there are.
pub struct Choices<T = Constant>([T; MOST_CHOICES], usize);

impl Choices {
    pub const fn texts(&self) -> Choices<&str> {
        let mut texts = Choices([""; MOST_CHOICES], 0);
        while texts.1 < self.1 {
            texts.0[texts.1] = self.0[texts.1].as_str();
            texts.1 += 1;
        }
        texts
    }
}

impl<'a> Choices<&'a str> {
    pub const fn as_slice(&self) -> &[&'a str] {
        self.0.split_at(self.1).0
    }
}

macro_rules! known {
    ($($($ty:ty),+ => |$value:ident| $constant:expr;)+) => {$($(
        impl PickKnown<$ty> for ProbeConstant<'_, $ty> {}
        impl<'a> PickKnown<&'a [$ty]> for ProbeConstant<'_, &'a [$ty]> {}

        impl Known<$ty> {
            pub const fn spell(self, value: ManuallyDrop<$ty>) -> Constant {
                let $value = ManuallyDrop::into_inner(value);
                $constant
            }
        }

        impl Known<&[$ty]> {
            pub const fn spell(self, _: ManuallyDrop<&[$ty]>) -> Constant {
                Constant::Unknown
            }

            #[track_caller]
            pub const fn spell_all(self, values: &&[$ty]) -> Choices {
                assert!(values.len() <= MOST_CHOICES, "a constant for `one_of` may have 128 items; use `validate`");
                let mut choices = Choices([Constant::Unknown; MOST_CHOICES], 0);
                while choices.1 < values.len() {
                    choices.0[choices.1] = Known::<$ty>::NEW.spell(ManuallyDrop::new(values[choices.1]));
                    choices.1 += 1;
                }
                choices
            }
        }
    )+)+};
}

known! {
    &'static str => |text| Constant::Text(text);
    bool => |value| Constant::Text(if value { "true" } else { "false" });
    char => |value| Constant::Spelled(Short::new(value.encode_utf8(&mut [0; 4])));
    u8, u16, u32, u64, u128, usize => |number| in_unit(number as u128, &[]);
    NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<usize>, Port => |number| in_unit(number.get() as u128, &[]);
    i8, i16, i32, i64, i128, isize => |number| Constant::Spelled(Short::new("").and_number(Number::new(number < 0, (number as i128).unsigned_abs())));
    f32 => |number| float(number as f64, f32::DIGITS);
    f64 => |number| float(number, f64::DIGITS);
    Duration => |duration| in_unit(duration.as_nanos(), &[(3_600_000_000_000, "h"), (60_000_000_000, "m"), (1_000_000_000, "s"), (1_000_000, "ms"), (1_000, "us"), (1, "ns")]);
    ByteSize => |size| in_unit(size.get() as u128, &[(1 << 30, "GiB"), (1_000_000_000, "GB"), (1 << 20, "MiB"), (1_000_000, "MB"), (1 << 10, "KiB"), (1_000, "kB"), (1, "B")]);
}

/// In the first of the `units` that divides it.
const fn in_unit(amount: u128, mut units: &[(u128, &str)]) -> Constant {
    while let [(size, name), smaller @ ..] = units {
        if amount % *size == 0 && (amount > 0 || smaller.is_empty()) {
            return Constant::Spelled(Short::new("").and_digits(amount / *size, 1).and(name));
        }
        units = smaller;
    }
    Constant::Spelled(Short::new("").and_digits(amount, 1))
}

/// Text that reads back as the same float. `digits` is how many decimal digits its type always keeps.
const fn float(number: f64, digits: u32) -> Constant {
    if !number.is_finite() {
        return Constant::Unknown;
    }
    let sign = Short::new(if number < 0.0 { "-" } else { "" });
    let size = number.abs();
    let mut decimals = 0;
    let mut scale = 1_u128;
    // One division of two exact numbers rounds as parsing does.
    while decimals <= 22 && size * (scale as f64) < 1e15 {
        let scaled = (size * scale as f64 + 0.5) as u128;
        let read = scaled as f64 / scale as f64;
        if read == size || digits == f32::DIGITS && read as f32 == size as f32 {
            return Constant::Spelled(
                sign.and_digits(scaled / scale, 1).and(".").and_digits(scaled % scale, decimals),
            );
        }
        (decimals, scale) = (decimals + 1, scale * 10);
    }
    // Otherwise, far more leading digits than any float has.
    let fraction = size.to_bits() & ((1 << 52) - 1);
    let exponent = (size.to_bits() >> 52) as i32;
    let (mut mantissa, mut twos) = if exponent == 0 {
        (fraction as u128, -1074)
    } else {
        ((fraction | 1 << 52) as u128, exponent - 1075)
    };
    let mut tens = 0_i32;
    while twos != 0 {
        (mantissa, twos, tens) =
            if twos > 0 { (mantissa * 2, twos - 1, tens) } else { (mantissa * 5, twos + 1, tens - 1) };
        if mantissa >= 10_u128.pow(25) {
            (mantissa, tens) = (mantissa / 10, tens + 1);
        }
    }
    Constant::Spelled(
        sign.and_digits(mantissa, 1).and("e").and_number(Number::new(tens < 0, tens.unsigned_abs() as u128)),
    )
}
