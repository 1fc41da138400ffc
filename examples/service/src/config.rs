//! The service's own settings.

use std::error::Error;
use std::net::SocketAddr;
use std::path::PathBuf;

use argon2::password_hash::phc::PasswordHash;
use envcfg::{CertificateChain, EnvValue, FromEnv, Secret, Url, Violations};

use crate::auth::AuthConfig;

#[derive(FromEnv)]
#[env(prefix = "SERVICE_", validate = Self::check)]
pub struct Config {
    /// Where to listen. Read at start only.
    #[env(default = "127.0.0.1:8080")]
    pub listen: SocketAddr,
    /// The one user who can log in.
    #[env(default = "admin")]
    pub user: String,
    /// The Argon2 hash of that user's password, from `service hash`.
    #[env(validate = is_hash)]
    pub password_hash: Secret<String>,
    /// Where the certificate comes from. Read at start only; the files of `disk` are followed.
    #[env(example = "disk:/etc/tls/cert.pem:/etc/tls/key.pem")]
    pub certificate: Option<Provider>,
    /// For the `auto` certificate. Read at start only.
    #[env(nested)]
    pub acme: Option<Acme>,
    #[env(flatten, no_prefix)]
    pub auth: AuthConfig,
}

fn is_hash(text: &str) -> Result<(), impl Error> {
    PasswordHash::new(text).map(drop)
}

impl Config {
    fn check(&self) -> Result<(), Violations> {
        let mut violations = Violations::new();
        match (&self.certificate, &self.acme) {
            (None, _) if self.auth.ssl => violations.add("certificate", "needed because HWSAUTH_SSL is true"),
            (Some(_), _) if !self.auth.ssl => {
                violations.add("certificate", "has no effect unless HWSAUTH_SSL is true")
            }
            (Some(Provider::Auto), None) => {
                violations.add("acme.directory", "needed for an `auto` certificate")
            }
            _ => {}
        }
        violations.into_result()
    }
}

pub enum Provider {
    Disk { cert: PathBuf, key: PathBuf },
    Auto,
}

impl EnvValue for Provider {
    const EXPECTED: Option<&str> = Some("auto, or disk:CERT:KEY with the paths of two PEM files");

    fn parse(text: &str) -> Result<Self, Box<dyn Error + Send + Sync>> {
        match text.split(':').collect::<Vec<_>>()[..] {
            ["auto"] => Ok(Self::Auto),
            ["disk", cert, key] if !cert.is_empty() && !key.is_empty() => {
                Ok(Self::Disk { cert: cert.into(), key: key.into() })
            }
            ["disk", ..] => Err("there must be two paths, with no colon in them".into()),
            _ => Err("the provider is not known".into()),
        }
    }
}

#[derive(FromEnv)]
pub struct Acme {
    /// The authority's directory. It has no default, so that no run contacts one by accident.
    #[env(schemes = ["https"])]
    pub directory: Url,
    /// The folder that keeps the account and the certificate between runs.
    #[env(default = "acme-cache")]
    pub cache: PathBuf,
    /// The roots to trust for the directory, if it is a private one.
    #[env(file)]
    pub roots: Option<CertificateChain>,
}
