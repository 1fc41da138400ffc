//! The wrappers around an innermost value.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::sync::Arc;

use zeroize::Zeroize;

use super::collections::{read_array, read_list, read_map, read_plain_list, read_vec};
use super::parser::Parser;
use super::{Input, ParseErrors, Plain, Type, Value};
use crate::Secret;

/// Reads `Self`, with `KeyParser` for the keys of maps and `ItemParser` for the innermost value.
///
/// Without `Wrappers` these impls would overlap: nothing stops `Option<T>` from gaining a `FromStr`.
/// With it they are different traits, and the compiler infers the one that fits.
#[diagnostic::on_unimplemented(
    message = "the parser's result does not fit a field of type `{Self}`",
    note = "`parse_with` must return the field's type, or the type inside its `Option`, `Secret`, list or map"
)]
pub trait Read<KeyParser, ItemParser, Wrappers>: Sized + 'static {
    const TYPE: Type;

    fn read(parser: &ItemParser, input: Input<'_>) -> Result<Self, ParseErrors>;

    /// See `EnvValue::read_plain`. `None` is a variable that is not set.
    fn read_plain(_: Option<Plain<'_>>) -> Option<Self> {
        None
    }
}

// The wrappers of a type, from the outside in: `Option<Vec<u16>>` has `InOption<InItems<Innermost>>`.
pub struct Innermost;
pub struct InOption<Wrappers>(PhantomData<Wrappers>);
pub struct InSecret<Wrappers>(PhantomData<Wrappers>);
pub struct InArc<Wrappers>(PhantomData<Wrappers>);
pub struct InItems<Wrappers>(PhantomData<Wrappers>);

#[diagnostic::do_not_recommend]
impl<T: 'static, K, P: Parser<T>> Read<K, P, Innermost> for T {
    const TYPE: Type = P::TYPE;

    #[inline]
    fn read(parser: &P, input: Input<'_>) -> Result<Self, ParseErrors> {
        parser.parse(input)
    }

    #[inline(always)]
    fn read_plain(text: Option<Plain<'_>>) -> Option<Self> {
        P::parse_plain(text?)
    }
}

/// Implements [`Read`] and [`Value`] for a wrapper of `T`.
macro_rules! wrapper {
    ([$($generics:tt)*] $wrapper:ty, $step:ident, |$inner:ident| $ty:expr, |$input:ident, $read:ident| $body:expr $(, |$text:ident| $plain:expr)?) => {
        #[diagnostic::do_not_recommend]
        impl<K, P, S, $($generics)*> Read<K, P, $step<S>> for $wrapper
        where
            T: Read<K, P, S>,
        {
            const TYPE: Type = {
                let $inner = T::TYPE;
                $ty
            };

            fn read(parser: &P, $input: Input<'_>) -> Result<Self, ParseErrors> {
                let $read = |input: Input<'_>| T::read(parser, input);
                $body
            }

            $(
                #[inline]
                fn read_plain($text: Option<Plain<'_>>) -> Option<Self> {
                    $plain
                }
            )?
        }

        impl<$($generics)*> Value for $wrapper
        where
            T: Value,
        {
            type Path = $step<T::Path>;
        }
    };
}

wrapper!([T] Option<T>, InOption, |inner| inner.optional(), |input, read| {
    if input.is_unset() { Ok(None) } else { read(input).map(Some) }
}, |text| if text.is_none() { Some(None) } else { T::read_plain(text).map(Some) });
wrapper!([T: Zeroize] Secret<T>, InSecret, |inner| inner.secret_if(true), |input, read| read(input).map(Secret::new), |text| T::read_plain(text).map(Secret::new));
wrapper!([T] Arc<T>, InArc, |inner| inner.shared(), |input, read| read(input).map(Arc::new), |text| T::read_plain(text).map(Arc::new));
wrapper!([T] Vec<T>, InItems, |inner| inner.sequence(None), |input, read| read_vec(input, T::TYPE, read), |text| read_plain_list(&text.filter(|_| !T::TYPE.is_byte())?, T::read_plain));
wrapper!([T, const N: usize] [T; N], InItems, |inner| inner.sequence(Some(N as u32)), |input, read| {
    read_array(input, T::TYPE, read)
});
wrapper!([T] VecDeque<T>, InItems, |inner| inner.list(None), |input, read| {
    read_list(&input, T::TYPE, read).map(Self::from)
});
wrapper!([T: Ord] BTreeSet<T>, InItems, |inner| inner.list(None), |input, read| {
    let set = Self::from_iter(read_list(&input, T::TYPE, read)?);
    input.check_len(|| set.len())?;
    Ok(set)
});
wrapper!([T: Eq + Hash, H: BuildHasher + Default + 'static] HashSet<T, H>, InItems, |inner| inner.list(None), |input, read| {
    let set = Self::from_iter(read_list(&input, T::TYPE, read)?);
    input.check_len(|| set.len())?;
    Ok(set)
});

/// Implements [`Read`] and [`Value`] for a map from `Key` to `T`.
macro_rules! map {
    ([$($generics:tt)*] $map:ty) => {
        #[diagnostic::do_not_recommend]
        impl<K, P, S, T, $($generics)*> Read<K, P, InItems<S>> for $map
        where
            K: Parser<Key> + Default,
            T: Read<K, P, S>,
        {
            const TYPE: Type = T::TYPE.map(K::TYPE);

            fn read(parser: &P, input: Input<'_>) -> Result<Self, ParseErrors> {
                let mut map = Self::default();
                read_map(&input, &mut |key, value| {
                    let key = K::default().parse(key).map_err(|_| super::collections::BAD_KEY)?;
                    Ok(map.insert(key, T::read(parser, value)?).is_none())
                })?;
                Ok(map)
            }
        }

        impl<T: Value, $($generics)*> Value for $map
        where
            Key: super::EnvValue,
        {
            type Path = InItems<T::Path>;
        }
    };
}

map!([Key: Ord + 'static] BTreeMap<Key, T>);
map!([Key: Eq + Hash + 'static, H: BuildHasher + Default + 'static] HashMap<Key, T, H>);
