//! Writing the wrappers around an innermost value. They are named as for `value::Read`.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::sync::Arc;

use zeroize::Zeroize;

use super::types::{ByCheckedDisplay, ByDisplay, BySpell, Spelled, Speller, Style};
use crate::Secret;
use crate::common::secret::Buffer;
use crate::common::text::{trim, write_json_string};
use crate::value::grammar::Reason;
use crate::value::{InArc, InItems, InOption, InSecret, Innermost, Rules};

pub trait Write<KeySpeller, ItemSpeller, Wrappers> {
    fn write(&self, style: Style<'_>) -> Spelled;
}

impl<T, K, W: Speller<T>> Write<K, W, Innermost> for T {
    fn write(&self, style: Style<'_>) -> Spelled {
        W::spell(self, style)
    }
}

impl<T: Write<K, W, S>, K, W, S> Write<K, W, InOption<S>> for Option<T> {
    fn write(&self, style: Style<'_>) -> Spelled {
        self.as_ref().map_or(Ok(None), |value| value.write(style))
    }
}

impl<T: Write<K, W, S> + Zeroize, K, W, S> Write<K, W, InSecret<S>> for Secret<T> {
    fn write(&self, style: Style<'_>) -> Spelled {
        self.expose().write(style)
    }
}

/// An `Arc` has the `Display` of what it holds, so that way needs only the collections in one.
macro_rules! through_arc {
    ($([$($generics:tt)*] $speller:ty, $step:ty;)+) => {$(
        impl<T: Write<K, $speller, $step>, K, $($generics)*> Write<K, $speller, InArc<$step>> for Arc<T> {
            fn write(&self, style: Style<'_>) -> Spelled {
                T::write(self, style)
            }
        }
    )+};
}

through_arc! {
    [S] BySpell, S;
    [S] ByCheckedDisplay, S;
    [S] ByDisplay, InItems<S>;
    [S] ByDisplay, InOption<S>;
    [S] ByDisplay, InSecret<S>;
}

#[cfg(feature = "secrecy")]
const _: () = {
    use super::types::Spell;

    impl<T: crate::Value + Zeroize + Write<BySpell, BySpell, T::Path>> Spell for secrecy::SecretBox<T> {
        fn spell(&self, style: Style<'_>) -> Spelled {
            secrecy::ExposeSecret::expose_secret(self).write(style)
        }
    }
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    AsGiven,
    /// For hashed collections, whose own order differs from run to run.
    Sorted,
}

macro_rules! list {
    ($([$($generics:tt)*] $list:ty, $order:ident, $may_be_bytes:literal;)+) => {$(
        impl<T: Write<K, W, S> + 'static, K, W, S, $($generics)*> Write<K, W, InItems<S>> for $list {
            fn write(&self, style: Style<'_>) -> Spelled {
                if let Some(bytes) = $may_be_bytes.then(|| as_bytes(self.iter(), style)).flatten() {
                    return style.finish(bytes);
                }
                join(self.iter().map(|item| item.write(Style { outermost: false, ..style })), Order::$order, style)
            }
        }
    )+};
}

list! {
    [] Vec<T>, AsGiven, true;
    [const N: usize] [T; N], AsGiven, true;
    [] VecDeque<T>, AsGiven, false;
    [] BTreeSet<T>, AsGiven, false;
    [H] HashSet<T, H>, Sorted, false;
}

macro_rules! map {
    ($([$($generics:tt)*] $map:ty, $order:ident;)+) => {$(
        impl<Key, T: Write<K, W, S>, K: Speller<Key>, W, S, $($generics)*> Write<K, W, InItems<S>> for $map {
            fn write(&self, style: Style<'_>) -> Spelled {
                let pairs = self.iter().map(|(key, value)| pair(K::spell(key, KEY_STYLE), value.write(Style { outermost: false, ..style })));
                join(pairs, Order::$order, style)
            }
        }
    )+};
}

map! {
    [] BTreeMap<Key, T>, AsGiven;
    [H] HashMap<Key, T, H>, Sorted;
}

pub(crate) const KEY_STYLE: Style<'static> = Style { rules: &Rules::NONE, outermost: false };

/// The items as a string of bytes, if they are `u8` and the field does not ask for a list.
fn as_bytes<'i, T: 'static>(items: impl Iterator<Item = &'i T>, style: Style<'_>) -> Option<Buffer> {
    if std::any::TypeId::of::<T>() != std::any::TypeId::of::<u8>()
        || (style.outermost && style.rules.separator.is_some())
    {
        return None;
    }
    let mut bytes = Buffer::default();
    items.filter_map(|item| (item as &dyn Any).downcast_ref()).for_each(|&byte| bytes.push(byte));
    Some(bytes)
}

fn pair(key: Spelled, value: Spelled) -> Spelled {
    let (Some(mut pair), Some(value)) = (key?, value?) else { return Ok(None) };
    if pair.contains(&b'=') {
        return Err(Reason::Stated("a key holds ="));
    }
    pair.push(b'=');
    pair.extend(&value);
    Ok(Some(pair))
}

/// Joins plain items with the separator, and puts any others in brackets and quotes.
fn join(items: impl Iterator<Item = Spelled>, order: Order, style: Style<'_>) -> Spelled {
    let mut items =
        items.map(|item| item?.ok_or(Reason::Stated("an item is `None`"))).collect::<Result<Vec<_>, _>>()?;
    if order == Order::Sorted {
        items.sort_unstable_by(|a, b| a[..].cmp(b));
    }
    let separator = if style.outermost { style.rules.separator() } else { "," }.as_bytes();
    let needs_no_quotes = |item: &Buffer| {
        let is_special = |byte: &u8| b"\\\"'[]{}\n".contains(byte) || separator.contains(byte);
        let after_sign = item.splitn(2, |&byte| byte == b'=').last().unwrap_or_default();
        !item.is_empty()
            && trim(item).len() == item.len()
            && trim(after_sign).len() == after_sign.len()
            && !item.iter().any(is_special)
    };
    let mut text = Buffer::default();
    let is_bracketed = items.is_empty() || !items.iter().all(needs_no_quotes);
    text.extend(if is_bracketed { b"[" } else { b"" });
    for (index, item) in items.iter().enumerate() {
        text.extend(if index == 0 {
            b""
        } else if is_bracketed {
            b", "
        } else {
            separator
        });
        match is_bracketed {
            true => write_json_string(&mut text, std::str::from_utf8(item).map_err(|_| Reason::NOT_UTF8)?),
            false => text.extend(item),
        }
    }
    text.extend(if is_bracketed { b"]" } else { b"" });
    Ok(Some(text))
}
