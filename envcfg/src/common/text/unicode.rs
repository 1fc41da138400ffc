//! Byte-order marks and UTF-16.

use crate::common::list::CollectVec;

pub(crate) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Utf16 {
    LittleEndian,
    BigEndian,
}

impl Utf16 {
    /// The byte order that a leading mark gives, and the bytes after the mark.
    pub(crate) fn by_mark(bytes: &[u8]) -> Option<(Self, &[u8])> {
        match bytes {
            [0xFF, 0xFE, rest @ ..] => Some((Self::LittleEndian, rest)),
            [0xFE, 0xFF, rest @ ..] => Some((Self::BigEndian, rest)),
            _ => None,
        }
    }

    /// The characters of `bytes`, with `None` for half a pair or an odd last byte.
    pub(crate) fn decode(self, bytes: &[u8]) -> impl Iterator<Item = Option<char>> {
        let units = bytes.chunks(2).map(move |pair| match (pair, self) {
            (&[low, high], Self::LittleEndian) | (&[high, low], Self::BigEndian) => {
                u16::from_le_bytes([low, high])
            }
            _ => 0xD800,
        });
        char::decode_utf16(units).map(Result::ok)
    }

    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let to_bytes = match self {
            Self::LittleEndian => u16::to_le_bytes,
            Self::BigEndian => u16::to_be_bytes,
        };
        text.encode_utf16().flat_map(to_bytes).collect_vec()
    }
}
