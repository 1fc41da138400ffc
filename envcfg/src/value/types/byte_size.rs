use std::fmt;

use crate::value::grammar::size;
use crate::value::{Leaf, Type};

/// A number of bytes, written as `1500`, `10MB`, `512KiB` or Kubernetes' `512Mi`.
///
/// It displays exactly, in the largest unit that divides it.
///
/// ```
/// let size: envcfg::ByteSize = "1.5 KiB".parse()?;
/// assert_eq!(size.get(), 1536);
/// assert_eq!(envcfg::ByteSize::new(2 << 20).to_string(), "2MiB");
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSize(u64);

impl ByteSize {
    /// A size of `bytes`.
    pub const fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    /// The number of bytes.
    pub const fn get(self) -> u64 {
        self.0
    }
}

impl From<u64> for ByteSize {
    fn from(bytes: u64) -> Self {
        Self(bytes)
    }
}

impl From<ByteSize> for u64 {
    fn from(size: ByteSize) -> Self {
        size.0
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            [("kB", "KiB"), ("MB", "MiB"), ("GB", "GiB"), ("TB", "TiB"), ("PB", "PiB"), ("EB", "EiB")];
        let units = (1..).zip(names).flat_map(|(power, (decimal, binary))| {
            [(1000_u64.pow(power), decimal), (1024_u64.pow(power), binary)]
        });
        let (unit, name) =
            units.filter(|&(unit, _)| self.0 >= unit && self.0 % unit == 0).last().unwrap_or((1, "B"));
        write!(f, "{}{name}", self.0 / unit)
    }
}

built_in!(ByteSize, Type::of(Leaf::ByteSize), |input| {
    let bytes = input.token(|text| input.rules.check_number(size::parse(text)?, &size::parse))?;
    Ok(Self(bytes.magnitude as u64))
});
