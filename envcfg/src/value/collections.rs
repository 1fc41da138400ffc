//! Lists, arrays and maps from one value.

use std::any::Any;

use zeroize::Zeroize;

use super::input::Content;
use super::{Input, Leaf, ParseErrors, Plain, Raw, Rules, Type, inline};
use crate::common::limits::MOST_BAD_ITEMS;
use crate::common::secret::{Buffer, Bytes};
use crate::common::text::{trim, trim_start, unescape_json};
use crate::value::grammar::Reason;
use crate::value::grammar::list::{self, Items, Token};

pub(super) const BAD_KEY: Reason = Reason::Stated("the key is not valid");
const WRONG_LENGTH: Reason = Reason::Stated("the length is wrong");

/// Reads a `Vec<u8>` as bytes, and any other `Vec` as a list.
pub(super) fn read_vec<T: 'static>(
    input: Input<'_>,
    item: Type,
    read: impl Fn(Input<'_>) -> Result<T, ParseErrors>,
) -> Result<Vec<T>, ParseErrors> {
    if item.is_byte() {
        let mut items = Vec::new();
        let separated = input.outermost && input.rules.separator.is_some();
        let is_raw = !separated && input.content.text().is_ok();
        if let Some(bytes) = (&mut items as &mut dyn Any).downcast_mut::<Vec<u8>>().filter(|_| is_raw) {
            *bytes = input.into_vec(&|input, bytes| input.check_len(|| bytes.len()))?;
            return Ok(items);
        }
    }
    read_list(&input, item, read)
}

pub(super) fn read_array<T: 'static, const N: usize>(
    input: Input<'_>,
    item: Type,
    read: impl Fn(Input<'_>) -> Result<T, ParseErrors>,
) -> Result<[T; N], ParseErrors> {
    let mut items = read_vec(input.unmoved(), item, read)?;
    let array = (items.len() == N).then(|| {
        let mut drained = items.drain(..);
        std::array::from_fn(|_| drained.next().expect("the length was checked"))
    });
    discard(items);
    Ok(array.ok_or(WRONG_LENGTH)?)
}

pub(super) fn read_list<T: 'static>(
    input: &Input<'_>,
    item: Type,
    read: impl Fn(Input<'_>) -> Result<T, ParseErrors>,
) -> Result<Vec<T>, ParseErrors> {
    if let Content::Table(_) = input.content {
        return Err(Reason::Stated("found a table").into());
    }
    let inline = input.content.text().ok().filter(|_| !item.is_one()).and_then(inline::parse);
    if let Some(list @ Raw::List(_)) = &inline {
        return read_inline(input, list, &mut |list| read_items(list, item, &read));
    }
    let Some(word) = input.content.text().ok().and_then(list::one_in_brackets) else {
        return read_items(input, item, &read);
    };
    let whole = || input.item(Content::Text(trim(input.content.text().unwrap_or_default())));
    // `[abc]` is one pattern or a list of `abc`, and a pattern's type takes both.
    let is_foreign = matches!(item.leaf, Leaf::Named(_) | Leaf::Described(_));
    if is_foreign && !word.contains(&b':') && read(whole()).is_ok() {
        return Err(list::LIST_OR_TEXT.into());
    }
    if item.leaf.is_text() && word.contains(&b'/') && word.contains(&b':') {
        input.doubt(
            "the brackets are part of its one item",
            r#"for a list, put the item in quotes, as in ["a"]"#,
        );
    }
    // `[::1]` is an item with its brackets or, failing that, a list of one.
    let inner = Input { outermost: input.outermost, ..input.item(Content::Text(word)) };
    read_items(input, item, &read).or_else(|error| match word.contains(&b':') {
        true => read_items(&inner, item, &read).map_err(|_| error),
        false => Err(error),
    })
}

fn read_items<T: 'static>(
    input: &Input<'_>,
    item: Type,
    read: &impl Fn(Input<'_>) -> Result<T, ParseErrors>,
) -> Result<Vec<T>, ParseErrors> {
    // Sized first: growing would leave copies of secret items behind.
    let mut items = Vec::with_capacity(most_items(input));
    match for_each_item(input, item.leaf.is_text(), &mut |_, item| read(item).map(|item| items.push(item))) {
        Ok(()) => Ok(items),
        Err(error) => {
            discard(items);
            Err(error)
        }
    }
}

/// The shortcut for a list with no brackets, quotes or escapes.
#[inline]
pub(super) fn read_plain_list<T: 'static>(
    text: &[u8],
    read: impl Fn(Option<Plain<'_>>) -> Option<T>,
) -> Option<Vec<T>> {
    let mut count = 1;
    for byte in text {
        match byte {
            b',' => count += 1,
            b'\\' | b'\n' | b'[' | b'{' | b'"' | b'\'' => return None,
            _ => {}
        }
    }
    let mut items = Vec::with_capacity(count);
    for item in text.split(|&byte| byte == b',').map(trim) {
        let Some(item) = read(Some(Plain::Borrowed(item))) else {
            discard(items);
            return None;
        };
        items.push(item);
    }
    Some(items)
}

/// Drops items that will never reach the `Secret` that would have wiped them.
fn discard<T: 'static>(mut items: Vec<T>) {
    let any = &mut items as &mut dyn Any;
    if let Some(texts) = any.downcast_mut::<Vec<String>>() {
        texts.iter_mut().for_each(|text| drop(Buffer::from(std::mem::take(text))));
    } else if let Some(strings_of_bytes) = any.downcast_mut::<Vec<Vec<u8>>>() {
        strings_of_bytes.iter_mut().for_each(|bytes| drop(Buffer::from(std::mem::take(bytes))));
    }
    items.clear();
    items.spare_capacity_mut().zeroize();
}

/// The items of a list in one variable.
pub(crate) fn split(input: &Input<'_>) -> Result<Vec<Buffer>, ParseErrors> {
    read_list(input, Type::of(Leaf::Json), |item| Ok(Buffer::copy_of(item.content.text()?)))
}

/// The keys and values of a map in one variable.
pub(crate) fn pairs(input: &Input<'_>) -> Result<Vec<(Buffer, Buffer)>, ParseErrors> {
    let mut pairs = Vec::new();
    read_map(input, &mut |key, value| {
        pairs.push((Buffer::copy_of(key.content.text()?), Buffer::copy_of(value.content.text()?)));
        Ok(true)
    })?;
    Ok(pairs)
}

/// Inserts a key and its value, and says whether the key is new.
type Insert<'a> = dyn FnMut(Input<'_>, Input<'_>) -> Result<bool, ParseErrors> + 'a;

pub(super) fn read_map(input: &Input<'_>, insert: &mut Insert<'_>) -> Result<(), ParseErrors> {
    let table = |text| if trim(text) == b"{}" { Some(Raw::Table(Vec::new())) } else { inline::parse(text) };
    if let Some(table @ Raw::Table(_)) = input.content.text().ok().and_then(table) {
        return read_inline(input, &table, &mut |table| read_map(table, insert));
    }
    let mut insert = |key: &[u8], value: Input<'_>| match insert(Input::of_text(key, &Rules::NONE), value)? {
        true => Ok(()),
        false => Err(ParseErrors::from(Reason::Stated("the key is repeated"))),
    };
    for_each_item(input, false, &mut |key, item| match key {
        Some(key) => insert(key, item),
        None => {
            let (key, value) = list::pair(item.content.text()?)?;
            let value = if matches!(input.content, Content::List(_)) {
                // `a = 1` is spaced on both sides, and `a= 1` on one.
                if item.content.text()?.get(key.len()) == Some(&b' ') { trim_start(value) } else { value }
            } else {
                keep_quoted_space(input, value)
            };
            insert(key, item.item(Content::Text(value)))
        }
    })
}

/// Reads the `parts` that the text of `input` stands for.
fn read_inline<T>(
    input: &Input<'_>,
    parts: &Raw<'_>,
    read: &mut dyn FnMut(&Input<'_>) -> Result<T, ParseErrors>,
) -> Result<T, ParseErrors> {
    let mut read = read(&Input { outermost: input.outermost, ..input.item(Content::of(parts)) });
    // They have no place but that of the whole.
    let errors = read.as_mut().err().into_iter().flat_map(|errors| &mut errors.0);
    errors.filter_map(|error| error.item.as_mut()).for_each(|item| item.place = None);
    read
}

/// In `a = 1, b = 2` the spaces are layout. In `["a= 1"]` they are the author's.
fn keep_quoted_space<'v>(input: &Input<'_>, value: &'v [u8]) -> &'v [u8] {
    match input.content.text().map(trim) {
        Ok([b'[', .., b']']) => value,
        _ => trim_start(value),
    }
}

fn most_items(input: &Input<'_>) -> usize {
    match (&input.content, input.content.text()) {
        (Content::List(items), _) => items.len(),
        (_, Ok(text)) => {
            let separator = input.rules.separator().as_bytes()[0];
            1 + text.iter().filter(|&&byte| [separator, b',', b'\n'].contains(&byte)).count()
        }
        _ => 0,
    }
}

/// Takes an item, with its key if it comes from a table.
type Visit<'a> = dyn FnMut(Option<&[u8]>, Input<'_>) -> Result<(), ParseErrors> + 'a;

/// Visits every item, however the collection was written, and gathers the errors by position.
fn for_each_item(input: &Input<'_>, of_text: bool, visit: &mut Visit<'_>) -> Result<(), ParseErrors> {
    let mut errors = ParseErrors(Vec::new());
    let mut count = 0;
    match &input.content {
        Content::Unset => return Ok(()),
        Content::List(items) | Content::Table(items) => {
            // In a map of values, a key whose value is null is not set.
            let is_table = matches!(input.content, Content::Table(_));
            for item in items.iter().filter(|item| !is_table || !matches!(item.raw, Raw::Unset)) {
                count += 1;
                let key = is_table.then_some(&*item.key);
                if let Err(error) = visit(key, input.item(Content::of(&item.raw))) {
                    errors.add_item(error, count, &item.raw.summary(), Some(item.place));
                }
                if errors.0.len() >= MOST_BAD_ITEMS {
                    break;
                }
            }
        }
        Content::Text(_) | Content::Literal(_) | Content::Movable(_) => {
            let separator = if input.outermost { input.rules.separator() } else { "," }.as_bytes();
            let mut tokens = Items::new(input.content.text()?, separator, of_text)?.with(input.line_breaks);
            if input.doubts.is_some() && tokens.is_split_by_lines_alone() {
                doubt_lines(input);
            }
            while let Some(token) = tokens.next().filter(|_| errors.0.len() < MOST_BAD_ITEMS) {
                count += 1;
                let text = unescape(token?, separator)?;
                if let Err(error) = visit(None, input.item(Content::Text(&text))) {
                    errors.add_item(error, count, &text, None);
                }
            }
        }
    }
    if !errors.0.is_empty() {
        return Err(errors);
    }
    Ok(input.check_len(|| count)?)
}

/// Lines are items, but these may be one item on several lines.
#[cold]
fn doubt_lines(input: &Input<'_>) {
    let text = trim(input.content.text().unwrap_or_default());
    // Base64 has `=` only at its end, so lines that end with one are whole items.
    let is_wrapped = input.rules.encoding.is_some_and(|encoding| (encoding.decode)(text).is_ok());
    if is_wrapped {
        input.doubt(
            "each line is read as an item, though it could be one item that was wrapped",
            "put each item on one line, and commas between items",
        );
    } else if input.outermost && input.rules.separator() != "," {
        input.doubt(
            "it has no separator, so each line is read as an item",
            "put the separator after each item, also after an only one",
        );
    }
}

fn unescape<'a>(token: Token<'a>, separator: &[u8]) -> Result<Bytes<'a>, Reason> {
    match token {
        Token::Verbatim(text) => Ok(Bytes::Borrowed(text)),
        Token::JsonEscapes(text) => unescape_json(text)
            .map(Bytes::Owned)
            .ok_or(Reason::Stated(r"a quoted item has an unknown escape; write \\ for a backslash")),
        Token::EscapedSeparator(mut rest) => {
            let mut text = Buffer::with_capacity(rest.len());
            while let [byte, after @ ..] = rest {
                if *byte != b'\\' || !after.starts_with(separator) {
                    text.push(*byte);
                }
                rest = after;
            }
            Ok(Bytes::Owned(text))
        }
    }
}
