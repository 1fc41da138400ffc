//! Names that say their value is secret.

use crate::grammar::word::lowercase;

/// Whether a whole word of `name` marks a secret. Words end at punctuation and at `camelCase` humps.
pub(super) const fn is_sensitive(name: &[u8]) -> bool {
    has_secret_word(name, true)
}

/// Like [`is_sensitive`], for a name that has a prefix of other words.
pub(crate) const fn is_sensitive_after_a_word(name: &str) -> bool {
    has_secret_word(name.as_bytes(), false)
}

const fn has_secret_word(name: &[u8], mut first: bool) -> bool {
    let (mut start, mut end) = (0, 0);
    while end <= name.len() {
        let in_word = end < name.len() && name[end].is_ascii_alphabetic();
        let hump =
            in_word && end > start && name[end].is_ascii_uppercase() && name[end - 1].is_ascii_lowercase();
        if !in_word || hump {
            if end > start {
                if is_secret_word(name.split_at(end).0.split_at(start).1, first) {
                    return true;
                }
                first = false;
            }
            start = end + !hump as usize;
        }
        end += 1;
    }
    false
}

const fn is_secret_word(word: &[u8], first: bool) -> bool {
    // Most words are turned away by their start, which spares copying them.
    let [initial, second, ..] = word else { return false };
    if !matches!(
        &[*initial | 0x20, *second | 0x20],
        b"pa" | b"pg" | b"pw" | b"pr" | b"se" | b"to" | b"ke" | b"ap" | b"cr" | b"ds" | b"au"
    ) {
        return false;
    }
    match lowercase(word, &mut [0; 13]) {
        b"password" | b"passwords" | b"passwd" | b"pass" | b"passphrase" | b"pgpassword" => true,
        b"secret" | b"secrets" | b"token" | b"tokens" | b"key" | b"keys" | b"apikey" => true,
        b"credential" | b"credentials" | b"creds" | b"private" | b"dsn" | b"authorization" => true,
        // On its own, `PWD` is the shell's working folder.
        b"pwd" => !first,
        _ => false,
    }
}
