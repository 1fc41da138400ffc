//! YAML. The parser gives events; anchors, merge keys and their limits are ours.

mod explain;
mod scalar;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use granit_parser::{Event, Parser, Span, Tag};
use scalar::{Scalar, UNKNOWN_TAG};

use super::node::{Content, Node, SyntaxError};
use super::tally::Tally;
use crate::Limits;
use crate::common::limits::LimitKind;

pub(super) fn parse<'a>(text: &'a str, limits: &Limits) -> Result<Node<'a>, SyntaxError> {
    let mut documents = parse_stream(text, limits)?.into_iter();
    match (documents.next(), documents.next()) {
        (_, Some(second)) => {
            let reason = "the file holds several YAML documents; keep one, or load them as separate files";
            Err(SyntaxError::new(second.line as usize, reason))
        }
        (only, None) => Ok(only.unwrap_or_else(|| Node::null(1))),
    }
}

/// The documents that are not empty.
pub(crate) fn parse_stream<'a>(text: &'a str, limits: &Limits) -> Result<Vec<Node<'a>>, SyntaxError> {
    let mut tree = Tree {
        text,
        tally: Tally::new(limits),
        open: Vec::new(),
        anchors: HashMap::new(),
        after_key: "",
        merged: 0,
        documents: Vec::new(),
    };
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| explain::explain(&error, text, limits))?;
        tree.take(event, span)?;
    }
    Ok(tree.documents)
}

/// Builds the tree with a stack of its own, so depth in the file is never depth in calls.
struct Tree<'a, 'l> {
    text: &'a str,
    tally: Tally<'l>,
    open: Vec<Open<'a>>,
    anchors: HashMap<usize, Node<'a>>,
    /// The text that follows the latest key.
    after_key: &'a str,
    /// How many members merge keys have copied.
    merged: usize,
    documents: Vec<Node<'a>>,
}

/// A list or table whose end has not come yet.
struct Open<'a> {
    line: usize,
    anchor: usize,
    content: Content<'a>,
    fault: Option<&'static str>,
    /// The key that waits for its value, and its line.
    key: Option<(MappingKey<'a>, u32)>,
    merges: Vec<Node<'a>>,
}

enum MappingKey<'a> {
    Name(Cow<'a, str>),
    Merge,
    /// A list or a table.
    NotText,
}

/// The most that YAML allows for a key on one line. It keeps aliases and merges from copying large keys.
const LONGEST_KEY: usize = 1024;

impl<'a> Tree<'a, '_> {
    fn take(&mut self, event: Event<'a>, span: Span) -> Result<(), SyntaxError> {
        let line = span.start.line();
        match event {
            Event::Scalar { value, style, anchor_id, .. } if self.wants_key() => {
                // To YAML it is a letter, so the key would land in another table than its author meant.
                if style.is_plain() && value.starts_with('\u{A0}') {
                    return Err(SyntaxError::new(
                        line,
                        "the line is indented with a no-break space; use plain ones",
                    ));
                }
                self.after_key =
                    span.byte_range().and_then(|key| self.text.get(key.end..)).unwrap_or_default();
                if anchor_id != 0 {
                    self.anchors.insert(anchor_id, Node::text(value.clone(), line));
                }
                self.set_key(
                    if style.is_plain() && value == "<<" {
                        MappingKey::Merge
                    } else {
                        MappingKey::Name(value)
                    },
                    line,
                )
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                self.tally.add_values(1, line)?;
                let typed = || span.tag_span().and_then(|tag| tag.slice(self.text)).unwrap_or_default();
                let value_on = self.after_key.trim_start_matches([':', ' ', '\t']).as_bytes();
                let is_before_comment =
                    style.is_omitted() && matches!(value_on, [b'#', next, ..] if !next.is_ascii_whitespace());
                let scalar = Scalar { text: value, style, tag: tag.as_deref().map(|tag| (tag, typed())) };
                self.close(Node { is_before_comment, ..scalar.into_node(line) }, anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                self.tally.add_values(1, line)?;
                let node = self.anchors.get(&anchor_id);
                let node = node.ok_or(SyntaxError::new(line, "an alias stands inside its own anchor"))?;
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
                self.close(Node { fault: open.fault, ..Node::new(open.content, open.line) }, open.anchor)
            }
            _ => Ok(()),
        }
    }

    fn wants_key(&self) -> bool {
        self.open.last().is_some_and(|open| matches!(open.content, Content::Table(_)) && open.key.is_none())
    }

    fn set_key(&mut self, key: MappingKey<'a>, line: usize) -> Result<(), SyntaxError> {
        if matches!(&key, MappingKey::Name(name) if name.len() > 4 * LONGEST_KEY) {
            return Err(SyntaxError::new(line, "the key is too long"));
        }
        if let Some(open) = self.open.last_mut() {
            open.key = Some((key, line as u32));
        }
        Ok(())
    }

    fn start(
        &mut self,
        content: Content<'a>,
        anchor: usize,
        tag: Option<&Tag>,
        line: usize,
    ) -> Result<(), SyntaxError> {
        let fault = tag.is_some_and(Tag::is_custom).then_some(UNKNOWN_TAG);
        self.open.push(Open { line, anchor, content, fault, key: None, merges: Vec::new() });
        self.tally.add_container(self.open.len(), line)
    }

    /// Hands a finished node to the container around it.
    fn close(&mut self, mut node: Node<'a>, anchor: usize) -> Result<(), SyntaxError> {
        let line = node.line as usize;
        // Aliases can nest deeper than the text does.
        self.tally.check(LimitKind::Depth, node.depth as usize, line)?;
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
            node.is_anchor = true;
        }
        if self.wants_key() {
            return match &*node.content {
                Content::Text(text) | Content::Literal(text) => {
                    self.set_key(MappingKey::Name(String::from_utf8_lossy(text).into_owned().into()), line)
                }
                _ => self.set_key(MappingKey::NotText, line),
            };
        }
        let Some(open) = self.open.last_mut() else {
            // A `---` at the end, or twice at the start, makes a document with nothing in it.
            self.documents.extend(Some(node).filter(|node| !node.is_null()));
            return Ok(());
        };
        match (&mut open.content, open.key.take()) {
            (Content::Table(members), Some((MappingKey::Name(key), line))) => {
                members.push((key, Node { line, ..node }))
            }
            (_, Some((MappingKey::Merge, _))) => open.merges.push(node),
            (Content::List(items), _) => items.push(node),
            _ => open.fault = Some("a key must be text; put a template such as {{ x }} in quotes"),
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
            let sources = match &*merge.content {
                Content::List(sources) => &sources[..],
                _ => std::slice::from_ref(merge),
            };
            for source in sources {
                let Content::Table(inherited) = &*source.content else {
                    return Err(SyntaxError::new(
                        merge.line as usize,
                        "<< takes a table, or a list of tables",
                    ));
                };
                self.merged += inherited.len().max(1);
                self.tally.check(LimitKind::Variables, self.merged, open.line)?;
                open.fault = open.fault.or(source.fault);
                members.extend(inherited.iter().filter(|(key, _)| taken.insert(key.clone())).cloned());
            }
        }
        Ok(())
    }
}
