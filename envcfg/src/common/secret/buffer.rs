use std::ops::{Deref, DerefMut};
use std::{fmt, io, mem};

use zeroize::{Zeroize, zeroize_bytes};

/// Bytes that are wiped before they are freed or moved to a larger allocation.
///
/// Every value passes through one, because whether it is secret is often known only later.
/// Spare capacity never holds data.
#[derive(Default, Clone)]
pub struct Buffer(Vec<u8>);

impl Buffer {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    pub(crate) fn copy_of(bytes: &[u8]) -> Self {
        Self(bytes.to_vec())
    }

    pub(crate) fn zeroed(len: usize) -> Self {
        Self(vec![0; len])
    }

    /// What `value` displays.
    pub(crate) fn display(value: &dyn fmt::Display) -> Self {
        let mut buffer = Self::default();
        let _ = fmt::Write::write_fmt(&mut buffer, format_args!("{value}"));
        buffer
    }

    #[inline]
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.reserve(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    #[inline]
    pub(crate) fn push(&mut self, byte: u8) {
        self.reserve(1);
        self.0.push(byte);
    }

    pub(crate) fn push_char(&mut self, c: char) {
        self.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    #[inline]
    pub(crate) fn reserve(&mut self, additional: usize) {
        if self.0.capacity() - self.0.len() < additional {
            self.grow(additional);
        }
    }

    #[cold]
    fn grow(&mut self, additional: usize) {
        let capacity = (self.0.len() + additional).max(self.0.capacity() * 2).max(32);
        let mut larger = Self::with_capacity(capacity);
        larger.0.extend_from_slice(self);
        *self = larger;
    }

    /// Adds zeros, to be written over.
    pub(crate) fn pad_to(&mut self, len: usize) {
        self.reserve(len - self.0.len());
        self.0.resize(len, 0);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        zeroize_bytes(&mut self.0[len..]);
        self.0.truncate(len);
    }

    /// Hands the bytes, and the duty to wipe them, to the caller.
    #[inline]
    pub(crate) fn release(&mut self) -> Vec<u8> {
        mem::take(&mut self.0)
    }

    /// The text of a buffer that was filled from strings.
    pub(crate) fn as_str(&self) -> &str {
        std::str::from_utf8(self).unwrap_or_default()
    }
}

impl From<Vec<u8>> for Buffer {
    #[inline]
    fn from(mut bytes: Vec<u8>) -> Self {
        if bytes.len() < bytes.capacity() {
            bytes.spare_capacity_mut().zeroize();
        }
        Self(bytes)
    }
}

impl From<String> for Buffer {
    fn from(text: String) -> Self {
        text.into_bytes().into()
    }
}

impl From<std::ffi::OsString> for Buffer {
    #[inline]
    fn from(text: std::ffi::OsString) -> Self {
        // Only the environment gives these, and it has never written past their length.
        Self(text.into_encoded_bytes())
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl fmt::Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.extend(text.as_bytes());
        Ok(())
    }
}

impl io::Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        if !self.0.is_empty() {
            zeroize_bytes(&mut self.0);
        }
    }
}

/// Like `Cow<[u8]>`, but the owned form is wiped.
pub enum Bytes<'a> {
    Borrowed(&'a [u8]),
    Owned(Buffer),
}

impl<'a> Bytes<'a> {
    /// As a file's key. Those are printed, so they need no wiping.
    pub(crate) fn into_key(self) -> std::borrow::Cow<'a, str> {
        match self {
            Self::Borrowed(bytes) => String::from_utf8_lossy(bytes),
            Self::Owned(buffer) => String::from_utf8_lossy(&buffer).into_owned().into(),
        }
    }

    /// Moves an owned buffer out, and copies a borrowed one.
    #[inline]
    pub(crate) fn take(&mut self) -> Vec<u8> {
        match self {
            Self::Borrowed(bytes) => bytes.to_vec(),
            Self::Owned(buffer) => buffer.release(),
        }
    }
}

impl<'a> From<std::borrow::Cow<'a, str>> for Bytes<'a> {
    fn from(text: std::borrow::Cow<'a, str>) -> Self {
        match text {
            std::borrow::Cow::Borrowed(text) => Self::Borrowed(text.as_bytes()),
            std::borrow::Cow::Owned(text) => Self::Owned(text.into()),
        }
    }
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Owned(buffer) => buffer,
        }
    }
}
