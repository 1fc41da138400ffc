//! The size of a TOML file, known before its tree is built.

use toml_parser::lexer::TokenKind;

use crate::Limits;
use crate::common::limits::LimitKind;
use crate::layer::format::SyntaxError;
use crate::layer::format::tally::Tally;

/// Refuses, by its tokens alone, a text whose tree would be too large to build or too deep to drop: the
/// parser takes a kilobyte for each table, and its 80 levels of brackets and 80 dots in a key multiply.
///
/// The error comes with its offset.
pub(super) fn check(text: &str, limits: &Limits) -> Result<(), (SyntaxError, usize)> {
    let mut outline = Outline {
        tally: Tally::new(limits),
        open: vec![Open::table(1)],
        header: Vec::new(),
        key: Vec::new(),
        in_header: false,
    };
    for (count, token) in toml_parser::Source::new(text).lex().enumerate() {
        let span = token.span();
        limits
            .check_tokens(count)
            .map_err(|limit| SyntaxError::over(limit, 0))
            .and_then(|()| outline.take(token.kind(), &text[span.start()..span.end()]))
            .map_err(|error| (error, span.start()))?;
    }
    Ok(())
}

/// Follows the tokens just far enough to count the tables and lists. In doubt it counts too many.
struct Outline<'a, 'l> {
    tally: Tally<'l>,
    /// The table of the last header, then the inline tables and arrays that are open.
    open: Vec<Open<'a>>,
    /// The parts of the last header, and of the key in hand.
    header: Vec<&'a str>,
    key: Vec<&'a str>,
    in_header: bool,
}

struct Open<'a> {
    depth: usize,
    is_table: bool,
    wants_key: bool,
    /// The tables in its last dotted key, which the next may share.
    dotted: Vec<&'a str>,
}

impl Open<'_> {
    fn table(depth: usize) -> Self {
        Self { depth, is_table: true, wants_key: true, dotted: Vec::new() }
    }
}

impl<'a> Outline<'a, '_> {
    fn take(&mut self, token: TokenKind, text: &'a str) -> Result<(), SyntaxError> {
        let is_top = self.open.len() == 1;
        let Some(open) = self.open.last_mut() else { return Ok(()) };
        match token {
            TokenKind::LeftSquareBracket if is_top && open.wants_key => self.in_header = true,
            TokenKind::RightSquareBracket | TokenKind::Newline | TokenKind::Eof if self.in_header => {
                // `[[a]]` is a new table each time.
                self.header.truncate(self.key.len().saturating_sub(1));
                add_tables(&mut self.tally, 1, &self.header, &self.key)?;
                *open = Open::table(1 + self.key.len());
                (self.header, self.in_header) = (std::mem::take(&mut self.key), false);
            }
            TokenKind::Equals => {
                self.key.pop();
                add_tables(&mut self.tally, open.depth, &open.dotted, &self.key)?;
                (open.dotted, open.wants_key) = (std::mem::take(&mut self.key), false);
            }
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => {
                let depth = open.depth + open.dotted.len() + 1;
                let is_table = token == TokenKind::LeftCurlyBracket;
                self.tally.add_container(depth, 0)?;
                self.open.push(Open { is_table, wants_key: is_table, ..Open::table(depth) });
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket if !is_top => drop(self.open.pop()),
            TokenKind::Comma => open.wants_key = open.is_table,
            TokenKind::Newline if is_top => (open.wants_key, self.key) = (true, Vec::new()),
            TokenKind::Dot if open.wants_key => self.tally.check(LimitKind::Depth, self.key.len(), 0)?,
            TokenKind::Atom | TokenKind::BasicString | TokenKind::LiteralString if open.wants_key => {
                self.key.push(text)
            }
            _ => {}
        }
        Ok(())
    }
}

/// Counts the tables of a path under `depth`, except those that it shares with the path before it.
fn add_tables(
    tally: &mut Tally<'_>,
    depth: usize,
    before: &[&str],
    path: &[&str],
) -> Result<(), SyntaxError> {
    let shared = before.iter().zip(path).take_while(|(before, part)| before == part).count();
    (shared..path.len()).try_for_each(|level| tally.add_container(depth + level + 1, 0))
}
