struct Opaque;

#[derive(envcfg::FromEnv)]
struct Inner {}

#[derive(envcfg::FromEnv)]
struct Config {
    a: Opaque,
    b: Vec<Inner>,
    #[env(nested)]
    c: u8,
}

fn main() {}
