//! The trait that the derive implements.

use std::ffi::OsStr;
use std::sync::Arc;

use crate::api::global::installed_or;
use crate::load::Walk;
use crate::load::nesting::probe_nested;
use crate::load::{Environment, Nest, Outcome, Request, Scope, Warnings};
use crate::load::{ProcessDirectly, ProcessSnapshot};
use crate::schema::{Arity, Field, FieldDefault, Group, Nesting, Options, Purpose};
use crate::value::Rules;
use crate::{Env, Error, Schema};

/// A configuration that can be loaded from variables. [Derive](macro@crate::FromEnv) it; it cannot
/// be implemented by hand.
///
/// A tuple of such types loads them together, with one list of problems.
///
/// ```
/// use envcfg::FromEnv;
///
/// #[derive(FromEnv)]
/// #[env(prefix = "HTTP_")]
/// struct Http {
///     #[env(default = 8080)]
///     port: u16,
/// }
///
/// #[derive(FromEnv)]
/// #[env(prefix = "LOG_")]
/// struct Log {
///     json: bool,
/// }
///
/// let (http, log) = <(Http, Log)>::from_vars([("LOG_JSON", "yes")])?;
/// assert_eq!((http.port, log.json), (8080, true));
/// # Ok::<(), envcfg::Error>(())
/// ```
#[diagnostic::on_unimplemented(note = "add `#[derive(envcfg::FromEnv)]` to `{Self}`")]
pub trait FromEnv: Sized {
    #[doc(hidden)]
    const __GROUP: &'static Group<'static>;

    #[doc(hidden)]
    fn __load(scope: &mut Scope<'_, '_>) -> Option<Self>;

    #[doc(hidden)]
    fn __walk(&mut self, walk: &mut Walk<'_, '_, '_>) {
        walk.unreachable_fields();
    }

    /// Loads from the process environment, or from the snapshot that was
    /// [installed](crate::Env::install) in its place.
    ///
    /// # Errors
    /// Every variable that is missing or invalid.
    fn from_env() -> Result<Self, Error> {
        // Each look-up in the process environment scans it, which would be quadratic for a long list.
        let process: &dyn Environment =
            if const { Self::__GROUP.needs_listing() } { &ProcessSnapshot } else { &ProcessDirectly };
        let (value, outcome) = load(installed_or(process), Warnings::Skip);
        outcome.finish(value)
    }

    /// Loads from `pairs` as [`from_env`](Self::from_env) would from an environment that held
    /// just those. It touches no process state, so tests can run in parallel.
    ///
    /// # Errors
    /// Every variable that is missing or invalid.
    fn from_vars<K: AsRef<OsStr>, V: AsRef<OsStr>>(
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Self, Error> {
        crate::Loader::without_translators().vars(pairs).load()
    }

    /// Like [`from_env`](Self::from_env), but prints warnings, notes and problems to standard error,
    /// and exits with status 78 if there are problems.
    fn from_env_or_exit() -> Self {
        let (value, outcome) = load(installed_or(&Env::of_process()), Warnings::WithNotes);
        outcome.finish_or_exit(value)
    }

    /// Describes the variables. It reads none of them.
    fn schema() -> Schema {
        Schema::of(Self::__GROUP)
    }
}

#[inline]
fn load<T: FromEnv>(environment: &dyn Environment, warnings: Warnings) -> (Option<T>, Outcome) {
    let mut value = None;
    let outcome = environment
        .load(&Request { warnings, ..Request::new(T::__GROUP, Purpose::Load) }, &mut |scope| {
            value = T::__load(scope)
        });
    (value, outcome)
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> FromEnv for Box<T> {
    const __GROUP: &'static Group<'static> = T::__GROUP;

    fn __load(scope: &mut Scope<'_, '_>) -> Option<Self> {
        T::__load(scope).map(Self::new)
    }

    fn __walk(&mut self, walk: &mut Walk<'_, '_, '_>) {
        T::__walk(self, walk);
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> FromEnv for Arc<T> {
    const __GROUP: &'static Group<'static> = T::__GROUP;

    fn __load(scope: &mut Scope<'_, '_>) -> Option<Self> {
        T::__load(scope).map(Self::new)
    }

    fn __walk(&mut self, walk: &mut Walk<'_, '_, '_>) {
        match Self::get_mut(self) {
            Some(group) => group.__walk(walk),
            None => walk.unreachable_fields(),
        }
    }
}

macro_rules! tuples {
    ($(($($member:ident $index:tt),+))+) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($member: FromEnv),+> FromEnv for ($($member,)+) {
            const __GROUP: &'static Group<'static> = &Group {
                fields: &[$(Field::nested("", "", Nesting::Groups($member::__GROUP, Arity::One), FieldDefault::None, &Rules::NONE, &Options::NONE)),+],
                ..Group::EMPTY
            };

            fn __load(scope: &mut Scope<'_, '_>) -> Option<Self> {
                let members = ($($member::load_field(scope, $index),)+);
                Some(($(members.$index?,)+))
            }

            fn __walk(&mut self, walk: &mut Walk<'_, '_, '_>) {
                $(walk.nested($index, &mut self.$index, probe_nested::<$member>());)+
            }
        }
    )+};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
