use std::net::SocketAddr;

use envcfg::FromEnv;

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
pub struct Config {
    pub host: String,
    pub user: String,
    pub name: String,
    #[env(default = "eu-west-1")]
    pub region: String,
    #[env(default = "info")]
    pub level: String,
    #[env(default = "json")]
    pub format: String,
    pub port: u16,
    pub workers: usize,
    #[env(default = 3)]
    pub retries: u8,
    pub timeout: u64,
    #[env(default = 0)]
    pub offset: i32,
    pub limit: u32,
    pub debug: bool,
    pub tracing: bool,
    #[env(default = true)]
    pub metrics: bool,
    pub ratio: f64,
    pub backoff: f64,
    pub proxy: Option<String>,
    pub tags: Vec<String>,
    pub bind: SocketAddr,
}

pub fn load() -> Result<Config, envcfg::Error> {
    Config::from_env()
}
