//! Names that say their value is secret.

use crate::grammar::word::lowercase;

/// Whether a whole word of `name` marks a secret. Words end at punctuation and at `camelCase` humps.
pub(super) const fn is_sensitive(name: &[u8]) -> bool {
    let (mut start, mut end, mut first) = (0, 0, true);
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
    match lowercase(word, &mut [0; 13]) {
        b"password" | b"passwords" | b"passwd" | b"pass" | b"passphrase" | b"pgpassword" => true,
        b"secret" | b"secrets" | b"token" | b"tokens" | b"key" | b"keys" | b"apikey" => true,
        b"credential" | b"credentials" | b"creds" | b"private" | b"dsn" | b"authorization" => true,
        // On its own, `PWD` is the shell's working folder.
        b"pwd" => !first,
        _ => false,
    }
}
