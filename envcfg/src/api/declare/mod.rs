//! A schema built at run time, which loads and documents as a derived one does. Start with [`Vars`].

mod var;

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Index;
use std::sync::atomic::{AtomicUsize, Ordering};

use var::Declaration;
pub use var::Var;

use crate::schema::Group;
use crate::{Env, Error, Problem, Schema};

/// Variables that are declared one by one, for programs that learn their names at run time.
///
/// ```
/// use envcfg::Loader;
/// use envcfg::declare::{Var, Vars};
///
/// let mut vars = Vars::new("Plugin");
/// let port = vars.add(Var::<u16>::new("PORT").default(8080).min(1024).description("Port to listen on."));
/// let mask = vars.add(Var::with_parser("MASK", |text| u32::from_str_radix(text, 2)));
///
/// let values = vars.load(&Loader::new().vars([("MASK", "101")]).read()?)?;
/// assert_eq!((values[port], values[mask]), (8080, 5));
/// assert!(vars.schema().to_help().contains("from 1024 to 65535"));
/// # Ok::<(), envcfg::Error>(())
/// ```
pub struct Vars {
    title: String,
    /// Tells this list's keys from those of another.
    id: usize,
    declarations: Vec<Declaration>,
}

/// Finds one variable's value in the [`Values`] of the [`Vars`] that gave it.
pub struct Key<T> {
    vars: usize,
    index: usize,
    ty: PhantomData<fn() -> T>,
}

/// What a [`Vars`] loaded. Index it with a [`Key`]; one from another `Vars` panics.
pub struct Values {
    vars: usize,
    values: Vec<Box<dyn Any + Send + Sync>>,
}

impl Vars {
    /// An empty list. `title` heads it in documents.
    pub fn new(title: impl Into<String>) -> Self {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        Self { title: title.into(), id: NEXT_ID.fetch_add(1, Ordering::Relaxed), declarations: Vec::new() }
    }

    /// Declares a variable.
    pub fn add<T>(&mut self, var: Var<T>) -> Key<T> {
        self.declarations.push(var.0);
        Key { vars: self.id, index: self.declarations.len() - 1, ty: PhantomData }
    }

    /// Describes the variables, as [`FromEnv::schema`](crate::FromEnv::schema) does.
    pub fn schema(&self) -> Schema {
        self.with_group(Schema::of_declared)
    }

    /// Loads all the variables.
    ///
    /// # Errors
    /// Every variable that is missing or invalid, or that has an option which its type cannot apply.
    pub fn load(&self, env: &Env) -> Result<Values, Error> {
        self.with_group(|group, misfits| {
            Error::check(misfits)?;
            let mut values = Vec::new();
            let outcome = env.load_observed(&env.request(group), None, &mut |scope| {
                values.extend(
                    self.declarations
                        .iter()
                        .enumerate()
                        .filter_map(|(index, declaration)| (declaration.load)(scope, index)),
                );
            });
            outcome.finish(Some(Values { vars: self.id, values }))
        })
    }

    fn with_group<R>(&self, use_group: impl FnOnce(&Group<'_>, Vec<Problem>) -> R) -> R {
        var::with_group(
            if self.title.is_empty() { "Variables" } else { &self.title },
            &self.declarations,
            use_group,
        )
    }
}

impl<T: 'static> Index<Key<T>> for Values {
    type Output = T;

    #[track_caller]
    fn index(&self, key: Key<T>) -> &T {
        let value = self
            .values
            .get(key.index)
            .filter(|_| key.vars == self.vars)
            .and_then(|value| value.downcast_ref());
        value.expect("the key is from another `Vars`, or was added after the load")
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Key<T> {}

impl<T> fmt::Debug for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Key").field(&self.index).finish()
    }
}

impl fmt::Debug for Vars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.declarations.iter().map(|declaration| &declaration.name)).finish()
    }
}

/// Shows no values.
impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values").field("len", &self.values.len()).finish_non_exhaustive()
    }
}
