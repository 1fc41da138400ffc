//! One wide configuration under each convention, and the same as plain data for the model.

use std::collections::BTreeMap;
use std::fmt::Debug;

use envcfg::{FromEnv, ToEnv};
use serde::{Deserialize, Serialize};

use super::model::{Field, Shape};

/// How a root type joins and compares names.
pub struct Convention {
    pub prefix: &'static str,
    pub joiner: &'static str,
    pub ignores_case: bool,
    pub lowercases_keys: bool,
    pub fallback_prefix: Option<&'static str>,
}

pub trait Root: FromEnv + ToEnv + Serialize + Debug + Send + Sync + 'static {
    const CONVENTION: Convention;
}

macro_rules! roots {
    ($($name:ident [$($attribute:tt)*] $prefix:literal $joiner:literal $ignores_case:literal $lowercases_keys:literal $fallback_prefix:expr;)+) => {$(
        #[derive(Debug, FromEnv, ToEnv, Serialize)]
        #[env(prefix = $prefix, nesting = $joiner, $($attribute)*)]
        pub struct $name {
            #[env(default = "8080", alias = "LISTEN")]
            port: String,
            #[env(fallback = "GH_TOKEN")]
            token: Option<String>,
            #[env(name = "ReadDb")]
            read_db: Option<String>,
            #[env(synonym = "SERVERS")]
            hosts: Vec<String>,
            #[env(nested)]
            log: Log,
            #[env(nested, enabled_by = "ENABLED")]
            web: Option<Web>,
            #[env(nested)]
            peers: Vec<Peer>,
            #[env(nested)]
            mirrors: Option<Vec<Peer>>,
            #[env(nested)]
            tenants: BTreeMap<String, Tenant>,
            #[env(nested)]
            kafka: BTreeMap<String, String>,
            #[env(nested, prefix = "USER")]
            user: BTreeMap<u8, String>,
            #[env(nested)]
            store: Store,
            #[env(json)]
            extra: Option<BTreeMap<String, String>>,
            #[env(serde, alias = "OLD")]
            pool: Option<Pool>,
        }

        impl Root for $name {
            const CONVENTION: Convention = Convention { prefix: $prefix, joiner: $joiner, ignores_case: $ignores_case, lowercases_keys: $lowercases_keys, fallback_prefix: $fallback_prefix };
        }
    )+};
}

roots! {
    Bare [] "" "_" false false None;
    Prefixed [deny_unknown] "APP_" "_" false false None;
    Doubled [] "APP_" "__" false false None;
    AnyCase [ignore_case] "APP_" "_" true false None;
    Moved [lowercase_keys, fallback_prefix = "OLD_"] "APP_" "__" false true Some("OLD_");
}

#[derive(Debug, FromEnv, ToEnv, Serialize)]
struct Log {
    #[env(default = "info")]
    level: String,
}

#[derive(Debug, FromEnv, ToEnv, Serialize)]
struct Web {
    root_dir: Option<String>,
    #[env(nested)]
    tls: Option<Tls>,
}

#[derive(Debug, FromEnv, ToEnv, Serialize)]
struct Tls {
    cert: String,
    password: Option<String>,
}

#[derive(Debug, FromEnv, ToEnv, Serialize)]
struct Peer {
    host: String,
    #[env(nested)]
    tls: Option<Tls>,
}

#[derive(Debug, FromEnv, ToEnv, Serialize)]
struct Tenant {
    url: Option<String>,
    #[env(nested, enabled_by = "ENABLED")]
    tls: Option<Tls>,
    #[env(nested)]
    peers: Vec<Peer>,
    #[env(nested)]
    labels: BTreeMap<String, String>,
}

#[derive(Debug, FromEnv, ToEnv, Serialize)]
#[env(tag = "KIND")]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Store {
    #[env(default)]
    Memory,
    S3 {
        bucket: String,
    },
}

#[derive(Debug, Serialize, Deserialize)]
struct Pool {
    max: Option<String>,
    min_idle: Option<String>,
}

const fn field(key: &'static str, shape: Shape) -> Field {
    Field { key, shape, declared: None, alias: None, fallback: None }
}

const CERTIFICATE: &[Field] = &[field("cert", Shape::Required), field("password", Shape::Secret)];
const TLS: Shape = Shape::Optional(CERTIFICATE);
const PEER: &[Field] = &[field("host", Shape::Required), field("tls", TLS)];
const PEERS: Shape = Shape::Items(PEER);
const TENANT: &[Field] = &[
    field("url", Shape::Text(None)),
    field("tls", Shape::Switched(CERTIFICATE)),
    field("peers", PEERS),
    field("labels", Shape::Values),
];

pub const ROOT: &[Field] = &[
    Field { alias: Some("listen"), ..field("port", Shape::Text(Some("8080"))) },
    Field { fallback: Some("GH_TOKEN"), ..field("token", Shape::Secret) },
    Field { declared: Some("ReadDb"), ..field("read_db", Shape::Text(None)) },
    Field { alias: Some("servers"), ..field("hosts", Shape::List) },
    field("log", Shape::Group(&[field("level", Shape::Text(Some("info")))])),
    field("web", Shape::Switched(&[field("root_dir", Shape::Text(None)), field("tls", TLS)])),
    field("peers", PEERS),
    field("mirrors", Shape::OptionalItems(PEER)),
    field("tenants", Shape::Entries(TENANT)),
    field("kafka", Shape::Values),
    field("user", Shape::Numbered),
    field("store", Shape::Enum(&[("memory", &[]), ("s3", &[field("bucket", Shape::Required)])])),
    field("extra", Shape::Json),
    Field {
        alias: Some("old"),
        ..field(
            "pool",
            Shape::Serde(&[field("max", Shape::Text(None)), field("min_idle", Shape::Text(None))]),
        )
    },
];
