//! Naming sources, and reading them into an `Env`.

#[cfg(feature = "yaml")]
mod container;
mod custom;
mod dir;
mod file_from_var;
mod fill;
#[cfg(feature = "clap")]
pub(crate) mod flags;
mod loader;
mod reading;
mod secrets_dir;
mod sections;
mod standard;
mod step;

#[cfg(feature = "yaml")]
pub(crate) use container::{ContainerSources, Expectations};
pub use custom::Source;
pub use loader::Loader;
