//! Base64 and hex, in constant time and into wiped buffers.

use base64ct::{Base64, Base64Unpadded, Base64UrlUnpadded, Encoding as _};

use crate::common::secret::Buffer;
use crate::common::text::trim;
use crate::value::grammar::Reason;

/// Pointers rather than an enum, so that only the programs that name an encoding link it.
pub struct Encoding {
    pub(crate) name: &'static str,
    pub(crate) decode: fn(&[u8]) -> Result<Buffer, Reason>,
    pub(crate) encode: fn(&[u8]) -> Buffer,
}

pub const BASE64: &Encoding = &Encoding { name: "base64", decode: decode_base64, encode: encode_base64 };
pub const HEX: &Encoding = &Encoding { name: "hex", decode: decode_hex, encode: encode_hex };

/// `base64` and `xxd` wrap their output, so white space is skipped anywhere.
fn without_space(text: &[u8]) -> Buffer {
    let mut compact = Buffer::with_capacity(text.len());
    trim(text).iter().filter(|byte| !byte.is_ascii_whitespace()).for_each(|&byte| compact.push(byte));
    compact
}

/// Either alphabet, with or without padding.
fn decode_base64(text: &[u8]) -> Result<Buffer, Reason> {
    let text = without_space(text);
    let digits = match &*text {
        [digits @ .., b'=', b'='] | [digits @ .., b'='] if text.len() % 4 == 0 => digits,
        digits => digits,
    };
    let mut decoded = Buffer::zeroed(digits.len());
    let len = Base64Unpadded::decode(digits, &mut decoded)
        .map(<[u8]>::len)
        .or_else(|_| Base64UrlUnpadded::decode(digits, &mut decoded).map(<[u8]>::len))
        .map_err(|_| Reason::Stated("the value is not valid base64"))?;
    decoded.truncate(len);
    Ok(decoded)
}

fn decode_hex(text: &[u8]) -> Result<Buffer, Reason> {
    let text = without_space(text);
    let digits = text.strip_prefix(b"0x").unwrap_or(&text);
    let mut decoded = Buffer::zeroed(digits.len() / 2);
    base16ct::mixed::decode(digits, &mut decoded)
        .map_err(|_| Reason::Stated("the value is not pairs of hex digits"))?;
    Ok(decoded)
}

// The encoders fail only on a buffer that is too short.

fn encode_base64(bytes: &[u8]) -> Buffer {
    let mut encoded = Buffer::zeroed(Base64::encoded_len(bytes));
    let _ = Base64::encode(bytes, &mut encoded);
    encoded
}

fn encode_hex(bytes: &[u8]) -> Buffer {
    let mut encoded = Buffer::zeroed(bytes.len() * 2);
    let _ = base16ct::lower::encode(bytes, &mut encoded);
    encoded
}
