//! How much of a value may be printed. A value is shown when we know its structure, and have judged each part.

use crate::common::secret::{Buffer, Gate, REDACTED, Shown, is_plainly_harmless, mask_value, shown_name};
use crate::common::text::trim_start;
use crate::redact::is_sensitive;
use crate::schema::Variable;
use crate::value::collections::{pairs, split};
use crate::value::{Form, Input, Leaf, Raw};

/// A variable's value, and the verdict on the variable.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    pub(crate) variable: &'a Variable<'a>,
    pub(crate) raw: &'a Raw<'a>,
    pub(crate) gate: Gate,
    /// It did not parse, so its parts may not be what they seem.
    pub(crate) is_malformed: bool,
}

impl Value<'_> {
    pub(crate) fn shown(self) -> Shown {
        let mut masked = Buffer::default();
        match self.raw.text() {
            Some(text) if self.is_opaque() => {
                return keys_of_json(text).map_or(Gate::Shut.value(b""), |keys| self.gate.judged(&keys));
            }
            Some(_) if self.is_doubtful() => return Gate::Shut.value(b""),
            Some(text) => masked = self.masked_text(text),
            None => write_parts(self.raw, self.is_opaque() || self.is_doubtful(), &mut masked),
        }
        self.gate.judged(&masked)
    }

    /// For its items, and for what its parser says of it.
    pub(crate) fn gate_for_parts(self) -> Gate {
        if self.is_opaque() || self.is_doubtful() { Gate::Shut } else { self.gate }
    }

    /// Whether it has parts whose types we cannot see, so that any may be a `Secret`.
    fn is_opaque(self) -> bool {
        let has_parts = |text: &[u8]| match self.variable.ty().leaf {
            _ if matches!(trim_start(text), [b'{' | b'[', ..]) || !self.variable.ty().is_one() => true,
            Leaf::Serde(serde) => text.iter().any(|byte| b",=\n".contains(byte)) && (serde.has_part)("0"),
            _ => self.is_malformed && !is_plainly_harmless(text),
        };
        matches!(self.variable.ty().leaf, Leaf::Json | Leaf::Serde(_))
            && self.variable.options.secret != Some(false)
            && self.raw.text().is_none_or(has_parts)
    }

    /// Whether it is a list or map whose structure is not known, and in which something could be a secret.
    fn is_doubtful(self) -> bool {
        let input = || Input::new(self.raw, self.variable.rules, None);
        let is_unknown = match (self.variable.ty().form, self.raw.text()) {
            (Form::One, Some(_)) => false,
            (Form::List { .. }, Some(_)) => self.is_malformed || split(&input()).is_err(),
            (Form::Map { .. }, Some(_)) => self.is_malformed || pairs(&input()).is_err(),
            (_, None) => self.is_malformed && self.variable.options.secret != Some(false),
        };
        is_unknown && !is_plainly_harmless(&self.raw.summary())
    }

    /// As typed, unless it is a map in which some entry must be hidden.
    fn masked_text(self, text: &[u8]) -> Buffer {
        let is_map = matches!(self.variable.ty().form, Form::Map { .. });
        let entries = is_map
            .then(|| pairs(&Input::of_text(text, self.variable.rules)).ok())
            .flatten()
            .unwrap_or_default();
        let has_secret_key = entries
            .iter()
            .any(|(key, _)| is_sensitive(key.as_str()) || shown_name(key.as_str()) != key.as_str());
        if !has_secret_key {
            return mask_value(text);
        }
        // A comma in a password makes more entries of it, so all that follows the first secret is hidden.
        let mut masked = Buffer::default();
        for (key, value) in &entries {
            masked.extend(if masked.is_empty() { b"" } else { b"," });
            let is_hidden = write_key(key, &mut masked);
            masked.extend(&if is_hidden { Buffer::copy_of(REDACTED.as_bytes()) } else { mask_value(value) });
            if is_hidden {
                break;
            }
        }
        masked
    }
}

/// `[a, b]` or `{a=1, token=[redacted]}`.
fn write_parts(raw: &Raw<'_>, hides_values: bool, out: &mut Buffer) {
    let (items, [open, close]) = match raw {
        Raw::List(items) => (items, *b"[]"),
        Raw::Table(items) => (items, *b"{}"),
        Raw::Unset => return,
        _ if hides_values => return out.extend(REDACTED.as_bytes()),
        text => return out.extend(&mask_value(text.text().unwrap_or_default())),
    };
    out.push(open);
    for (index, item) in items.iter().enumerate() {
        out.extend(if index > 0 { b", " } else { b"" });
        let has_secret_key = open == b'{' && !item.key.is_empty() && write_key(&item.key, out);
        write_parts(&item.raw, hides_values || has_secret_key, out);
    }
    out.push(close);
}

/// Writes `key=`, and says whether its value must be hidden.
fn write_key(key: &[u8], out: &mut Buffer) -> bool {
    let key = std::str::from_utf8(key).unwrap_or_default();
    let shown = shown_name(key);
    out.extend(shown.as_bytes());
    out.push(b'=');
    is_sensitive(key) || shown != key
}

/// The keys of JSON text, if it is well formed.
#[cfg(feature = "json")]
fn keys_of_json(text: &[u8]) -> Option<Buffer> {
    use crate::layer::format::{Node, parse_json};

    fn write(node: &Node<'_>, out: &mut Buffer) {
        let members: Vec<_> = node.members().collect();
        if members.is_empty() {
            return out.extend(REDACTED.as_bytes());
        }
        for (index, (key, member)) in members.iter().enumerate() {
            out.extend(if index > 0 { b", " } else { b"{" });
            write_key(key.as_bytes(), out);
            write(member, out);
        }
        out.push(b'}');
    }
    let root = parse_json(std::str::from_utf8(text).ok()?, &crate::Limits::DEFAULT).ok()?;
    let mut keys = Buffer::default();
    write(&root, &mut keys);
    keys.starts_with(b"{").then_some(keys)
}

#[cfg(not(feature = "json"))]
fn keys_of_json(_: &[u8]) -> Option<Buffer> {
    None
}
