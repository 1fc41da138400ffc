//! The one door through which a loader reads the disk.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use super::{FileError, read_file};
use crate::limits::Limit;
use crate::secret::Buffer;

#[derive(Clone, Default)]
pub(crate) struct Files {
    /// If set, the only folders that may be read.
    pub(crate) confinement: Option<Vec<PathBuf>>,
    /// If set, notes what each read saw.
    #[cfg(feature = "watch")]
    pub(crate) journal: Option<std::sync::Arc<super::Journal>>,
}

impl Files {
    pub(crate) fn read(&self, path: &Path, limit: Limit) -> Result<Buffer, FileError> {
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
        let names = self.admit(folder).and_then(|folder| {
            let mut names = Vec::new();
            for entry in fs::read_dir(&folder)? {
                let entry = entry?;
                let is_file = fs::metadata(entry.path()).map_or(true, |metadata| metadata.is_file());
                names.extend(
                    entry.file_name().into_string().ok().filter(|name| is_file && !name.starts_with('.')),
                );
            }
            names.sort_unstable();
            Ok(names)
        });
        #[cfg(feature = "watch")]
        if let Some(journal) = &self.journal {
            journal.note_folder(folder, &names);
        }
        names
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
