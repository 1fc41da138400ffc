//! From a parser's tree to a layer's entries.

use std::collections::HashMap;
use std::fmt::Write;
use std::rc::Rc;

use super::decode::{self, Decoded};
use super::node::{Content, Node, Quoting};
use super::{Format, dotenv, ini};
use crate::common::error::Fault;
use crate::common::limits::LimitKind;
use crate::common::text::write_flat_key;
use crate::layer::{Builder, Entry, EntryKind, References, Span, TOP};
use crate::value::Place;
use crate::{Problem, ProblemKind};

pub(super) fn fill(
    root: &Node<'_>,
    decoded: &Decoded,
    format: Format,
    builder: &mut Builder<'_>,
) -> Result<(), Problem> {
    builder.check(LimitKind::Depth, root.depth as usize, root.line)?;
    builder.layer.reserve((decoded.text.len() / 12).min(1 << 12), decoded.text.len() * 2);
    let reason = match (&*root.content, root.fault) {
        (Content::Null | Content::Omitted, _) => return Ok(()),
        (_, Some(reason)) => reason,
        (Content::Table(_), None) => return fill_table(root, TOP, decoded, format, builder),
        _ => "expected keys with values at the top level",
    };
    builder.error(root.line, decoded.explain(super::SyntaxError::new(root.line as usize, reason)))
}

/// Adds the members of `table` to the entry `parent`.
pub(super) fn fill_table(
    table: &Node<'_>,
    parent: u32,
    decoded: &Decoded,
    format: Format,
    builder: &mut Builder<'_>,
) -> Result<(), Problem> {
    let first_entries = (format == Format::Yaml && decoded.text.contains(&b'*')).then(HashMap::new);
    Filler { builder, name: String::new(), is_lossy: decoded.is_lossy, format, first_entries }
        .children(table, parent, 0)
}

struct Filler<'f, 'b> {
    builder: &'f mut Builder<'b>,
    /// The flattened key of the node in hand.
    name: String,
    is_lossy: bool,
    format: Format,
    /// The first entry of each scalar, by its address, if the file may have aliases.
    first_entries: Option<HashMap<usize, u32>>,
}

/// Parsers take these for letters, so a key would be read as another, with no sign of why.
const INVISIBLE: [char; 3] = ['\u{A0}', '\u{FEFF}', '\u{200B}'];

impl Filler<'_, '_> {
    /// `prefix` is the length of the parent's name as a variable's prefix: 3 for `DB_`.
    fn children(&mut self, node: &Node<'_>, parent: u32, prefix: usize) -> Result<(), Problem> {
        match &*node.content {
            Content::List(items) | Content::Lines(items, _) => {
                items.iter().enumerate().try_for_each(|(index, item)| {
                    self.name.clear();
                    let _ = write!(self.name, "{index}");
                    self.node("", item, parent, prefix)
                })
            }
            Content::Table(members) => members.iter().try_for_each(|(key, member)| {
                self.name.clear();
                write_flat_key(key.trim_matches(INVISIBLE), &mut self.name);
                self.node(key, member, parent, prefix)
            }),
            _ => Ok(()),
        }
    }

    /// Stores a node, and then its children. `db: {maxSize: 5}` gives entry 0, `DB`, which is a
    /// `Table { end: 2 }`, and entry 1, `MAX_SIZE`. The end is filled in last.
    fn node(&mut self, key: &str, node: &Node<'_>, parent: u32, prefix: usize) -> Result<(), Problem> {
        let line = node.line;
        let fault = self.fault(key, node);
        // `Env::keys` may have to spell the whole name out.
        self.builder.count_expanded(prefix, line)?;
        let name = self.builder.store_expanded(self.name.as_bytes(), line)?;
        let entry = Entry {
            parent,
            key: self.builder.store_expanded(key.as_bytes(), line)?,
            is_anchor: node.is_anchor,
            is_before_comment: node.is_before_comment,
            ..Entry::new(name, EntryKind::Null, Span::default(), line)
        };
        let (kind_ending_at, is_empty): (fn(u32) -> EntryKind, _) = match (&*node.content, &fault) {
            // What is within a table stays, so that a field which reads it hears of the fault.
            (Content::Table(members), _) => (|end| EntryKind::Table { end }, members.is_empty()),
            (Content::List(items) | Content::Lines(items, _), None) => {
                (|end| EntryKind::List { end }, items.is_empty())
            }
            _ => return self.scalar(entry, node, fault).map(drop),
        };
        let is_expanded = self.builder.context.references == References::Everywhere;
        // Only the items of a list have their references expanded.
        let text = match &*node.content {
            Content::Lines(_, text) if !(is_expanded && text.contains(&b'$')) => &**text,
            _ => &[],
        };
        let entry =
            Entry { kind: kind_ending_at(0), value: self.builder.store_expanded(text, line)?, ..entry };
        // An empty one is a value too.
        let index = if is_empty { self.builder.push(entry)? } else { self.builder.push_container(entry)? };
        self.builder.layer.faults.extend(fault.map(|fault| (index, fault)));
        self.children(node, index, prefix + name.len() + 1)?;
        let layer = &mut self.builder.layer;
        layer.entries[index as usize].kind = kind_ending_at(layer.entries.len() as u32);
        Ok(())
    }

    fn scalar(&mut self, entry: Entry, node: &Node<'_>, fault: Option<Fault>) -> Result<u32, Problem> {
        let (kind, text) = match (&*node.content, fault) {
            (_, Some(fault)) => return self.builder.push_fault(entry, fault),
            (Content::Text(text), None) => (EntryKind::Text, text),
            (Content::Literal(text), None) => (EntryKind::Literal, text),
            (Content::Omitted, None) => {
                return self.builder.push(Entry { kind: EntryKind::Omitted, ..entry });
            }
            _ => return self.builder.push(entry),
        };
        let references = self.builder.context.references;
        let may_be_indirect = self.format.is_ini() && references != References::Nowhere;
        if let Some(setting) = ini::Indirect::parse(text).filter(|_| may_be_indirect) {
            return setting.push(entry, self.builder);
        }
        // An alias is a reference, so a copy of a secret is a secret.
        let address = Rc::as_ptr(&node.content).addr();
        let next = self.builder.layer.entries.len() as u32;
        let first = self.first_entries.as_mut().map(|first| *first.entry(address).or_insert(next));
        if let Some(first) = first.filter(|&first| first != next) {
            self.builder.note_reference(Place { layer: self.builder.context.position, entry: first });
        }
        let value = self.builder.store_expanded(text, entry.line)?;
        let is_unquoted_ini = self.format == Format::Ini && node.quoting == Quoting::Plain;
        let may_have_comment = is_unquoted_ini && text.iter().any(|byte| b";#".contains(byte));
        let entry = Entry { kind, value, may_have_comment, ..entry };
        match references == References::Everywhere && node.quoting != Quoting::Single && text.contains(&b'$')
        {
            true => dotenv::push_expanded(entry, self.builder),
            false => self.builder.push(entry),
        }
    }

    fn fault(&self, key: &str, node: &Node<'_>) -> Option<Fault> {
        let invalid = |reason| Some(Problem::new(ProblemKind::Invalid, reason).into());
        match &*node.content {
            _ if self.is_lossy && decode::has_loss(key.as_bytes()) => Some(decode::loss_in("key")),
            _ if key.starts_with(INVISIBLE) || key.ends_with(INVISIBLE) => {
                invalid("the key starts or ends with a no-break space or an invisible mark; remove it")
            }
            Content::Text(text) if self.is_lossy && decode::has_loss(text) => Some(decode::loss_in("value")),
            Content::Lines(_, text) if self.is_lossy && decode::has_loss(text) => {
                Some(decode::loss_in("value"))
            }
            _ => invalid(node.fault?),
        }
    }
}
