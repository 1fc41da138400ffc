use std::env::var;
use std::net::SocketAddr;

#[derive(Debug)]
pub struct Config {
    pub host: String,
    pub user: String,
    pub name: String,
    pub region: String,
    pub level: String,
    pub format: String,
    pub port: u16,
    pub workers: usize,
    pub retries: u8,
    pub timeout: u64,
    pub offset: i32,
    pub limit: u32,
    pub debug: bool,
    pub tracing: bool,
    pub metrics: bool,
    pub ratio: f64,
    pub backoff: f64,
    pub proxy: Option<String>,
    pub tags: Vec<String>,
    pub bind: SocketAddr,
}

pub fn load() -> Result<Config, Box<dyn std::error::Error>> {
    Ok(Config {
        host: var("APP_HOST")?,
        user: var("APP_USER")?,
        name: var("APP_NAME")?,
        region: var("APP_REGION").unwrap_or_else(|_| "eu-west-1".to_owned()),
        level: var("APP_LEVEL").unwrap_or_else(|_| "info".to_owned()),
        format: var("APP_FORMAT").unwrap_or_else(|_| "json".to_owned()),
        port: var("APP_PORT")?.parse()?,
        workers: var("APP_WORKERS")?.parse()?,
        retries: var("APP_RETRIES").map_or(Ok(3), |text| text.parse())?,
        timeout: var("APP_TIMEOUT")?.parse()?,
        offset: var("APP_OFFSET").map_or(Ok(0), |text| text.parse())?,
        limit: var("APP_LIMIT")?.parse()?,
        debug: var("APP_DEBUG")?.parse()?,
        tracing: var("APP_TRACING")?.parse()?,
        metrics: var("APP_METRICS").map_or(Ok(true), |text| text.parse())?,
        ratio: var("APP_RATIO")?.parse()?,
        backoff: var("APP_BACKOFF")?.parse()?,
        proxy: var("APP_PROXY").ok(),
        tags: var("APP_TAGS")?.split(',').map(str::to_owned).collect(),
        bind: var("APP_BIND")?.parse()?,
    })
}
