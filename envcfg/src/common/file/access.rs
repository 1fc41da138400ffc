//! The one door through which a loader reads the disk.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use super::{FileError, read_file};
use crate::common::limits::Limit;
use crate::common::list::sort_by;
use crate::common::secret::Buffer;

/// The files and variables of another machine, such as the container that a manifest describes.
pub(crate) trait Machine: Send + Sync {
    fn read(&self, path: &Path, limit: Limit) -> Result<Buffer, FileError>;

    fn list(&self, folder: &Path) -> Result<Vec<String>, FileError>;

    fn variable(&self, name: &str) -> Option<Buffer>;

    /// Whether `path` lies within `folder`.
    fn is_within(&self, path: &Path, folder: &Path) -> bool;
}

#[derive(Clone, Default)]
pub(crate) struct Files {
    /// If set, the only folders that may be read.
    pub(crate) confinement: Option<Vec<PathBuf>>,
    /// If set, it stands in for this machine.
    pub(crate) machine: Option<std::sync::Arc<dyn Machine>>,
    /// If set, notes what each read saw.
    #[cfg(feature = "watch")]
    pub(crate) journal: Option<std::sync::Arc<super::Journal>>,
}

impl Files {
    pub(crate) fn read(&self, path: &Path, limit: Limit) -> Result<Buffer, FileError> {
        if let Some(machine) = self.other_machine(path)? {
            return machine.read(path, limit);
        }
        let content = self.admit(path).and_then(|path| read_file(&path, limit));
        #[cfg(feature = "watch")]
        if let Some(journal) = &self.journal {
            journal.note_file(path, limit, &content);
        }
        content
    }

    /// The names of the regular files in `folder`, in order. Links are followed, and dot entries left out.
    ///
    /// A link that leads nowhere is listed, so that reading it gives the reason.
    pub(crate) fn list(&self, folder: &Path) -> Result<Vec<String>, FileError> {
        if let Some(machine) = self.other_machine(folder)? {
            return machine.list(folder);
        }
        let names = self.admit(folder).and_then(|folder| {
            let mut names = Vec::new();
            for entry in fs::read_dir(&folder)? {
                let entry = entry?;
                let is_file = fs::metadata(entry.path()).map_or(true, |metadata| metadata.is_file());
                names.extend(
                    entry.file_name().into_string().ok().filter(|name| is_file && !name.starts_with('.')),
                );
            }
            sort_by(&mut names, String::cmp);
            Ok(names)
        });
        #[cfg(feature = "watch")]
        if let Some(journal) = &self.journal {
            journal.note_folder(folder, &names);
        }
        names
    }

    /// Whether the files and the process environment are those of this machine.
    pub(crate) fn is_local(&self) -> bool {
        self.machine.is_none()
    }

    /// A variable of the process environment, whether or not that is a source.
    pub(crate) fn variable(&self, name: &str) -> Option<Buffer> {
        self.machine
            .as_ref()
            .map_or_else(|| std::env::var_os(name).map(Buffer::from), |machine| machine.variable(name))
    }

    fn other_machine(&self, path: &Path) -> Result<Option<&dyn Machine>, FileError> {
        match (self.machine.as_deref(), &self.confinement) {
            (Some(machine), Some(folders))
                if !folders.iter().any(|folder| machine.is_within(path, folder)) =>
            {
                Err(FileError::Confined)
            }
            (machine, _) => Ok(machine),
        }
    }

    /// The path to open. Under confinement that is the resolved one, so the links are not walked twice.
    fn admit<'p>(&self, path: &'p Path) -> Result<Cow<'p, Path>, FileError> {
        let Some(folders) = &self.confinement else { return Ok(Cow::Borrowed(path)) };
        let resolved = path.canonicalize()?;
        match folders
            .iter()
            .filter_map(|folder| folder.canonicalize().ok())
            .any(|folder| resolved.starts_with(folder))
        {
            true => Ok(Cow::Owned(resolved)),
            false => Err(FileError::Confined),
        }
    }
}
