//! Compose's references. Unlike ours, `$$` is a `$`, and an undefined name is blank.

use std::collections::BTreeMap;

use crate::layer::format::dotenv::name_length;
use crate::tools::manifest::container::{Container, Value};
use crate::{Origin, Problem, ProblemKind};

pub(super) type Variables = BTreeMap<String, Value>;

const DEEPEST: usize = 64;
const MALFORMED: &str = "a ${ is malformed or never closed; write $$ for a plain $";

/// Where references are looked up, and where what is wrong with them goes.
pub(super) struct Scope<'s> {
    pub(super) outer: &'s Variables,
    /// The earlier lines of the file in hand, which rank lower.
    pub(super) own: &'s Variables,
    pub(super) name: Option<&'s str>,
    pub(super) container: &'s mut Container,
}

/// For a name with no value of its own. The shell that deploys may have it, though this one does not.
pub(super) fn passed_on(name: &str, outer: &Variables, origin: Origin) -> Value {
    match outer.get(name) {
        Some(value) => Value { origin, ..value.clone() },
        None => Value::unseen("the shell that runs Compose, if that has it", origin),
    }
}

impl Scope<'_> {
    pub(super) fn interpolate(&mut self, text: &str, origin: Origin) -> Value {
        let mut value = Value::known(b"", origin);
        if let Err(reason) = self.add(text, &mut value, 0) {
            self.container.refuse(&value.origin, self.name, reason);
            value.text = Err("a value that Compose refuses".to_owned());
        }
        value
    }

    fn add(&mut self, mut text: &str, value: &mut Value, depth: usize) -> Result<(), &'static str> {
        while let Some((before, after)) = text.split_once('$') {
            value.push(before.as_bytes());
            let (inner, rest) = match after.strip_prefix('{') {
                Some(braced) => {
                    let end = closing_brace(braced).filter(|_| depth < DEEPEST).ok_or(MALFORMED)?;
                    (&braced[..end], &braced[end + 1..])
                }
                None if name_length(after.as_bytes()) > 0 => after.split_at(name_length(after.as_bytes())),
                None => {
                    value.push(b"$");
                    text = after.strip_prefix('$').unwrap_or(after);
                    continue;
                }
            };
            self.add_reference(inner, value, depth)?;
            text = rest;
        }
        value.push(text.as_bytes());
        Ok(())
    }

    /// `inner` is a name, and perhaps an operator with its text.
    fn add_reference(&mut self, inner: &str, value: &mut Value, depth: usize) -> Result<(), &'static str> {
        let (name, operation) = inner.split_at(name_length(inner.as_bytes()));
        let (needs_text, operation) =
            operation.strip_prefix(':').map_or((false, operation), |rest| (true, rest));
        let found = self.outer.get(name).or(self.own.get(name));
        let set =
            found.filter(|found| !needs_text || found.text.as_ref().map_or(true, |text| !text.is_empty()));
        match (operation.split_at_checked(1), set) {
            _ if name.is_empty() || needs_text && operation.is_empty() => return Err(MALFORMED),
            (Some(("-" | "?", _)), Some(set)) => value.insert(name, set),
            (Some(("-", other)), None) | (Some(("+", other)), Some(_)) => {
                self.add(other, value, depth + 1)?
            }
            (Some(("+", _)), None) => {}
            (Some(("?", _)), None) => {
                return Err("it demands a variable that is not set, so Compose would stop");
            }
            _ if !operation.is_empty() => return Err(MALFORMED),
            (_, Some(set)) => value.insert(name, set),
            // Its name is not shown, as it may be the end of a password.
            (_, None) => {
                let message = "it refers to a variable that is not set, which Compose makes blank; write $$ for a plain $";
                let warning = self.name.map(|name| {
                    Problem::new(ProblemKind::Ignored, message).named(name).at(value.origin.clone())
                });
                let warnings = &mut self.container.warnings;
                warnings.extend(warning.filter(|warning| warnings.last() != Some(warning)));
            }
        }
        Ok(())
    }
}

fn closing_brace(text: &str) -> Option<usize> {
    let mut open = 1;
    text.bytes().position(|byte| {
        open += i32::from(byte == b'{') - i32::from(byte == b'}');
        open == 0
    })
}
