//! Reading a file into a wiped buffer, under a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::ProblemKind;
use crate::common::limits::Limit;
use crate::common::secret::{Buffer, Bytes};
use crate::common::text::unicode::{UTF8_MARK, Utf16};

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    TooLarge(#[from] Limit),
    #[error("it is outside the folders that reads are confined to")]
    Confined,
    #[cfg(feature = "yaml")]
    #[error("the manifest does not hold it")]
    Unseen,
}

impl FileError {
    pub(crate) fn kind(&self) -> ProblemKind {
        match self {
            Self::Io(_) => ProblemKind::Io,
            Self::TooLarge(_) => ProblemKind::Limit,
            Self::Confined => ProblemKind::Refused,
            #[cfg(feature = "yaml")]
            Self::Unseen => ProblemKind::Unchecked,
        }
    }

    pub(crate) fn is_absent(&self) -> bool {
        matches!(self, Self::Io(error) if error.kind() == io::ErrorKind::NotFound)
    }
}

/// Opens `path` once and reads to its end, so a named pipe works and an endless one stops.
pub(crate) fn read_file(path: &Path, limit: Limit) -> Result<Buffer, FileError> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    if size > limit.most {
        return Err(FileError::TooLarge(limit));
    }
    // One byte to spare, for the read that finds the end.
    let mut buffer = Buffer::zeroed(size + 1);
    let mut filled = 0;
    while filled <= limit.most {
        if filled == buffer.len() {
            buffer.pad_to((filled * 2).max(4096).min(limit.most + 1));
        }
        match file.read(&mut buffer[filled..]) {
            // A regular file that gives exactly its size, with room for more, has ended too.
            Ok(count) if count == 0 || metadata.is_file() && filled + count == size => {
                buffer.truncate(filled + count);
                return Ok(buffer);
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    Err(FileError::TooLarge(limit))
}

/// Drops the one final line end that editors and `echo` add.
pub(crate) fn without_line_end(content: &[u8]) -> &[u8] {
    match content {
        [text @ .., b'\r', b'\n'] | [text @ .., b'\n'] | text => text,
    }
}

/// The value in a file that holds nothing else: no byte-order mark, and no final line end.
#[cold]
pub(crate) fn as_text(content: Bytes<'_>) -> Bytes<'static> {
    let mut text = Buffer::with_capacity(content.len());
    match Utf16::by_mark(&content) {
        // Broken UTF-16 becomes broken UTF-8, which the field then refuses.
        Some((order, units)) => order.decode(units).for_each(|c| match c {
            Some(c) => text.push_char(c),
            None => text.push(0xFF),
        }),
        None => text.extend(content.strip_prefix(UTF8_MARK).unwrap_or(&content)),
    }
    text.truncate(without_line_end(&text).len());
    Bytes::Owned(text)
}
