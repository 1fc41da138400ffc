//! Escapes and references within one value.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use super::lex::{Lexer, Quote, Statement};
use crate::common::error::Fault;
use crate::common::limits::{Limit, LimitKind};
use crate::common::secret::{self, Buffer, is_plainly_harmless};
use crate::common::text::{find_any, leading};
use crate::layer::{Builder, Entry, EntryKind, References, Referent, Span};
use crate::value::Place;
use crate::{Problem, ProblemKind};

/// The last line on which each key is set. It is made only when a reference finds nothing.
pub(super) type LastLines = HashMap<Vec<u8>, u32>;

enum Expansion {
    Text,
    Unset,
}

enum ExpandError {
    Fault(Fault),
    Limit(Limit),
}

pub(super) struct Expander<'e, 'b> {
    pub(super) builder: &'e mut Builder<'b>,
    pub(super) out: &'e mut Buffer,
    pub(super) last_lines: &'e OnceCell<LastLines>,
    /// With its value as typed.
    pub(super) entry: Entry,
    pub(super) quote: Quote,
    pub(super) has_escapes: bool,
}

/// Adds a structured file's value, read as one without quotes in a `.env` file would be.
pub(in crate::layer::format) fn push_expanded(
    entry: Entry,
    builder: &mut Builder<'_>,
) -> Result<u32, Problem> {
    let out = &mut Buffer::default();
    let last_lines = &OnceCell::new();
    Expander { builder, out, last_lines, entry, quote: Quote::None, has_escapes: true }.push()
}

/// Where in the nesting of `${NAME:-...}` some text stands.
#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    /// False in the branch that was not taken, which is checked but adds nothing.
    is_taken: bool,
}

/// The length of the reference name at the start of `text`.
#[inline]
pub(crate) fn name_length(text: &[u8]) -> usize {
    match text.first() {
        Some(b'0'..=b'9') => 0,
        _ => leading(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_'),
    }
}

impl Expander<'_, '_> {
    #[inline]
    fn text(&self) -> &[u8] {
        self.builder.layer.bytes(self.entry.value)
    }

    /// Adds the entry with what its value expands to, or with its fault.
    pub(super) fn push(mut self) -> Result<u32, Problem> {
        self.out.truncate(0);
        let expansion = self.expand();
        let starts_with_dollar = self.text().starts_with(b"$");
        let Self { builder, entry, out, .. } = self;
        match expansion {
            Ok(Expansion::Text) => {
                let value = builder.store_expanded(out, entry.line)?;
                let layer = &builder.layer;
                let has_referent =
                    layer.references.last().is_some_and(|(from, _)| *from as usize == layer.entries.len());
                builder.push(Entry { value, is_final: has_referent && starts_with_dollar, ..entry })
            }
            Ok(Expansion::Unset) => {
                builder.push(Entry { kind: EntryKind::Unset, value: Span::default(), ..entry })
            }
            Err(ExpandError::Fault(fault)) => builder.push_fault(entry, fault),
            Err(ExpandError::Limit(limit)) => {
                Err(builder.locate(entry.line, Problem::from(limit).named(builder.layer.str(entry.name))))
            }
        }
    }

    fn has_references(&self) -> bool {
        self.quote != Quote::Single && self.builder.context.references != References::Nowhere
    }

    fn expand(&mut self) -> Result<Expansion, ExpandError> {
        if let (Quote::None | Quote::Double, [b'$', b'{', name @ .., b'}']) = (self.quote, self.text()) {
            let is_one_name = self.has_references() && !name.is_empty() && name_length(name) == name.len();
            if is_one_name && matches!(self.look_up(2..2 + name.len())?, Referent::Undefined) {
                return Ok(Expansion::Unset);
            }
        }
        self.word(0, Level { depth: 0, is_taken: true })?;
        Ok(Expansion::Text)
    }

    /// Expands from `at` to the end of the value or, within a reference, past its closing brace.
    fn word(&mut self, mut at: usize, level: Level) -> Result<usize, ExpandError> {
        let quote = self.quote;
        let nested = level.depth > 0;
        // As in a shell, an operand may have quotes of its own if the value has none.
        let may_quote = nested && quote == Quote::None;
        let mut in_quotes = false;
        loop {
            let stop = match nested {
                true => find_any(self.text(), at, [b'$', b'\\', b'}', b'"', b'\'']),
                false => find_any(self.text(), at, [b'$', b'\\']),
            };
            self.copy(at..stop, level);
            let closing =
                |mark| Some(find_any(self.text(), stop + 1, [mark])).filter(|&end| end < self.text().len());
            at = match self.text()[stop..] {
                [] if nested => return Err(self.malformed("a ${ is never closed")),
                [] => return Ok(stop),
                [b'}', ..] if !in_quotes => return Ok(stop + 1),
                [b'$', ..] if self.has_references() => self.dollar(stop, level)?,
                [b'\\', next, ..] if self.escape(next).is_some() => {
                    self.out.extend(self.escape(next).filter(|_| level.is_taken).as_slice());
                    stop + 2
                }
                [b'"', ..] if may_quote && (in_quotes || closing(b'"').is_some()) => {
                    in_quotes = !in_quotes;
                    stop + 1
                }
                [b'\'', ..] if may_quote && !in_quotes && closing(b'\'').is_some() => {
                    let end = find_any(self.text(), stop + 1, [b'\'']);
                    self.copy(stop + 1..end, level);
                    end + 1
                }
                _ => {
                    self.copy(stop..stop + 1, level);
                    stop + 1
                }
            };
        }
    }

    /// What a backslash before `next` gives, if that is an escape.
    fn escape(&self, next: u8) -> Option<u8> {
        match (self.quote, next) {
            _ if !self.has_escapes => None,
            (Quote::None, _) if !self.has_references() => None,
            (Quote::None | Quote::Double, b'$')
            | (Quote::Single, b'\'')
            | (Quote::Double, b'"' | b'\\' | b'`') => Some(next),
            (Quote::Double, b'n') => Some(b'\n'),
            (Quote::Double, b'r') => Some(b'\r'),
            (Quote::Double, b't') => Some(b'\t'),
            _ => None,
        }
    }

    #[inline]
    fn copy(&mut self, range: Range<usize>, level: Level) {
        if level.is_taken {
            self.out.extend(&self.builder.layer.bytes(self.entry.value)[range]);
        }
    }

    /// Handles the `$` at `at`, and returns the position after what it starts.
    fn dollar(&mut self, at: usize, level: Level) -> Result<usize, ExpandError> {
        match &self.text()[at + 1..] {
            [b'$', ..] => Err(self.malformed("tools disagree on what $$ means")),
            [b'(', ..] => Err(self.malformed("$( would run a command, and nothing is ever run")),
            [b'{', rest @ ..] => self.braced(at + 2..at + 2 + name_length(rest), level),
            rest => match at + 1..at + 1 + name_length(rest) {
                name if name.is_empty() => {
                    self.copy(at..at + 1, level);
                    Ok(at + 1)
                }
                name => self.substitute(name.clone(), level).map(|()| name.end),
            },
        }
    }

    fn braced(&mut self, name: Range<usize>, level: Level) -> Result<usize, ExpandError> {
        let (empty_is_unset, operator) = match self.text()[name.end..] {
            [b'}', ..] if !name.is_empty() => {
                return self.substitute(name.clone(), level).map(|()| name.end + 1);
            }
            [b':', operator @ (b'-' | b'?' | b'+'), ..] if !name.is_empty() => (true, operator),
            [operator @ (b'-' | b'?' | b'+'), ..] if !name.is_empty() => (false, operator),
            _ => return Err(self.malformed("a ${ is malformed; write ${NAME} or ${NAME:-default}")),
        };
        let operand = name.end + 1 + usize::from(empty_is_unset);
        let depth = level.depth + 1;
        self.builder.context.limits.check(LimitKind::Depth, depth).map_err(ExpandError::Limit)?;
        let referent = if level.is_taken { self.look_up(name.clone())? } else { Referent::Empty };
        let is_set =
            matches!(referent, Referent::Set(_)) || (matches!(referent, Referent::Empty) && !empty_is_unset);
        let takes_operand = if operator == b'+' { is_set } else { operator == b'-' && !is_set };
        let end = self.word(operand, Level { depth, is_taken: level.is_taken && takes_operand })?;
        match (operator, referent) {
            (b'-' | b'?', Referent::Set(place)) => self.insert(place)?,
            (b'?', _) if level.is_taken && !is_set => {
                let mut detail = self.about(name, " is not set: ");
                detail.iter_mut().for_each(|detail| detail.extend(&self.text()[operand..end - 1]));
                return Err(detailed("it demands a variable that is not set", detail));
            }
            _ => {}
        }
        Ok(end)
    }

    fn substitute(&mut self, name: Range<usize>, level: Level) -> Result<(), ExpandError> {
        match level.is_taken.then(|| self.look_up(name.clone())).transpose()? {
            Some(Referent::Set(place)) => self.insert(place),
            Some(Referent::Undefined) => {
                let message = format!("it refers to a variable that is not defined; {}", self.way_out());
                Err(detailed(&message, self.about(name, " is not defined")))
            }
            Some(Referent::Empty) | None => Ok(()),
        }
    }

    fn insert(&mut self, place: Place) -> Result<(), ExpandError> {
        self.builder.note_reference(place);
        let text = self.builder.text_at(place).map_err(ExpandError::Fault)?;
        self.builder
            .context
            .limits
            .check(LimitKind::ValueSize, self.out.len() + text.len())
            .map_err(ExpandError::Limit)?;
        self.out.extend(&text);
        Ok(())
    }

    /// A name that only a later line defines is a fault, unless it is this line's own key.
    fn look_up(&self, name: Range<usize>) -> Result<Referent, ExpandError> {
        let file = &self.builder.layer.text;
        let name = &self.text()[name];
        let referent = self.builder.look_up(name);
        if !matches!(referent, Referent::Undefined) || name == self.builder.layer.bytes(self.entry.name) {
            return Ok(referent);
        }
        let last_lines = self.last_lines.get_or_init(|| last_lines(file));
        if let Some(later) = last_lines.get(name).filter(|&&line| line > self.entry.line) {
            let message =
                format!("it refers to a variable that is set only later, on line {later}; move that line up");
            return Err(ExpandError::Fault(Problem::new(ProblemKind::Invalid, message).into()));
        }
        Ok(referent)
    }

    fn way_out(&self) -> &'static str {
        match self.builder.layer.kind.is_tree() {
            true => "if the $ is part of the value, put a backslash before it",
            false => "if the $ is part of the value, put the value in single quotes",
        }
    }

    #[cold]
    fn malformed(&self, reason: &str) -> ExpandError {
        ExpandError::Fault(Problem::new(ProblemKind::Invalid, reason).hinting(self.way_out()).into())
    }

    /// Starts a detail with the name of a reference, unless that may be a piece of a password, as in `app:x7$Kq9fTz@db`.
    fn about(&self, name: Range<usize>, words: &str) -> Option<Buffer> {
        let text = self.text();
        let is_deliberate =
            text[..name.start].ends_with(b"{") && !text[name.clone()].iter().any(u8::is_ascii_lowercase);
        let value = self.builder.layer.bytes(self.entry.value);
        let mut detail = Buffer::copy_of(&text[name]);
        detail.extend(words.as_bytes());
        (is_deliberate || is_plainly_harmless(value)).then_some(detail)
    }
}

#[cold]
fn last_lines(text: &[u8]) -> LastLines {
    let mut lexer = Lexer::new();
    let keys = std::iter::from_fn(|| lexer.next(text)).filter_map(|(line, statement)| match statement {
        Statement::Assignment(assignment) => Some((text[assignment.key].to_vec(), line)),
        _ => None,
    });
    keys.collect()
}

#[cold]
fn detailed(reason: &str, detail: Option<Buffer>) -> ExpandError {
    ExpandError::Fault(Fault {
        problem: Problem::new(ProblemKind::Invalid, reason),
        detail: detail.map(secret::Quote::new),
    })
}
