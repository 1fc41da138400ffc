//! A folder with one file for each secret, as Docker, Kubernetes and systemd mount them.

use std::path::Path;

use crate::Problem;
use crate::common::file::FileError;
use crate::common::limits::LimitKind;
use crate::common::secret::Buffer;
use crate::common::text::flatten_key;
use crate::layer::{Builder, Entry, EntryKind, LayerKind, Span};

type Snapshot = Vec<(String, Result<Buffer, FileError>)>;

/// Reads all files from one generation: Kubernetes swaps the `..data` link to update them together.
pub(super) fn snapshot(folder: &Path, builder: &Builder<'_>) -> Result<Snapshot, FileError> {
    const ATTEMPTS: usize = 5;
    let files = builder.context.files;
    let limits = builder.context.limits;
    let generation = || files.is_local().then(|| std::fs::read_link(folder.join("..data")).ok());
    for _ in 0..ATTEMPTS {
        let before = generation();
        let mut snapshot = Snapshot::new();
        let mut total = 0;
        for name in files.list(folder)? {
            let content = files.read(&folder.join(&name), limits.get(LimitKind::ValueSize));
            total += content.as_ref().map_or(0, |content| content.len());
            limits.check(LimitKind::ExpandedSize, total)?;
            snapshot.push((name, content));
        }
        if generation() == before {
            return Ok(snapshot);
        }
    }
    Err(std::io::Error::other("it kept changing while it was read").into())
}

pub(super) fn fill(snapshot: Snapshot, builder: &mut Builder<'_>) -> Result<(), Problem> {
    builder.layer.kind = LayerKind::SecretsDir;
    for (file_name, content) in snapshot {
        let name = builder.layer.store(flatten_key(&file_name).as_bytes());
        let key = builder.layer.store(file_name.as_bytes());
        let entry =
            Entry { key, secret: true, ..Entry::new(name, EntryKind::FileContent, Span::default(), 0) };
        match content {
            Ok(content) => {
                let value = builder.store_expanded(&content, 0)?;
                builder.push(Entry { value, ..entry })?
            }
            // The folder may hold other programs' secrets, which this one has no right to read.
            Err(error) => builder.push_fault(
                entry,
                Problem::new(error.kind(), format_args!("cannot read the file: {error}")).into(),
            )?,
        };
    }
    Ok(())
}
