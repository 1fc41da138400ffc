//! The certificate: from files that may rotate, or by ACME.

mod alpn;
mod cache;
mod config;
mod disk;
mod dns;

use std::sync::Arc;

use axum_server::tls_rustls::RustlsConfig;
use rustls::crypto::aws_lc_rs::default_provider;
use rustls::{ClientConfig, ServerConfig};

use crate::app::App;
use crate::config::Config;
pub use cache::check_cache_folder;
pub use config::{Acme, Provider, is_loopback};
use config::{DnsAccount, DnsRequest};

#[derive(Debug, thiserror::Error)]
pub enum TlsError {
    #[error("its files have {0}")]
    Files(#[from] envcfg::Error),
    #[error("an `auto` certificate needs a name in HWSAUTH_TRUSTED_HOST")]
    NoDomain,
    #[error("a certificate by ACME needs SERVICE_ACME_DIRECTORY")]
    NoDirectory,
    #[error("cannot set up TLS: {0}")]
    Rustls(#[from] rustls::Error),
    #[error(transparent)]
    Cache(#[from] cache::CacheError),
    #[error(transparent)]
    Dns(#[from] dns::ApiError),
    #[error("cannot listen for SIGHUP: {0}")]
    Signal(#[from] std::io::Error),
}

/// Reads the files that `provider` names, as `server_config` will.
pub fn check_files(provider: &Provider) -> Result<(), TlsError> {
    match provider {
        Provider::Disk { cert, key } => disk::check(cert, key),
        Provider::Dns(DnsRequest { account: DnsAccount::CloudDns { credentials, .. }, .. }) => {
            Ok(dns::ServiceAccount::read(credentials).map(drop)?)
        }
        Provider::Dns(_) | Provider::Auto => Ok(()),
    }
}

/// `None` for plain HTTP.
pub fn server_config(config: &Config, app: &Arc<App>) -> Result<Option<RustlsConfig>, TlsError> {
    let Some(provider) = &config.certificate else { return Ok(None) };
    // For the HTTP clients: two providers are compiled in, so rustls will not choose. It fails if one is chosen already.
    drop(default_provider().install_default());
    let acme = config.acme.as_ref().ok_or(TlsError::NoDirectory);
    let mut protocols = vec![b"http/1.1".to_vec()];
    let resolver = match provider {
        Provider::Disk { cert, key } => disk::resolver(cert, key, app)?,
        Provider::Auto => {
            protocols.push(rustls_acme::acme::ACME_TLS_ALPN_NAME.to_vec());
            alpn::resolver(config.auth.domain().ok_or(TlsError::NoDomain)?, acme?)?
        }
        Provider::Dns(request) => dns::resolver(request, acme?, app)?,
    };
    let server = ServerConfig::builder_with_provider(Arc::new(default_provider()))
        .with_safe_default_protocol_versions()?;
    let mut server = server.with_no_client_auth().with_cert_resolver(resolver);
    server.alpn_protocols = protocols;
    Ok(Some(RustlsConfig::from_config(Arc::new(server))))
}

/// How to reach the authority, if it has roots of its own.
fn private_authority(acme: &Acme) -> Result<Option<ClientConfig>, rustls::Error> {
    let Some(roots) = &acme.roots else { return Ok(None) };
    let store = config::root_store(roots)?;
    let client = ClientConfig::builder_with_provider(Arc::new(default_provider()))
        .with_safe_default_protocol_versions()?;
    Ok(Some(client.with_root_certificates(store).with_no_client_auth()))
}
