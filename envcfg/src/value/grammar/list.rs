//! Lists in one variable: `a, b\,c`, `["a", "b,c"]`, or an item on each line.

use super::Reason;
use crate::common::text::{is_windows_path, starts_with, trim, trim_start};

const BAD_BRACKETS: Reason = Reason::Stated(r#"a list in brackets looks like ["a", "b"]"#);

pub(crate) const LIST_OR_TEXT: Reason =
    Reason::Stated(r#"the brackets could be a list or text; write ["a"] or ["[a]"]"#);

pub(crate) const NO_SIGN: Reason = Reason::Stated("the pair has no =");

/// What a line break between items means.
#[derive(Clone, Copy)]
pub(crate) enum LineBreaks {
    EndItems,
    AreText,
}

/// One item, still in its source spelling.
#[derive(Clone, Copy)]
pub(crate) enum Token<'a> {
    Verbatim(&'a [u8]),
    /// Holds `\` before a separator.
    EscapedSeparator(&'a [u8]),
    /// From double quotes, and holds JSON's escapes.
    JsonEscapes(&'a [u8]),
}

/// The items of a list, one by one.
#[derive(Clone, Copy)]
pub(crate) struct Items<'a> {
    rest: &'a [u8],
    separator: &'a [u8],
    bracketed: bool,
    /// A line break ends an item too.
    by_lines: bool,
}

impl<'a> Items<'a> {
    /// `of_text` says that an item could itself be written in brackets.
    pub(crate) const fn new(text: &'a [u8], separator: &'a [u8], of_text: bool) -> Result<Self, Reason> {
        let text = trim(text);
        // A separator of the field's own may have been chosen for items with several lines, such as PEM.
        let has_own_separator = !matches!(separator, b",") && contains(text, separator[0]);
        let by_lines = !has_own_separator && !starts_with(text, b"-----BEGIN");
        let plain = Ok(Self { rest: text, separator, bracketed: false, by_lines });
        match text {
            [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] if !contains(inner, text[0]) => {
                Err(Reason::Stated("the whole list is in quotes"))
            }
            [b'[', inner @ .., b']'] => {
                let inner = trim(inner);
                let quoted = matches!(inner, [] | [b'"' | b'\'', ..]);
                let one_word = !quoted && !contains(inner, b',');
                // `[::1]` and `[a],[b]` are items that happen to have brackets.
                if !quoted && contains(inner, b']') && inner[0] != b'[' || one_word && contains(inner, b':') {
                    plain
                } else if one_word && of_text && !is_word(inner) {
                    Err(LIST_OR_TEXT)
                } else {
                    Ok(Self { rest: inner, separator: b",", bracketed: true, by_lines: true })
                }
            }
            [b'[', inner @ ..] if matches!(trim_start(inner), [b'"' | b'\'', ..]) => Err(BAD_BRACKETS),
            [b'{', b'"', ..] => Err(Reason::Stated("a JSON object needs the `json` attribute")),
            _ => plain,
        }
    }

    pub(crate) const fn with(self, line_breaks: LineBreaks) -> Self {
        Self { by_lines: self.by_lines && matches!(line_breaks, LineBreaks::EndItems), ..self }
    }

    /// Whether it has several lines, and they alone set its items apart.
    pub(crate) const fn is_split_by_lines_alone(&self) -> bool {
        self.by_lines
            && !self.bracketed
            && contains(self.rest, b'\n')
            && !contains(self.rest, self.separator[0])
    }

    /// The next item. Empty ones are skipped, unless they are in quotes.
    pub(crate) const fn next(&mut self) -> Option<Result<Token<'a>, Reason>> {
        loop {
            self.rest = trim_start(self.rest);
            return match self.rest {
                [] => None,
                [quote @ (b'"' | b'\''), rest @ ..] if self.bracketed => Some(self.quoted(*quote, rest)),
                _ => match self.bare() {
                    Token::Verbatim([]) => continue,
                    Token::Verbatim([b'[' | b'{', ..]) if self.bracketed => Some(self.give_up()),
                    token => Some(Ok(token)),
                },
            };
        }
    }

    const fn bare(&mut self) -> Token<'a> {
        let has_escapes = !is_windows_path(self.rest);
        let mut after = self.rest;
        let mut escaped = false;
        let mut ending = 0;
        while let [byte, rest @ ..] = after {
            if *byte == self.separator[0] && starts_with(after, self.separator) {
                ending = self.separator.len();
                break;
            }
            if *byte == b'\n' && self.by_lines {
                break;
            }
            after = rest;
            if *byte == b'\\' && has_escapes && starts_with(rest, self.separator) {
                (after, escaped) = (rest.split_at(self.separator.len()).1, true);
            }
        }
        let item = trim(self.rest.split_at(self.rest.len() - after.len()).0);
        self.rest = after.split_at(ending).1;
        if escaped { Token::EscapedSeparator(item) } else { Token::Verbatim(item) }
    }

    const fn quoted(&mut self, quote: u8, text: &'a [u8]) -> Result<Token<'a>, Reason> {
        let mut end = 0;
        let mut escaped = false;
        while end < text.len() && text[end] != quote {
            if text[end] == b'\\' && quote == b'"' {
                (end, escaped) = (end + 1, true);
            }
            end += 1;
        }
        let Some((item, [_closing_quote, after @ ..])) = text.split_at_checked(end) else {
            return self.give_up();
        };
        self.rest = match trim_start(after) {
            [] => &[],
            [b',', rest @ ..] => rest,
            _ => return self.give_up(),
        };
        Ok(if escaped { Token::JsonEscapes(item) } else { Token::Verbatim(item) })
    }

    const fn give_up(&mut self) -> Result<Token<'a>, Reason> {
        self.rest = &[];
        Err(BAD_BRACKETS)
    }
}

/// The `a` of `[a]`, if it has no quotes and no comma.
pub(crate) fn one_in_brackets(text: &[u8]) -> Option<&[u8]> {
    let [b'[', inner @ .., b']'] = trim(text) else { return None };
    Some(trim(inner)).filter(|inner| {
        !matches!(inner, [] | [b'"' | b'\'', ..]) && !inner.iter().any(|byte| b",[]\n".contains(byte))
    })
}

/// `trino` and `my-host` are words. `a-z`, `a-z0-9_` and `^a` are classes of characters.
const fn is_word(mut text: &[u8]) -> bool {
    let mut has_range = false;
    let mut has_lone_letter = false;
    loop {
        text = match text {
            [] => return has_lone_letter || !has_range,
            [from, b'-', to, rest @ ..] if from.is_ascii_alphanumeric() && *from < *to => {
                has_range = true;
                rest
            }
            [byte, rest @ ..] if byte.is_ascii_alphanumeric() || !byte.is_ascii() => {
                has_lone_letter = true;
                rest
            }
            [b'_' | b'-' | b'.' | b'/' | b'@' | b'*', rest @ ..] => rest,
            _ => return false,
        };
    }
}

const fn contains(mut text: &[u8], wanted: u8) -> bool {
    while let [byte, rest @ ..] = text {
        if *byte == wanted {
            return true;
        }
        text = rest;
    }
    false
}

/// Splits a map's item at its first `=`.
pub(crate) const fn pair(item: &[u8]) -> Result<(&[u8], &[u8]), Reason> {
    let mut rest = item;
    while let [byte, value @ ..] = rest {
        if *byte == b'=' {
            return match trim(item.split_at(item.len() - rest.len()).0) {
                [] => Err(Reason::Stated("the key before = is empty")),
                key => Ok((key, value)),
            };
        }
        rest = value;
    }
    Err(NO_SIGN)
}
