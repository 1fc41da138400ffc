use std::ops::Deref;

const INLINE: usize = 94;

/// Two pieces of a variable's name, joined without allocating unless the result is very long.
pub(crate) enum Name<'a> {
    Whole(&'a str),
    Inline { bytes: [u8; INLINE], len: u8 },
    Long(String),
}

impl<'a> Name<'a> {
    #[inline]
    pub(crate) fn join(head: &'a str, tail: &'a str) -> Self {
        if head.is_empty() { Self::Whole(tail) } else { Self::copy(head, tail) }
    }

    pub(crate) fn copy(head: &str, tail: &str) -> Self {
        let len = head.len() + tail.len();
        if len > INLINE {
            return Self::Long(head.to_owned() + tail);
        }
        let mut bytes = [0; INLINE];
        bytes[..head.len()].copy_from_slice(head.as_bytes());
        bytes[head.len()..len].copy_from_slice(tail.as_bytes());
        Self::Inline { bytes, len: len as u8 }
    }
}

impl Deref for Name<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Whole(name) => name,
            // Two whole strings make a valid one.
            Self::Inline { bytes, len } => str::from_utf8(&bytes[..usize::from(*len)]).unwrap_or_default(),
            Self::Long(name) => name,
        }
    }
}
