use super::with_serde::Config;

pub fn load() -> Result<Config, envy::Error> {
    envy::prefixed("APP_").from_env()
}
