//! Sizes, and the other numbers and addresses.
#![no_main]

use std::net::SocketAddr;

use envcfg::FromEnv;

#[derive(Debug, PartialEq, FromEnv, envcfg::ToEnv)]
struct Numbers {
    size: Option<envcfg::ByteSize>,
    integer: Option<i128>,
    float: Option<f64>,
    socket: Option<SocketAddr>,
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for name in ["SIZE", "INTEGER", "FLOAT"] {
        envcfg_fuzz::round_trip::<Numbers>(&[(name, text)]);
    }
    if !text.contains(char::is_whitespace) {
        assert_eq!(
            Numbers::from_vars([("SOCKET", text)]).ok().and_then(|numbers| numbers.socket),
            text.parse().ok()
        );
    }
});
