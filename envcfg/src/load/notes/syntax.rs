//! Values that load, but are written in another tool's syntax.

use super::Noter;
use super::values::Doubt;
use crate::OriginKind;
use crate::common::text::{find, trim};
use crate::load::Resolution;
use crate::value::{Form, Leaf, Place, inline};

impl Noter<'_> {
    pub(super) fn in_syntax(&self, resolution: &Resolution<'_>, place: Place, text: &[u8]) -> Option<Doubt> {
        let ty = resolution.variable.ty();
        let rules = resolution.variable.rules;
        let text = trim(text);
        let is_variable =
            matches!(self.env.layer(place.layer).source().kind(), OriginKind::Environment | OriginKind::Vars)
                && resolution.file.is_none();
        let is_words = ty.leaf.is_text() || matches!(ty.leaf, Leaf::Url);
        Some(match ty.form {
            _ if is_variable && is_words && has_comment(text) => (
                "what follows the # looks like a comment, and is part of the value",
                "systemd and Docker keep comments, so put it on a line of its own",
            ),
            Form::List { .. } if is_words && rules.separator() == "," && has_other_separator(text) => {
                ("it looks like several items, and is read as one", "put commas between the items")
            }
            Form::Map { .. } if matches!(text, [b'{', .., b'}']) && inline::parse(text).is_none() => (
                "it looks like a table of another language, and the braces are read as parts of a key and a value",
                r#"write a=1,b=2 or {a="1", b="2"}"#,
            ),
            Form::One
                if ty.leaf.integer_type().is_some()
                    && rules.radix.is_none()
                    && is_octal_mode(resolution.name, text) =>
            {
                (
                    "the leading zero does not make it octal, so it is read as a decimal number",
                    "for octal, write 0o before the digits, as in 0o660",
                )
            }
            _ => return None,
        })
    }
}

/// `# fill this in` or `small  # or large`, unlike `#ff0000`, `C# and F#` or the lines of a script.
fn has_comment(text: &[u8]) -> bool {
    let is_spaced = text.starts_with(b"# ") || find(text, b" # ").or(find(text, b"\t# ")).is_some();
    is_spaced && !text.contains(&b'\n')
}

/// `https://a/ https://b/` or `a;b`, unlike `Hello world` or `text/html;q=1`.
fn has_other_separator(text: &[u8]) -> bool {
    let mut pieces = text.split(|byte| b" ;".contains(byte)).filter(|piece| !piece.is_empty());
    let is_address = |piece: &[u8]| {
        piece.windows(3).any(|three| b".:@".contains(&three[1]) && three[0].is_ascii_alphanumeric())
    };
    let is_one_item = !text.starts_with(b"[") && !text.iter().any(|byte| b",\n".contains(byte));
    let is_by_semicolons = || {
        !text.contains(&b'=') && text.split(|&byte| byte == b';').all(|piece| !trim(piece).contains(&b' '))
    };
    is_one_item && pieces.clone().count() > 1 && (pieces.all(is_address) || is_by_semicolons())
}

/// `0660` under a name such as `SOCKET_MODE` or `UMASK`.
fn is_octal_mode(name: &str, text: &[u8]) -> bool {
    let name = name.to_ascii_uppercase();
    let is_mode = name
        .split(['_', '.', '-'])
        .any(|word| word.ends_with("MODE") || word.ends_with("MASK") || word.starts_with("PERM"));
    let [b'0', digits @ ..] = text else { return false };
    // Below 8, both readings agree.
    is_mode
        && digits.iter().all(|digit| matches!(digit, b'0'..=b'7'))
        && digits.iter().skip_while(|digit| **digit == b'0').count() > 1
}
