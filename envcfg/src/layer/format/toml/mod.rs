//! TOML.

mod lines;
mod size;

use lines::Lines;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::node::{Content, Node, Quoting, SyntaxError};
use super::tally::Tally;
use crate::Limits;
use crate::common::limits::LimitKind;
use crate::common::secret::Bytes;

/// How the parser's messages start, and our words for them. Its own are never passed on.
const REASONS: &[(&str, &str)] = &[
    ("duplicate key", "the key or table is defined twice"),
    ("cannot extend", "the key adds to something that is not an open table"),
    ("string values must be quoted", "text needs quotes"),
    ("invalid boolean", "text needs quotes"),
    ("invalid float", "text needs quotes"),
    ("missing opening quote", "text needs quotes"),
    ("invalid basic string", "a quote is never closed, or the string holds a control character"),
    ("invalid literal string", "a quote is never closed, or the string holds a control character"),
    ("invalid multi-line", "a quote is never closed, or the string holds a control character"),
    (
        "missing escaped value",
        r"a string has an unknown escape; write \\ for a backslash, or use single quotes",
    ),
    ("too few unicode", r"a string has an unknown escape; write \\ for a backslash, or use single quotes"),
    ("key with no value", "expected key = value"),
    ("missing value", "expected a value"),
    ("missing comma", "expected a comma"),
    ("unclosed", "a bracket or brace is never closed"),
    ("invalid unquoted key", "the key needs quotes"),
    ("unexpected leading zero", "a number cannot start with 0; put it in quotes"),
    ("unexpected key or value", "there is more on the line after its value"),
];

pub(super) fn parse<'a>(text: &'a str, limits: &Limits) -> Result<Node<'a>, SyntaxError> {
    let mut converter = Converter { text, lines: Lines::new(text), tally: Tally::new(limits) };
    size::check(text, limits).map_err(|(error, offset)| error.on_line(converter.lines.at(offset)))?;
    let mut table = DeTable::parse(text).map_err(|mut error| {
        let line = error.span().map_or(0, |span| converter.lines.at(span.start));
        error.set_input(None);
        if error.message().contains("recurs") {
            return SyntaxError::over(limits.get(LimitKind::TomlDepth), line);
        }
        let known = REASONS.iter().find(|(start, _)| error.message().starts_with(start));
        SyntaxError::new(
            line,
            known.map_or(
                "this is not valid TOML; check the quotes and the spelling of the value",
                |(_, reason)| reason,
            ),
        )
    })?;
    Ok(Node::new(converter.table(std::mem::take(table.get_mut()), 1)?, 1))
}

struct Converter<'a, 'l> {
    text: &'a str,
    lines: Lines,
    tally: Tally<'l>,
}

impl<'a> Converter<'a, '_> {
    fn table(&mut self, table: DeTable<'a>, depth: usize) -> Result<Content<'a>, SyntaxError> {
        let mut members = Vec::with_capacity(table.len());
        for (key, value) in table {
            let node = self.node(key.span().start, value, depth)?;
            members.push((key.into_inner(), node));
        }
        // The parser sorts by key.
        members.sort_by_key(|(_, node)| node.line);
        Ok(Content::Table(members))
    }

    /// `depth` counts the containers around the value.
    fn node(
        &mut self,
        offset: usize,
        value: Spanned<DeValue<'a>>,
        depth: usize,
    ) -> Result<Node<'a>, SyntaxError> {
        let line = self.lines.at(offset);
        let typed = self.text.get(value.span()).unwrap_or_default();
        match value.get_ref() {
            DeValue::Table(_) | DeValue::Array(_) => self.tally.add_container(depth + 1, line)?,
            _ => self.tally.add_values(1, line)?,
        }
        let content = match value.into_inner() {
            DeValue::String(text) => Content::Text(text.into()),
            DeValue::Datetime(_) => Content::Text(Bytes::Borrowed(typed.as_bytes())),
            DeValue::Table(table) => self.table(table, depth + 1)?,
            DeValue::Array(items) => {
                let items = items.into_iter().map(|item| self.node(item.span().start, item, depth + 1));
                Content::List(items.collect::<Result<_, _>>()?)
            }
            _ => Content::Literal(Bytes::Borrowed(typed.as_bytes())),
        };
        Ok(Node {
            quoting: if typed.starts_with('\'') { Quoting::Single } else { Quoting::Other },
            ..Node::new(content, line)
        })
    }
}
