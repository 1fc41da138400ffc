//! Telling harmless text from text that could be a secret, where no schema can.

use std::borrow::Cow;

use super::passwords::password_spans;
use super::{Buffer, REDACTED, Wording, mask_passwords};
use crate::common::text::{find, leading};

/// The runs of letters and digits in `text`, each with what follows it.
fn runs(mut text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        text = &text[leading(text, |byte| !byte.is_ascii_alphanumeric())..];
        let (run, rest) = text.split_at(leading(text, |byte| byte.is_ascii_alphanumeric()));
        text = rest;
        (!run.is_empty()).then_some((run, rest))
    })
}

fn names_a_secret(run: &[u8]) -> bool {
    Wording::after(b"*", run).has_secret
}

/// Whether a run is too long or too broken up to be words: `Zq7xKv9w`, but not `useHttp2`.
fn looks_like_data(run: &[u8]) -> bool {
    let starts_word = |pair: &[u8]| {
        pair[0].is_ascii_digit() != pair[1].is_ascii_digit()
            || pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase()
    };
    let words = 1 + run.windows(2).filter(|pair| starts_word(pair)).count();
    run.len() >= 6 && words >= 4 && run.len() * 2 < words * 5 || run.len() >= 32 && run.len() < words * 4
}

/// Whether nothing in text of unknown structure could be a secret: it is plain words and numbers.
pub(crate) fn is_plainly_harmless(text: &[u8]) -> bool {
    let is_harmless = |run: &[u8]| {
        let is_word = run[1..].iter().all(u8::is_ascii_lowercase) || run.iter().all(u8::is_ascii_uppercase);
        (run.len() <= 5 || is_word && run.len() <= 16 || run.iter().all(u8::is_ascii_digit))
            && !names_a_secret(run)
    };
    let mut has_password = text.contains(&b'@');
    password_spans(text, &mut |_| has_password = true);
    !has_password && runs(text).all(|(run, _)| is_harmless(run))
}

/// [`mask_passwords`] for a value, in which there is no prose to spare. It also hides all that follows
/// `password x`, `"password"=x` or `passwordX7…`, and a login that has lost its colon.
pub(crate) fn mask_value(text: &[u8]) -> Buffer {
    let mut masked = mask_passwords(text);
    let hidden_from = runs(&masked).find_map(|(run, rest)| {
        let (signs, value) = rest.split_at(leading(rest, |byte| b"\"' \t\n:;=>".contains(&byte)));
        let is_setting = names_a_secret(run) && signs.iter().any(|byte| !b"\"'>".contains(byte));
        let is_open =
            !value.is_empty() && !value.starts_with(REDACTED.as_bytes()) && !value.starts_with(b"//");
        let has_lost_sign = names_a_secret(run) && run.len() > 12 && run.iter().any(u8::is_ascii_digit);
        let start = if has_lost_sign { run.len() + rest.len() } else { value.len() };
        (is_setting && is_open || has_lost_sign).then_some(masked.len() - start)
    });
    if let Some(start) = hidden_from {
        masked.truncate(start);
        masked.extend(REDACTED.as_bytes());
    }
    let Some(start) = find(&masked, b"//").map(|at| at + 2) else { return masked };
    let end = masked.iter().rposition(|&byte| byte == b'@').filter(|&end| end > start);
    match end.filter(|&end| {
        runs(&masked[start..end]).any(|(run, rest)| looks_like_data(run) || rest.starts_with(b" "))
    }) {
        Some(end) => [&masked[..start], REDACTED.as_bytes(), &masked[end..]].concat().into(),
        None => masked,
    }
}

/// A name or key that nothing declares, up to where it stops being one. A piece of a value is not a name:
/// `DB_PASSWORD:hunter2` is `DB_PASSWORD…`, and `Zq7xKv9w` is `…`.
pub(crate) fn shown_name(name: &str) -> Cow<'_, str> {
    let mut is_after_secret = false;
    let end = runs(name.as_bytes()).find_map(|(run, rest)| {
        if looks_like_data(run) {
            return Some(name.len() - rest.len() - run.len());
        }
        // In `APP_URLpostgres`, the sign was lost.
        let start = name.len() - rest.len() - run.len();
        let capitals = leading(run, |byte| byte.is_ascii_uppercase());
        let is_upper_so_far = start > 0 && !name[..start].contains(|c: char| c.is_ascii_lowercase());
        if is_upper_so_far && capitals > 2 && run.get(capitals).is_some_and(u8::is_ascii_lowercase) {
            return Some(start + capitals);
        }
        is_after_secret |= names_a_secret(run);
        let signs = &rest[..leading(rest, |byte| !byte.is_ascii_alphanumeric())];
        let is_joiner = |byte: &u8| b"_-.".contains(byte) || !is_after_secret && !b":=@".contains(byte);
        (!signs.iter().all(is_joiner)).then_some(name.len() - rest.len())
    });
    end.map_or(name.into(), |end| format!("{}…", &name[..end]).into())
}
