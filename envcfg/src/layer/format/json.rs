//! JSON, with comments and trailing commas.

use std::borrow::Cow;

use super::node::{Content, Node, SyntaxError};
use super::tally::Tally;
use crate::Limits;
use crate::common::secret::Bytes;
use crate::common::text::{find_any, is_json_literal, unescape_json};

pub(crate) fn parse<'a>(text: &'a str, limits: &Limits) -> Result<Node<'a>, SyntaxError> {
    let mut parser = Parser { rest: text, line: 1, tally: Tally::new(limits) };
    if parser.peek()?.is_none() {
        return Ok(Node::null(1));
    }
    let root = parser.value(1)?;
    match parser.peek()? {
        None => Ok(root),
        Some(_) => Err(parser.error("there is more after the end of the top-level value")),
    }
}

struct Parser<'a, 'l> {
    rest: &'a str,
    line: usize,
    tally: Tally<'l>,
}

const SINGLE_QUOTES: &str = "JSON needs double quotes, not single ones";

impl<'a> Parser<'a, '_> {
    fn error(&self, reason: &'static str) -> SyntaxError {
        SyntaxError::new(self.line, reason)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    /// The first byte after white space and comments.
    fn peek(&mut self) -> Result<Option<u8>, SyntaxError> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let comment = match self.rest.as_bytes() {
                line @ [b'/', b'/', ..] => find_any(line, 0, [b'\n']),
                [b'/', b'*', ..] => {
                    4 + self.rest[2..].find("*/").ok_or(self.error("a comment is never closed"))?
                }
                rest => return Ok(rest.first().copied()),
            };
            self.take(comment);
        }
    }

    fn eat(&mut self, wanted: u8) -> Result<bool, SyntaxError> {
        let is_next = self.peek()? == Some(wanted);
        self.take(usize::from(is_next));
        Ok(is_next)
    }

    /// `depth` counts the lists and tables around the value, and the value if it is one.
    fn value(&mut self, depth: usize) -> Result<Node<'a>, SyntaxError> {
        let first = self.peek()?;
        let line = self.line;
        self.tally.add_values(usize::from(!matches!(first, Some(b'{' | b'['))), line)?;
        let content = match first {
            Some(b'{') => Content::Table(self.sequence(b'}', depth, Self::member)?),
            Some(b'[') => Content::List(self.sequence(b']', depth, Self::value)?),
            Some(b'"') => Content::Text(self.string()?),
            Some(b'\'') => return Err(self.error(SINGLE_QUOTES)),
            Some(b'}' | b']' | b',') | None => return Err(self.error("expected a value")),
            Some(_) => self.word()?,
        };
        Ok(Node::new(content, line))
    }

    /// What stands between brackets or braces.
    fn sequence<T>(
        &mut self,
        close: u8,
        depth: usize,
        item: fn(&mut Self, usize) -> Result<T, SyntaxError>,
    ) -> Result<Vec<T>, SyntaxError> {
        let line = self.line;
        let mut items = Vec::new();
        self.tally.add_container(depth, line)?;
        self.take(1);
        while !self.eat(close)? {
            if self.rest.is_empty() {
                return Err(SyntaxError::new(line, "a bracket or brace is never closed"));
            }
            items.push(item(self, depth + 1)?);
            let end_of_item = self.line;
            if !self.eat(b',')? && self.peek()?.is_some_and(|next| next != close) {
                return Err(SyntaxError::new(end_of_item, "expected a comma"));
            }
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Result<(Cow<'a, str>, Node<'a>), SyntaxError> {
        let first = self.peek()?;
        let line = self.line;
        let key = match first {
            Some(b'"') => self.string()?.into_key(),
            Some(b'\'') => return Err(self.error(SINGLE_QUOTES)),
            _ => return Err(self.error("expected a key in double quotes")),
        };
        if !self.eat(b':')? {
            return Err(self.error("expected a colon after the key"));
        }
        Ok((key, Node { line: line as u32, ..self.value(depth)? }))
    }

    fn string(&mut self) -> Result<Bytes<'a>, SyntaxError> {
        let text = self.rest.as_bytes();
        let mut end = 1;
        let mut has_escapes = false;
        loop {
            end = find_any(text, end, [b'"', b'\\']);
            match text.get(end) {
                None => return Err(self.error("a quote is never closed")),
                Some(b'"') => break,
                Some(_) => (end, has_escapes) = (end + 2, true),
            }
        }
        let unknown = self.error(r"a string has an unknown escape; write \\ for a backslash");
        self.take(end + 1);
        let text = &text[1..end];
        if has_escapes {
            unescape_json(text).map(Bytes::Owned).ok_or(unknown)
        } else {
            Ok(Bytes::Borrowed(text))
        }
    }

    fn word(&mut self) -> Result<Content<'a>, SyntaxError> {
        let length =
            self.rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(byte));
        match self.take(length.count()).as_bytes() {
            b"null" => Ok(Content::Null),
            word if is_json_literal(word) => Ok(Content::Literal(Bytes::Borrowed(word))),
            [b'0'..=b'9' | b'+' | b'-' | b'.', ..] => {
                Err(self.error("that is not a JSON number; put it in double quotes"))
            }
            _ => Err(self.error("expected a value; text needs double quotes")),
        }
    }
}
