//! The sources of `Loader::standard()`.

use std::path::{Path, PathBuf};

use super::step::{Conventional, Presence, Step};
use crate::Format;
use crate::common::file::Files;

impl Conventional {
    /// The source that this stands for, if any.
    pub(super) fn resolve(self, folder: &Path, mode: Option<&str>, files: &Files) -> Option<Step> {
        let mode = match (self, mode) {
            // systemd sets this only for a service that has credentials.
            (Self::Credentials, _) => {
                let folder = files.variable("CREDENTIALS_DIRECTORY").filter(|folder| !folder.is_empty())?;
                return Some(Step::SecretsDir(
                    crate::common::text::os_str(&folder)?.into(),
                    Presence::Optional,
                ));
            }
            (Self::Mode | Self::ModeLocal, None) | (Self::Mode, Some("local")) => return None,
            (_, mode) => mode.unwrap_or_default(),
        };
        let path = folder.join(self.name(mode));
        // A folder called `.env` is a Python virtual environment.
        (!(files.is_local() && path.is_dir())).then_some(Step::File {
            path,
            format: Some(Format::Dotenv),
            presence: Presence::Optional,
        })
    }
}

/// The nearest folder, from the working one up, for which `has_file` holds. Empty for the working one, or none.
pub(super) fn search_upwards(has_file: impl Fn(&Path) -> bool) -> PathBuf {
    let working = std::env::current_dir().unwrap_or_default();
    working
        .ancestors()
        .find(|folder| has_file(folder))
        .filter(|folder| *folder != working)
        .map(Path::to_owned)
        .unwrap_or_default()
}

/// A mode becomes part of a file's name, so it must not lead to another folder.
pub(super) fn is_valid_mode(mode: &str) -> bool {
    crate::layer::format::dotenv::is_key(mode)
}
