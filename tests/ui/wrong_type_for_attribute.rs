use std::time::Duration;

type Maybe<T> = Option<T>;

#[derive(envcfg::FromEnv)]
struct Inner {}

#[derive(envcfg::FromEnv)]
struct Config {
    #[env(required)]
    a: Maybe<u8>,
    #[env(required_if = a)]
    b: u8,
    #[env(secret = false)]
    c: envcfg::Secret<String>,
    #[env(allow_empty, relative, separator = ";", unit = "s", format = "%Y", schemes = ["https"], min_len = 1)]
    d: u8,
    #[env(radix = 16, min = 1)]
    e: String,
    #[env(unit = "fortnights")]
    f: Duration,
    #[env(min = "5m", max = "1s")]
    g: Duration,
    #[env(max = 300, one_of = ["x"])]
    h: u8,
    #[env(one_of = [true])]
    i: bool,
    #[env(nested, required, max_len = 1)]
    j: Option<Inner>,
    #[env(flatten, required_if = a)]
    k: Vec<Inner>,
    #[env(nested, enabled_by = "ON")]
    l: Inner,
    #[env(nested, required)]
    m: Option<Vec<Inner>>,
    #[env(nested, prefix = "USER")]
    n: std::collections::BTreeMap<String, String>,
}

fn main() {}
