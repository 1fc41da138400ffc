fn number(_: &str) -> Result<u8, String> {
    Ok(1)
}

fn check(_: &str) -> Result<(), String> {
    Ok(())
}

#[derive(envcfg::FromEnv)]
struct Config {
    #[env(validate = check)]
    b: u8,
    #[env(required_if = b)]
    c: Option<u8>,
}

#[derive(envcfg::FromEnv)]
struct Parsed {
    #[env(parse_with = number)]
    a: String,
}

fn main() {}
