#[derive(envcfg::FromEnv)]
struct Inner {}

#[derive(envcfg::FromEnv, envcfg::ToEnv)]
#[env(tag = "KIND")]
struct Config {
    #[env(required, default = 1)]
    a: u8,
    #[env(required, default_with = u8::default)]
    a2: u8,
    #[env(default, default_with = u8::default)]
    b: u8,
    #[env(required_if = nobody, default = 1)]
    c: Option<u8>,
    #[env(json, parse_with = str::parse::<u8>)]
    d: u8,
    #[env(prefix = "E_")]
    e: u8,
    #[env(skip, default = 1, secret)]
    f: u8,
    #[env(nested, flatten, name = "G", trim)]
    g: Inner,
    #[env(flatten, prefix = "H_")]
    h: Inner,
    #[env(min_len = 2, max_len = 1, separator = "", encoding = "base32")]
    i: Vec<String>,
    #[env(radix = 37)]
    j: u8,
    #[env(radix = 8, default = 644)]
    k: u16,
}

fn main() {}
