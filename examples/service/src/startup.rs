//! What this machine must offer for the service to start.
//!
//! It is no validator of `Config`, as those also run on each reload and on manifests. A certificate
//! that is half rotated must not hold up a new signing key, and CI does not have production's files.

use std::net::TcpListener;

use crate::auth::Sqlite;
use crate::config::Config;
use crate::tls;

/// Each is a variable's name and what is wrong with the thing that it names.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.join("\n"))]
pub struct Obstacles(Vec<String>);

/// It changes nothing, as the service may be running.
pub fn check(config: &Config) -> Result<(), Obstacles> {
    let mut obstacles = Vec::new();
    // Any port will do, since a running service holds its own.
    if let Err(error) = TcpListener::bind((config.listen.ip(), 0)) {
        obstacles.push(format!("SERVICE_LISTEN: cannot listen on {}: {error}", config.listen));
    }
    if let Some(Err(error)) = config.certificate.as_ref().map(tls::check_files) {
        obstacles.push(format!("SERVICE_CERTIFICATE: {error}"));
    }
    if let Some(acme) = config.acme.as_ref().filter(|_| config.uses_acme())
        && let Err(error) = tls::check_cache_folder(&acme.cache)
    {
        obstacles.push(format!("SERVICE_ACME_CACHE: cannot write in {}: {error}", acme.cache.display()));
    }
    if let Err(error) = Sqlite::check(&config.auth) {
        obstacles.push(format!("HWSAUTH_DATABASE_PATH: {error}"));
    }
    if obstacles.is_empty() { Ok(()) } else { Err(Obstacles(obstacles)) }
}
