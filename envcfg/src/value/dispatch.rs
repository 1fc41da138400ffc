//! Choosing a parser for a field by its type, with no help from the user.
//!
//! A macro sees only the spelling of a type, and stable Rust has no specialisation. But method
//! look-up tries a receiver, then what it dereferences to, and takes the first whose bounds hold.
//! So generated code calls `probe::<T>().pick()` on a chain of candidates, best first.

use std::marker::PhantomData;
use std::ops::Deref;

use super::parser::{Never, Own, Silent, Standard};
use super::{Each, Here, Hidden, Maybe, Read};

/// Names types without holding them, so it is `Sync` whatever they are.
type Marker<T> = PhantomData<fn() -> T>;

/// A candidate that applies if `T` can be read with these parsers along some path.
pub struct Try<T, Keys, Items, Next>(Next, Marker<(T, Keys, Items)>);

/// A candidate that applies if `T` has the wrappers of `Path`, whatever is inside them.
pub struct TryPath<T, Path, Next>(Next, Marker<(T, Path)>);

/// The end of a chain, which makes the compiler explain why nothing applied.
pub struct NoParser<T>(Marker<T>);

/// The outcome of [`Pick::pick`]. Only its type matters.
pub struct Picked<T, Keys, Items, Path>(Marker<(T, Keys, Items, Path)>);

type ByItems<T, Items, Next> = Try<T, Own, Items, Try<T, Silent, Items, Next>>;
type Parsers<T, Next> = ByItems<T, Own, ByItems<T, Standard, ByItems<T, Silent, Next>>>;

type WithSecret<T, Outer, Next> =
    TryPath<T, <Outer as Around<Hidden<Here>>>::Path, TryPath<T, <Outer as Around<Here>>::Path, Next>>;
type Outlines<T> = Try<
    T,
    Own,
    Own,
    WithSecret<
        T,
        Maybe<Each<Here>>,
        WithSecret<
            T,
            Maybe<Here>,
            WithSecret<T, Each<Here>, TryPath<T, Hidden<Each<Here>>, WithSecret<T, Here, NoParser<T>>>>,
        >,
    >,
>;

/// A path with `Inner` in place of its [`Here`].
pub trait Around<Inner> {
    type Path;
}

impl<Inner> Around<Inner> for Here {
    type Path = Inner;
}

impl<Inner, S: Around<Inner>> Around<Inner> for Maybe<S> {
    type Path = Maybe<S::Path>;
}

impl<Inner, S: Around<Inner>> Around<Inner> for Each<S> {
    type Path = Each<S::Path>;
}

/// The parsers for `T`: `EnvValue`, then `FromStr`.
pub fn probe<T>() -> Parsers<T, NoParser<T>> {
    Chain::new()
}

/// For a field with a parser of its own: finds whether `T` is secret, and what it is when unset.
pub fn probe_outline<T>() -> Outlines<T> {
    Chain::new()
}

pub trait Pick<Path> {
    type Picked;

    fn pick(&self) -> Self::Picked;
}

impl<T: Read<K, P, S>, K, P, S, Next> Pick<S> for Try<T, K, P, Next> {
    type Picked = Picked<T, K, P, S>;

    fn pick(&self) -> Self::Picked {
        Picked(PhantomData)
    }
}

impl<T: Read<Never, Never, S>, S, Next> Pick<S> for TryPath<T, S, Next> {
    type Picked = Picked<T, Never, Never, S>;

    fn pick(&self) -> Self::Picked {
        Picked(PhantomData)
    }
}

#[diagnostic::on_unimplemented(
    message = "envcfg cannot parse a `{Self}` from a variable",
    label = "this type has no parser",
    note = "for a struct that derives `FromEnv`, add `#[env(nested)]`",
    note = "a `Secret` holds only what it can wipe; for a newtype, write `struct Key(Secret<String>)`",
    note = "otherwise implement `FromStr` or `EnvValue`, or add `#[env(parse_with = function)]` or `#[env(skip)]`"
)]
pub trait HasParser {}

impl<T> NoParser<T> {
    pub fn pick(&self) -> Picked<T, Never, Never, Here>
    where
        T: HasParser,
    {
        Picked(PhantomData)
    }
}

/// A chain of candidates, which takes no space.
pub trait Chain {
    fn new() -> Self;
}

impl<T> Chain for NoParser<T> {
    fn new() -> Self {
        Self(PhantomData)
    }
}

macro_rules! link {
    ($candidate:ident<$($parameter:ident),+>) => {
        impl<$($parameter,)+ Next: Chain> Chain for $candidate<$($parameter,)+ Next> {
            fn new() -> Self {
                Self(Next::new(), PhantomData)
            }
        }

        impl<$($parameter,)+ Next> Deref for $candidate<$($parameter,)+ Next> {
            type Target = Next;

            fn deref(&self) -> &Next {
                &self.0
            }
        }
    };
}

link!(Try<T, K, P>);
link!(TryPath<T, S>);

impl<T, K, P, S> Picked<T, K, P, S> {
    pub(super) const NEW: Self = Self(PhantomData);
}
