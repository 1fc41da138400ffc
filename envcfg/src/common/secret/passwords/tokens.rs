//! Tokens that their own form gives away.

use std::ops::Range;

use base64ct::{Base64Unpadded, Encoding as _};

use super::{ends_with, is_token_byte, looks_random, run};
use crate::common::secret::Buffer;
use crate::common::text::{find, leading};

/// What issuers put before their tokens, by the least that must follow. Short prefixes start ordinary words too.
const PREFIXES: [(usize, &str); 2] = [
    (
        8,
        "ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat- gldt- glrt- glptt- glsa_ xoxb- xoxp- xoxa- xoxe- xoxs- xapp- sk_live_ \
         sk_test_ rk_live_ rk_test_ whsec_ sk-ant- sk-proj- dop_v1_ doo_v1_ dor_v1_ shpat_ shpss_ tskey- dckr_pat_ sntrys_ \
         GOCSPX- AGE-SECRET-KEY- ya29. hvs. pypi-AgE",
    ),
    (16, "sk- SG. AIza AKIA ASIA npm_ hf_ gsk_"),
];

/// A token that starts where a word does.
pub(super) fn at_word(text: &[u8]) -> Option<Range<usize>> {
    let length_from =
        |start: usize| leading(&text[start..], |byte| is_token_byte(byte) || b".+/=~".contains(&byte));
    let starts =
        |word: &str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    if starts("bearer ") || starts("basic ") {
        let start = run(text, b" ") + 1;
        let word = &text[start..start + length_from(start)];
        let is_token = match starts("basic ") {
            true => is_login(word),
            false => !["token", "auth"].iter().any(|prose| {
                word.len() <= 14
                    && word.starts_with(prose.as_bytes())
                    && word.iter().all(u8::is_ascii_alphabetic)
            }),
        };
        return is_token.then_some(start..start + word.len());
    }
    if text.starts_with(b"-----BEGIN ") {
        let is_key = find(&text[..text.len().min(48)], b"PRIVATE KEY").is_some();
        return is_key.then_some(0..text.len());
    }
    let first = &text[..leading(text, is_token_byte)];
    // A JSON Web Token starts with `{"` in base64.
    let is_jwt = first.starts_with(b"eyJ") && first.len() >= 8 && text.get(first.len()) == Some(&b'.');
    let has_prefix = |(least, prefixes): &(usize, &str)| {
        prefixes.split(' ').filter_map(|prefix| text.strip_prefix(prefix.as_bytes())).any(|rest| {
            let body = &rest[..leading(rest, is_token_byte)];
            let is_prose = body.iter().all(|byte| byte.is_ascii_lowercase() || b"-_".contains(byte));
            body.len() >= *least && (*least == 8 || !is_prose)
        })
    };
    let is_long = || leading(&text[..text.len().min(12)], |byte| is_token_byte(byte) || byte == b'.') == 12;
    if is_jwt || is_long() && PREFIXES.iter().any(has_prefix) {
        return Some(0..length_from(0));
    }
    // Telegram's: the bot's number, a colon and the secret.
    let number = first.strip_prefix(b"bot").unwrap_or(first);
    let is_bot =
        number.len() >= 5 && number.iter().all(u8::is_ascii_digit) && text.get(first.len()) == Some(&b':');
    let secret = is_bot.then(|| leading(&text[first.len() + 1..], is_token_byte))?;
    (secret >= 30).then_some(first.len() - number.len()..first.len() + 1 + secret)
}

/// Whether `word` is `user:password` in base64. The strict decoder of fields would add 9 KiB to every program.
fn is_login(mut word: &[u8]) -> bool {
    while let [digits @ .., b'='] = word {
        word = digits;
    }
    let mut digits = Buffer::copy_of(word);
    for digit in &mut *digits {
        match digit {
            b'-' => *digit = b'+',
            b'_' => *digit = b'/',
            _ => {}
        }
    }
    Base64Unpadded::decode_in_place(&mut digits).is_ok_and(|login| login.contains(&b':') && login.is_ascii())
}

/// Where the path of these is a secret from here on.
const HOOKS: &str = "hooks.slack.com/services hooks.slack.com/workflows hooks.slack.com/triggers discord.com/api/webhooks \
    discordapp.com/api/webhooks .webhook.office.com \
    outlook.office.com/webhook api.telegram.org hooks.zapier.com/hooks maker.ifttt.com hc-ping.com";

/// The token in the path of a webhook. `rest` follows a slash.
pub(super) fn in_path(before: &[u8], rest: &[u8]) -> Option<Range<usize>> {
    const LONGEST_PATH: usize = 512;
    let path = |rest: &[u8]| run(rest, b"?# \t\n\"',");
    let is_hook = ["/hook", "/hooks", "/webhook", "/webhooks"]
        .iter()
        .any(|segment| ends_with(before, segment.as_bytes()));
    let has_token = || {
        let near = &rest[..rest.len().min(LONGEST_PATH)];
        near[..path(near)].split(|&byte| !is_token_byte(byte)).any(looks_random)
    };
    let is_known = || HOOKS.split(' ').any(|hook| ends_with(before, hook.as_bytes()));
    (is_known() || is_hook && has_token()).then(|| 0..path(rest))
}
