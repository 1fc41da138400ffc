//! What the guard asks of the program, and the answer. Each travels as one line of JSON.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub type_name: String,
    pub call: Call,
}

#[derive(Serialize, Deserialize)]
pub enum Call {
    /// The program was started with the variables.
    FromEnv,
    FromVars(Vec<(String, String)>),
    Loader {
        /// Lowest first.
        sources: Vec<Source>,
        strict: bool,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Source {
    Vars(Vec<(String, String)>),
    /// Its name gives its format.
    File(PathBuf),
    SecretsDir(PathBuf),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Answer {
    /// The `Debug` of the value.
    Loaded(String),
    Refused(String),
    /// The struct needs a later release.
    NoSuchType,
}
