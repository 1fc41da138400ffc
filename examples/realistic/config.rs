//! A service with two databases, optional TLS, upstreams, tenants and a storage backend.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use envcfg::{ByteSize, EnvValue, FromEnv, Port, Secret, SecretUrl, ToEnv, Url, Violations};

/// The order service.
#[derive(Debug, PartialEq, FromEnv, ToEnv)]
#[env(prefix = "APP_")]
pub struct Config {
    /// Port to listen on.
    #[env(default = 8080, alias = "HTTP_PORT")]
    pub port: Port,
    /// How long a request may take.
    #[env(default = "30s", min = "1s", max = "5m")]
    pub timeout: Duration,
    /// The largest request body.
    #[env(default = "2MiB")]
    pub body_limit: ByteSize,
    /// How much to log.
    #[env(default = "info", dev_default = "debug")]
    pub log_level: Level,
    /// Origins that browsers may call from.
    #[env(schemes = ["https"], example = "https://shop.example")]
    pub origins: Vec<Url>,
    /// Number of threads.
    #[env(deprecated = "the pool sizes itself now")]
    pub threads: Option<u8>,
    /// Takes all writes.
    #[env(nested)]
    pub primary: Database,
    /// Takes reads, if there is one.
    #[env(nested)]
    pub replica: Option<Database>,
    #[env(nested)]
    pub tls: Option<Tls>,
    /// Where requests are forwarded to.
    #[env(nested)]
    pub upstreams: Vec<Upstream>,
    /// Settings that differ between customers.
    #[env(nested)]
    pub tenants: BTreeMap<String, Tenant>,
    #[env(nested)]
    pub storage: Storage,
}

#[derive(Debug, PartialEq, EnvValue)]
pub enum Level {
    Debug,
    Info,
    #[env(alias = "warning")]
    Warn,
}

#[derive(Debug, PartialEq, FromEnv, ToEnv)]
#[env(validate = Self::check)]
pub struct Database {
    /// Connection string.
    #[env(schemes = ["postgres"], example = "postgres://app@db/orders")]
    pub url: SecretUrl,
    /// Connections to keep open.
    #[env(default = 1)]
    pub pool_min: u16,
    /// The most connections to open.
    #[env(default = 10, min = 1, max = 500)]
    pub pool_max: u16,
}

impl Database {
    fn check(&self) -> Result<(), Violations> {
        let mut violations = Violations::new();
        if self.pool_min > self.pool_max {
            violations.add("pool_min", format!("must not be above the maximum of {}", self.pool_max));
        }
        violations.into_result()
    }
}

/// Serves HTTPS when set.
#[derive(Debug, PartialEq, FromEnv, ToEnv)]
pub struct Tls {
    /// Certificate chain in PEM.
    pub cert: String,
    /// Private key in PEM.
    pub key: Secret<String>,
}

#[derive(Debug, PartialEq, FromEnv, ToEnv)]
pub struct Upstream {
    /// Base URL.
    pub url: Url,
    /// Its share of the requests.
    #[env(default = 1)]
    pub weight: u8,
}

#[derive(Debug, PartialEq, FromEnv, ToEnv)]
pub struct Tenant {
    /// Requests per minute.
    pub quota: u32,
}

/// Where uploads are kept.
#[derive(Debug, PartialEq, FromEnv, ToEnv)]
#[env(tag = "KIND")]
pub enum Storage {
    /// On this machine.
    #[env(default)]
    Disk {
        /// The folder for uploads.
        #[env(default = "/var/lib/orders")]
        path: PathBuf,
    },
    /// In an S3 bucket.
    S3 {
        /// Its name.
        bucket: String,
        /// Grants access to it.
        #[env(dev_default = "minioadmin")]
        secret_key: Secret<String>,
    },
}
