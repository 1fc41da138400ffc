//! A folder of configuration files, such as `conf.d`.

use std::path::Path;

use super::step::{Presence, Step};
use crate::Format;
use crate::common::file::Files;

/// The folder's files, in order. If it cannot be listed, its own step says why.
pub(super) fn files_in(folder: &Path, files: &Files) -> impl Iterator<Item = Step> {
    let names = files.list(folder).unwrap_or_default().into_iter();
    names.filter_map(|name| {
        let format = Some(format_of(&name)?);
        Some(Step::File { path: folder.join(name), format, presence: Presence::Required })
    })
}

/// Backups such as `a.yaml~` and `a.yaml.dpkg-old` have lost their ending, and `#a.yaml` and `~a.yaml` are marked.
fn format_of(name: &str) -> Option<Format> {
    Format::of_extension(name).filter(|_| name.contains('.') && !name.starts_with(['#', '~']))
}
