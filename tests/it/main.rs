//! All tests, in one binary. None changes the environment of this process.

mod stores;
mod support;

#[path = "../../examples/realistic/config.rs"]
mod realistic;

mod allocator;
mod architecture;
mod audit;
mod canary;
mod checks;
mod cli;
mod collections;
mod compile_errors;
mod conventions;
mod crossed;
mod declared;
mod diff;
mod diff_pairs;
mod documents;
mod dotenv;
mod entries;
mod env;
mod errors;
mod expressions;
mod field_values;
mod foreign_types;
mod formats;
mod groups;
mod hygiene;
mod ini;
mod internals;
mod json_groups;
mod json_schema;
mod layers;
mod leaks;
mod limits;
mod manifests;
mod manual;
mod memory;
mod merge;
mod moving;
mod name_cases;
mod names;
mod notes;
mod process;
mod references;
mod releases;
mod report;
mod rich_values;
mod secret_files;
mod secrets;
mod serde_shapes;
mod to_env;
mod unheard;
mod update;
mod values;
#[cfg(feature = "watch")]
mod watch;
#[cfg(feature = "watch")]
mod watch_faults;
