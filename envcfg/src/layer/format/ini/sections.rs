//! From an INI file's statements to a tree. Sections with one name are one table, and keys with one
//! name are one list.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::Limits;
use crate::common::list::{CollectVec, sort_by};
use crate::common::secret::Bytes;
use crate::layer::format::node::{Content, Node, SyntaxError};
use crate::layer::format::tally::Tally;

pub(super) enum Statement<'a> {
    Header(Vec<Name<'a>>),
    Setting(IniKey<'a>, Node<'a>),
    /// Such as MySQL's `!includedir`.
    Directive,
}

/// One part of a section's name.
pub(super) enum Name<'a> {
    AnyCase(&'a str),
    /// A subsection, as in `[remote "origin"]`.
    Exact(Cow<'a, str>),
}

#[derive(Clone, Copy)]
pub(super) enum IniKey<'a> {
    Plain(&'a str),
    /// `name[]`, which is a list even if it stands once.
    Item(&'a str),
    /// `name[key]`.
    Member(&'a str, &'a str),
}

/// A value that stood without quotes.
pub(super) fn unquoted(text: Bytes<'_>) -> Content<'_> {
    if crate::common::text::is_json_literal(&text) { Content::Literal(text) } else { Content::Text(text) }
}

pub(super) struct Sections<'a, 'l> {
    tally: Tally<'l>,
    /// The first is the top level.
    tables: Vec<Table<'a>>,
    current: usize,
    /// By the table that holds them and their names.
    table_at: HashMap<(usize, Cow<'a, str>), usize>,
    setting_at: HashMap<(usize, String), usize>,
}

struct Table<'a> {
    line: usize,
    depth: usize,
    settings: Vec<(IniKey<'a>, Vec<Node<'a>>)>,
    children: Vec<(Cow<'a, str>, usize)>,
}

impl<'a, 'l> Sections<'a, 'l> {
    pub(super) fn new(limits: &'l Limits) -> Self {
        let mut tally = Tally::new(limits);
        let top = Table { line: 1, depth: 1, settings: Vec::new(), children: Vec::new() };
        // An empty file is within any limit.
        let _ = tally.add_container(1, 1);
        Self { tally, tables: vec![top], current: 0, table_at: HashMap::new(), setting_at: HashMap::new() }
    }

    pub(super) fn enter(&mut self, path: Vec<Name<'a>>, line: usize) -> Result<(), SyntaxError> {
        self.current = path.into_iter().try_fold(0, |parent, name| self.child(parent, name, line))?;
        Ok(())
    }

    fn child(&mut self, parent: usize, name: Name<'a>, line: usize) -> Result<usize, SyntaxError> {
        let (identity, typed) = match name {
            Name::AnyCase(name) => (name.to_ascii_lowercase().into(), name.into()),
            Name::Exact(name) => (name.clone(), name),
        };
        let at = *self.table_at.entry((parent, identity)).or_insert(self.tables.len());
        if at == self.tables.len() {
            let depth = self.tables[parent].depth + 1;
            self.tally.add_container(depth, line)?;
            self.tables.push(Table { line, depth, settings: Vec::new(), children: Vec::new() });
            self.tables[parent].children.push((typed, at));
        }
        Ok(at)
    }

    pub(super) fn set(&mut self, key: IniKey<'a>, value: Node<'a>) -> Result<(), SyntaxError> {
        let line = value.line as usize;
        self.tally
            .add_values(if let Content::Lines(items, _) = &*value.content { items.len() } else { 1 }, line)?;
        let (table, identity) = match key {
            IniKey::Plain(name) | IniKey::Item(name) => (self.current, name.to_ascii_lowercase()),
            IniKey::Member(name, key) => {
                (self.child(self.current, Name::AnyCase(name), line)?, key.to_owned())
            }
        };
        let settings = &mut self.tables[table].settings;
        let at = *self.setting_at.entry((table, identity)).or_insert(settings.len());
        match settings.get_mut(at) {
            Some((_, values)) => values.push(value),
            None => settings.push((key, vec![value])),
        }
        Ok(())
    }

    pub(super) fn into_tree(mut self) -> Node<'a> {
        self.take_table(0)
    }

    fn take_table(&mut self, at: usize) -> Node<'a> {
        let table = &mut self.tables[at];
        let line = table.line;
        let settings = std::mem::take(&mut table.settings);
        let children = std::mem::take(&mut table.children);
        let settings = settings.into_iter().map(|(key, mut values)| {
            let line = values[0].line as usize;
            let (IniKey::Plain(name) | IniKey::Item(name) | IniKey::Member(_, name)) = key;
            let is_one = values.len() == 1 && !matches!(key, IniKey::Item(_));
            (Cow::Borrowed(name), if is_one { values.remove(0) } else { Node::list(values, line) })
        });
        let children = children.into_iter().map(|(key, child)| (key, self.take_table(child)));
        let mut members = settings.chain(children).collect_vec();
        sort_by(&mut members, |(_, a), (_, b)| a.line.cmp(&b.line));
        Node::new(Content::Table(members), line)
    }
}
