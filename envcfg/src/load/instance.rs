//! The calls that generated code makes for each field of a default instance.
//!
//! A field cannot be moved out of a type that has a destructor, so a load goes the other way: it
//! starts from the instance, and overwrites what the sources set.

use std::rc::Rc;

use super::Scope;
use super::nesting::NestedAs;
use crate::common::secret::Buffer;
use crate::schema::defaults::{DefaultContent, Defaults, Rank};
use crate::schema::{Field, Group, Variable};
use crate::value::spell::SpellFn;

pub struct Walk<'w, 's, 'r> {
    rank: Rank,
    purpose: Purpose<'w, 's, 'r>,
    /// The sources pick another variant than the instance has.
    is_useless: bool,
}

enum Purpose<'w, 's, 'r> {
    /// Overwrite what the sources set. `start` is how many problems there were before.
    Load { scope: &'w mut Scope<'s, 'r>, start: usize },
    Describe {
        group: &'w Group<'w>,
        fields: &'w [Field<'w>],
        variant: Option<usize>,
        content: Vec<DefaultContent>,
    },
}

/// What the `Default` of a type holds, for the schema.
pub fn describe_default<T: crate::FromEnv>(mut default: T) -> Defaults {
    Walk::describe(T::__GROUP, Rank::UnderFields, &mut |walk| default.__walk(walk))
}

impl Walk<'_, '_, '_> {
    /// Loads over `value`. `None` means that a problem is recorded.
    pub(crate) fn load<T: crate::FromEnv>(
        scope: &mut Scope<'_, '_>,
        rank: Rank,
        value: &mut T,
    ) -> Option<()> {
        let start = scope.problem_count();
        let mut walk = Walk { rank, purpose: Purpose::Load { scope, start }, is_useless: false };
        value.__walk(&mut walk);
        if walk.is_useless {
            *value = T::__load(scope)?;
        }
        (scope.problem_count() == start).then_some(())
    }

    pub(crate) fn describe(
        group: &Group<'_>,
        rank: Rank,
        run: &mut dyn FnMut(&mut Walk<'_, '_, '_>),
    ) -> Defaults {
        let purpose = Purpose::Describe { group, fields: group.fields, variant: None, content: Vec::new() };
        let mut walk = Walk { rank, purpose, is_useless: false };
        run(&mut walk);
        let Purpose::Describe { variant, content, .. } = walk.purpose else {
            unreachable!("it was made so above")
        };
        let own = Defaults { rank, fields: content, variant: None };
        let Some(index) = variant else { return own };
        let tag = DefaultContent::Text(Buffer::copy_of(group.variants[index].name.as_bytes()));
        Defaults { rank, fields: vec![tag], variant: Some((index, Rc::new(own))) }
    }
}

impl<'s, 'r> Walk<'_, 's, 'r> {
    /// Turns to the fields of the instance's variant, and says whether they matter.
    pub fn variant(&mut self, index: usize) -> bool {
        match &mut self.purpose {
            Purpose::Load { scope, .. } => self.is_useless = scope.variant_or(Some(index)) != Some(index),
            Purpose::Describe { group, fields, variant, .. } => {
                (*fields, *variant) = (group.variants[index].fields, Some(index))
            }
        }
        !self.is_useless
    }

    pub fn value<T: 'static>(&mut self, index: usize, value: &mut T, spell: SpellFn<T>) {
        match &mut self.purpose {
            Purpose::Load { scope, .. } => {
                let text = |variable: &Variable<'_>| DefaultContent::of(value, variable, spell);
                scope.value_over(index, self.rank, &text).into_iter().for_each(|set| *value = set);
            }
            Purpose::Describe { fields, content, .. } => {
                content.push(DefaultContent::of(value, fields[index].variable(), spell))
            }
        }
    }

    pub fn nested<T, N: NestedAs<T>>(&mut self, index: usize, value: &mut T, _: N) {
        match &mut self.purpose {
            Purpose::Load { scope, .. } => drop(scope.load_over::<T, N>(index, value)),
            Purpose::Describe { content, .. } => content.push(N::describe(value)),
        }
    }

    /// Whether the field's own `default` or `default_with` must be put in before it is walked.
    pub fn yields(&self) -> bool {
        self.rank == Rank::UnderFields
    }

    /// The scope, for the checks that span fields.
    pub fn scope(&mut self) -> Option<&mut Scope<'s, 'r>> {
        if let Purpose::Load { scope, .. } = &mut self.purpose { Some(scope) } else { None }
    }

    /// The scope, if every field has loaded.
    pub fn scope_if_whole(&mut self) -> Option<&mut Scope<'s, 'r>> {
        let is_whole =
            matches!(&self.purpose, Purpose::Load { scope, start } if scope.problem_count() == *start);
        self.scope().filter(|_| is_whole)
    }

    /// For a packed struct, and one in an `Arc` that is shared.
    pub fn unreachable_fields(&mut self) {
        let message =
            "the default of a packed struct, or of one in a shared `Arc`, cannot be taken field by field";
        self.scope().into_iter().for_each(|scope| scope.refuse_schema(message));
    }
}
