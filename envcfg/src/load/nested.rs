//! Groups within groups: one, optional, a list or a map.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::ops::ControlFlow;

use super::Scope;
use crate::schema::{Arity, Blank, FILE_SUFFIX, Field, Group, Nested, split_index};
use crate::text::Name;
use crate::value::{Expected, Input, Rules};
use crate::{EnvValue, FromEnv, Problem, ProblemKind};

/// A type that a `nested` or `flatten` field can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a group of variables",
    label = "`nested` and `flatten` need `T`, `Option<T>`, `Vec<T>` or a map of `T`, where `T: FromEnv`",
    note = "derive `FromEnv` for the type, or remove the attribute to read it from one variable",
    note = "the key of such a map must implement `EnvValue`, as `String` does"
)]
pub trait Nest: Sized {
    const SHAPE: (&'static Group<'static>, Arity);

    fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, prefix: &str) -> Option<Self>;

    /// Loads the field at `index`, or records why it cannot.
    fn load_field(scope: &mut Scope<'_, '_>, index: usize) -> Option<Self> {
        let field = &scope.fields[index];
        let Field::Nested(nested) = field else { unreachable!("the derive calls `value` for variables") };
        Self::load(scope, nested, &field.name_under(scope.inherited))
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> Nest for T {
    const SHAPE: (&'static Group<'static>, Arity) = (T::__GROUP, Arity::One);

    fn load(scope: &mut Scope<'_, '_>, _: &Nested<'_>, prefix: &str) -> Option<Self> {
        scope.enter(T::__GROUP, prefix, None, T::__load)
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> Nest for Option<T> {
    const SHAPE: (&'static Group<'static>, Arity) = (T::__GROUP, Arity::Optional);

    fn load(scope: &mut Scope<'_, '_>, _: &Nested<'_>, prefix: &str) -> Option<Self> {
        match scope.first_set(T::__GROUP, prefix) {
            Some(name) => scope.enter(T::__GROUP, prefix, Some(&name), T::__load).map(Some),
            None => Some(None),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> Nest for Vec<T> {
    const SHAPE: (&'static Group<'static>, Arity) = (T::__GROUP, Arity::List);

    fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, prefix: &str) -> Option<Self> {
        let indexes = scope.indexes_of_groups(prefix);
        scope.warn_of_clearing(prefix, indexes.highest_layer);
        let (mut items, problems) = (Self::with_capacity(indexes.count), scope.position());
        for index in (0..indexes.count).map(|index| index.to_string()) {
            items.extend(scope.member::<T>(prefix, &index, &index));
        }
        if let Some(gap) = indexes.gap {
            scope.run.fail(gap);
        }
        scope.close_collection(field, prefix, items.len(), problems).then_some(items)
    }
}

macro_rules! map {
    ([$($generics:tt)*] $map:ty) => {
        #[diagnostic::do_not_recommend]
        impl<T: FromEnv, $($generics)*> Nest for $map {
            const SHAPE: (&'static Group<'static>, Arity) = (T::__GROUP, Arity::Map);

            fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, prefix: &str) -> Option<Self> {
                let (mut map, problems) = (Self::default(), scope.position());
                scope.for_each_entry(prefix, &mut |key, value| map.insert(key, value).is_none());
                scope.close_collection(field, prefix, map.len(), problems).then_some(map)
            }
        }
    };
}

map!([K: EnvValue + Ord] BTreeMap<K, T>);
map!([K: EnvValue + Eq + Hash, H: BuildHasher + Default] HashMap<K, T, H>);

impl Scope<'_, '_> {
    fn member<T: FromEnv>(&mut self, prefix: &str, segment: &str, key: &str) -> Option<T> {
        let segment = Name::join(segment, "_");
        let prefix = Name::join(prefix, &segment);
        if let Some(observer) = &mut self.run.observer {
            observer.member(&prefix, key);
        }
        self.enter(T::__GROUP, &prefix, None, T::__load)
    }

    /// `insert` says whether the key is new.
    fn for_each_entry<K: EnvValue, T: FromEnv>(
        &mut self,
        prefix: &str,
        insert: &mut dyn FnMut(K, T) -> bool,
    ) {
        for (segment, key) in self.keys(prefix, T::__GROUP) {
            let value = self.member::<T>(prefix, &segment, &key.typed);
            let problem = match (K::read(Input::of_text(key.typed.as_bytes(), &Rules::NONE)), value) {
                (Err(_), _) => Problem::new(
                    ProblemKind::Invalid,
                    format_args!("expected the key to be {}", Expected(&K::TYPE, Rules::NONE)),
                ),
                (Ok(parsed), Some(value)) => match insert(parsed, value) {
                    true => continue,
                    false => Problem::new(
                        ProblemKind::Conflict,
                        "another spelling gives the same key; use one spelling",
                    ),
                },
                (Ok(_), None) => continue,
            };
            let origin = self.run.store.origin(key.place);
            self.run.fail(problem.named(&Name::join(prefix, &segment)).at(origin));
        }
    }

    /// Lists of groups merge leaf by leaf, so a higher `[]` does not do what its author hoped.
    fn warn_of_clearing(&mut self, prefix: &str, highest_item: Option<u32>) {
        let name = prefix.trim_end_matches('_');
        let whole = (self.run.wants_warnings() && highest_item.is_some())
            .then(|| self.find(name, Blank::Empty))
            .flatten();
        if let Some(whole) = whole.filter(|whole| whole.is_set() && Some(whole.place.layer) > highest_item) {
            let warning = Problem::new(
                ProblemKind::Ignored,
                "this does not remove the entries that lower sources give the list",
            );
            self.run.warn(|run| warning.named(name).at(run.store.origin(whole.place)));
        }
    }

    /// Applies `required`, `min_len` and `max_len`, and says whether the collection loaded cleanly.
    fn close_collection(
        &mut self,
        field: &Nested<'_>,
        prefix: &str,
        len: usize,
        problems_before: usize,
    ) -> bool {
        if self.position() > problems_before {
            return false;
        }
        let (min, max) = (
            field.rules.min_len.unwrap_or(0).max(field.options.required.into()),
            field.rules.max_len.unwrap_or(usize::MAX),
        );
        let member = if field.arity == Arity::List { "0" } else { "<KEY>" };
        let problem = match len {
            _ if len > max => Problem::new(
                ProblemKind::Invalid,
                format_args!("expected at most {max} entries, but found {len}"),
            ),
            _ if len >= min => return true,
            0 => Problem::new(
                ProblemKind::Missing,
                format_args!("expected at least {min}, with names that start {prefix}{member}_"),
            ),
            _ => Problem::new(
                ProblemKind::Invalid,
                format_args!("expected at least {min} entries, but found {len}"),
            ),
        };
        self.run.fail(problem.named(prefix.strip_suffix('_').unwrap_or(prefix)).described(field.doc));
        false
    }

    /// The first declared name of an optional group that is set. Defaults do not count.
    fn first_set(&mut self, group: &Group<'_>, prefix: &str) -> Option<Name<'static>> {
        let first = self.enter(group, prefix, None, |scope| {
            group.walk(prefix, &mut |field, inherited| match scope.set_name(field, inherited) {
                Some(name) => ControlFlow::Break(name),
                None => ControlFlow::Continue(()),
            })
        });
        if let (ControlFlow::Continue(()), Some(observer)) = (&first, &mut self.run.observer) {
            observer.inactive(group.fields, prefix);
            group.variants.iter().for_each(|variant| observer.inactive(variant.fields, prefix));
        }
        first.break_value()
    }

    /// The name under which a field is set, if it is.
    fn set_name(&self, field: &Field<'_>, inherited: &str) -> Option<Name<'static>> {
        let name = field.name_under(inherited);
        let variable = match field {
            Field::Value(variable) => variable,
            Field::Nested(nested) => {
                let mut first = None;
                self.members_under(&name, &mut |listed| {
                    let is_member = match nested.arity {
                        Arity::List => split_index(listed.rest).is_some(),
                        _ => {
                            listed.table_key().is_some()
                                || !self.readings(&name, nested.group, &listed).is_empty()
                        }
                    };
                    if is_member && first.is_none() {
                        first = Some(Name::of([&name, listed.rest]));
                    }
                });
                return first;
            }
        };
        let is_set = |name: &str, blank| self.find(name, blank).is_some_and(|found| found.is_set());
        [variable.name].iter().chain(variable.options.aliases).find_map(|own| {
            let base = variable.options.qualify(inherited, own);
            let suffix = if is_set(&base, variable.blank) {
                ""
            } else if variable.is_secret_as(&name)
                && is_set(&Name::join(&base, FILE_SUFFIX), Blank::WhiteSpace)
            {
                FILE_SUFFIX
            } else if variable.is_list()
                && self.highest_index(&Name::join(&base, "_"), variable.blank).is_some()
            {
                "_<index>"
            } else {
                return None;
            };
            Some(Name::of([&base, suffix]))
        })
    }
}
