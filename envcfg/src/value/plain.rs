//! What a type's shortcut is given. See `EnvValue::read_plain`.

use std::ffi::OsString;
use std::ops::Deref;

/// Copying a value that was just written stalls the processor. So this holds only references, and the
/// functions that pass it on are always inlined.
pub enum Plain<'a> {
    /// A variable's value, which a `String` may take over.
    Set(&'a mut OsString),
    /// A default, or an item of a list.
    Borrowed(&'a [u8]),
}

impl Plain<'_> {
    /// `None` leaves the value as it was.
    #[inline(always)]
    pub(super) fn into_string(self) -> Option<String> {
        match self {
            Self::Set(value) => std::mem::take(value).into_string().map_err(|whole| *value = whole).ok(),
            Self::Borrowed(bytes) => std::str::from_utf8(bytes).ok().map(str::to_owned),
        }
    }
}

impl Deref for Plain<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Set(value) => value.as_encoded_bytes(),
            Self::Borrowed(bytes) => bytes,
        }
    }
}
