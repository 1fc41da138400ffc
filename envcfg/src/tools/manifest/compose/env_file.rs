//! An `env_file`, or the `.env` beside a Compose file. Its lines are ours, and its references Compose's.

use std::path::Path;

use super::interpolate::Scope;
use crate::common::secret::Buffer;
use crate::layer::format::dotenv::{Lexer, Quote, Statement};
use crate::tools::manifest::container::{Container, Value, Variables};
use crate::tools::manifest::stream::read_text;
use crate::{Origin, OriginKind, Problem, ProblemKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Compose,
    /// Each value is as typed, as for `docker run --env-file`.
    Raw,
}

/// Adds the file's lines to `own`. Their references look in each of `outer`, and then there.
pub(super) fn read(
    path: &Path,
    syntax: Syntax,
    outer: &[&Variables],
    own: &mut Variables,
    container: &mut Container<'_>,
) -> Result<(), Problem> {
    let file = Origin::new(OriginKind::File, path);
    let decoded = read_text(path, &file, container.limits())?;
    let text = decoded.text.as_str();
    let lines: Vec<_> = text.lines().map(str::trim_start).collect();
    let mut set = |name: &str, value: &dyn Fn(&mut Scope<'_, '_>) -> Value| {
        let value = value(&mut Scope { variables: &[outer, &[own]].concat(), name: Some(name), container });
        if container.counts(name, &value) {
            own.insert(name.to_owned(), value);
        }
    };
    if syntax == Syntax::Raw {
        for (line, text) in (1..).zip(lines).filter(|(_, text)| !text.is_empty() && !text.starts_with('#')) {
            match text.split_once('=') {
                Some((name, value)) => set(name, &|_| Value::known(value.as_bytes(), file.at(line))),
                None => set(text, &|scope| scope.passed_on(text, file.at(line))),
            }
        }
        return Ok(());
    }
    let mut lexer = Lexer::new();
    while let Some((line, statement)) = lexer.next(text.as_bytes()) {
        let whole_line = lines.get(line as usize - 1).copied().unwrap_or_default();
        match statement {
            Statement::Assignment(assignment) => {
                let typed = &text[assignment.value.clone()];
                set(&text[assignment.key.clone()], &|scope| match assignment.quote {
                    Quote::Single => Value::known(&Buffer::from(typed.replace("\\'", "'")), file.at(line)),
                    Quote::Double => scope.interpolate(unescaped(typed).as_str(), file.at(line)),
                    Quote::Backtick => scope
                        .interpolate(&text[assignment.value.start - 1..=assignment.value.end], file.at(line)),
                    Quote::None => scope.interpolate(unquoted(whole_line), file.at(line)),
                });
            }
            Statement::BareKey => {
                let name =
                    whole_line.trim_start_matches("export ").split_whitespace().next().unwrap_or_default();
                set(name, &|scope| scope.passed_on(name, file.at(line)));
            }
            Statement::Malformed { reason, .. } => {
                return Err(Problem::new(ProblemKind::Syntax, reason).at(file.at(line)));
            }
        }
    }
    Ok(())
}

/// The value on a line. A comment starts only after the value has, so that of `T= # x` is `# x`.
fn unquoted(line: &str) -> &str {
    let value = line.split_once(['=', ':']).map_or("", |(_, value)| value.trim_start());
    value.split_once(" #").map_or(value, |(value, _)| value).trim_end()
}

/// Within double quotes. An escaped `$` is doubled, so that it stays one.
fn unescaped(typed: &str) -> Buffer {
    let mut text = Buffer::default();
    let mut rest = typed.as_bytes();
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
