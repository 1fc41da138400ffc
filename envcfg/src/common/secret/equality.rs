//! Comparison whose time does not tell where two secrets differ.

use subtle::{Choice, ConstantTimeEq};

/// The contents of a [`Secret`](super::Secret) that can be compared. Lengths are not hidden.
pub trait SecretEq {
    fn secret_eq(&self, other: &Self) -> Choice;
}

macro_rules! compare_as {
    ($($ty:ty),+ => |$value:ident| $comparable:expr) => {$(
        impl SecretEq for $ty {
            #[inline]
            fn secret_eq(&self, other: &Self) -> Choice {
                let [left, right] = [self, other].map(|$value| $comparable);
                left.ct_eq(&right)
            }
        }
    )+};
}

compare_as!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize => |number| *number);
compare_as!(f32, f64 => |number| number.to_bits());
compare_as!(bool, char => |value| u32::from(*value));
compare_as!(String, Box<str> => |text| text.as_bytes());

impl<T: SecretEq> SecretEq for [T] {
    fn secret_eq(&self, other: &Self) -> Choice {
        let same_length = Choice::from(u8::from(self.len() == other.len()));
        self.iter().zip(other).fold(same_length, |equal, (a, b)| equal & a.secret_eq(b))
    }
}

impl<T: SecretEq> SecretEq for Vec<T> {
    fn secret_eq(&self, other: &Self) -> Choice {
        self.as_slice().secret_eq(other)
    }
}

impl<T: SecretEq, const N: usize> SecretEq for [T; N] {
    fn secret_eq(&self, other: &Self) -> Choice {
        self.as_slice().secret_eq(other)
    }
}

impl<T: SecretEq> SecretEq for Option<T> {
    fn secret_eq(&self, other: &Self) -> Choice {
        self.as_slice().secret_eq(other.as_slice())
    }
}
