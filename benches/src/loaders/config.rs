use super::with_serde::Config;

pub fn environment() -> config::Environment {
    config::Environment::with_prefix("APP").try_parsing(true).list_separator(",").with_list_parse_key("tags")
}

pub fn load() -> Result<Config, config::ConfigError> {
    config::Config::builder().add_source(environment()).build()?.try_deserialize()
}
