//! The tree that every structured format is parsed into.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use crate::common::limits::Limit;
use crate::common::list::CollectVec;
use crate::common::secret::{Buffer, Bytes};
use crate::{Problem, ProblemKind};

/// A value in a structured file, for [`Format::Custom`](crate::Format::Custom).
///
/// Return a table. Its keys are matched to fields, and merged, like those of the built-in formats.
///
/// ```
/// use envcfg::{Format, Loader, Node, SyntaxError};
///
/// /// Lines of `key value`.
/// fn parse(text: &str) -> Result<Node<'_>, SyntaxError> {
///     let members = text.lines().zip(1..).map(|(line, number)| {
///         let (key, value) = line.split_once(' ').ok_or(SyntaxError::new(number, "expected a key and a value"))?;
///         Ok((key, Node::text(value, number)))
///     });
///     Ok(Node::table(members.collect::<Result<Vec<_>, _>>()?, 1))
/// }
///
/// let env = Loader::new().text(Format::Custom(parse), "db.port 5432").read()?;
/// assert_eq!(env.get::<u16>("DB_PORT")?, 5432);
/// # Ok::<(), envcfg::Error>(())
/// ```
// Shared, so that a YAML alias costs nothing until it enters a layer, where the limits apply.
#[derive(Clone)]
pub struct Node<'a> {
    pub(super) content: Rc<Content<'a>>,
    pub(super) line: u32,
    /// Levels of lists and tables, this one included.
    pub(super) depth: u32,
    pub(super) is_anchor: bool,
    pub(super) is_before_comment: bool,
    /// A `key = value` in an INI file's indented list, after a blank line.
    pub(super) is_pair_after_gap: bool,
    pub(super) quoting: Quoting,
    /// Why the value cannot be used, though the rest of the file can.
    pub(super) fault: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "yaml"), allow(dead_code))]
pub(super) enum Quoting {
    /// No quotes, and in YAML no tag.
    Plain,
    /// A `$` in it starts no reference.
    Single,
    Other,
}

pub(super) enum Content<'a> {
    Null,
    /// A key with nothing after it.
    #[cfg_attr(not(feature = "yaml"), expect(dead_code))]
    Omitted,
    Text(Bytes<'a>),
    /// What the format calls a number or a boolean, as typed.
    Literal(Bytes<'a>),
    List(Vec<Node<'a>>),
    /// A list that is also text: its items stand on lines of their own.
    Lines(Vec<Node<'a>>, Buffer),
    Table(Vec<(Cow<'a, str>, Node<'a>)>),
}

impl<'a> Node<'a> {
    /// A scalar, exactly as typed. Lines count from 1.
    pub fn text(text: impl Into<Cow<'a, str>>, line: usize) -> Self {
        Self::new(Content::Text(text.into().into()), line)
    }

    /// A `null`: it clears an `Option`, a list or a map, and otherwise counts as not set.
    pub fn null(line: usize) -> Self {
        Self::new(Content::Null, line)
    }

    /// A list of values or of tables.
    pub fn list(items: impl IntoIterator<Item = Self>, line: usize) -> Self {
        Self::new(Content::List(items.into_iter().collect_vec()), line)
    }

    /// Keys, as typed, and their values.
    pub fn table<K: Into<Cow<'a, str>>>(members: impl IntoIterator<Item = (K, Self)>, line: usize) -> Self {
        Self::new(
            Content::Table(members.into_iter().map(|(key, node)| (key.into(), node)).collect_vec()),
            line,
        )
    }

    pub(super) fn new(content: Content<'a>, line: usize) -> Self {
        let depth = match &content {
            Content::List(items) | Content::Lines(items, _) => {
                1 + items.iter().map(|item| item.depth).max().unwrap_or(0)
            }
            Content::Table(members) => 1 + members.iter().map(|(_, node)| node.depth).max().unwrap_or(0),
            _ => 0,
        };
        Self {
            content: Rc::new(content),
            line: u32::try_from(line).unwrap_or(0),
            depth,
            is_anchor: false,
            is_pair_after_gap: false,
            is_before_comment: false,
            quoting: Quoting::Other,
            fault: None,
        }
    }
}

/// Shows no values.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node").field("line", &self.line).finish_non_exhaustive()
    }
}

/// Why a file does not follow its format. See [`Node`] for an example.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct SyntaxError {
    pub(crate) line: u32,
    cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("{0}")]
    Reason(&'static str),
    #[error(transparent)]
    Limit(Limit),
}

impl SyntaxError {
    /// An error at `line`, counted from 1. The reason is `'static` so that it cannot quote a secret.
    pub fn new(line: usize, reason: &'static str) -> Self {
        Self { line: u32::try_from(line).unwrap_or(0), cause: Cause::Reason(reason) }
    }

    #[cfg(feature = "toml")]
    pub(super) fn on_line(self, line: usize) -> Self {
        Self { cause: self.cause, ..Self::new(line, "") }
    }

    pub(super) fn over(limit: Limit, line: usize) -> Self {
        Self { cause: Cause::Limit(limit), ..Self::new(line, "") }
    }
}

impl From<SyntaxError> for Problem {
    fn from(error: SyntaxError) -> Self {
        Self::new(
            if let Cause::Limit(_) = error.cause { ProblemKind::Limit } else { ProblemKind::Syntax },
            error,
        )
    }
}
