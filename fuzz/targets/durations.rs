#![no_main]

use std::time::Duration;

#[derive(Debug, PartialEq, envcfg::FromEnv, envcfg::ToEnv)]
struct Durations {
    plain: Option<Duration>,
    #[env(unit = "w")]
    weeks: Option<Duration>,
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    envcfg_fuzz::round_trip::<Durations>(&[("PLAIN", text)]);
    envcfg_fuzz::round_trip::<Durations>(&[("WEEKS", text)]);
});
