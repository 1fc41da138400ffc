//! The `env` commands under a clap subcommand.
//!
//! ```sh
//! cargo run --example with_clap -- env explain PORT
//! ```

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use envcfg::{FromEnv, Loader};

#[derive(FromEnv)]
struct Config {
    /// Port to listen on.
    #[env(default = 8080)]
    port: u16,
}

#[derive(Parser)]
enum Command {
    /// Start the server.
    Serve,
    /// Check, show or document the configuration.
    #[command(disable_help_flag = true)]
    Env {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
}

fn main() -> Result<ExitCode, envcfg::Error> {
    let loader = Loader::standard();
    match Command::parse() {
        Command::Env { arguments } => return Ok(envcfg::cli::run::<Config>(&loader, arguments)),
        Command::Serve => println!("would listen on port {}", loader.load::<Config>()?.port),
    }
    Ok(ExitCode::SUCCESS)
}
