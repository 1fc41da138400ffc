//! From a parser's error to a problem that is safe to print.

use std::fmt::Write;
use std::path::Path;

use super::subject::Subject;
use super::{Scope, hints};
use crate::common::error::Shown;
use crate::common::file::FileError;
use crate::common::secret::{Buffer, password_spans, scrub};
use crate::schema::{Base, Role, Variable};
use crate::value::{ParseError, ParseErrors, Raw};
use crate::{Problem, ProblemKind};

impl Scope<'_, '_> {
    #[cold]
    pub(super) fn explain(&mut self, subject: &Subject<'_>, raw: &Raw<'_>, errors: ParseErrors) {
        let (secret, text) = (self.is_secret(subject, raw), raw.summary());
        for error in errors.0 {
            let place = error.item.as_ref().and_then(|item| item.place).or(subject.place);
            let mut problem = invalid(subject.variable, &text, secret, &error);
            if let Some(file) = &subject.file {
                problem = problem.showing(Shown::new(file.as_os_str().as_encoded_bytes(), secret));
                problem
                    .add_hint(&format_args!("the value was read from the file {}", file.to_string_lossy()));
            }
            self.hint_at_spelling(subject, &mut problem);
            let origin = self.run.origin_or_default(place);
            self.run.fail(problem.named(subject.name).at(origin).described(subject.variable.doc));
        }
    }

    #[cold]
    pub(super) fn hint_at_spelling(&self, subject: &Subject<'_>, problem: &mut Problem) {
        if subject.spelling.base != Base::Own || subject.spelling.role == Role::File {
            problem.add_hint(&format_args!("it is set as {}", subject.name_of(subject.spelling)));
        }
    }
}

/// The problem for one error in `text`, without its name and origin.
#[cold]
pub(crate) fn invalid(variable: &Variable<'_>, text: &[u8], secret: bool, error: &ParseError) -> Problem {
    let mut passwords = Vec::new();
    password_spans(text, &mut |span| passwords.push(Buffer::copy_of(&text[span])));
    let mut message = String::new();
    if let Some(item) = &error.item {
        let _ = write!(message, "item {}", item.position);
        // Splitting can cut a password loose from the URL that gives it away.
        if !secret && passwords.is_empty() {
            let _ = write!(message, " ({})", Shown::new(&item.text, false));
        }
        message.push_str(" is wrong; ");
    }
    let words = error
        .message
        .as_ref()
        .filter(|_| !secret || error.is_safe)
        .map(|words| Shown::message(&scrub(words, if error.is_safe { &[] } else { &passwords })));
    let _ = match (error.validator, words.as_deref().or(error.reason.words())) {
        (Some(_), Some(words)) => write!(message, "{words}"),
        (Some(validator), None) => {
            write!(message, "refused by `{validator}`, whose reason is hidden as the value is secret")
        }
        (None, Some(words)) => write!(message, "expected {}: {words}", variable.expected()),
        (None, None) => write!(message, "expected {}", variable.expected()),
    };
    let mut problem = Problem::new(ProblemKind::Invalid, message).showing(Shown::new(text, secret));
    if secret && variable.is_secret_by_name_only() && !variable.ty().leaf.is_text() {
        problem.add_hint(&"the value is hidden because the name suggests a secret");
    }
    let culprit = error.item.as_ref().map_or(text, |item| &item.text);
    let is_single = error.item.is_some() || variable.ty().is_one();
    hints::for_value(&mut problem, variable, culprit, is_single, secret);
    problem
}

#[cold]
pub(super) fn unreadable(path: Option<&Path>, error: &FileError) -> Problem {
    match path {
        Some(path) => Problem::new(
            error.kind(),
            format_args!("cannot read the file {}: {error}", path.to_string_lossy()),
        ),
        None => Problem::new(error.kind(), format_args!("cannot read the file that it names: {error}"))
            .hinting("the path is not shown, as it looks like the secret itself"),
    }
}
