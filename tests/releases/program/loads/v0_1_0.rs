//! Structs that 0.1.0 could load. Each needs next to nothing, so that most inputs load.

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use envcfg::{ByteSize, Domain, Email, EnvValue, FromEnv, Host, Port, Url};
use serde::Deserialize;
use serde_json::Value;

use super::Type;

pub(super) fn types() -> Vec<Type> {
    vec![
        Type::of::<Scalars>(),
        Type::of::<Texts>(),
        Type::of::<Addresses>(),
        Type::of::<Times>(),
        Type::of::<Lists>(),
        Type::of::<Maps>(),
        Type::of::<Names>(),
        Type::of::<Secrets>(),
        Type::of::<Groups>(),
        Type::of::<Members>(),
        Type::of::<Jsons>(),
        Type::of::<Closed>(),
    ]
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct Scalars {
    #[env(default = 8080)]
    port: u16,
    offset: Option<i64>,
    ratio: Option<f64>,
    debug: Option<bool>,
    letter: Option<char>,
    #[env(default = "30s")]
    timeout: Duration,
    #[env(unit = "ms")]
    delay: Option<Duration>,
    max_size: Option<ByteSize>,
    #[env(radix = 8)]
    mask: Option<u32>,
    #[env(default = "info")]
    level: Level,
}

#[derive(Debug, EnvValue)]
enum Level {
    Info,
    #[env(alias = "warning")]
    Warn,
    ReadOnly,
}

#[derive(Debug, FromEnv)]
struct Texts {
    host: Option<String>,
    port: Option<u16>,
    #[env(default = "hello")]
    banner: String,
    #[env(allow_empty, default = "x")]
    suffix: String,
    #[env(trim)]
    region: Option<String>,
    data_dir: Option<PathBuf>,
    #[env(file)]
    motd: Option<String>,
    #[env(encoding = "base64")]
    seal: Option<Vec<u8>>,
}

#[derive(Debug, FromEnv)]
struct Addresses {
    #[env(parse_with = url_text)]
    site: Option<String>,
    ip: Option<IpAddr>,
    listen: Option<SocketAddr>,
    port: Option<Port>,
    host: Option<Host>,
    domain: Option<Domain>,
    email: Option<Email>,
}

/// The `Debug` of a `Url` is too long to read in a failure.
fn url_text(text: &str) -> Result<String, crate::AnyError> {
    Ok(<Url as EnvValue>::parse(text)?.into())
}

#[derive(Debug, FromEnv)]
struct Times {
    at: Option<jiff::Timestamp>,
    day: Option<jiff::civil::Date>,
    time: Option<jiff::civil::Time>,
    zone: Option<jiff::tz::TimeZone>,
    skew: Option<jiff::SignedDuration>,
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct Lists {
    hosts: Vec<String>,
    #[env(default = "80")]
    ports: Vec<u16>,
    tags: Option<BTreeSet<String>>,
    #[env(separator = ";")]
    queries: Vec<String>,
    #[env(encoding = "base64")]
    seals: Vec<Vec<u8>>,
    #[env(default = "a", min_len = 1, max_len = 2)]
    zones: Vec<String>,
    pair: Option<[String; 2]>,
    globs: Vec<Glob>,
    workers: Option<u8>,
}

/// Reads any text, with only `FromStr`.
#[derive(Debug)]
struct Glob(String);

impl std::str::FromStr for Glob {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        Ok(Self(text.to_owned()))
    }
}

#[derive(Debug, FromEnv)]
struct Maps {
    labels: BTreeMap<String, String>,
    #[env(default = "a=1", max_len = 2)]
    limits: BTreeMap<String, u8>,
    routes: BTreeMap<String, Vec<String>>,
    codes: Option<BTreeMap<u16, String>>,
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct Names {
    #[env(name = "DATABASE_URL")]
    url: Option<String>,
    #[env(name = "HTTP_PORT", alias = "LISTEN", default = 80)]
    port: u16,
    #[env(no_prefix)]
    rust_log: Option<String>,
    #[env(deprecated)]
    legacy: Option<bool>,
    #[env(default = "prod", dev_default = "dev")]
    stage: String,
    app_name: Option<String>,
    name: Option<String>,
}

/// The first two names were secret in 0.1.0 too.
#[derive(Debug, FromEnv)]
struct Secrets {
    password: Option<String>,
    max_tokens: Option<u32>,
    cookie: Option<String>,
    #[env(default = "none")]
    dbpass: String,
    salt_rounds: Option<u8>,
    #[env(nested)]
    webhook: Option<Server>,
}

#[derive(Debug, FromEnv)]
struct Server {
    url: String,
    port: Option<u16>,
}

#[derive(Debug, FromEnv)]
struct Groups {
    #[env(nested)]
    log: Log,
    #[env(nested)]
    db: Option<Server>,
    #[env(nested)]
    metrics: Option<Log>,
    #[env(nested)]
    web: Option<Web>,
    #[env(nested)]
    store: Option<Store>,
    #[env(nested)]
    range: Option<Range>,
}

#[derive(Debug, FromEnv)]
struct Log {
    #[env(default = "info")]
    level: String,
}

#[derive(Debug, FromEnv)]
struct Web {
    root: String,
    #[env(nested)]
    tls: Option<Tls>,
    #[env(nested)]
    log: Option<Log>,
}

#[derive(Debug, FromEnv)]
struct Tls {
    cert: String,
}

#[derive(Debug, FromEnv)]
#[env(tag = "KIND")]
enum Store {
    #[env(default)]
    Memory,
    S3 {
        bucket: String,
    },
    Disk {
        path: Option<String>,
    },
}

#[derive(Debug, FromEnv)]
#[env(validate = Self::has_an_end)]
struct Range {
    from: Option<u8>,
    to: Option<u8>,
}

impl Range {
    fn has_an_end(&self) -> Result<(), &'static str> {
        self.from.or(self.to).map(drop).ok_or("set one end")
    }
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct Members {
    #[env(nested)]
    peers: Vec<Server>,
    #[env(nested)]
    stores: Vec<Store>,
    #[env(nested)]
    tenants: BTreeMap<String, Server>,
    #[env(nested)]
    logs: BTreeMap<String, Log>,
}

#[derive(Debug, FromEnv)]
struct Jsons {
    #[env(json)]
    extra: Option<Value>,
    #[env(json)]
    sink: Option<Sink>,
    #[env(json)]
    contact: Option<Contact>,
    #[env(json)]
    retry: Option<Retry>,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
enum Sink {
    File { path: String },
    Http { url: String, tries: Option<u8> },
}

#[derive(Debug, Deserialize)]
struct Contact {
    age: Option<u8>,
    #[serde(flatten)]
    rest: BTreeMap<String, String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Retry {
    attempts: u8,
    factor: Option<f64>,
    label: Option<String>,
    backoff: Option<Backoff>,
    codes: BTreeMap<u16, bool>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Backoff {
    Off,
    Fixed(u8),
    Steps { first: u8 },
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_", deny_unknown)]
struct Closed {
    port: Option<u16>,
    hosts: Vec<String>,
    labels: BTreeMap<String, String>,
    #[env(nested)]
    db: Option<Server>,
    #[env(flatten)]
    store: Store,
}
