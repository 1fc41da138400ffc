//! YAML. The parser gives events; anchors, merge keys and their limits are ours.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use granit_parser::{ErrorKind as Kind, Event, Parser, ScalarStyle, ScanError, Span, Tag};

use super::node::{Content, Node, SyntaxError};
use crate::Limits;
use crate::limits::LimitKind;
use crate::secret::{Buffer, Bytes};
use crate::text::trim;

pub(super) fn parse<'a>(text: &'a str, limits: &Limits) -> Result<Node<'a>, SyntaxError> {
    let mut tree = Tree { text, limits, open: Vec::new(), anchors: HashMap::new(), merged: 0, root: None };
    for (count, event) in Parser::new_from_str(text).enumerate() {
        limits.check_tokens(count).map_err(|limit| SyntaxError::over(limit, 0))?;
        let (event, span) = event.map_err(|error| explain(&error, text, limits))?;
        tree.take(event, span)?;
    }
    Ok(tree.root.unwrap_or_else(|| Node::null(1)))
}

/// Builds the tree with a stack of its own, so depth in the file is never depth in calls.
struct Tree<'a, 'l> {
    text: &'a str,
    limits: &'l Limits,
    open: Vec<Open<'a>>,
    anchors: HashMap<usize, Node<'a>>,
    /// How many members merge keys have copied.
    merged: usize,
    root: Option<Node<'a>>,
}

/// A list or table whose end has not come yet.
struct Open<'a> {
    line: usize,
    anchor: usize,
    content: Content<'a>,
    /// The key that waits for its value, and its line.
    key: Option<(Key<'a>, u32)>,
    merges: Vec<Node<'a>>,
}

enum Key<'a> {
    Name(Cow<'a, str>),
    Merge,
}

impl<'a> Tree<'a, '_> {
    fn take(&mut self, event: Event<'a>, span: Span) -> Result<(), SyntaxError> {
        let line = span.start.line();
        match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let content = self.scalar(value, style, tag.as_deref(), span)?;
                self.close(Node::new(content, line), anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                let node = self
                    .anchors
                    .get(&anchor_id)
                    .ok_or(SyntaxError::new(line, "an alias stands inside its own anchor"))?;
                self.close(Node { line: line as u32, ..node.clone() }, 0)
            }
            Event::SequenceStart { anchor_id, tag, .. } => {
                self.start(Content::List(Vec::new()), anchor_id, tag.as_deref(), line)
            }
            Event::MappingStart { anchor_id, tag, .. } => {
                self.start(Content::Table(Vec::new()), anchor_id, tag.as_deref(), line)
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(mut open) = self.open.pop() else { return Ok(()) };
                self.merge(&mut open)?;
                self.close(Node::new(open.content, open.line), open.anchor)
            }
            _ => Ok(()),
        }
    }

    fn scalar(
        &self,
        value: Cow<'a, str>,
        style: ScalarStyle,
        tag: Option<&Tag>,
        span: Span,
    ) -> Result<Content<'a>, SyntaxError> {
        let is_absent = style.is_omitted();
        let is_null = style.is_plain() && matches!(&*value, "~" | "null" | "Null" | "NULL");
        let is_key = self
            .open
            .last()
            .is_some_and(|open| matches!(open.content, Content::Table(_)) && open.key.is_none());
        Ok(match tag {
            None if is_absent || is_null => Content::Null,
            None if style.is_plain() => Content::Bare(without_outer_space(value.into(), is_key)),
            Some(tag) if tag.is_yaml_core_schema_tag("null") => Content::Null,
            // YAML takes an unquoted `!vault:path` for a tag on nothing. Its author meant the text.
            Some(tag) if !tag.is_yaml_core_schema() => {
                match span.tag_span().and_then(|tag| tag.slice(self.text)) {
                    Some(typed) if is_absent => Content::Quoted(Cow::Borrowed(typed).into()),
                    _ => return Err(SyntaxError::new(span.start.line(), TAG)),
                }
            }
            Some(_) if is_absent => Content::Quoted(Cow::Borrowed("").into()),
            _ => Content::Quoted(value.into()),
        })
    }

    fn start(
        &mut self,
        content: Content<'a>,
        anchor: usize,
        tag: Option<&Tag>,
        line: usize,
    ) -> Result<(), SyntaxError> {
        if tag.is_some_and(|tag| !tag.is_yaml_core_schema()) {
            return Err(SyntaxError::new(line, TAG));
        }
        self.open.push(Open { line, anchor, content, key: None, merges: Vec::new() });
        self.check(LimitKind::Depth, self.open.len(), line)
    }

    /// Hands a finished node to the container around it.
    fn close(&mut self, mut node: Node<'a>, anchor: usize) -> Result<(), SyntaxError> {
        let line = node.line as usize;
        // Aliases can nest deeper than the text does.
        self.check(LimitKind::Depth, node.depth as usize, line)?;
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
            node.is_anchor = true;
        }
        let Some(open) = self.open.last_mut() else {
            return match (&self.root, &*node.content) {
                // A `---` at the end, or twice at the start, makes a document with nothing in it.
                (_, Content::Null) => Ok(()),
                (Some(_), _) => Err(SyntaxError::new(
                    line,
                    "the file holds several YAML documents; keep one, or load them as separate files",
                )),
                (None, _) => {
                    self.root = Some(node);
                    Ok(())
                }
            };
        };
        match (&mut open.content, open.key.take()) {
            (Content::Table(members), Some((Key::Name(key), line))) => {
                members.push((key, Node { line, ..node }))
            }
            (Content::Table(_), Some((Key::Merge, _))) => open.merges.push(node),
            (Content::Table(_), None) => open.key = Some((key(&node)?, node.line)),
            (Content::List(items), _) => items.push(node),
            _ => {}
        }
        Ok(())
    }

    /// Applies `<<`. The table's own keys win, then those of earlier sources.
    fn merge(&mut self, open: &mut Open<'a>) -> Result<(), SyntaxError> {
        let (Content::Table(members), false) = (&mut open.content, open.merges.is_empty()) else {
            return Ok(());
        };
        let mut taken: HashSet<_> = members.iter().map(|(key, _)| key.clone()).collect();
        for merge in &open.merges {
            let sources = if let Content::List(sources) = &*merge.content {
                &sources[..]
            } else {
                std::slice::from_ref(merge)
            };
            for source in sources {
                let Content::Table(inherited) = &*source.content else {
                    return Err(SyntaxError::new(
                        merge.line as usize,
                        "<< takes a table, or a list of tables",
                    ));
                };
                self.merged += inherited.len().max(1);
                self.check(LimitKind::Variables, self.merged, open.line)?;
                members.extend(inherited.iter().filter(|(key, _)| taken.insert(key.clone())).cloned());
            }
        }
        Ok(())
    }

    fn check(&self, kind: LimitKind, amount: usize, line: usize) -> Result<(), SyntaxError> {
        self.limits.check(kind, amount).map_err(|limit| SyntaxError::over(limit, line))
    }
}

/// To YAML a no-break space is a letter. Around a value it is the slip that it looks like. Before a
/// key it was meant as indentation, so it stays, for flattening to refuse.
fn without_outer_space(text: Bytes<'_>, is_key: bool) -> Bytes<'_> {
    match text {
        text if is_key || trim(&text).len() == text.len() => text,
        Bytes::Borrowed(text) => Bytes::Borrowed(trim(text)),
        Bytes::Owned(text) => Bytes::Owned(Buffer::copy_of(trim(&text))),
    }
}

const TAG: &str = "YAML tags are not supported; put a value that starts with ! in quotes";

/// The most that YAML allows for a key on one line. It keeps aliases and merges from copying large keys.
const LONGEST_KEY: usize = 1024;

fn key<'a>(node: &Node<'a>) -> Result<Key<'a>, SyntaxError> {
    match &*node.content {
        Content::Bare(text) if **text == *b"<<" => Ok(Key::Merge),
        Content::Bare(text) | Content::Quoted(text) if text.len() > 4 * LONGEST_KEY => {
            Err(SyntaxError::new(node.line as usize, "the key is too long"))
        }
        Content::Bare(Bytes::Borrowed(text)) | Content::Quoted(Bytes::Borrowed(text)) => {
            Ok(Key::Name(String::from_utf8_lossy(text)))
        }
        Content::Bare(text) | Content::Quoted(text) => {
            Ok(Key::Name(String::from_utf8_lossy(text).into_owned().into()))
        }
        _ => Err(SyntaxError::new(
            node.line as usize,
            "a key must be text; put null, or a template such as {{ x }}, in quotes",
        )),
    }
}

/// Our own words: some of the parser's quote the text.
fn explain(error: &ScanError, text: &str, limits: &Limits) -> SyntaxError {
    let line = error.marker().line();
    let indent =
        text.lines().nth(line.saturating_sub(1)).map(|line| &line[..line.len() - line.trim_start().len()]);
    let reason = match error.kind() {
        Kind::RecursionLimitExceeded => return SyntaxError::over(limits.get(LimitKind::Depth), line),
        _ if indent.is_some_and(|indent| indent.contains('\t')) => {
            "the line is indented with a tab; YAML needs spaces"
        }
        Kind::TabNotAllowed
        | Kind::TabInBlockIndentation
        | Kind::TabInIndentation
        | Kind::TabInPlainScalar
        | Kind::TabAtBlockScalarStart => "there is a tab where YAML needs spaces",
        Kind::UnknownAnchor => "an alias names no earlier anchor; put a value that starts with * in quotes",
        Kind::UnclosedQuotedScalar | Kind::DocumentIndicatorInQuotedScalar => "a quote is never closed",
        Kind::InvalidTrailingSingleQuotedScalar | Kind::InvalidTrailingDoubleQuotedScalar => {
            "there is text after a closing quote"
        }
        Kind::UnknownQuotedScalarEscape | Kind::InvalidQuotedScalarHexEscape | Kind::InvalidUnicodeEscape => {
            r"a string has an unknown escape; write \\ for a backslash, or use single quotes"
        }
        Kind::UnclosedFlowCollection { .. }
        | Kind::MismatchedFlowCollectionEnd { .. }
        | Kind::UnexpectedEofFlowSequence
        | Kind::UnexpectedEofFlowMapping => "a bracket or brace is never closed",
        Kind::MappingValueNotAllowed => {
            "a colon is out of place; check the indentation, or put the value in quotes"
        }
        Kind::SimpleKeyExpected | Kind::InvalidSimpleKey => {
            "expected key: value, with a space after the colon"
        }
        Kind::InvalidIndentation
        | Kind::ExpectedBlockMappingKey
        | Kind::ExpectedBlockSequenceEntry
        | Kind::InvalidBlockScalarIndent => {
            "the indentation does not match the lines above, or there is text after a value"
        }
        Kind::UnexpectedCharacter { .. } => "a character is out of place; put the value in quotes",
        _ => "this is not valid YAML; check the indentation and the quotes",
    };
    SyntaxError::new(line, reason)
}
