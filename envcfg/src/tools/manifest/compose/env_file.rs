//! An `env_file`, or the `.env` beside a Compose file. Its lines are ours, and its references Compose's.

use std::path::Path;

use super::interpolate::{Scope, Variables, passed_on};
use crate::common::secret::Buffer;
use crate::layer::format::dotenv::{Lexer, Quote, Statement};
use crate::tools::manifest::container::{Container, Value};
use crate::tools::manifest::read_text;
use crate::{Limits, Origin, OriginKind, Problem, ProblemKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Compose,
    /// Each value is as typed, as for `docker run --env-file`.
    Raw,
}

pub(super) fn read(
    path: &Path,
    outer: &Variables,
    syntax: Syntax,
    container: &mut Container,
) -> Result<Variables, Problem> {
    let file = Origin::new(OriginKind::File, path);
    let decoded = read_text(path, &file, &Limits::DEFAULT)?;
    let (text, mut variables, mut lexer) = (decoded.text.as_str(), Variables::new(), Lexer::new());
    let lines: Vec<_> = text.lines().map(str::trim_start).collect();
    if syntax == Syntax::Raw {
        for (line, text) in (1..).zip(lines).filter(|(_, text)| !text.is_empty() && !text.starts_with('#')) {
            let (name, value) = match text.split_once('=') {
                Some((name, value)) => (name, Value::known(value.as_bytes(), file.at(line))),
                None => (text, passed_on(text, outer, file.at(line))),
            };
            variables.insert(name.to_owned(), value);
        }
        return Ok(variables);
    }
    while let Some((line, statement)) = lexer.next(text.as_bytes()) {
        let origin = file.at(line);
        let (name, value) = match statement {
            Statement::Assignment(assignment) => {
                let (name, typed) = (&text[assignment.key], &text[assignment.value.clone()]);
                let mut scope = Scope { outer, own: &variables, name: Some(name), container };
                (
                    name,
                    match assignment.quote {
                        Quote::Single => Value::known(&Buffer::from(typed.replace("\\'", "'")), origin),
                        Quote::Double => scope.interpolate(unescaped(typed).as_str(), origin),
                        Quote::Backtick => scope
                            .interpolate(&text[assignment.value.start - 1..=assignment.value.end], origin),
                        Quote::None => scope.interpolate(typed, origin),
                    },
                )
            }
            Statement::BareKey => {
                let words = lines
                    .get(line as usize - 1)
                    .map(|line| line.trim_start_matches("export ").split_whitespace());
                let name = words.and_then(|mut words| words.next()).unwrap_or_default();
                (name, passed_on(name, outer, origin))
            }
            Statement::Malformed { reason, .. } => {
                return Err(Problem::new(ProblemKind::Syntax, reason).at(origin));
            }
        };
        variables.insert(name.to_owned(), value);
    }
    Ok(variables)
}

/// Within double quotes. An escaped `$` is doubled, so that it stays one.
fn unescaped(typed: &str) -> Buffer {
    let (mut text, mut rest) = (Buffer::default(), typed.as_bytes());
    while let [byte, after @ ..] = rest {
        let (meant, next): (&[u8], _) = match (byte, after) {
            (b'\\', [b'n', next @ ..]) => (b"\n", next),
            (b'\\', [b'r', next @ ..]) => (b"\r", next),
            (b'\\', [b't', next @ ..]) => (b"\t", next),
            (b'\\', [b'$', next @ ..]) => (b"$$", next),
            (b'\\', [b'"' | b'\\', next @ ..]) => (&after[..1], next),
            _ => (&rest[..1], after),
        };
        text.extend(meant);
        rest = next;
    }
    text
}
