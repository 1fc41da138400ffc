//! `.env` text with references; and any text can be quoted and read back, or masked.
#![no_main]

use envcfg_fuzz::{Shapes, exercise, round_trip};

libfuzzer_sys::fuzz_target!(|text: &str| {
    exercise(envcfg::Format::Dotenv, text.as_bytes());
    round_trip::<Shapes>(&[("P_A", text)]);
    assert!(!envcfg::redact::value("A", text).contains(char::is_control));
});
