use std::net::SocketAddr;

#[derive(Debug, confique::Config)]
pub struct Config {
    #[config(env = "APP_HOST")]
    pub host: String,
    #[config(env = "APP_USER")]
    pub user: String,
    #[config(env = "APP_NAME")]
    pub name: String,
    #[config(env = "APP_REGION", default = "eu-west-1")]
    pub region: String,
    #[config(env = "APP_LEVEL", default = "info")]
    pub level: String,
    #[config(env = "APP_FORMAT", default = "json")]
    pub format: String,
    #[config(env = "APP_PORT")]
    pub port: u16,
    #[config(env = "APP_WORKERS")]
    pub workers: usize,
    #[config(env = "APP_RETRIES", default = 3)]
    pub retries: u8,
    #[config(env = "APP_TIMEOUT")]
    pub timeout: u64,
    #[config(env = "APP_OFFSET", default = 0)]
    pub offset: i32,
    #[config(env = "APP_LIMIT")]
    pub limit: u32,
    #[config(env = "APP_DEBUG")]
    pub debug: bool,
    #[config(env = "APP_TRACING")]
    pub tracing: bool,
    #[config(env = "APP_METRICS", default = true)]
    pub metrics: bool,
    #[config(env = "APP_RATIO")]
    pub ratio: f64,
    #[config(env = "APP_BACKOFF")]
    pub backoff: f64,
    #[config(env = "APP_PROXY")]
    pub proxy: Option<String>,
    #[config(env = "APP_TAGS", parse_env = confique::env::parse::list_by_comma)]
    pub tags: Vec<String>,
    #[config(env = "APP_BIND")]
    pub bind: SocketAddr,
}

pub fn load() -> Result<Config, confique::Error> {
    <Config as confique::Config>::builder().env().load()
}
