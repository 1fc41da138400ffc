//! An HTTPS service with logins that keeps running while its keys and certificates rotate.

mod app;
mod auth;
mod config;
mod notices;
mod reloads;
mod routes;
mod startup;
mod tls;

use std::ffi::OsString;
use std::net::{SocketAddr, TcpListener};
use std::process::ExitCode;
use std::sync::Arc;

use envcfg::Loader;

use crate::app::App;
use crate::auth::{Sqlite, StoreError, password};
use crate::config::Config;
use crate::notices::Notices;

const USAGE: &str = "\
Usage: service [<command>]

  (none)      serve, with the settings in .env and the environment
  hash        print the hash of the password on standard input
  env help    describe every setting
  env check   say whether the service can start here
  env         list the other commands about settings";

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{USAGE}")]
    Usage,
    #[error(transparent)]
    Config(#[from] envcfg::Error),
    #[error(transparent)]
    Machine(#[from] startup::Obstacles),
    #[error("give the password on standard input; it may not be blank")]
    NoPassword,
    #[error("cannot hash the password: {0}")]
    Hash(#[from] password::HashError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("cannot listen on {0}: {1}")]
    Listen(SocketAddr, std::io::Error),
    #[error("cannot serve the certificate: {0}")]
    Tls(#[from] tls::TlsError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Failure {
    /// From `sysexits.h`. A supervisor can tell from 78 that a restart will not help.
    fn status(&self) -> ExitCode {
        match self {
            Self::Usage => 64.into(),
            Self::Config(_) | Self::Machine(_) => 78.into(),
            _ => ExitCode::FAILURE,
        }
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    let loader = Loader::standard();
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(|word| word.to_str().unwrap_or_default()).collect();
    let outcome = match words[..] {
        [] => serve(&loader).await,
        ["hash"] => print_hash(),
        ["env", ..] => env_command(&loader, &arguments[1..]),
        ["--help" | "-h" | "help"] | ["hash", "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(ExitCode::SUCCESS)
        }
        _ => Err(Failure::Usage),
    };
    outcome.unwrap_or_else(|failure| {
        eprintln!("{failure}");
        failure.status()
    })
}

fn print_hash() -> Result<ExitCode, Failure> {
    let password = std::io::stdin().lines().next().transpose()?.unwrap_or_default();
    if password.trim().is_empty() {
        return Err(Failure::NoPassword);
    }
    println!("{}", password::hash(&password)?);
    Ok(ExitCode::SUCCESS)
}

/// envcfg's commands. A check of this machine, and not of a manifest, also tries what the settings name.
fn env_command(loader: &Loader, arguments: &[OsString]) -> Result<ExitCode, Failure> {
    let is_check = arguments.first().is_some_and(|word| word == "check");
    let has_manifest = arguments.iter().any(|word| word.to_string_lossy().starts_with("--manifest"));
    if is_check
        && !has_manifest
        && let Ok(config) = loader.load()
    {
        startup::check(&config)?;
    }
    Ok(envcfg::cli::run::<Config>(loader, arguments))
}

async fn serve(loader: &Loader) -> Result<ExitCode, Failure> {
    let settings = loader.watch::<Config>()?;
    let at_start = settings.current();
    startup::check(&at_start)?;
    let database = Arc::new(Sqlite::open(&at_start.auth)?);
    let app = Arc::new(App {
        settings,
        users: database.clone(),
        revocations: database,
        notices: Notices::default(),
        stamp_at_start: at_start.stamp(),
    });
    reloads::follow("settings", &app.settings, &app)?;
    let listener =
        TcpListener::bind(at_start.listen).map_err(|error| Failure::Listen(at_start.listen, error))?;
    listener.set_nonblocking(true)?;
    let tls = tls::server_config(&at_start, &app)?;
    // Or its secrets would outlive their rotation.
    drop(at_start);

    eprintln!("listening on {}", listener.local_addr()?);
    let routes = routes::router(app).into_make_service();
    match tls {
        Some(tls) => axum_server::from_tcp_rustls(listener, tls)?.serve(routes).await?,
        None => axum_server::from_tcp(listener)?.serve(routes).await?,
    }
    Ok(ExitCode::SUCCESS)
}
