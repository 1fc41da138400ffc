#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| envcfg_fuzz::exercise(envcfg::Format::Ini, bytes));
