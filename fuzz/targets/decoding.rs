//! Any bytes decode or are refused, and a text means the same in every encoding and line end.
#![no_main]

use envcfg::Format;
use envcfg_fuzz::{exercise, read, values};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise(Format::Dotenv, bytes);
    let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(['\r', '\0'])) else { return };
    let outcome = |bytes: &[u8]| read(Format::Dotenv, bytes).map(|env| values(&env));
    let saved = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(outcome(saved.as_bytes()), outcome(bytes));
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(outcome(&saved.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()), outcome(bytes));
    }
});
