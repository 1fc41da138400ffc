use std::ffi::OsStr;
use std::ops::Deref;

use super::{concat, os_str};

const INLINE: usize = 94;

/// Pieces of a variable's name, joined without allocating unless the result is very long.
pub(crate) enum Name<'a> {
    Whole(&'a str),
    Inline { bytes: [u8; INLINE], len: u8 },
    Long(String),
}

impl<'a> Name<'a> {
    #[inline]
    pub(crate) fn join(head: &'a str, tail: &'a str) -> Self {
        match (head, tail) {
            ("", whole) | (whole, "") => Self::Whole(whole),
            _ => Self::of(&[head, tail]),
        }
    }

    /// Copies the parts, so that the name borrows none of them.
    #[inline(never)]
    pub(crate) fn of(parts: &[&str]) -> Self {
        let mut bytes = [0; INLINE];
        match copy(parts, &mut bytes) {
            Some(len) => Self::Inline { bytes, len: len as u8 },
            None => Self::Long(concat(parts)),
        }
    }

    /// Joins the parts for the system, which needs no proof that they are UTF-8.
    #[inline]
    pub(crate) fn lend<T>(parts: &[&str], use_name: impl FnOnce(&OsStr) -> T) -> T {
        let mut bytes = [0; INLINE];
        match copy(parts, &mut bytes).and_then(|len| os_str(&bytes[..len])) {
            Some(name) => use_name(name),
            None => use_name(concat(parts).as_ref()),
        }
    }
}

/// The length of the parts together, if they fit.
#[inline]
fn copy(parts: &[&str], bytes: &mut [u8; INLINE]) -> Option<usize> {
    let mut len = 0;
    for part in parts {
        if !part.is_empty() {
            bytes.get_mut(len..len + part.len())?.copy_from_slice(part.as_bytes());
            len += part.len();
        }
    }
    Some(len)
}

impl Deref for Name<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Whole(name) => name,
            // Whole strings make a valid one.
            Self::Inline { bytes, len } => {
                std::str::from_utf8(&bytes[..usize::from(*len)]).unwrap_or_default()
            }
            Self::Long(name) => name,
        }
    }
}
