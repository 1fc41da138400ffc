use std::net::SocketAddr;

use conf::Conf;

#[derive(Debug, Conf)]
#[conf(env_prefix = "APP_")]
pub struct Config {
    #[conf(parameter, env)]
    pub host: String,
    #[conf(parameter, env)]
    pub user: String,
    #[conf(parameter, env)]
    pub name: String,
    #[conf(parameter, env, default_value = "eu-west-1")]
    pub region: String,
    #[conf(parameter, env, default_value = "info")]
    pub level: String,
    #[conf(parameter, env, default_value = "json")]
    pub format: String,
    #[conf(parameter, env)]
    pub port: u16,
    #[conf(parameter, env)]
    pub workers: usize,
    #[conf(parameter, env, default_value = "3")]
    pub retries: u8,
    #[conf(parameter, env)]
    pub timeout: u64,
    #[conf(parameter, env, default_value = "0")]
    pub offset: i32,
    #[conf(parameter, env)]
    pub limit: u32,
    #[conf(parameter, env)]
    pub debug: bool,
    #[conf(parameter, env)]
    pub tracing: bool,
    #[conf(parameter, env, default_value = "true")]
    pub metrics: bool,
    #[conf(parameter, env)]
    pub ratio: f64,
    #[conf(parameter, env)]
    pub backoff: f64,
    #[conf(parameter, env)]
    pub proxy: Option<String>,
    #[conf(repeat, env)]
    pub tags: Vec<String>,
    #[conf(parameter, env)]
    pub bind: SocketAddr,
}

pub fn load() -> Result<Config, conf::Error> {
    Config::try_parse_from(["probe"], std::env::vars_os())
}
