//! `.env` files. The dialect is in `docs/dotenv.md`.

mod expand;
mod lex;
mod quote;

use std::cell::OnceCell;

use expand::Expander;
pub(crate) use expand::name_length;
pub(super) use expand::push_expanded;
pub(crate) use lex::is_key;
pub(crate) use lex::{Assignment, Lexer, Quote, Statement};
pub(crate) use quote::write_value;

use super::decode::{self, Decoded};
use crate::common::secret::Buffer;
use crate::layer::{Builder, Entry, EntryKind};
use crate::{Problem, ProblemKind};

pub(super) fn read(decoded: Decoded, builder: &mut Builder<'_>) -> Result<(), Problem> {
    let Decoded { text, is_lossy } = decoded;
    builder.layer.reserve(signs(&text).min(1 << 16), 0);
    builder.layer.text = text;
    let mut reader = Reader { builder, is_lossy, scratch: Buffer::default(), last_lines: OnceCell::new() };
    let mut lexer = Lexer::new();
    while let Some((line, statement)) = lexer.next(&reader.builder.layer.text) {
        match statement {
            Statement::Assignment(assignment) => reader.assign(line, &assignment)?,
            Statement::BareKey => reader
                .builder
                .warn(line, |_| Problem::new(ProblemKind::Ignored, "the line has no =, so it sets nothing")),
            Statement::Malformed { text, reason } => {
                let cause = decode::evident_cause(&reader.builder.layer.text[text], is_lossy);
                reader.builder.syntax_error(line, cause.as_deref().unwrap_or(reason))?;
            }
        }
    }
    Ok(())
}

/// How many `=` there are, which is about how many variables. Counts of one byte vectorise best.
fn signs(text: &[u8]) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().fold(0_u8, |count, &byte| count + u8::from(byte == b'='));
    text.chunks(224).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

struct Reader<'r, 'b> {
    builder: &'r mut Builder<'b>,
    is_lossy: bool,
    /// Holds each rewritten value on its way into the layer.
    scratch: Buffer,
    last_lines: OnceCell<expand::LastLines>,
}

impl Reader<'_, '_> {
    #[inline]
    fn assign(&mut self, line: u32, assignment: &Assignment) -> Result<(), Problem> {
        let entry =
            Entry::new(assignment.key.clone().into(), EntryKind::Text, assignment.value.clone().into(), line);
        let index = if let Some(reason) = assignment.fault {
            self.builder.push_fault(entry, Problem::new(ProblemKind::Invalid, reason).into())?
        } else if self.is_lossy && decode::has_loss(self.builder.layer.bytes(entry.value)) {
            self.builder.push_fault(entry, decode::loss_in("value"))?
        } else if assignment.needs_rewriting {
            let Assignment { quote, has_escapes, .. } = assignment;
            let Self { builder, scratch, last_lines, .. } = &mut *self;
            Expander { builder, out: scratch, last_lines, entry, quote: *quote, has_escapes: *has_escapes }
                .push()?
        } else {
            self.builder.push(entry)?
        };
        if assignment.quote == Quote::Backtick {
            let message = "the text in backticks was not run as a command; use single quotes";
            self.builder.warn(line, |layer| {
                Problem::new(ProblemKind::Ignored, message).named(&layer.shown_name(index))
            });
        }
        if let Some(earlier) = self.builder.layer.entry(index).earlier {
            self.warn_of_repeat(earlier, index);
        }
        Ok(())
    }

    #[cold]
    fn warn_of_repeat(&mut self, earlier: u32, later: u32) {
        let layer = &self.builder.layer;
        let first = *layer.entry(earlier);
        let second = *layer.entry(later);
        if first.kind != second.kind || layer.bytes(first.value) != layer.bytes(second.value) {
            let message = format!(
                "it is set on line {} and again on line {}, which wins; remove one",
                first.line, second.line
            );
            self.builder.warn(second.line, |layer| {
                Problem::new(ProblemKind::Conflict, message).named(&layer.shown_name(later))
            });
        }
    }
}
