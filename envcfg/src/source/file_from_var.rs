//! A file whose path is in a variable.

use std::path::{Path, PathBuf};

use super::fill::{Carried, carried};
use super::step::{Presence, Step};
use crate::common::file::Files;
use crate::common::text::{os_str, trim};
use crate::layer::Layer;
use crate::{Format, Problem, ProblemKind};

#[derive(Clone)]
pub(crate) struct FileFromVar {
    pub(crate) variable: String,
    pub(crate) default: PathBuf,
}

/// What the variable says.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Choice {
    Unset,
    Path(PathBuf),
    /// It is the file's content, perhaps, and so is not shown.
    NoPath,
    /// A manifest takes it from elsewhere.
    Unseen,
}

impl FileFromVar {
    pub(super) fn choice<'l>(
        &self,
        layers: impl DoubleEndedIterator<Item = &'l Layer>,
        files: &Files,
    ) -> Choice {
        match carried(&self.variable, layers, files) {
            Carried::Unset => Choice::Unset,
            Carried::Unseen => Choice::Unseen,
            Carried::Text(text) => os_str(trim(&text))
                .filter(|path| !path.as_encoded_bytes().iter().any(|byte| b"\n\"{".contains(byte)))
                .map_or(Choice::NoPath, |path| Choice::Path(path.into())),
        }
    }

    /// The file to read, or the problem.
    pub(super) fn step(&self, choice: &Choice, files: &Files) -> Result<Step, Problem> {
        let (path, presence) = match choice {
            Choice::Unset => (self.default.clone(), Presence::Optional),
            Choice::Path(folder) if is_folder(folder, files) => {
                (folder.join(self.default.file_name().unwrap_or_default()), Presence::Required)
            }
            Choice::Path(path) => (path.clone(), Presence::Required),
            Choice::NoPath => {
                return Err(
                    Problem::new(ProblemKind::Invalid, "expected the path of a file").named(&self.variable)
                );
            }
            Choice::Unseen => {
                return Err(Problem::new(
                    ProblemKind::Unchecked,
                    "the path of this file is not in the manifest",
                ));
            }
        };
        // A mounted file may be called just `config`.
        let format = Format::of_path(&path).or_else(|| Format::of_path(&self.default));
        Ok(Step::File { path, format, presence })
    }
}

fn is_folder(path: &Path, files: &Files) -> bool {
    if files.is_local() { path.is_dir() } else { files.list(path).is_ok() }
}
