//! The service's own settings.

use std::net::SocketAddr;

use envcfg::{FromEnv, Violations};

use crate::auth::password::UsableHash;
use crate::auth::{AuthConfig, Stamp};
use crate::tls::{Acme, Provider, is_loopback};

#[derive(FromEnv)]
#[env(prefix = "SERVICE_", validate = Self::check)]
pub struct Config {
    /// Where to listen.
    #[env(default = "127.0.0.1:8080", needs_restart)]
    pub listen: SocketAddr,
    /// The administrator's name. Changing it, or the hash, ends the administrator's sessions.
    #[env(default = "admin")]
    pub user: String,
    /// The Argon2 hash of the administrator's password, from `service hash`.
    pub password_hash: UsableHash,
    /// How many notices may wait for a slow reader, rounded up to a power of two.
    #[env(default = 64, min = 1, max = 4096)]
    pub notice_buffer: usize,
    /// Where the certificate comes from. The files of `disk` are followed.
    #[env(example = "disk:/etc/tls/cert.pem:/etc/tls/key.pem", needs_restart)]
    pub certificate: Option<Provider>,
    /// For an `auto` or `dns` certificate.
    #[env(nested, needs_restart)]
    pub acme: Option<Acme>,
    #[env(flatten, no_prefix)]
    pub auth: AuthConfig,
}

impl Config {
    pub fn stamp(&self) -> Stamp {
        Stamp::new(&self.user, self.password_hash.0.expose())
    }

    pub fn uses_acme(&self) -> bool {
        matches!(self.certificate, Some(Provider::Auto | Provider::Dns(_)))
    }

    fn check(&self) -> Result<(), Violations> {
        let mut violations = Violations::new();
        match (&self.certificate, &self.acme) {
            (None, _) if self.auth.ssl => violations.add("certificate", "needed because HWSAUTH_SSL is true"),
            (Some(_), _) if !self.auth.ssl => {
                violations.add("certificate", "has no effect unless HWSAUTH_SSL is true")
            }
            (_, None) if self.uses_acme() => {
                violations.add("acme.directory", "needed for a certificate by ACME")
            }
            // So no test can reach a real provider.
            (Some(Provider::Dns(_)), Some(acme))
                if is_loopback(&acme.directory) && acme.dns_api.is_none() =>
            {
                violations.add("acme.dns_api", "needed because the authority is a local one")
            }
            _ => {}
        }
        if matches!(self.certificate, Some(Provider::Auto)) && self.auth.ssl && self.auth.domain().is_none() {
            violations.add("HWSAUTH_TRUSTED_HOST", "a certificate by ACME needs a name, not an IP address");
        }
        violations.into_result()
    }
}
