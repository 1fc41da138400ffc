use std::net::SocketAddr;

use envconfig::Envconfig;

use crate::List;

#[derive(Debug, Envconfig)]
pub struct Config {
    #[envconfig(from = "APP_HOST")]
    pub host: String,
    #[envconfig(from = "APP_USER")]
    pub user: String,
    #[envconfig(from = "APP_NAME")]
    pub name: String,
    #[envconfig(from = "APP_REGION", default = "eu-west-1")]
    pub region: String,
    #[envconfig(from = "APP_LEVEL", default = "info")]
    pub level: String,
    #[envconfig(from = "APP_FORMAT", default = "json")]
    pub format: String,
    #[envconfig(from = "APP_PORT")]
    pub port: u16,
    #[envconfig(from = "APP_WORKERS")]
    pub workers: usize,
    #[envconfig(from = "APP_RETRIES", default = "3")]
    pub retries: u8,
    #[envconfig(from = "APP_TIMEOUT")]
    pub timeout: u64,
    #[envconfig(from = "APP_OFFSET", default = "0")]
    pub offset: i32,
    #[envconfig(from = "APP_LIMIT")]
    pub limit: u32,
    #[envconfig(from = "APP_DEBUG")]
    pub debug: bool,
    #[envconfig(from = "APP_TRACING")]
    pub tracing: bool,
    #[envconfig(from = "APP_METRICS", default = "true")]
    pub metrics: bool,
    #[envconfig(from = "APP_RATIO")]
    pub ratio: f64,
    #[envconfig(from = "APP_BACKOFF")]
    pub backoff: f64,
    #[envconfig(from = "APP_PROXY")]
    pub proxy: Option<String>,
    #[envconfig(from = "APP_TAGS")]
    pub tags: List,
    #[envconfig(from = "APP_BIND")]
    pub bind: SocketAddr,
}

pub fn load() -> Result<Config, envconfig::Error> {
    Config::init_from_env()
}
