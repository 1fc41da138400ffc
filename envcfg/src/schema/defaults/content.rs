//! Defaults as text, for documents, checks and `ToEnv`.

use std::rc::Rc;

use super::{Evaluated, evaluate};
use crate::common::secret::Buffer;
use crate::schema::{Field, FieldDefault, Group, Variable};
use crate::value::spell::SpellFn;
use crate::value::spell::Style;
use crate::value::{Input, Rules};

/// What a default holds for one field.
#[derive(Clone)]
pub enum DefaultContent {
    /// `None`, or an empty collection.
    Nothing,
    Text(Buffer),
    Group(Rc<Defaults>),
    /// Something that only the program knows, or that has no text.
    Unknown,
}

/// How an instance ranks against the defaults that its fields declare.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    /// It is the type's own `Default`.
    UnderFields,
    /// A nested field has it, so it is meant for just this place.
    OverFields,
}

/// What an instance holds for the fields of one group.
pub struct Defaults {
    pub(crate) rank: Rank,
    pub(crate) fields: Vec<DefaultContent>,
    /// For an enum, whose only field is its tag: the variant, and what that holds.
    pub(crate) variant: Option<(usize, Rc<Defaults>)>,
}

impl DefaultContent {
    pub(crate) fn of<T>(value: &T, variable: &Variable<'_>, spell: SpellFn<T>) -> Self {
        let ty = variable.ty();
        let rules = &Rules { validate: None, ..*variable.rules };
        // A parser of the program's own may not read what `Display` writes.
        let reads_back =
            |text: &[u8]| ty.built_in || variable.codec.read(Input::of_text(text, rules), &mut ()).is_ok();
        match spell(value, Style::of(rules)) {
            Ok(None) => Self::Nothing,
            Ok(Some(text)) if !ty.is_one() && !ty.optional && *text == *b"[]" => Self::Nothing,
            Ok(Some(text))
                if !variable.options.file && std::str::from_utf8(&text).is_ok() && reads_back(&text) =>
            {
                Self::Text(text)
            }
            _ => Self::Unknown,
        }
    }

    /// A variable's own default, `dev_default` or example, if it has one.
    pub(crate) fn declared(default: FieldDefault<'_>, variable: &Variable<'_>) -> Option<Self> {
        Some(match default {
            FieldDefault::None => return None,
            FieldDefault::Text(text) => Self::Text(Buffer::copy_of(text.as_bytes())),
            FieldDefault::Expression(expression, _) => match evaluate(expression, variable, &mut (), true) {
                Evaluated::Text(text) => Self::Text(text),
                Evaluated::Value(content) => content,
            },
            FieldDefault::Computed
            | FieldDefault::FromFields
            | FieldDefault::OfType
            | FieldDefault::Instance(_) => Self::Unknown,
        })
    }

    /// What stands in for the field at `index`, within a group that has these `defaults`.
    pub(crate) fn of_field(field: &Field<'_>, index: usize, defaults: Option<&Defaults>) -> Option<Self> {
        let of_instance = |defaults: &Defaults| defaults.fields.get(index).cloned().unwrap_or(Self::Unknown);
        match (field, defaults) {
            (Field::Value(variable), Some(defaults))
                if defaults.outranks_fields() || matches!(variable.default, FieldDefault::OfType) =>
            {
                Some(of_instance(defaults))
            }
            (Field::Value(variable), _) => Self::declared(variable.default, variable),
            (Field::Nested(_), Some(defaults)) => Some(of_instance(defaults)),
            (Field::Nested(nested), None) => match nested.default {
                FieldDefault::None => None,
                FieldDefault::Instance(describe) => Some(describe()),
                _ => Some(Self::Unknown),
            },
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text.as_str()) } else { None }
    }
}

impl Defaults {
    /// For a group whose field holds `content`, or else by its type's `default`.
    pub(crate) fn of(group: &Group<'_>, content: Option<DefaultContent>) -> Option<Rc<Self>> {
        match content {
            Some(DefaultContent::Group(defaults)) => Some(defaults),
            Some(DefaultContent::Unknown) => {
                Some(Rc::new(Self { rank: Rank::OverFields, fields: Vec::new(), variant: None }))
            }
            _ => group.default.map(|describe| Rc::new(describe())),
        }
    }

    pub(crate) fn outranks_fields(&self) -> bool {
        self.rank == Rank::OverFields
    }

    pub(crate) fn of_variant(&self, index: usize) -> Option<Rc<Self>> {
        self.variant.clone().filter(|(variant, _)| *variant == index).map(|(_, defaults)| defaults)
    }
}
