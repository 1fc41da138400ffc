//! TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::lines::Lines;
use super::node::{Content, Node, SyntaxError};
use crate::Limits;
use crate::limits::LimitKind;
use crate::secret::Bytes;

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
    check_size(text, limits)?;
    let converter = Converter { text, lines: Lines::new(text), limits };
    let mut table = DeTable::parse(text).map_err(|mut error| {
        let line = error.span().map_or(0, |span| converter.lines.at(span.start));
        error.set_input(None);
        if error.message().contains("recurs") {
            return SyntaxError::over(limits.get(LimitKind::Depth), line);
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

/// Refuses, by its tokens alone, a text whose tree would be too large to build or too deep to drop.
///
/// The parser allows 80 levels of brackets and 80 dots in each key, which multiply.
fn check_size(text: &str, limits: &Limits) -> Result<(), SyntaxError> {
    // A float or a time has a dot too, so this allows a little more than the limit. The tree is held to it exactly.
    const SLACK: usize = 2;
    let (mut open, mut depth) = (Vec::new(), 0_usize);
    for (count, token) in toml_parser::Source::new(text).lex().enumerate() {
        match token.kind() {
            TokenKind::Dot => depth += 1,
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => {
                depth += 1;
                open.push(depth);
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = open.pop().map_or(0, |inner| inner - 1)
            }
            TokenKind::Comma => depth = open.last().copied().unwrap_or(0),
            TokenKind::Newline if open.is_empty() => depth = 0,
            _ => {}
        }
        let within =
            limits.check_tokens(count).and(limits.check(LimitKind::Depth, depth.saturating_sub(SLACK)));
        within.map_err(|limit| SyntaxError::over(limit, Lines::new(text).at(token.span().start())))?;
    }
    Ok(())
}

struct Converter<'a, 'l> {
    text: &'a str,
    lines: Lines,
    limits: &'l Limits,
}

impl<'a> Converter<'a, '_> {
    fn table(&self, table: DeTable<'a>, depth: usize) -> Result<Content<'a>, SyntaxError> {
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
        &self,
        offset: usize,
        value: Spanned<DeValue<'a>>,
        depth: usize,
    ) -> Result<Node<'a>, SyntaxError> {
        let (line, typed) = (self.lines.at(offset), self.text.get(value.span()).unwrap_or_default());
        self.limits.check(LimitKind::Depth, depth).map_err(|limit| SyntaxError::over(limit, line))?;
        let content = match value.into_inner() {
            DeValue::String(text) => Content::Quoted(text.into()),
            DeValue::Table(table) => self.table(table, depth + 1)?,
            DeValue::Array(items) => Content::List(
                items
                    .into_iter()
                    .map(|item| self.node(item.span().start, item, depth + 1))
                    .collect::<Result<_, _>>()?,
            ),
            _ => Content::Bare(Bytes::Borrowed(typed.as_bytes())),
        };
        Ok(Node::new(content, line))
    }
}
