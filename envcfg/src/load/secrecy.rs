//! What may be shown of a value. It is too costly to work out for values that nobody will show.

use super::subject::Subject;
use super::{Scope, State};
use crate::common::secret::{Buffer, Gate, has_password, password_spans, without_public_parts};
use crate::common::text::trim;
use crate::schema::Variable;
use crate::value::{Leaf, Raw};

/// Copies of the secrets read so far, for a type whose validator might echo one.
pub(super) struct KeptSecrets {
    pub(super) all: Vec<Buffer>,
    /// A pointer, so that a program with no such validator does not link it.
    pub(super) keep: fn(&mut Scope<'_, '_>, &Subject<'_>, &Raw<'_>),
}

impl Default for KeptSecrets {
    fn default() -> Self {
        Self { all: Vec::new(), keep: |scope, subject, raw| scope.keep_secrets(subject, raw) }
    }
}

impl Scope<'_, '_> {
    pub(super) fn hides_values(&self) -> bool {
        self.run.lookup.root.group.hides_values()
    }

    /// The verdict on a value that ended in `state`.
    #[cold]
    pub(super) fn gate(&self, subject: &Subject<'_>, raw: &Raw<'_>, state: State) -> Gate {
        let is_valid_choice =
            state != State::Invalid && matches!(subject.variable.ty().leaf, Leaf::Choice(_));
        let is_secret = match is_valid_choice && subject.secret == subject.variable.is_secret_as(subject.name)
        {
            true => self.is_secret_beyond_name(subject, raw),
            false => self.is_secret(subject, raw),
        };
        Gate::shut_if(is_secret || self.hides_values())
    }

    #[cold]
    pub(super) fn is_secret(&self, subject: &Subject<'_>, raw: &Raw<'_>) -> bool {
        subject.secret || self.is_secret_beyond_name(subject, raw)
    }

    fn is_secret_beyond_name(&self, subject: &Subject<'_>, raw: &Raw<'_>) -> bool {
        let lookup = self.run.lookup;
        // A password cannot be masked within its encoding.
        let mut has_encoded_password = false;
        raw.for_each_text(&mut |text| has_encoded_password |= has_password(&decoded(subject.variable, text)));
        subject.variable.is_hidden_as(subject.name)
            || has_encoded_password
            || subject.place.is_some_and(|place| lookup.is_secret_value(subject.name, place))
            || raw.any_item(&|place| lookup.is_tainted(place))
    }

    /// Keeps what a type's validator must not repeat, as it was typed and as the field would print it.
    fn keep_secrets(&mut self, subject: &Subject<'_>, raw: &Raw<'_>) {
        let secret = self.gate(subject, raw, State::Set) == Gate::Shut;
        let variable = subject.variable;
        let Some(KeptSecrets { all: kept, .. }) = &mut self.run.secrets else { return };
        raw.for_each_text(&mut |text| {
            if !secret {
                return password_spans(text, &mut |span| kept.push(Buffer::copy_of(&text[span])));
            }
            let ends_item = |byte: &u8| {
                !variable.ty().is_one()
                    && [b',', b'=', b'\n', variable.rules.separator().as_bytes()[0]].contains(byte)
            };
            for item in text.split(ends_item).map(trim) {
                let decoded = decoded(variable, item);
                let leaf = variable.ty().leaf;
                if let Leaf::Bytes { .. } = leaf {
                    kept.push(Buffer::display(&format_args!(
                        "{:?}",
                        if decoded.is_empty() { item } else { &decoded }
                    )));
                }
                let number =
                    leaf.integer_type().and_then(|integer| integer.parse(item, variable.rules.radix).ok());
                kept.extend(
                    [without_public_parts(item), decoded]
                        .into_iter()
                        .chain(number.map(|number| Buffer::display(&number))),
                );
            }
        });
    }

    /// People put the secret itself where its path belongs, so an unreadable path must look like one.
    #[cold]
    pub(super) fn may_show_path(&self, subject: &Subject<'_>, path: &[u8]) -> bool {
        if self.hides_values() || path.contains(&b'\n') || path.contains(&b'@') {
            return false;
        }
        let starts_like_one = matches!(
            path,
            [b'/' | b'.' | b'~' | b'\\', ..] | [_, b':', b'\\' | b'/', ..] | [.., b'.', _, _, _]
        );
        // Base64 may start with a slash too.
        let is_base64 = path.len() >= 16
            && path.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'/')
            && path.iter().filter(|byte| byte.is_ascii_uppercase()).count() > 3;
        (starts_like_one && !is_base64 && !path.contains(&b'+') && !path.contains(&b'='))
            || !self.is_secret(subject, &Raw::Unset)
    }
}

/// Empty if the field has no `encoding`, or the text is not in it.
fn decoded(variable: &Variable<'_>, text: &[u8]) -> Buffer {
    variable.rules.encoding.and_then(|encoding| (encoding.decode)(text).ok()).unwrap_or_default()
}
