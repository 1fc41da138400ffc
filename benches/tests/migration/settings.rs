//! One service's settings, with each loader that envcfg/docs/comparison.md speaks of.

use std::collections::BTreeMap;
use std::path::Path;

use envcfg::{EnvValue, FromEnv, Loader};
use figment::providers::{Env, Format, Toml, Yaml};
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize, FromEnv)]
#[env(prefix = "APP_", nesting = "__", ignore_case, lowercase_keys)]
struct Settings {
    name: String,
    #[serde(default = "port", alias = "listen")]
    #[env(default = 8080, synonym = "LISTEN")]
    port: u16,
    #[serde(default)]
    #[env(default)]
    debug: bool,
    ratio: Option<f64>,
    motd: Option<String>,
    level: Option<Level>,
    #[serde(default)]
    hosts: Vec<String>,
    #[serde(default)]
    #[env(nested)]
    labels: BTreeMap<String, String>,
    #[env(nested)]
    database: Server,
    #[env(nested)]
    cache: Option<Server>,
    #[env(nested)]
    peers: Option<Vec<Server>>,
    #[serde(default)]
    #[env(nested)]
    tenants: BTreeMap<String, Server>,
}

fn port() -> u16 {
    8080
}

#[derive(Deserialize, Serialize, FromEnv)]
struct Server {
    url: String,
    pool: Option<u32>,
}

#[derive(Deserialize, Serialize, EnvValue)]
#[serde(rename_all = "lowercase")]
enum Level {
    Info,
    Debug,
}

pub type Outcome = Result<serde_json::Value, String>;

fn outcome(loaded: Result<Settings, impl ToString>) -> Outcome {
    loaded.map(|settings| serde_json::json!(settings)).map_err(|error| error.to_string())
}

pub fn by_envcfg(base: &Path, local: &Path) -> Outcome {
    outcome(Loader::new().file(base).file(local).env().load())
}

pub fn by_config(base: &Path, local: &Path) -> Outcome {
    let variables = config::Environment::with_prefix("APP").prefix_separator("_").separator("__");
    let builder =
        config::Config::builder().add_source(config::File::from(base)).add_source(config::File::from(local));
    outcome(builder.add_source(variables).build().and_then(config::Config::try_deserialize))
}

pub fn by_figment(base: &Path, local: &Path) -> Outcome {
    let files = figment::Figment::from(Toml::file(base)).merge(Yaml::file(local));
    outcome(files.merge(Env::prefixed("APP_").split("__")).extract())
}
