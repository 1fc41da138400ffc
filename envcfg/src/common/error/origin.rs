use std::fmt;
use std::path::{Path, PathBuf};

use crate::common::text::{Escaped, Json};

/// The kind of source that a value came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OriginKind {
    /// The process environment.
    Environment,
    /// Pairs that the program gave, or set on an `Env`.
    Vars,
    /// A configuration file.
    File,
    /// Text in one of the file formats that the program gave, or that a variable carried.
    Text,
    /// A file in a secrets folder.
    SecretsDir,
    /// A `Source` of the program's own.
    Custom,
    /// A default in the schema.
    Default,
    /// A command-line flag.
    Flag,
}

/// Where a value or a problem comes from. It displays as `.env:4` or `environment`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Origin {
    kind: OriginKind,
    /// The path of a file, and otherwise the name of the source.
    label: PathBuf,
    line: Option<u32>,
}

impl Origin {
    pub(crate) fn new(kind: OriginKind, label: impl AsRef<Path>) -> Self {
        Self { kind, label: label.as_ref().to_owned(), line: None }
    }

    pub(crate) fn environment() -> Self {
        Self::new(OriginKind::Environment, "environment")
    }

    /// The same source at `line`, where 0 means that it has no lines.
    pub(crate) fn at(&self, line: u32) -> Self {
        Self { line: (line > 0).then_some(line), ..self.clone() }
    }

    /// The kind of source.
    pub fn kind(&self) -> OriginKind {
        self.kind
    }

    /// The file, as the program named it.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.kind, OriginKind::File | OriginKind::SecretsDir).then_some(&self.label)
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line.map(|line| line as usize)
    }
}

impl Origin {
    /// Its form in reports and audit logs, which users store.
    pub(crate) fn to_json(&self) -> Json {
        let kind = match self.kind {
            OriginKind::Environment => "environment",
            OriginKind::Vars => "vars",
            OriginKind::File => "file",
            OriginKind::Text => "text",
            OriginKind::SecretsDir => "secrets_dir",
            OriginKind::Custom => "custom",
            OriginKind::Default => "default",
            OriginKind::Flag => "flag",
        };
        Json::object()
            .with("kind", kind)
            .with("source", &*self.label.to_string_lossy())
            .with_some("line", self.line())
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Escaped(&self.label.to_string_lossy()).fmt(f)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
