//! An HTTPS service with logins that keeps running while its keys and certificates rotate.

mod app;
mod auth;
mod config;
mod notices;
mod reloads;
mod routes;
mod startup;
mod tls;

use std::process::ExitCode;
use std::sync::Arc;

use envcfg::Loader;

use crate::app::App;
use crate::auth::{Sqlite, StoreError, password};
use crate::config::Config;
use crate::notices::Notices;

/// From `sysexits.h`. A supervisor can tell from it that a restart will not help.
const EXIT_BAD_CONFIG: u8 = 78;

#[derive(Debug, thiserror::Error)]
enum StartError {
    #[error(transparent)]
    Config(#[from] envcfg::Error),
    #[error(transparent)]
    Machine(#[from] startup::Obstacles),
    #[error("give the password on standard input")]
    NoPassword,
    #[error("cannot hash the password: {0}")]
    Hash(#[from] password::HashError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("cannot serve the certificate: {0}")]
    Tls(#[from] tls::TlsError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

#[tokio::main]
async fn main() -> ExitCode {
    let Err(error) = serve().await else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    match error {
        StartError::Config(_) | StartError::Machine(_) => ExitCode::from(EXIT_BAD_CONFIG),
        _ => ExitCode::FAILURE,
    }
}

async fn serve() -> Result<(), StartError> {
    let loader = Loader::standard();
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let is_check = arguments.starts_with(&["env".into(), "check".into()]);
    if is_check
        && !arguments.iter().any(|word| word.starts_with("--manifest"))
        && let Ok(config) = loader.load()
    {
        startup::check(&config)?;
    }
    envcfg::cli::exit_if_env_command::<Config>(&loader);
    if std::env::args().nth(1).as_deref() == Some("hash") {
        let password = std::io::stdin().lines().next().ok_or(StartError::NoPassword)??;
        println!("{}", password::hash(&password)?);
        return Ok(());
    }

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
    let listener = std::net::TcpListener::bind(at_start.listen)?;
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
    Ok(())
}
