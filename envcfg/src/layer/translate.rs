//! Values of the form `!name:argument`.

use std::sync::Arc;

use crate::common::error::Fault;
use crate::common::limits::LimitKind;
use crate::common::secret::{Buffer, Quote};
use crate::value::encoding::BASE64;
use crate::{Limits, Problem, ProblemKind};

/// Gives the value, or the words for why not.
type Translator = dyn Fn(&str) -> Result<Buffer, Buffer> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Translators {
    pub(crate) base64: bool,
    /// A check of a manifest must not call the custom ones.
    pub(crate) are_withheld: bool,
    custom: Vec<(String, Arc<Translator>)>,
}

impl Translators {
    pub(crate) const BASE64_MARK: &str = "!base64:";

    /// A later translator replaces an earlier one of its name, or the built-in one.
    pub(crate) fn add(&mut self, name: String, translator: Arc<Translator>) {
        self.custom.insert(0, (name, translator));
    }

    fn custom_for<'t>(&self, text: &'t [u8]) -> Option<(&str, &Translator, &'t [u8])> {
        self.custom.iter().find_map(|(name, translator)| {
            let argument = text.strip_prefix(b"!")?.strip_prefix(name.as_bytes())?.strip_prefix(b":")?;
            Some((name.as_str(), &**translator, argument))
        })
    }

    /// Whether what `text` translates to is secret.
    pub(crate) fn gives_secret(&self, text: &[u8]) -> bool {
        self.custom_for(text).is_some()
    }

    pub(crate) fn may_apply(text: &[u8]) -> bool {
        text.starts_with(b"!")
    }

    /// `None` if `text` names no translator, and so is plain text.
    #[inline]
    pub(crate) fn apply(&self, text: &[u8], limits: &Limits) -> Option<Result<Buffer, Fault>> {
        if Self::may_apply(text) { self.translate(text, limits) } else { None }
    }

    fn translate(&self, text: &[u8], limits: &Limits) -> Option<Result<Buffer, Fault>> {
        let translated = match self.custom_for(text) {
            Some((name, ..)) if self.are_withheld => Err(Problem::new(
                ProblemKind::Unchecked,
                format_args!("it comes from the translator `{name}`"),
            )
            .into()),
            Some((name, translator, argument)) => std::str::from_utf8(argument)
                .map_err(|_| Buffer::copy_of(b"its argument is not valid UTF-8"))
                .and_then(translator)
                .map_err(|words| Fault {
                    problem: Problem::new(
                        ProblemKind::Invalid,
                        format_args!("the translator `{name}` failed"),
                    ),
                    detail: Some(Quote::of(&Quote::new(words).without(&[Buffer::copy_of(argument)]))),
                }),
            None => {
                let encoded = text.strip_prefix(Self::BASE64_MARK.as_bytes()).filter(|_| self.base64)?;
                (BASE64.decode)(encoded).map_err(|_| {
                    Problem::new(ProblemKind::Invalid, "the text after !base64: is not valid base64").into()
                })
            }
        };
        Some(translated.and_then(|value| {
            limits.check(LimitKind::ValueSize, value.len()).map_err(Problem::from)?;
            Ok(value)
        }))
    }
}
