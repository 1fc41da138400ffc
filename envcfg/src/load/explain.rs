//! From a parser's error to a problem that is safe to print.

use std::fmt::Write;
use std::path::Path;

use super::shown::Value;
use super::subject::Subject;
use super::{Scope, State, hints};
use crate::common::file::FileError;
use crate::common::secret::{Buffer, Gate, REDACTED, mask_passwords, mask_value, password_spans};
use crate::schema::{Base, Role, Variable};
use crate::value::{ParseError, ParseErrors, Raw};
use crate::{Problem, ProblemKind};

impl Scope<'_, '_> {
    #[cold]
    pub(super) fn explain(&mut self, subject: &Subject<'_>, raw: &Raw<'_>, errors: ParseErrors) {
        let gate = self.gate(subject, raw, State::Invalid);
        for error in errors.0 {
            let place = error
                .item
                .as_ref()
                .and_then(|item| item.place)
                .or(error.part.as_ref().and_then(|(_, place)| *place))
                .or(subject.place);
            let mut problem = invalid(subject.variable, raw, gate, &error);
            if subject.secret
                && subject.variable.is_secret_by_name_only()
                && !subject.variable.ty().leaf.is_text()
            {
                problem.add_hint(&"the value is hidden because the name suggests a secret");
            }
            if let Some(file) = &subject.file {
                problem = problem.showing(gate.value(file.as_os_str().as_encoded_bytes()));
                problem.add_hint(&format_args!("the value was read from the file {}", self.file_name(file)));
            }
            self.hint_at_spelling(subject, &mut problem);
            let origin = self.run.origin_or_default(place);
            self.run.fail(problem.named(subject.name).at(origin).described(subject.variable.doc));
        }
    }

    /// The path of a file that was read. It is the variable's value too.
    pub(super) fn file_name<'f>(&self, file: &'f Path) -> std::borrow::Cow<'f, str> {
        if self.hides_values() { REDACTED.into() } else { file.to_string_lossy() }
    }

    #[cold]
    pub(super) fn hint_at_spelling(&self, subject: &Subject<'_>, problem: &mut Problem) {
        let is_respelled = subject.spelling.base != Base::Own || subject.spelling.role == Role::File;
        let fallback_name = subject.place.and_then(|place| self.run.lookup.store.fallback_name(place));
        if let Some(name) = fallback_name.or_else(|| is_respelled.then(|| subject.name_of(subject.spelling)))
        {
            problem.add_hint(&format_args!("it is set as {name}"));
        }
    }
}

/// The problem for one error in a value, without its name and origin.
#[cold]
pub(crate) fn invalid(variable: &Variable<'_>, raw: &Raw<'_>, gate: Gate, error: &ParseError) -> Problem {
    let value = Value { variable, raw, gate, is_malformed: error.validator.is_none() };
    let text = raw.summary();
    let gate = value.gate_for_parts();
    let mut passwords = Vec::new();
    password_spans(&text, &mut |span| passwords.push(Buffer::copy_of(&text[span])));
    // What is masked in the value must not come back in an item of it, or in its parser's words.
    let is_masked_further = *mask_value(&text) != *mask_passwords(&text);
    let gate = if is_masked_further { Gate::Shut } else { gate };
    let mut message = String::new();
    if let Some(item) = &error.item {
        let _ = write!(message, "item {}", item.position);
        if let Some(item) = gate.piece(&item.text).filter(|_| passwords.is_empty()) {
            let _ = write!(message, " ({item})");
        }
        message.push_str(" is wrong; ");
    }
    if let Some((path, _)) = &error.part {
        let _ = write!(message, "{path} is wrong; ");
    }
    let quoted = error.message.as_ref().filter(|_| gate == Gate::Open).map(|words| words.without(&passwords));
    let words = quoted.as_deref().or(error.safe_words.as_deref()).or(error.reason.words());
    let _ = match (error.validator, words) {
        (Some(_), Some(words)) => write!(message, "{words}"),
        (Some(validator), None) => {
            write!(message, "refused by `{validator}`, whose reason is hidden as the value is secret")
        }
        (None, Some(words)) => write!(message, "expected {}: {words}", variable.expected()),
        (None, None) => write!(message, "expected {}", variable.expected()),
    };
    let mut problem = Problem::new(ProblemKind::Invalid, message).showing(value.shown());
    match &error.item {
        Some(item) => item.text.inspect(|item| hints::for_value(&mut problem, variable, item, true, gate)),
        None => hints::for_value(&mut problem, variable, &text, variable.ty().is_one(), gate),
    }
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
