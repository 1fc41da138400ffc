use std::fmt;
use std::time::SystemTime;

use crate::common::text::Escaped;
use crate::{Origin, Problem, ProblemKind};

/// What happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A source was read, skipped or refused.
    Source,
    /// A field got its value, or failed to.
    Resolve,
    /// A variable in a file was built from another, which [`Event::referent`] names.
    Expand,
    /// A file was read for a variable's value. The origin is that file.
    FileRead,
    /// A load found a problem.
    Problem,
    /// A load gave a warning.
    Warning,
    /// `Env::get` or one of its kin was called.
    Get,
    /// `Env::set` was called.
    Set,
    /// `Env::remove` was called.
    Remove,
    /// A variable was handed to a child process or to the process environment.
    Export,
    /// A `Live` reloaded.
    Reload,
    /// A load gave a note.
    Note,
}

/// How it ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// It was done.
    Ok,
    /// There was nothing to do: no such optional source or variable, or a reload that changed nothing.
    Skipped,
    /// A limit or a rule of the loader forbade it.
    Refused,
    /// It went wrong.
    Failed,
}

/// One thing that happened. It has no place for a value or a message, so it cannot leak one.
///
/// It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Event {
    time: SystemTime,
    kind: EventKind,
    outcome: Outcome,
    pub(crate) name: Option<String>,
    pub(crate) origin: Option<Origin>,
    pub(crate) referent: Option<String>,
    pub(crate) problem: Option<ProblemKind>,
    pub(crate) secret: bool,
}

impl Event {
    pub(crate) fn new(kind: EventKind, outcome: Outcome) -> Self {
        Self {
            time: SystemTime::now(),
            kind,
            outcome,
            name: None,
            origin: None,
            referent: None,
            problem: None,
            secret: false,
        }
    }

    pub(crate) fn about(kind: EventKind, outcome: Outcome, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..Self::new(kind, outcome) }
    }

    pub(crate) fn at(self, origin: Option<Origin>) -> Self {
        Self { origin, ..self }
    }

    pub(crate) fn of_problem(kind: EventKind, problem: &Problem) -> Self {
        let outcome = if matches!(kind, EventKind::Warning | EventKind::Note) {
            Outcome::Ok
        } else {
            Outcome::of(problem.kind())
        };
        let event = Self::new(kind, outcome).at(problem.origin().cloned());
        Self { name: problem.name().map(str::to_owned), problem: Some(problem.kind()), ..event }
    }

    /// When it happened.
    pub fn time(&self) -> SystemTime {
        self.time
    }

    /// What happened.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// How it ended.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The variable concerned.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The source, file or line concerned.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    /// For [`EventKind::Expand`], the variable that was referred to.
    pub fn referent(&self) -> Option<&str> {
        self.referent.as_deref()
    }

    /// For a problem, a warning or a note, its kind.
    pub fn problem(&self) -> Option<ProblemKind> {
        self.problem
    }

    /// Whether the variable was resolved or got as a secret.
    pub fn is_secret(&self) -> bool {
        self.secret
    }

    /// Whether the variable took its default.
    pub fn is_default(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.kind() == crate::OriginKind::Default)
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind.word(), self.outcome.word())?;
        self.name.iter().try_for_each(|name| write!(f, " {}", Escaped(name)))?;
        self.referent.iter().try_for_each(|referent| write!(f, " from {}", Escaped(referent)))?;
        self.problem.iter().try_for_each(|kind| write!(f, " [{}]", kind.word()))?;
        self.origin.iter().try_for_each(|origin| write!(f, " ({origin})"))?;
        f.write_str(if self.secret { " secret" } else { "" })
    }
}

// Stored logs hold these words, so they do not follow a renamed variant.

impl EventKind {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Resolve => "resolve",
            Self::Expand => "expand",
            Self::FileRead => "file_read",
            Self::Problem => "problem",
            Self::Warning => "warning",
            Self::Note => "note",
            Self::Get => "get",
            Self::Set => "set",
            Self::Remove => "remove",
            Self::Export => "export",
            Self::Reload => "reload",
        }
    }
}

impl Outcome {
    pub(crate) fn of(problem: ProblemKind) -> Self {
        if matches!(problem, ProblemKind::Refused | ProblemKind::Limit) {
            Self::Refused
        } else {
            Self::Failed
        }
    }

    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Skipped => "skipped",
            Self::Refused => "refused",
            Self::Failed => "failed",
        }
    }
}
