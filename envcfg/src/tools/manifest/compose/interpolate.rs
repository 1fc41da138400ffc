//! Compose's references. Unlike ours, `$$` is a `$`, and an undefined name is blank.

use crate::Origin;
use crate::layer::format::dotenv::name_length;
use crate::tools::manifest::container::{Container, Unseen, Value, Variables};

const DEEPEST: usize = 64;
const MALFORMED: &str = "a ${ is malformed or never closed; write $$ for a plain $";

/// Where references are looked up, and where what is wrong with them goes.
pub(super) struct Scope<'a, 's> {
    /// The first that has a name wins.
    pub(super) variables: &'a [&'a Variables],
    /// The variable that the text is for, if it is for one.
    pub(super) name: Option<&'a str>,
    pub(super) container: &'a mut Container<'s>,
}

impl Scope<'_, '_> {
    fn get(&self, name: &str) -> Option<Value> {
        self.variables.iter().find_map(|variables| variables.get(name)).cloned()
    }

    /// For a name with no value of its own. The shell that deploys may have it, though this one does not.
    pub(super) fn passed_on(&mut self, name: &str, origin: Origin) -> Value {
        let mut value = Value::known(b"", origin.clone());
        let unseen = || Value::unseen(Unseen::new("the shell that runs Compose, if that has it"), origin);
        let referent = self.get(name).unwrap_or_else(unseen);
        self.container.insert(&mut value, name, &referent);
        value
    }

    pub(super) fn interpolate(&mut self, text: &str, origin: Origin) -> Value {
        let mut value = Value::known(b"", origin);
        let Err(reason) = self.add(text, &mut value, 0) else { return value };
        self.container.refuse(&value.origin, self.name, reason);
        Value::refused(value.origin)
    }

    fn add(&mut self, mut text: &str, value: &mut Value, depth: usize) -> Result<(), String> {
        while let Some((before, after)) = text.split_once('$').filter(|_| !self.container.is_too_large()) {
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
            // In `x7$Kq9fTz`, what seems a name is the end of a password.
            let is_plainly_name =
                after.starts_with('{') || !inner.contains(char::is_lowercase) && before.is_empty();
            self.add_reference(inner, is_plainly_name, value, depth)?;
            text = rest;
        }
        value.push(text.as_bytes());
        Ok(())
    }

    /// `inner` is a name, and perhaps an operator with its text.
    fn add_reference(
        &mut self,
        inner: &str,
        is_plainly_name: bool,
        value: &mut Value,
        depth: usize,
    ) -> Result<(), String> {
        let (name, operation) = inner.split_at(name_length(inner.as_bytes()));
        let (needs_text, operation) =
            operation.strip_prefix(':').map_or((false, operation), |rest| (true, rest));
        let found = self.get(name);
        let set =
            found.filter(|found| !needs_text || found.text.as_ref().map_or(true, |text| !text.is_empty()));
        let shown = if is_plainly_name && !name.contains(char::is_lowercase) { name } else { "" };
        match (operation.split_at_checked(1), &set) {
            _ if name.is_empty() || needs_text && operation.is_empty() => return Err(MALFORMED.to_owned()),
            (Some(("-" | "?", _)), Some(set)) => self.container.insert(value, name, set),
            (Some(("-", other)), None) | (Some(("+", other)), Some(_)) => {
                self.add(other, value, depth + 1)?
            }
            (Some(("+", _)), None) => {}
            (Some(("?", _)), None) if shown.is_empty() => {
                return Err("it demands a variable that is not set, so Compose would stop".to_owned());
            }
            (Some(("?", _)), None) => {
                return Err(format!(
                    "it demands {name}, which is not set, so Compose would stop; give it with --assume {name}=VALUE"
                ));
            }
            _ if !operation.is_empty() => return Err(MALFORMED.to_owned()),
            (_, Some(set)) => self.container.insert(value, name, set),
            (_, None) => _ = value.blank_reference.get_or_insert_with(|| shown.into()),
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
