//! A realistic configuration, with the `env` commands.
//!
//! ```sh
//! cargo run --example realistic -- env help
//! APP_PRIMARY_URL=postgres://app:pw@db/orders APP_UPSTREAMS_0_URL=http://a cargo run --example realistic
//! ```

mod config;

use envcfg::Loader;

fn main() -> Result<(), envcfg::Error> {
    let loader = Loader::standard().optional_file("orders.yaml");
    envcfg::cli::exit_if_env_command::<config::Config>(&loader);
    println!("{:#?}", loader.load::<config::Config>()?);
    Ok(())
}
