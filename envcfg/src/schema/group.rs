//! A struct, an enum or a tuple, and its fields.

use std::ops::ControlFlow;

use super::defaults::Defaults;
use super::{Allow, FieldDefault, Options, Path, Variable};
use crate::common::secret::Wording;
use crate::common::text::Name;
use crate::value::Rules;
use crate::value::codec::Codec;

pub struct Group<'a> {
    /// The Rust name. A tuple has none, and each of its members is a root of its own.
    pub name: &'a str,
    pub doc: &'a str,
    pub prefix: &'a str,
    /// For an enum, the tag alone.
    pub fields: &'a [Field<'a>],
    pub variants: &'a [Variant<'a>],
    pub mode_var: Option<&'a str>,
    pub allow: Allow,
    pub deny_unknown: bool,
    pub has_validator: bool,
    /// Describes `Self::default()`, if the type has `default`.
    pub default: Option<fn() -> Defaults>,
    /// These count on a root only.
    pub hide_values: bool,
    pub nesting: &'static str,
    pub ignore_case: bool,
    pub lowercase_keys: bool,
    pub fallback_prefixes: &'static [&'static str],
}

pub struct Variant<'a> {
    /// The value of the tag that picks it.
    pub name: &'a str,
    pub doc: &'a str,
    pub fields: &'a [Field<'a>],
}

pub enum Field<'a> {
    Value(Variable<'a>),
    Nested(Nested<'a>),
}

/// A field that holds other groups.
pub struct Nested<'a> {
    /// The prefix of its own struct, then the one that this field adds.
    pub(crate) prefix: &'a str,
    pub(crate) doc: &'a str,
    pub(crate) group: &'a Group<'a>,
    pub(crate) arity: Arity,
    /// It is a list or map in an `Option`.
    pub(crate) is_optional_collection: bool,
    pub(crate) default: FieldDefault<'a>,
    /// Only the lengths apply.
    pub(crate) rules: &'a Rules<'a>,
    pub(crate) options: &'a Options<'a>,
    /// It adds nothing to its fields' names that could make one secret, and allows them nothing more.
    pub(crate) keeps_fields_plain: bool,
}

impl Nested<'_> {
    /// Whether its variables stand among those of the group around it, with no prefix of their own.
    pub(crate) fn is_mixed_in(&self) -> bool {
        self.options.flatten && self.group.prefix.is_empty()
    }

    /// Whether it is a map whose keys follow its prefix directly, as in `SITE1_URL`.
    pub(crate) fn lacks_joiner(&self) -> bool {
        self.arity == Arity::Map && self.prefix.ends_with(|c: char| c.is_ascii_alphanumeric())
    }

    /// The fewest entries that a list or map may have.
    pub(crate) fn least(&self) -> usize {
        self.rules.min_len.unwrap_or(0).max(self.options.required.into())
    }

    /// Whether it is a list or map that does not load with nothing set.
    pub(crate) fn needs_members(&self) -> bool {
        self.least() > 0 && !self.is_optional_collection
    }
}

/// What the type of a `nested` field holds.
pub enum Nesting<'a> {
    Groups(&'a Group<'a>, Arity),
    /// A list or map of them in an `Option`.
    OptionalCollection(&'a Group<'a>, Arity),
    /// It is a map of values.
    Values(Codec<'a>),
}

/// How many groups a nested field holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    One,
    Optional,
    List,
    Map,
}

impl Arity {
    pub(crate) const fn has_members(self) -> bool {
        matches!(self, Self::List | Self::Map)
    }
}

impl<'a> Field<'a> {
    pub const fn value(
        name: &'a str,
        doc: &'a str,
        codec: Codec<'a>,
        default: FieldDefault<'a>,
        rules: &'a Rules<'a>,
        options: &'a Options<'a>,
    ) -> Self {
        Self::Value(Variable::new(name, doc, codec, default, rules, options))
    }

    pub const fn nested(
        prefix: &'a str,
        doc: &'a str,
        nesting: Nesting<'a>,
        default: FieldDefault<'a>,
        rules: &'a Rules<'a>,
        options: &'a Options<'a>,
    ) -> Self {
        let is_optional_collection = matches!(nesting, Nesting::OptionalCollection(..));
        match (nesting, prefix.as_bytes()) {
            (Nesting::Groups(group, arity) | Nesting::OptionalCollection(group, arity), _) => {
                let keeps_fields_plain = matches!(arity, Arity::One | Arity::Optional)
                    && matches!(prefix.as_bytes(), [] | [.., b'_'])
                    && matches!(group.allow, Allow::NONE)
                    && !Wording::under_a_prefix(prefix).is_sensitive();
                Self::Nested(Nested {
                    prefix,
                    doc,
                    group,
                    arity,
                    is_optional_collection,
                    default,
                    rules,
                    options,
                    keeps_fields_plain,
                })
            }
            (Nesting::Values(codec), [name @ .., b'_'] | name) => {
                let name = if let Ok(name) = std::str::from_utf8(name) { name } else { prefix };
                let variable = Variable::new(name, doc, codec, default, rules, options);
                let has_joiner = name.len() < prefix.len();
                let is_numbered = !has_joiner && codec.ty.has_integer_keys;
                let has_entries = has_joiner || is_numbered;
                Self::Value(Variable { has_entries, is_numbered, is_plain: false, ..variable })
            }
        }
    }

    /// For generated code, which knows that the field at a position is not nested.
    #[inline]
    pub(crate) fn variable(&self) -> &Variable<'a> {
        let Self::Value(variable) = self else { unreachable!("the derive makes other calls for groups") };
        variable
    }

    pub(crate) fn default(&self) -> FieldDefault<'a> {
        match self {
            Self::Value(variable) => variable.default,
            Self::Nested(nested) => nested.default,
        }
    }

    pub(crate) const fn options(&self) -> &'a Options<'a> {
        match self {
            Self::Value(variable) => variable.options,
            Self::Nested(nested) => nested.options,
        }
    }

    /// A variable's name or a nested field's prefix, without what it inherits.
    #[inline]
    pub(crate) const fn own_name(&self) -> &'a str {
        match self {
            Self::Value(variable) => variable.name,
            Self::Nested(nested) => nested.prefix,
        }
    }
}

impl Options<'_> {
    /// Puts `inherited` before a field's name, alias or prefix, unless the field has `no_prefix`.
    #[inline]
    pub(crate) fn qualify<'n>(&self, inherited: &'n str, own: &'n str) -> Name<'n> {
        Name::join(if self.no_prefix { "" } else { inherited }, own)
    }
}

/// Takes a field and the path of its group.
type Visit<'v, B> = dyn FnMut(&Field<'_>, &Path<'_>) -> ControlFlow<B> + 'v;

impl<'a> Group<'a> {
    pub const EMPTY: Self = Self {
        name: "",
        doc: "",
        prefix: "",
        fields: &[],
        variants: &[],
        mode_var: None,
        allow: Allow::NONE,
        deny_unknown: false,
        has_validator: false,
        default: None,
        hide_values: false,
        nesting: "_",
        ignore_case: false,
        lowercase_keys: false,
        fallback_prefixes: &[],
    };

    /// Whether loading it takes a list of the names that are set, and not only look-ups.
    pub(crate) const fn needs_listing(&self) -> bool {
        const fn any_in(mut fields: &[Field<'_>]) -> bool {
            while let [field, rest @ ..] = fields {
                let needs_listing = match field {
                    Field::Value(variable) => variable.has_entries,
                    Field::Nested(nested) => nested.arity.has_members() || nested.group.needs_listing(),
                };
                if needs_listing {
                    return true;
                }
                fields = rest;
            }
            false
        }
        let mut variants = self.variants;
        while let [variant, rest @ ..] = variants {
            if any_in(variant.fields) {
                return true;
            }
            variants = rest;
        }
        self.ignore_case || !self.fallback_prefixes.is_empty() || any_in(self.fields)
    }

    /// In a tuple, one member is enough, as they share their problems.
    pub(crate) fn hides_values(&self) -> bool {
        self.any_root(&mut |root| root.hide_values)
    }

    pub(crate) fn is_tuple(&self) -> bool {
        self.name.is_empty()
    }

    /// Its own fields, then those of each variant.
    pub(crate) fn field_lists(&self) -> impl Iterator<Item = &'a [Field<'a>]> {
        [self.fields].into_iter().chain(self.variants.iter().map(|variant| variant.fields))
    }

    /// Whether `found` holds for any field, in any variant.
    pub(crate) fn any_field(&self, found: &mut dyn FnMut(&'a Field<'a>) -> bool) -> bool {
        self.field_lists().flatten().any(found)
    }

    /// Whether it could not load with nothing set.
    pub(crate) fn needs_values(&self) -> bool {
        self.any_field(&mut |field| match field {
            Field::Value(variable) => variable.is_required(),
            Field::Nested(nested) => {
                !nested.default.is_some()
                    && (nested.needs_members() || nested.arity == Arity::One && nested.group.needs_values())
            }
        })
    }

    /// Whether `found` holds for this group or any within it.
    pub(crate) fn any_group(&self, found: &mut dyn FnMut(&Group<'a>) -> bool) -> bool {
        found(self)
            || self.any_field(
                &mut |field| matches!(field, Field::Nested(nested) if nested.group.any_group(found)),
            )
    }

    /// Whether `found` holds for the prefix of this group, or for that of any member if it is a tuple.
    pub(crate) fn any_root(&self, found: &mut dyn FnMut(&Group<'a>) -> bool) -> bool {
        if !self.is_tuple() {
            return found(self);
        }
        self.any_field(&mut |field| matches!(field, Field::Nested(member) if member.group.any_root(found)))
    }

    /// Its first few names, for a group that has no prefix to go by: `APP_CERT` and `APP_KEY`.
    #[cold]
    pub(crate) fn first_names(&self, path: &Path<'_>, most: usize) -> Vec<String> {
        let mut names = Vec::new();
        let _ = self.walk(path, &mut |field, group| {
            names.push(group.field(field).label().to_owned());
            if names.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        names
    }

    /// Visits the fields whose names are fixed: variables, and lists and maps of groups as a whole.
    pub(crate) fn walk<B>(&self, path: &Path<'_>, visit: &mut Visit<'_, B>) -> ControlFlow<B> {
        self.field_lists().try_for_each(|fields| Field::walk(fields, &path.enter(self), visit))
    }
}

impl Field<'_> {
    /// [`Group::walk`] for some of a group's fields.
    pub(crate) fn walk<B>(fields: &[Self], group: &Path<'_>, visit: &mut Visit<'_, B>) -> ControlFlow<B> {
        fields.iter().try_for_each(|field| match field {
            Self::Nested(nested @ Nested { arity: Arity::One | Arity::Optional, .. }) => {
                let path = &group.field(field);
                nested.with_extra_switch(path, &mut *visit).unwrap_or(ControlFlow::Continue(()))?;
                nested.group.walk(path, visit)
            }
            _ => visit(field, group),
        })
    }
}
