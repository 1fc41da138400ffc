//! Structs with the attributes that 0.1.1 added.

use std::collections::BTreeMap;
use std::sync::Arc;

use envcfg::{FromEnv, HostPort};
use serde::Deserialize;

use super::Type;

pub(super) fn types() -> Vec<Type> {
    vec![
        Type::of::<Doubled>(),
        Type::of::<AnyCase>(),
        Type::of::<Defaults>(),
        Type::of::<Entries>(),
        Type::of::<Deep>(),
        Type::of::<Serdes>(),
    ]
}

#[derive(Debug, Default, FromEnv)]
struct Server {
    url: String,
    port: Option<u16>,
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_", nesting = "__")]
struct Doubled {
    max_size: Option<u8>,
    hosts: Vec<String>,
    #[env(nested)]
    db: Option<Server>,
    #[env(nested)]
    peers: Vec<Server>,
    #[env(nested)]
    tenants: BTreeMap<String, Server>,
    #[env(nested)]
    labels: BTreeMap<String, String>,
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_", ignore_case, allow_empty, allow_file)]
struct AnyCase {
    #[env(fallback = "PORT")]
    port: Option<u16>,
    #[env(default = "x")]
    host: String,
    listen: Option<HostPort>,
    #[env(nested)]
    db: Option<Server>,
    #[env(nested)]
    tenants: BTreeMap<String, Server>,
}

#[derive(Debug, FromEnv)]
#[env(default)]
struct Defaults {
    port: Option<u16>,
    hosts: Vec<String>,
    #[env(nested)]
    db: Option<Server>,
    #[env(nested)]
    cache: Arc<Server>,
    #[env(nested)]
    peers: Vec<Server>,
}

impl Default for Defaults {
    fn default() -> Self {
        let server = || Server { url: "built in".to_owned(), port: Some(1) };
        let hosts = vec!["built in".to_owned()];
        Self { port: Some(1), hosts, db: Some(server()), cache: Arc::new(server()), peers: vec![server()] }
    }
}

#[derive(Debug, FromEnv)]
struct Entries {
    #[env(nested)]
    labels: BTreeMap<String, String>,
    labels_owner: Option<String>,
    #[env(nested)]
    limits: BTreeMap<String, u8>,
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_", deny_unknown)]
struct Deep {
    #[env(nested)]
    tenants: BTreeMap<String, Tenant>,
    tenants_limit: Option<u8>,
}

#[derive(Debug, FromEnv)]
struct Tenant {
    url: Option<String>,
    hosts: Vec<String>,
    #[env(nested)]
    db: Option<Server>,
    #[env(nested)]
    peers: Vec<Server>,
    #[env(nested)]
    labels: BTreeMap<String, String>,
}

#[derive(Debug, FromEnv)]
struct Serdes {
    #[env(serde)]
    extra: Option<serde_json::Value>,
    #[env(serde)]
    sink: Option<Sink>,
    #[env(serde)]
    pool: Option<Pool>,
    #[env(serde)]
    peers: Option<Vec<Peer>>,
    #[env(serde)]
    amount: Option<Amount>,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Sink {
    File { path: String },
    Http { url: String, tries: Option<u8> },
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Pool {
    max_size: u8,
    factor: Option<f64>,
    hosts: Vec<String>,
    db: Option<Peer>,
    labels: BTreeMap<String, String>,
}

#[derive(Debug, Deserialize)]
struct Peer {
    url: String,
    port: Option<u16>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Amount {
    Whole(u16),
    Part(f64),
    Word(String),
}
