use figment::Figment;
use figment::providers::{Env, Serialized};

use super::with_serde::Config;

/// Adds the environment. figment has no comma lists, so that one variable is split by hand.
pub fn load_over(lower: Figment) -> Result<Config, Box<figment::Error>> {
    let mut figment = lower.merge(Env::prefixed("APP_").ignore(&["tags"]));
    if let Ok(tags) = std::env::var("APP_TAGS") {
        figment = figment.merge(Serialized::default("tags", tags.split(',').collect::<Vec<_>>()));
    }
    Ok(figment.extract()?)
}

pub fn load() -> Result<Config, Box<figment::Error>> {
    load_over(Figment::new())
}
