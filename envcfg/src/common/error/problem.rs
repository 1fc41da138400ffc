use std::fmt;

use super::Origin;
use crate::common::secret::Shown;
use crate::common::text::{Escaped, excerpt};

/// The kind of a [`Problem`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// A required variable is not set.
    Missing,
    /// A value does not parse, or fails a check.
    Invalid,
    /// Two settings cannot both hold, or a name can be read in two ways.
    Conflict,
    /// Nothing reads this variable or key.
    Unknown,
    /// A deprecated name or an alias is in use.
    Deprecated,
    /// Something was written but has no effect, or not the effect that it suggests.
    Ignored,
    /// A file does not follow its format.
    Syntax,
    /// A file, a source or an audit sink failed.
    Io,
    /// One of the `Limits` was passed.
    Limit,
    /// The loader's rules forbid this.
    Refused,
    /// The program's own declaration is wrong.
    Schema,
    /// A manifest does not hold the value, so a check of it can say nothing.
    Unchecked,
}

impl ProblemKind {
    /// Its name in reports and audit logs, which users store.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Invalid => "invalid",
            Self::Conflict => "conflict",
            Self::Unknown => "unknown",
            Self::Deprecated => "deprecated",
            Self::Ignored => "ignored",
            Self::Syntax => "syntax",
            Self::Io => "io",
            Self::Limit => "limit",
            Self::Refused => "refused",
            Self::Schema => "schema",
            Self::Unchecked => "unchecked",
        }
    }
}

/// One thing that is wrong, or in a list of warnings or notes, one that may be.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.indented(""))]
pub struct Problem(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ProblemKind,
    name: Option<String>,
    value: Option<Shown>,
    origin: Option<Origin>,
    message: String,
    description: String,
    hints: Vec<String>,
    is_note: bool,
}

impl Problem {
    /// The full name of the variable, if the problem belongs to one.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// What kind of problem this is.
    pub fn kind(&self) -> ProblemKind {
        self.0.kind
    }

    /// Where the value was set, or the place in a file. A variable that is not set has none.
    pub fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    /// Whether it is a note, which never fails a load. A warning does under [`strict`](crate::Loader::strict).
    pub fn is_note(&self) -> bool {
        self.0.is_note
    }

    pub(crate) fn into_note(mut self) -> Self {
        self.0.is_note = true;
        self
    }

    #[cold]
    pub(crate) fn new(kind: ProblemKind, message: impl fmt::Display) -> Self {
        Self::from_message(kind, &message)
    }

    #[inline(never)]
    fn from_message(kind: ProblemKind, message: &dyn fmt::Display) -> Self {
        let message = message.to_string();
        let description = String::new();
        let hints = Vec::new();
        Self(Box::new(Details {
            kind,
            name: None,
            value: None,
            origin: None,
            message,
            description,
            hints,
            is_note: false,
        }))
    }

    #[inline(never)]
    pub(crate) fn named(mut self, name: &str) -> Self {
        self.0.name = Some(name.to_owned());
        self
    }

    #[inline(never)]
    pub(crate) fn at(mut self, origin: Origin) -> Self {
        self.0.origin = Some(origin);
        self
    }

    #[inline(never)]
    pub(crate) fn showing(mut self, value: Shown) -> Self {
        self.0.value = Some(value);
        self
    }

    /// Adds the first paragraph of a doc comment.
    #[inline(never)]
    pub(crate) fn described(mut self, doc: &str) -> Self {
        let end = crate::common::text::find(doc.as_bytes(), b"\n\n").unwrap_or(doc.len());
        let paragraph = doc.get(..end).unwrap_or(doc);
        paragraph.chars().for_each(|c| self.0.description.push(if c == '\n' { ' ' } else { c }));
        self
    }

    /// The same problem as another kind, with `lead` before its message.
    pub(crate) fn reworded(mut self, kind: ProblemKind, lead: &dyn fmt::Display) -> Self {
        (self.0.kind, self.0.message) = (kind, format!("{lead}{}", self.0.message));
        self
    }

    pub(crate) fn hinting(mut self, hint: impl fmt::Display) -> Self {
        self.add_hint(&hint);
        self
    }

    #[inline(never)]
    pub(crate) fn add_hint(&mut self, hint: &dyn fmt::Display) {
        self.0.hints.push(hint.to_string());
    }

    /// What is wrong, without the name, value and origin. It is empty for missing text.
    ///
    /// The wording may change between releases. It holds no secret, but is not escaped as `Display` is.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Likely causes and next steps, on the same terms as [`message`](Self::message).
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }

    pub(super) fn indented(&self, indent: &'static str) -> impl fmt::Display {
        Indented(&self.0, indent)
    }
}

/// The one place where a problem becomes text, so all of it is escaped here.
struct Indented<'a>(&'a Details, &'static str);

impl fmt::Display for Indented<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Details { kind, name, value, origin, message, description, hints, .. }, indent) = self;
        f.write_str(indent)?;
        match (name, origin) {
            (Some(name), _) => {
                fmt::Display::fmt(&Escaped(&excerpt(name.as_bytes(), 200)), f)?;
                if let Some(value) = value {
                    write!(f, "={value}")?;
                } else if *kind == ProblemKind::Missing {
                    f.write_str(" is not set")?;
                }
                if let Some(origin) = origin {
                    write!(f, " ({origin})")?;
                }
            }
            (None, Some(origin)) => fmt::Display::fmt(origin, f)?,
            (None, None) => fmt::Display::fmt(&Escaped(message), f)?,
        }
        let mut line = |label: &str, text: &str| match text {
            "" => Ok(()),
            text => write!(f, "\n{indent}  {label}{}", Escaped(text)),
        };
        line("", description)?;
        if name.is_some() || origin.is_some() {
            // A parser may point into the value over several lines. The bar keeps those apart from ours.
            for (index, text) in message.split('\n').enumerate() {
                line(if index > 0 { "| " } else { "" }, text)?;
            }
        }
        hints.iter().try_for_each(|hint| line("hint: ", hint))
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
