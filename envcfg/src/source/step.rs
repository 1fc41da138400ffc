//! One source that a loader was given.

use std::path::PathBuf;
use std::sync::Arc;

use super::Source;
use super::standard::Conventional;
use crate::secret::Buffer;
use crate::{Format, Origin, OriginKind};

#[derive(Clone)]
pub(super) enum Step {
    Process,
    Vars(Arc<Vec<(String, Buffer)>>),
    Custom(Arc<dyn Source>),
    File {
        path: PathBuf,
        format: Option<Format>,
        presence: Presence,
    },
    Text(Format, Arc<Buffer>),
    EncodedVar(String, Format),
    SecretsDir(PathBuf, Presence),
    /// Stands for files whose names are known only once the mode is.
    Conventional(Conventional),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Required,
    Optional,
}

impl Step {
    /// These are read first, because the files below them may refer to them.
    pub(super) fn is_in_memory(&self) -> bool {
        matches!(self, Self::Process | Self::Vars(_) | Self::Custom(_))
    }

    pub(super) fn origin(&self) -> Origin {
        match self {
            Self::Process => Origin::environment(),
            Self::Vars(_) => Origin::new(OriginKind::Vars, "vars"),
            Self::Custom(source) => Origin::new(OriginKind::Custom, source.name()),
            Self::File { path, .. } => Origin::new(OriginKind::File, path),
            Self::Text(..) => Origin::new(OriginKind::Text, "text"),
            Self::EncodedVar(name, _) => Origin::new(OriginKind::Text, format!("${name}")),
            Self::SecretsDir(path, _) => Origin::new(OriginKind::SecretsDir, path),
            Self::Conventional(file) => Origin::new(OriginKind::File, file.name("<mode>")),
        }
    }
}
