//! From a file's key to a piece of a variable's name.

use super::replace;
use crate::common::list::CollectVec;

/// `MAX_SIZE` for `max_size`, `max-size`, `max.size`, `maxSize` and `MaxSize`.
pub(crate) fn flatten_key(key: &str) -> String {
    let mut name = String::with_capacity(key.len() + 2);
    write_flat_key(key, &mut name);
    name
}

/// A dotted key gives the same name as the tables that it stands for.
pub(crate) fn write_flat_key(key: &str, name: &mut String) {
    for (index, part) in key.split('.').enumerate() {
        if index > 0 {
            name.push('_');
        }
        write_flat_part(part, name);
    }
}

/// How a dotted key spells a piece of its name: `big-corp` for `BIG_CORP` in `t.big-corp.url`. The piece
/// starts `from_end` bytes before the end of the name, which is 12 there.
pub(crate) fn typed_piece<'k>(key: &'k str, piece: &str, from_end: usize) -> Option<&'k str> {
    // Each place between parts, as its distance from the end in the name and in the key.
    let mut in_name = 0;
    let mut in_key = 0;
    let mut end = None;
    for part in key.rsplit('.') {
        if in_name + piece.len() == from_end {
            end = Some(key.len() - in_key);
        }
        in_name += flatten_key(part).len();
        in_key += part.len();
        if in_name == from_end {
            return key.get(key.len() - in_key..end?);
        }
        in_name += 1;
        in_key += 1;
    }
    None
}

fn write_flat_part(key: &str, name: &mut String) {
    let bytes = key.as_bytes();
    let has_lowercase = bytes.iter().any(u8::is_ascii_lowercase);
    for (at, c) in key.char_indices() {
        let starts_word = c.is_ascii_uppercase()
            && match (at.checked_sub(1).map(|before| bytes[before]), &bytes[at + 1..]) {
                (Some(b'a'..=b'z'), _) => true,
                // `s3Bucket` has two words, and `I18N` one.
                (Some(b'0'..=b'9'), _) => has_lowercase,
                // The `s` of `allowedIPs` does not start a word, as the `P` of `HTTPProxy` does.
                (Some(b'A'..=b'Z'), [b's'] | [b's', b'A'..=b'Z' | b'_' | b'-' | b' ', ..]) => false,
                (Some(b'A'..=b'Z'), [b'a'..=b'z', ..]) => true,
                _ => false,
            };
        if starts_word {
            name.push('_');
        }
        name.push(if matches!(c, '-' | ' ') { '_' } else { c.to_ascii_uppercase() });
    }
}

/// Whether a word starts within `name` with no separator, as in `ReadDb`.
pub(crate) fn has_hump(name: &str) -> bool {
    name.as_bytes().windows(2).any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase())
}

/// The name `wanted` in the manner of a file's `typed` keys, which may leave out `root`.
///
/// For the keys `core` and `max-sise`, `APP_CORE_MAX_SIZE` is `core.max-size`.
pub(crate) fn respell_keys(typed: &[&str], wanted: &str, root: &str) -> String {
    let mut typed = typed.iter().flat_map(|key| key.split('.')).collect_vec();
    let mut wanted = flatten_key(wanted);
    let root = flatten_key(root);
    if !flatten_key(&typed.join(".")).starts_with(&root) && wanted.starts_with(&root) {
        wanted.drain(..root.len());
    }
    // The keys at either end that are right stay as they are. At least one is not.
    let mut rest = wanted.as_str();
    let mut before = Vec::new();
    let mut after = Vec::new();
    while let Some(inner) = rest.strip_prefix(&(flatten_key(typed[0]) + "_")).filter(|_| typed.len() > 1) {
        before.push(typed.remove(0));
        rest = inner;
    }
    while let Some(outer) =
        rest.strip_suffix(&format!("_{}", flatten_key(typed[typed.len() - 1]))).filter(|_| typed.len() > 1)
    {
        after.splice(..0, typed.pop());
        rest = outer;
    }
    let joiner = match typed[..] {
        [_, _, ..] => ".",
        _ if typed[0].contains('-') => "-",
        _ => "_",
    };
    let is_upper = !typed[0].contains(|c: char| c.is_ascii_lowercase());
    let middle = replace(&if is_upper { rest.to_owned() } else { rest.to_ascii_lowercase() }, "_", joiner);
    [before, vec![&middle], after].concat().join(".")
}
