//! One source that a loader was given.

use std::path::PathBuf;
use std::sync::Arc;

use super::Source;
use super::file_from_var::FileFromVar;
use crate::common::secret::Buffer;
use crate::layer::Ask;
use crate::{Format, Origin, OriginKind};

pub(super) type Pairs = Arc<Vec<(String, Buffer)>>;

#[derive(Clone)]
pub(super) enum Step {
    Process,
    Vars(Pairs),
    SecretVars(Pairs),
    /// A store that is asked once the names are known.
    Lookup(String, Arc<Ask>),
    #[cfg(feature = "clap")]
    Flags(Arc<Vec<super::flags::Given>>),
    /// A layer that is ready.
    #[cfg(feature = "yaml")]
    Given(Arc<crate::layer::Layer>),
    Custom(Arc<dyn Source>),
    File {
        path: PathBuf,
        format: Option<Format>,
        presence: Presence,
    },
    FileFromVar(FileFromVar),
    /// The configuration files in a folder.
    Dir(PathBuf, Presence),
    /// Some tables of one file, each a layer.
    Sections(PathBuf, Vec<String>),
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

/// The sources of `Loader::standard()`, lowest first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conventional {
    Base,
    Mode,
    Local,
    ModeLocal,
    Credentials,
}

impl Conventional {
    pub(super) const ALL: [Self; 5] =
        [Self::Base, Self::Mode, Self::Local, Self::ModeLocal, Self::Credentials];

    /// The files that can set the mode, highest first.
    pub(super) const MODELESS: [Self; 2] = [Self::Local, Self::Base];

    pub(super) fn name(self, mode: &str) -> String {
        match self {
            Self::Base => ".env".to_owned(),
            Self::Mode => format!(".env.{mode}"),
            Self::Local => ".env.local".to_owned(),
            Self::ModeLocal => format!(".env.{mode}.local"),
            Self::Credentials => "$CREDENTIALS_DIRECTORY".to_owned(),
        }
    }
}

impl Step {
    /// These are read first, because the files below them may refer to them.
    pub(super) fn is_read_before_files(&self) -> bool {
        let is_read_from_disk = matches!(
            self,
            Self::File { .. }
                | Self::FileFromVar(_)
                | Self::Dir(..)
                | Self::Sections(..)
                | Self::SecretsDir(..)
                | Self::Conventional(_)
        );
        !is_read_from_disk && !matches!(self, Self::Text(..) | Self::EncodedVar(..))
    }

    /// The variable that holds its file, or the path of that.
    pub(super) fn carrier(&self) -> Option<&String> {
        match self {
            Self::EncodedVar(name, _) => Some(name),
            Self::FileFromVar(file) => Some(&file.variable),
            _ => None,
        }
    }

    /// How many layers it fills.
    pub(super) fn width(&self) -> usize {
        if let Self::Sections(_, names) = self { names.len().max(1) } else { 1 }
    }

    /// The same source in the nearest of the working folder and its parents that has it.
    pub(super) fn located(mut self, nearest: impl Fn(&std::path::Path) -> PathBuf) -> Self {
        if let Self::File { path, .. } | Self::Dir(path, _) | Self::Sections(path, _) = &mut self {
            *path = nearest(path);
        } else if let Self::FileFromVar(file) = &mut self {
            file.default = nearest(&file.default);
        }
        self
    }

    pub(super) fn origin(&self) -> Origin {
        match self {
            Self::Process => Origin::environment(),
            Self::Vars(_) => Origin::new(OriginKind::Vars, "vars"),
            Self::SecretVars(_) => Origin::new(OriginKind::Vars, "secret vars"),
            Self::Lookup(name, _) => Origin::new(OriginKind::Custom, name),
            #[cfg(feature = "clap")]
            Self::Flags(_) => Origin::new(OriginKind::Flag, "command line"),
            #[cfg(feature = "yaml")]
            Self::Given(layer) => layer.source().clone(),
            Self::Custom(source) => Origin::new(OriginKind::Custom, source.name()),
            Self::File { path, .. } | Self::Dir(path, _) | Self::Sections(path, _) => {
                Origin::new(OriginKind::File, path)
            }
            Self::FileFromVar(file) => Origin::new(OriginKind::File, format!("${}", file.variable)),
            Self::Text(..) => Origin::new(OriginKind::Text, "text"),
            Self::EncodedVar(name, _) => Origin::new(OriginKind::Text, format!("${name}")),
            Self::SecretsDir(path, _) => Origin::new(OriginKind::SecretsDir, path),
            Self::Conventional(file) => Origin::new(OriginKind::File, file.name("<mode>")),
        }
    }
}
