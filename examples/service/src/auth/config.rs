//! How logins work.

use std::error::Error;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::time::Duration;

use envcfg::{EnvValue, FromEnv, Host, Secret, Url};

/// How logins work.
#[derive(FromEnv)]
#[env(prefix = "HWSAUTH_")]
pub struct AuthConfig {
    /// Signs the tokens. Changing it ends every session.
    #[env(required, min_len = 32)]
    pub secret_key: Secret<String>,
    /// Serve HTTPS, and mark cookies `Secure`.
    #[env(default = false, needs_restart)]
    pub ssl: bool,
    /// The only host that requests may name.
    #[env(required_if = ssl)]
    pub trusted_host: Option<TrustedHost>,
    /// How long an access token lasts.
    #[env(default = 5, unit = "minutes", secret = false)]
    pub access_token_expiry: Duration,
    /// How long a login lasts.
    #[env(default = 1440, unit = "minutes", min = "1s", secret = false)]
    pub refresh_token_expiry: Duration,
    /// How long a used refresh token still admits the requests that a browser sent beside it.
    #[env(default = "10s")]
    pub refresh_grace: Duration,
    /// How long after giving the password a login counts as fresh.
    #[env(default = 5, unit = "minutes", secret = false)]
    pub token_fresh_time: Duration,
    /// Where a login leads.
    #[env(default = "/profile", validate = is_local_path)]
    pub landing_page: String,
    /// Where users and revoked tokens are kept.
    #[env(default = "sqlite", needs_restart)]
    pub database_type: DatabaseType,
    /// The SQLite file.
    #[env(default = "accounts.db", needs_restart)]
    pub database_path: PathBuf,
    /// The table of revoked tokens.
    #[env(default = "jwtblacklist", secret = false, needs_restart)]
    pub jwt_table_name: TableName,
}

impl AuthConfig {
    /// The trusted host, unless it is an IP address.
    pub fn domain(&self) -> Option<&str> {
        self.trusted_host.as_ref()?.host.name()
    }

    /// Tells whether the key has changed, without keeping the old one in memory.
    pub fn key_fingerprint(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(self.secret_key.expose())
    }
}

fn is_local_path(path: &str) -> Result<(), &'static str> {
    let is_local = path.starts_with('/')
        && !path.starts_with("//")
        && path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_local { Ok(()) } else { Err("expected a path on this site, such as /profile") }
}

#[derive(EnvValue)]
pub enum DatabaseType {
    Sqlite,
    /// Nothing survives a restart.
    Memory,
}

pub struct TrustedHost {
    host: Host,
    /// `None` admits any.
    port: Option<u16>,
}

impl TrustedHost {
    pub fn admits(&self, host: &str, port: Option<u16>) -> bool {
        host.parse::<Host>().is_ok_and(|host| host == self.host) && (self.port.is_none() || self.port == port)
    }
}

impl EnvValue for TrustedHost {
    const EXPECTED: Option<&str> =
        Some("a host such as example.com, or an origin such as https://example.com");

    fn parse(text: &str) -> Result<Self, Box<dyn Error + Send + Sync>> {
        if !text.contains("://") {
            return Ok(Self { host: text.parse()?, port: None });
        }
        let url: Url = text.parse()?;
        let origin = format!("{}/", url.origin().ascii_serialization());
        match url.host_str() {
            Some(host) if matches!(url.scheme(), "http" | "https") && url.as_str() == origin => {
                Ok(Self { host: host.parse()?, port: url.port() })
            }
            _ => Err("an origin is http:// or https://, a host and perhaps a port, with nothing more".into()),
        }
    }
}

pub struct TableName(String);

impl TableName {
    /// For SQL, where the name may be a keyword such as `order`.
    pub fn quoted(&self) -> String {
        format!("\"{}\"", self.0)
    }
}

impl EnvValue for TableName {
    const EXPECTED: Option<&str> = Some("a table name of up to 63 letters, digits and underscores");

    fn parse(text: &str) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let lower = text.to_ascii_lowercase();
        if !(1..=63).contains(&text.len())
            || !text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        {
            Err("it has other characters, or too many".into())
        } else if lower == "users" || lower.starts_with("sqlite_") {
            Err("that name is taken".into())
        } else {
            Ok(Self(text.to_owned()))
        }
    }
}
