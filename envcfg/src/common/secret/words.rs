//! The words that tell whether a name is that of a secret.

use crate::common::text::lowercase;

/// What a word of a name means.
#[derive(Clone, Copy)]
pub(super) enum Word {
    Secret,
    /// A secret, also as the end of a joined word such as `DBPASS`.
    SecretEnding,
    /// A secret as the last word only: `BASIC_AUTH`, but not `AUTH_MODE`.
    SecretIfLast,
    /// It hides a value, and changes nothing else. Each word that a release adds is one of these.
    Private,
    /// With it, a number tells of a secret and is none.
    Measure,
    /// With it, a path leads to a secret and is none.
    Location,
    /// It has a secret's ending by chance.
    Harmless,
    /// It depends on the word before: `SEED_PHRASE`, but not `CATCH_PHRASE`.
    EndOfPair,
    Other,
}

/// The one list of words.
const LISTS: [(Word, &str); 8] = [
    (
        Word::SecretEnding,
        "password passwords passwd pass passphrase pwd pw secret secrets token tokens key keys credential credentials",
    ),
    (
        Word::Secret,
        "creds private dsn authorization salt salts pepper psk mnemonic passcode passwordhash seedphrase \
         secretkeybase webhookurl",
    ),
    (Word::Private, "authcode authheader otp pin sessionid totp"),
    (Word::SecretIfLast, "auth basicauth jwt pat bearer cookie cookies webhook webhooks"),
    (
        Word::Harmless,
        "askpass bandpass bypass compass highpass lowpass multipass overpass surpass oldpwd donkey hockey hotkey \
         hotkeys jockey monkey monkeys passkeys pubkey publickey sortkey turkey turnkey valkey whiskey",
    ),
    (
        Word::Measure,
        "age attempts bits budget burst bytes capacity chars cost count days delay duration entropy expiration \
         expire expires expiry factor history hours index interval iterations leeway len length lifetime limit max \
         maximum memory min minimum minutes ms parallelism per period port rate retries rounds score seconds secs \
         size strength threshold timeout ttl validity version window",
    ),
    (Word::EndOfPair, "code codes endpoint header headers id phrase uri url urls words"),
    (Word::Location, "dir directory dirs file filename files folder location path paths root store"),
];

/// `before` is the word before it, or `*` if that could be any.
pub(super) const fn meaning(before: &[u8], word: &[u8]) -> Word {
    const PWD: u128 = pack(b"pwd");
    match (before, pack(word)) {
        // On its own, `PWD` is the shell's working folder.
        ([], PWD) => Word::Harmless,
        (_, packed) => match listed(packed) {
            Word::EndOfPair => meaning_of_pair(before, word),
            meaning => meaning,
        },
    }
}

const fn meaning_of_pair(first: &[u8], second: &[u8]) -> Word {
    let [one, other] = &mut [[0; 16]; 2];
    match (lowercase(first, one), lowercase(second, other)) {
        (b"seed" | b"recovery" | b"*", b"phrase" | b"words") => Word::Secret,
        (b"webhook" | b"hook" | b"*", b"url" | b"urls" | b"uri" | b"endpoint") => Word::SecretIfLast,
        (b"session", b"id")
        | (b"auth" | b"otlp" | b"traces" | b"metrics" | b"logs", b"header" | b"headers") => Word::Private,
        (b"access" | b"auth" | b"invite" | b"recovery" | b"activation" | b"security", b"code" | b"codes") => {
            Word::Private
        }
        _ => Word::Other,
    }
}

/// A word's last 16 letters as a number, in lower case. The last is highest, so words sort by their endings.
const fn pack(mut word: &[u8]) -> u128 {
    const LOWER_CASE: u8 = b'a' - b'A';
    let mut packed = 0;
    while let [letter, rest @ ..] = word {
        packed = packed >> 8 | ((*letter | LOWER_CASE) as u128) << 120;
        word = rest;
    }
    packed
}

const COUNT: usize = {
    let mut lists = LISTS.as_slice();
    let mut count = 0;
    while let [(_, list), others @ ..] = lists {
        let mut list = list.as_bytes();
        while let Some((_, rest)) = next_word(list) {
            (count, list) = (count + 1, rest);
        }
        lists = others;
    }
    count
};

/// The lists, sorted. As a `match` they would take three times the space.
const TABLE: &([u128; COUNT], [Word; COUNT]) = &{
    let mut words = [0; COUNT];
    let mut meanings = [Word::Other; COUNT];
    let mut lists = LISTS.as_slice();
    let mut count = 0;
    while let [(meaning, list), others @ ..] = lists {
        let mut list = list.as_bytes();
        while let Some((word, rest)) = next_word(list) {
            let mut at = count;
            while at > 0 && words[at - 1] > pack(word) {
                (words[at], meanings[at], at) = (words[at - 1], meanings[at - 1], at - 1);
            }
            (words[at], meanings[at], count, list) = (pack(word), *meaning, count + 1, rest);
        }
        lists = others;
    }
    (words, meanings)
};

/// The meaning of `word` or, failing that, of the longest ending that makes or unmakes a secret.
const fn listed(word: u128) -> Word {
    let (words, meanings) = TABLE;
    let mut low = 0;
    let mut end = COUNT;
    while low < end {
        let middle = (low + end) / 2;
        if words[middle] <= word { low = middle + 1 } else { end = middle }
    }
    // Its endings sort before it, the longest last, among the words with the same last two letters.
    while end > 0 && words[end - 1] >> 112 == word >> 112 {
        end -= 1;
        let unused = words[end].trailing_zeros() / 8 * 8;
        let is_ending = word >> unused << unused == words[end];
        if word == words[end] || is_ending && matches!(meanings[end], Word::SecretEnding | Word::Harmless) {
            return meanings[end];
        }
    }
    Word::Other
}

/// The first word, and what follows it: `_dbHost2` gives `db` and `Host2`.
///
/// The compiler interprets this for each field, where a pattern costs far less than a call such as `is_ascii_alphabetic`.
#[expect(clippy::manual_is_ascii_check)]
pub(super) const fn next_word(mut name: &[u8]) -> Option<(&[u8], &[u8])> {
    while let [first, rest @ ..] = name {
        if matches!(first, b'A'..=b'Z' | b'a'..=b'z') {
            break;
        }
        name = rest;
    }
    let mut rest = name;
    while let [b'A'..=b'Z', after @ ..] = rest {
        rest = after;
    }
    while let [b'a'..=b'z', after @ ..] = rest {
        rest = after;
    }
    if name.is_empty() { None } else { Some(name.split_at(name.len() - rest.len())) }
}
