//! The calls that generated code makes. Each takes the position of a field in the current group.

use super::Walk;
use super::run::Run;
use super::variable::Loaded;
use crate::common::secret::Buffer;
use crate::common::text::{Name, trim};
use crate::lookup::{Found, Wanted};
use crate::schema::defaults::{DefaultContent, Rank};
use crate::schema::{Allow, Blank, Field, FieldDefault, Group, Layers, MODE_VAR, Nested, Path, Variable};
use crate::value::Raw;
use crate::{FromEnv, Problem, ProblemKind};

/// One group being loaded under one prefix.
pub struct Scope<'s, 'r> {
    pub(super) run: &'s mut Run<'r>,
    pub(super) group: &'s Group<'s>,
    /// The group's fields, or those of the variant that was picked.
    pub(super) fields: &'s [Field<'s>],
    /// What the fields around it put before this group's names: `APP_DB_` in `db`. It is empty at the root,
    /// since a type's own prefix is part of its fields' names.
    pub(super) path: &'s Path<'s>,
    /// The name of `path`.
    pub(super) inherited: &'s str,
    pub(super) mode_var: &'s str,
    pub(super) needed_by: Option<NeededBy<'s>>,
    /// Only tuples lie above this group.
    pub(super) is_root: bool,
    /// It is flattened, and has no prefix of its own.
    pub(super) is_mixed_in: bool,
    /// `direct.rs` may read plain variables here: the source is the process environment, nobody listens, and
    /// the prefix makes no name secret.
    pub(super) may_use_shortcut: bool,
    /// Where this group's secrets start in the run's list.
    pub(super) first_secret: usize,
    /// For an enum: `None` until its tag is read, then the index of the variant, or `Some(None)` if that
    /// failed.
    pub(super) picked: Option<Option<usize>>,
}

/// What makes the variables of a group needed at all.
#[derive(Clone, Copy)]
pub(super) enum NeededBy<'s> {
    IsSet(&'s str),
    Tag { inherited: &'s str, tag: &'s str, variant: &'s str },
}

impl<'s, 'r> Scope<'s, 'r> {
    #[inline]
    pub(super) fn at_root(run: &'s mut Run<'r>, path: &'s Path<'s>) -> Self {
        let group = run.lookup.root.group;
        Self {
            group,
            fields: group.fields,
            path,
            inherited: path.name(),
            mode_var: group.mode_var.unwrap_or(MODE_VAR),
            needed_by: None,
            is_root: true,
            is_mixed_in: false,
            first_secret: 0,
            picked: None,
            may_use_shortcut: run.policy.is_process && group.allow == Allow::NONE,
            run,
        }
    }

    /// Runs `load` in the scope of a group within this one. `switch` is the name that made it needed.
    pub(super) fn enter<T>(
        &mut self,
        field: &Nested<'_>,
        path: &Path<'_>,
        switch: Option<&str>,
        load: impl FnOnce(&mut Scope<'_, '_>) -> T,
    ) -> T {
        let group = field.group;
        let is_root = self.is_root && self.group.is_tuple();
        let inherited = path.name();
        let root = if is_root { Name::join(inherited, group.prefix) } else { Name::Whole(path.root) };
        load(&mut Scope {
            run: self.run,
            group,
            fields: group.fields,
            path: &path.enter_under(group, &root),
            inherited,
            mode_var: group.mode_var.unwrap_or(self.mode_var),
            needed_by: switch.map(NeededBy::IsSet).or(self.needed_by),
            is_root,
            is_mixed_in: field.is_mixed_in(),
            first_secret: 0,
            picked: None,
            may_use_shortcut: self.may_use_shortcut && field.keeps_fields_plain,
        })
    }

    /// The problems that `load` finds if what is set counts as valid. Only switches and tags are parsed,
    /// since they decide what else is needed.
    pub(super) fn find_missing(&self, load: impl FnOnce(&mut Scope<'_, '_>)) -> Vec<Problem> {
        self.load_silently(|scope| {
            scope.run.only_finds_missing = true;
            load(scope);
        })
    }

    /// Runs `load` on the side, and returns its problems. No hook, report or error hears of it.
    pub(super) fn load_silently(&self, load: impl FnOnce(&mut Scope<'_, '_>)) -> Vec<Problem> {
        let instance = self.run.instance.as_ref().map(|(rank, _)| (*rank, DefaultContent::Unknown));
        let mut run = Run { unread: Some(Vec::new()), instance, ..Run::new(self.run.lookup) };
        load(&mut Scope { run: &mut run, first_secret: 0, ..*self });
        run.outcome.problems
    }

    /// Loads a field, or records why it cannot.
    #[inline]
    pub fn value<T: 'static>(&mut self, index: usize) -> Option<T> {
        let mut slot = None;
        self.load_variable(index, &mut slot);
        slot
    }

    /// Like [`value`](Self::value), for a default that only code can give. It gives none if a field
    /// that it is made from has failed.
    #[inline]
    pub fn value_or<T: 'static>(&mut self, index: usize, default: impl FnOnce() -> Option<T>) -> Option<T> {
        let mut slot = None;
        match self.load_variable(index, &mut slot) {
            Loaded::WantsComputedDefault => default(),
            Loaded::Done => slot,
        }
    }

    /// Loads a field of a struct that has a default instance. `None` with no new problem means that the
    /// instance's value stays. `text` tells a report what that is.
    pub(crate) fn value_over<T: 'static>(
        &mut self,
        index: usize,
        rank: Rank,
        text: &dyn Fn(&Variable<'_>) -> DefaultContent,
    ) -> Option<T> {
        let variable = self.fields[index].variable();
        let is_from_fields =
            self.run.is_instance_from_fields || matches!(variable.default, FieldDefault::FromFields);
        let content = if self.run.audience.observer.is_some() && !is_from_fields {
            text(variable)
        } else {
            DefaultContent::Unknown
        };
        self.run.instance = Some((rank, content));
        let value = self.value(index);
        self.run.instance = None;
        value
    }

    /// Loads a type that has `default`.
    pub fn over_default<T: FromEnv>(&mut self, mut default: T) -> Option<T> {
        Walk::load(self, Rank::UnderFields, &mut default).map(|()| default)
    }

    #[cold]
    pub(crate) fn refuse_schema(&mut self, message: &str) {
        self.run.fail(Problem::new(ProblemKind::Schema, message).named(self.path.label()));
    }

    /// Reads an enum's tag, and turns to the fields of the variant that it picks.
    pub fn variant(&mut self) -> Option<usize> {
        self.picked.unwrap_or_else(|| self.variant_or(None))
    }

    /// `instance` is the variant of the default instance, if there is one.
    pub(crate) fn variant_or(&mut self, instance: Option<usize>) -> Option<usize> {
        let picked = match instance {
            Some(index) => {
                let before = self.problem_count();
                let name = self.group.variants[index].name;
                let set = self.value_over(0, Rank::OverFields, &|_| {
                    DefaultContent::Text(Buffer::copy_of(name.as_bytes()))
                });
                let has_failed = self.problem_count() != before;
                set.or(instance.filter(|_| !has_failed))
            }
            None => self.value::<usize>(0),
        };
        self.picked = Some(picked);
        if self.run.only_finds_missing && picked.is_some_and(|picked| self.drops_fields(picked)) {
            self.run.fail(Problem::new(ProblemKind::Ignored, "a field of another variant is set"));
        }
        for (index, variant) in self.group.variants.iter().enumerate() {
            if Some(index) == picked {
                if let [Field::Value(tag)] = self.group.fields {
                    self.needed_by = Some(NeededBy::Tag {
                        inherited: self.inherited,
                        tag: tag.name,
                        variant: variant.name,
                    });
                }
                self.fields = variant.fields;
            } else if let Some(observer) = &mut self.run.audience.observer {
                let tag = self.group.fields.first().map(|tag| self.path.field(tag));
                observer.inactive(variant.fields, self.path, tag.as_ref().map(Path::name));
            }
        }
        picked
    }

    /// Whether a source above the tag's sets a field that only another variant than `picked` reads.
    #[cold]
    fn drops_fields(&self, picked: usize) -> bool {
        let tag =
            self.run.lookup.find(&self.path.field(&self.group.fields[0]), Wanted::text(Blank::WhiteSpace));
        let lowest = tag.filter(Found::is_set).map_or(self.path.layers.lowest, |tag| tag.place.layer + 1);
        let above = self.path.reborrow().within(self.path.layers.from(lowest));
        let is_read = |field: &Field<'_>| {
            self.group.variants[picked].fields.iter().any(|own| own.own_name() == field.own_name())
        };
        let mut of_variants = self.group.variants.iter().flat_map(|variant| variant.fields);
        of_variants.any(|field| !is_read(field) && self.run.lookup.switch_in(field, &above).is_some())
    }

    /// Makes the variables under this group's prefix that nothing reads into problems.
    pub fn deny_unknown(&mut self) {
        let prefix = self.path.join(self.group.prefix);
        let lookup = self.run.lookup;
        let unread = self.run.unread.get_or_insert_with(|| lookup.unread());
        for unknown in super::unknown::under_prefix(lookup, unread, &prefix) {
            // A group within this one may have denied it already.
            let is_same = |problem: &Problem| {
                problem.kind() == ProblemKind::Unknown && problem.name() == unknown.name()
            };
            if !self.run.outcome.problems.iter().rev().take(1000).any(is_same) {
                self.run.fail(unknown);
            }
        }
    }

    /// The text under a full name.
    pub(super) fn find_text(&self, name: &str, blank: Blank) -> Option<Found<'r>> {
        self.run.lookup.find(&self.path.declared(name).within(Layers::ALL), Wanted::text(blank))
    }

    /// Whether `dev_default`s apply. They never do when the mode is unset.
    pub(super) fn is_development(&self) -> bool {
        let Some(Found { raw: Raw::Text(mode), .. }) = self.find_text(self.mode_var, Blank::WhiteSpace)
        else {
            return false;
        };
        let modes: [&[u8]; 4] = [b"dev", b"development", b"local", b"test"];
        self.run.policy.dev_defaults
            && modes.iter().any(|development| development.eq_ignore_ascii_case(trim(&mode)))
    }
}
