//! INI, in git's exact dialect and as people write it. The two differ in their lines, and share the rest.

mod common;
mod cursor;
mod git;
mod indirect;
mod sections;
mod value;

use cursor::Cursor;
pub(super) use indirect::Indirect;
use sections::{Sections, Statement};

use super::node::{Content, Node, SyntaxError};
use crate::Limits;
use crate::common::limits::{LimitKind, MOST_PER_FILE};
use crate::layer::{PairAfterGap, ShortLists};

pub(super) struct File<'a> {
    pub(super) root: Node<'a>,
    /// The lines that hold a directive such as `!includedir`.
    pub(super) directives: Vec<u32>,
    /// The lines of the keys that have no value, and `key = value` lines indented below them.
    pub(super) keys_over_pairs: Vec<u32>,
    pub(super) pairs_after_gaps: Vec<PairAfterGap>,
}

type Parsed<'a> = Result<File<'a>, Vec<SyntaxError>>;

pub(super) fn parse_common<'a>(text: &'a str, limits: &Limits, short_lists: ShortLists<'a>) -> Parsed<'a> {
    parse(text, limits, short_lists, common::statement)
}

pub(super) fn parse_git<'a>(text: &'a str, limits: &Limits) -> Parsed<'a> {
    parse(text, limits, ShortLists::default(), git::statement)
}

/// Reads what stands at the cursor, which is at neither a space nor a comment.
type Dialect = for<'a> fn(&mut Cursor<'a>) -> Result<Statement<'a>, &'static str>;

fn parse<'a>(text: &'a str, limits: &Limits, short_lists: ShortLists<'a>, dialect: Dialect) -> Parsed<'a> {
    let mut cursor =
        Cursor { text, at: 0, line: 1, most_items: limits.get(LimitKind::Variables).most, short_lists };
    let mut keys_over_pairs = Vec::new();
    let mut pairs_after_gaps = Vec::new();
    let mut sections = Sections::new(limits);
    let mut errors = Vec::new();
    let mut directives = Vec::new();
    while errors.len() <= MOST_PER_FILE {
        cursor.skip_spaces();
        let line = cursor.line;
        let statement = match cursor.peek() {
            None => break,
            Some(b'\n' | b'#' | b';') => {
                cursor.skip_line();
                continue;
            }
            Some(_) => dialect(&mut cursor),
        };
        let within_limits = match statement {
            Ok(Statement::Header(path)) => sections.enter(path, line),
            Ok(Statement::Setting(key, value)) => {
                pairs_after_gaps.extend(common::pairs_after_gap(&value));
                if matches!(&*value.content, Content::Lines(_, text) if text.is_empty()) {
                    keys_over_pairs.push(value.line);
                }
                sections.set(key, value)
            }
            Ok(Statement::Directive) => {
                directives.extend((directives.len() <= MOST_PER_FILE).then_some(line as u32));
                Ok(())
            }
            Err(reason) => {
                errors.push(SyntaxError::new(line, reason));
                cursor.skip_line();
                Ok(())
            }
        };
        within_limits.map_err(|error| vec![error])?;
    }
    if errors.is_empty() {
        Ok(File { root: sections.into_tree(), directives, keys_over_pairs, pairs_after_gaps })
    } else {
        Err(errors)
    }
}
