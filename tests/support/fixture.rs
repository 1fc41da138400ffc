//! The realistic service, started by tests as a real process. Its first argument picks how it loads.

#[path = "../../examples/realistic/config.rs"]
mod config;

use config::Config;
use envcfg::{FromEnv, Loader};

fn main() -> Result<(), envcfg::Error> {
    let is_strict = std::env::var_os("FIXTURE_STRICT").is_some();
    envcfg::cli::exit_if_env_command::<Config>(&if is_strict {
        Loader::production()
    } else if std::env::var_os("FIXTURE_FILE").is_some() {
        Loader::new().file_from_var("APP_CONFIG", "orders.yaml").env()
    } else {
        Loader::standard()
    });
    let config = match std::env::args().nth(1).as_deref() {
        Some("or-exit") => Config::from_env_or_exit(),
        Some("load-or-exit") => Loader::standard().load_or_exit(),
        Some("standard") => Loader::standard().load()?,
        Some("parents") => Loader::standard().search_parents().load()?,
        Some("production") => Loader::production().load()?,
        Some("dotenv") => envcfg::dotenv().and_then(|()| Config::from_env())?,
        _ => Config::from_env()?,
    };
    println!("{config:?}");
    Ok(())
}
