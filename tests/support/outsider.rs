//! Built by `.ci/packages` against the packaged crates, with no features and no other dependency.

use envcfg::{Format, FromEnv, Loader, Secret};

#[derive(FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    port: u16,
    #[env(default = "none")]
    token: Secret<String>,
    #[cfg(feature = "json_attribute")]
    #[env(json)]
    rules: Vec<u8>,
}

fn main() {
    let config = Config::from_env().unwrap();
    assert_eq!((config.port, config.token.expose().as_str()), (9000, "none"));
    for (format, feature) in [(Format::Json, "`json`"), (Format::Yaml, "`yaml`"), (Format::Toml, "`toml`")] {
        assert!(Loader::new().text(format, "").read().unwrap_err().to_string().contains(feature));
    }
    println!("the packaged crates work");
}
