//! The tree that variables give which hold JSON or an inline table.

use super::decode::decode;
use super::node::{Content, Node};
use crate::common::secret::{Buffer, Bytes};
use crate::common::text::flatten_key;
use crate::layer::{Builder, Entry, EntryKind, Layer, Span, TOP};
use crate::schema::{Arity, WholeGroup};
use crate::value::{Raw, inline};
use crate::{Origin, Problem};

pub(crate) struct GroupTree<'b> {
    builder: Builder<'b>,
    /// The keys of the variable in hand.
    keys: Vec<String>,
    /// The tables for all but the last of those.
    tables: Vec<u32>,
    /// For each variable, where its entries start, and whether they are secret.
    secrets: Vec<(usize, bool)>,
}

/// What a variable's name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Holder {
    Groups(Arity),
    /// A map of values, or a `json` or `serde` field.
    Field,
}

/// Words that complete "its value …".
pub(crate) enum Refusal {
    Malformed(String),
    /// The tree is left half built.
    TooLarge(String),
}

impl<'b> GroupTree<'b> {
    pub(crate) fn new(builder: Builder<'b>) -> Self {
        Self { builder, keys: Vec::new(), tables: Vec::new(), secrets: Vec::new() }
    }

    /// Turns to the next variable. They come in the order of their keys, so that they share their tables.
    pub(crate) fn start(&mut self, keys: &[String], origin: Origin, secret: bool) {
        let outer = &keys[..keys.len() - 1];
        self.close_tables(outer.iter().zip(&self.keys).take_while(|(new, old)| new == old).count());
        let first = self.builder.layer.entries.len();
        self.builder.layer.origins.push((first as u32, origin));
        self.secrets.push((first, secret));
        for key in &outer[self.tables.len()..] {
            let table = self.push(key, EntryKind::Table { end: 0 });
            self.tables.push(table);
        }
        self.keys = keys.to_vec();
    }

    /// Adds the value of the variable in hand.
    pub(crate) fn read(&mut self, text: &[u8], holder: Holder) -> Result<(), Refusal> {
        let malformed = |reason: &str| Refusal::Malformed(reason.to_owned());
        let decoded = decode(Buffer::copy_of(text).into()).map_err(|_| malformed("is not text"))?;
        let inline = inline::parse(&decoded.text);
        let (arity, node) = match (holder, inline.as_ref().map(node_of)) {
            (Holder::Field, Some(table)) => (Arity::One, table),
            (Holder::Groups(arity), inline) if cfg!(feature = "json") => {
                let json = super::parse_json(decoded.text.as_str(), self.builder.context.limits);
                let not_json = |error| malformed(&format!("is not JSON: {}", Problem::from(error).message()));
                (arity, json.or_else(|error| inline.ok_or_else(|| not_json(error)))?)
            }
            _ => return Err(malformed(WholeGroup::NEEDS_JSON)),
        };
        let is_table = |node: &Node<'_>| matches!(*node.content, Content::Table(_));
        let is_entry = |(_, node): &(_, Node<'_>)| is_table(node) || matches!(*node.content, Content::Null);
        match (arity, &*node.content) {
            (Arity::List, Content::List(items)) if items.iter().all(is_table) => {}
            (Arity::List, _) => return Err(malformed("must be a JSON array of objects")),
            (Arity::Map, Content::Table(entries)) if entries.iter().all(is_entry) => {}
            (Arity::Map, _) => return Err(malformed("must be a JSON object of objects")),
            (_, Content::Table(_)) => {}
            _ => return Err(malformed("must be a JSON object")),
        }
        let member = Node::table([(self.keys[self.tables.len()].as_str(), node)], 1);
        let parent = self.tables.last().copied().unwrap_or(TOP);
        super::tree::fill_table(&member, parent, &decoded, super::Format::Json, &mut self.builder)
            .map_err(|limit| Refusal::TooLarge(format!("is too large: {}", limit.message())))
    }

    /// Adds a fault in place of that value.
    pub(crate) fn refuse(&mut self, problem: Problem) {
        let index = self.push(&self.keys[self.tables.len()].clone(), EntryKind::Fault);
        self.builder.layer.faults.push((index, problem.into()));
    }

    pub(crate) fn finish(mut self) -> Layer {
        self.close_tables(0);
        let mut layer = self.builder.layer;
        let mut end = layer.entries.len();
        for (first, secret) in self.secrets.into_iter().rev() {
            layer.entries[first..end].iter_mut().for_each(|entry| entry.secret = secret);
            end = first;
        }
        layer
    }

    fn push(&mut self, key: &str, kind: EntryKind) -> u32 {
        let layer = &mut self.builder.layer;
        let entry = Entry::new(layer.store(flatten_key(key).as_bytes()), kind, Span::default(), 0);
        let key = layer.store(key.as_bytes());
        layer.push(Entry { parent: self.tables.last().copied().unwrap_or(TOP), key, ..entry })
    }

    fn close_tables(&mut self, kept: usize) {
        let entries = &mut self.builder.layer.entries;
        for table in self.tables.split_off(kept.min(self.tables.len())) {
            entries[table as usize].kind = EntryKind::Table { end: entries.len() as u32 };
        }
    }
}

fn node_of<'a>(raw: &'a Raw<'a>) -> Node<'a> {
    match raw {
        Raw::Unset => Node::null(1),
        Raw::Text(text) => Node::new(Content::Text(Bytes::Borrowed(text)), 1),
        Raw::Literal(word) => Node::new(Content::Literal(Bytes::Borrowed(word)), 1),
        Raw::List(items) => Node::list(items.iter().map(|item| node_of(&item.raw)), 1),
        Raw::Table(items) => {
            Node::table(items.iter().map(|item| (String::from_utf8_lossy(&item.key), node_of(&item.raw))), 1)
        }
    }
}
