//! `format!` for constants.

/// Text of up to `N` bytes. What does not fit is left off.
#[derive(Clone, Copy)]
pub struct ConstText<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> ConstText<N> {
    pub(crate) const fn new(text: &str) -> Self {
        Self { bytes: [0; N], len: 0 }.and(text)
    }

    pub(crate) const fn and(mut self, text: &str) -> Self {
        let mut rest = if self.len + text.len() <= N { text.as_bytes() } else { &[] };
        while let [byte, after @ ..] = rest {
            self.bytes[self.len] = *byte;
            (self.len, rest) = (self.len + 1, after);
        }
        self
    }

    /// With leading zeros, if it has fewer digits than `least`.
    pub(crate) const fn and_digits(mut self, number: u128, least: u32) -> Self {
        if number >= 10 || least > 1 {
            self = self.and_digits(number / 10, least.saturating_sub(1));
        }
        self.and(["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"][(number % 10) as usize])
    }

    pub const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}
