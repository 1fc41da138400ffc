//! The struct that envy, config and figment share.

use std::net::SocketAddr;

#[derive(Debug, serde::Deserialize)]
pub struct Config {
    pub host: String,
    pub user: String,
    pub name: String,
    #[serde(default = "region")]
    pub region: String,
    #[serde(default = "level")]
    pub level: String,
    #[serde(default = "format")]
    pub format: String,
    pub port: u16,
    pub workers: usize,
    #[serde(default = "retries")]
    pub retries: u8,
    pub timeout: u64,
    #[serde(default)]
    pub offset: i32,
    pub limit: u32,
    pub debug: bool,
    pub tracing: bool,
    #[serde(default = "metrics")]
    pub metrics: bool,
    pub ratio: f64,
    pub backoff: f64,
    pub proxy: Option<String>,
    pub tags: Vec<String>,
    pub bind: SocketAddr,
}

fn region() -> String {
    "eu-west-1".to_owned()
}

fn level() -> String {
    "info".to_owned()
}

fn format() -> String {
    "json".to_owned()
}

fn retries() -> u8 {
    3
}

fn metrics() -> bool {
    true
}
