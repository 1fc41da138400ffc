//! What templates, orchestrators and secret managers leave behind when they fail to fill a value in.

use crate::common::text::find as find_in;

pub(super) enum Placeholder {
    /// To another variable.
    Reference,
    Template,
    /// In a secret store.
    Address,
    Ciphertext,
}

/// What Go's templates and `fmt` print for a missing value.
const MISSING: &[&str] = &["<no value>", "<nil>", "%!s(<nil>)", "%!s(MISSING)"];

/// The brackets of Go, Jinja and GitHub Actions, ERB, Octopus, Argo CD's vault plugin, and search-and-replace steps.
const BRACKETS: &[(&str, &str)] = &[
    ("{{", "}}"),
    ("${{", "}}"),
    ("<%", "%>"),
    ("#{", "}"),
    ("#{", "}#"),
    ("<path:", ">"),
    ("((", "))"),
    ("%env(", ")%"),
];

const ADDRESSES: &[&str] = &[
    "@Microsoft.KeyVault(",
    "@Microsoft.AppConfiguration(",
    "arn:aws:secretsmanager:",
    "arn:aws:ssm:",
    "secretref:",
    "vault:",
    "ref+",
    "op://",
    "sm://",
    "berglas://",
];

/// Of SOPS and hiera-eyaml, Jasypt, dotenvx, Spring and Ansible.
const CIPHERTEXTS: &[&str] = &["ENC[", "ENC(", "encrypted:", "{cipher}", "$ANSIBLE_VAULT;"];

/// Other text may well be a template or an address of the program's own, so most forms count only for a secret.
pub(super) fn find(text: &[u8], secret: bool) -> Option<Placeholder> {
    let starts = |start: &&str| text.starts_with(start.as_bytes());
    let is_bracketed = |(open, close): &(&str, &str)| starts(open) && text.ends_with(close.as_bytes());
    let is_unfilled =
        || BRACKETS.iter().any(is_bracketed) || is_name_between(text, b"__", b"__") || text == b"undefined";
    if MISSING.iter().any(|missing| find_in(text, missing.as_bytes()).is_some()) || secret && is_unfilled() {
        Some(Placeholder::Template)
    } else if has_reference(text) || secret && is_whole_reference(text) {
        Some(Placeholder::Reference)
    } else if starts(&"ENC[AES256_GCM,") || (secret || text.len() > 64) && CIPHERTEXTS.iter().any(starts) {
        Some(Placeholder::Ciphertext)
    } else if secret && (ADDRESSES.iter().any(starts) || names_a_translator(text) || is_google_secret(text)) {
        Some(Placeholder::Address)
    } else {
        None
    }
}

/// The length of the upper-case name at the start of `text`.
fn name_length(text: &[u8]) -> usize {
    let is_letter = |byte: &&u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || **byte == b'_';
    if text.first().is_some_and(u8::is_ascii_uppercase) {
        text.iter().take_while(is_letter).count()
    } else {
        0
    }
}

fn is_name_between(text: &[u8], open: &[u8], close: &[u8]) -> bool {
    let name = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    name.is_some_and(|name| name.len() > 1 && name_length(name) == name.len())
}

/// `${NAME}`, `${NAME:-x}` or `$(NAME)`, anywhere.
fn has_reference(text: &[u8]) -> bool {
    (0..text.len()).any(|at| match &text[at..] {
        [b'$', open @ (b'{' | b'('), rest @ ..] => {
            let (name, after) = rest.split_at(name_length(rest));
            !name.is_empty()
                && matches!((open, after), (b'{', [b'}' | b':' | b'-' | b'?', ..]) | (b'(', [b')', ..]))
        }
        _ => false,
    })
}

/// `$NAME`, `%NAME%`, `${any.thing}` or `$(any command)`.
fn is_whole_reference(text: &[u8]) -> bool {
    matches!(text, [b'$', b'{', .., b'}'] | [b'$', b'(', .., b')'])
        || is_name_between(text, b"$", b"")
        || is_name_between(text, b"%", b"%")
}

/// `!vault:x`, which no translator took.
fn names_a_translator(text: &[u8]) -> bool {
    let [b'!', rest @ ..] = text else { return false };
    let word = rest
        .iter()
        .take_while(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"-_".contains(byte));
    let length = word.count();
    length > 1 && rest.get(length) == Some(&b':')
}

fn is_google_secret(text: &[u8]) -> bool {
    text.starts_with(b"projects/") && find_in(text, b"/secrets/").is_some()
}
