//! Compile-time checks that need the field's type, which a macro cannot see.
//!
//! The derive emits one constant for each attribute, spanned on the user's tokens. A check fails
//! by panicking, which the compiler reports there.
#![allow(clippy::result_large_err, reason = "evaluated at compile time, where nothing can be boxed")]

use super::constant::Constant;
use super::{Arity, Field, FieldDefault, Nested, Variable};
use crate::common::text::{ConstText, starts_with, trim};
use crate::value::grammar::list::{self, Items, LineBreaks, Token};
use crate::value::grammar::number::Number;
use crate::value::grammar::{Reason, address, duration, float, size, tri, word};
use crate::value::{Form, Leaf};

/// The attribute to check.
#[derive(Clone, Copy)]
pub enum Check {
    Default,
    DevDefault,
    Required,
    Flatten,
    Nested,
    EnabledBy,
    /// The field of a newtype variant.
    Unnamed,
    NotSecret,
    AllowEmpty,
    Relative,
    Separator,
    Unit,
    Radix,
    Format,
    Schemes,
    Min,
    Max,
    MinLength,
    MaxLength,
    OneOf,
    /// A sibling is named `NAME_FILE`.
    FileNameIsFree,
}

#[track_caller]
pub const fn verify(field: &Field<'_>, check: Check) {
    let verdict = match field {
        _ if matches!(check, Check::MaxLength) && has_no_length(field) => {
            Err(Message::new("`min_len` is above `max_len`, so no value would pass; swap them"))
        }
        Field::Nested(Nested { arity: Arity::Optional, .. }) if matches!(check, Check::EnabledBy) => Ok(()),
        _ if matches!(check, Check::EnabledBy) => {
            Err(Message::new("`enabled_by` applies to an optional group; make the field an `Option` of one"))
        }
        Field::Value(variable) => check_variable(variable, check),
        Field::Nested(nested) => match (check, nested.arity) {
            (Check::Default, _) => {
                Err(Message::new("a group has no text; write `default`, or `default_with = function`"))
            }
            (Check::Required, Arity::Optional) => Err(REQUIRED_OPTION),
            (Check::Required, _) if nested.is_optional_collection => Err(REQUIRED_OPTION),
            (Check::Flatten, Arity::List | Arity::Map) => {
                Err(Message::new("a list or map needs a prefix before its indexes or keys; use `nested`"))
            }
            (Check::MinLength | Check::MaxLength, Arity::One | Arity::Optional) => {
                Err(Message::new("`min_len` and `max_len` apply to a list or map of groups; remove them"))
            }
            _ => Ok(()),
        },
    };
    if let Err(message) = verdict {
        panic!("{}", message.as_str());
    }
}

const fn has_no_length(field: &Field<'_>) -> bool {
    let (Field::Value(Variable { rules, .. }) | Field::Nested(Nested { rules, .. })) = field;
    matches!((rules.min_len, rules.max_len), (Some(min), Some(max)) if min > max)
}

/// For a name that has a constant in it, which the derive could not read.
#[track_caller]
pub const fn verify_name(fields: &[Field<'_>], index: usize) {
    let name = fields[index].own_name().as_bytes();
    let mut other = 0;
    let mut rest = name;
    while let [byte, after @ ..] = rest {
        assert!(
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-'),
            "a variable's name may hold only ASCII letters, digits and `_`"
        );
        rest = after;
    }
    while other < fields.len() {
        if let (Field::Value(_), Field::Value(variable)) = (&fields[index], &fields[other]) {
            let is_same = variable.name.len() == name.len() && starts_with(name, variable.name.as_bytes());
            assert!(
                other == index || !is_same,
                "another field reads this name already; give one of them another `name`"
            );
        }
        other += 1;
    }
}

/// The same checks for a hand-declared variable, which the compiler never saw.
pub(crate) fn misfit(field: &Field<'_>) -> Option<crate::Problem> {
    let Field::Value(variable) = field else { return None };
    let rules = variable.rules;
    let used = [
        (rules.unit.is_some(), Check::Unit),
        (rules.min.is_some(), Check::Min),
        (rules.max.is_some(), Check::Max),
        (rules.separator.is_some(), Check::Separator),
        (rules.radix.is_some(), Check::Radix),
        (rules.format.is_some(), Check::Format),
        (!rules.one_of.is_empty(), Check::OneOf),
    ];
    let mut used = used.into_iter().filter(|(is_used, _)| *is_used);
    let message = used.find_map(|(_, check)| check_variable(variable, check).err())?;
    Some(crate::Problem::new(crate::ProblemKind::Schema, message.as_str()).named(variable.name))
}

const REQUIRED_OPTION: Message = Message::new("an `Option` cannot be `required`; remove one of the two");

const fn check_variable(variable: &Variable<'_>, check: Check) -> Result<(), Message> {
    let ty = variable.ty();
    let rules = variable.rules;
    let options = variable.options;
    let leaf = ty.leaf;
    let refusal = match check {
        Check::Default => return check_default(variable, "the default", variable.default),
        Check::DevDefault => return check_default(variable, "`dev_default`", options.dev_default),
        Check::Required if ty.optional => return Err(REQUIRED_OPTION),
        Check::Flatten => "`flatten` applies to a type that derives `FromEnv`; remove it",
        Check::Unnamed => "a value in a variant needs a name; add `#[env(name = \"NAME\")]` before its type",
        Check::Nested if !matches!(ty.form, Form::Map { .. }) => {
            "`nested` applies to types that derive `FromEnv`, and to maps; remove it to read one variable"
        }
        Check::Nested if !variable.has_entries || options.flatten => {
            "the entries of a map need a prefix that ends in `_`, unless its keys are integers; write `prefix = \"NAME_\"`, or remove it"
        }
        Check::NotSecret if ty.secret => "this type is always secret; remove `secret = false`",
        Check::AllowEmpty if !variable.has_empty_value() => {
            "this type has no empty value; make it an `Option`, or remove `allow_empty`"
        }
        Check::Relative if !options.file && !variable.has_own_file_name && !matches!(leaf, Leaf::Path) => {
            "`relative` applies to a `PathBuf`, a secret, or a field with `file`; add `file`, or remove it"
        }
        Check::Separator if ty.is_one() => "`separator` applies to lists, sets, arrays and maps; remove it",
        Check::Unit if !matches!(leaf, Leaf::Duration | Leaf::SignedDuration) => {
            "`unit` applies to durations; remove it"
        }
        Check::Unit if matches!(rules.unit, Some(unit) if duration::unit(unit.as_bytes()).is_err()) => {
            "unknown unit; use ns, us, ms, s, m, h, d or w, or spell one out"
        }
        Check::Radix if leaf.integer_type().is_none() => {
            "`radix` applies to integers; for bytes use `encoding = \"hex\"`"
        }
        Check::Format if !matches!(leaf, Leaf::Time(_)) => {
            "`format` applies to jiff's dates and times; use `parse_with` for other types"
        }
        Check::Schemes if !matches!(leaf, Leaf::Url) => {
            "`schemes` applies to `Url` and `SecretUrl`; remove it"
        }
        Check::Min | Check::Max if !leaf.is_ordered() => {
            "`min` and `max` apply to numbers, durations and sizes; use `min_len`, `max_len` or `validate`"
        }
        Check::Min => return check_bound(variable, rules.min, rules.max),
        Check::Max => return check_bound(variable, rules.max, None),
        Check::MinLength | Check::MaxLength if ty.is_one() && !leaf.is_text() => {
            "`min_len` and `max_len` apply to text, bytes, lists and maps; use `min`, `max` or `validate`"
        }
        Check::OneOf if matches!(leaf, Leaf::Bool | Leaf::Json | Leaf::Serde(_)) => {
            "`one_of` does not apply to this type; use `validate`"
        }
        Check::OneOf => {
            let mut choices = rules.one_of;
            while let [choice, rest @ ..] = choices {
                tri!(check_bound(variable, Some(choice), None));
                choices = rest;
            }
            return Ok(());
        }
        Check::FileNameIsFree if variable.secret && !variable.is_secret_by_name_only() => {
            return Err(Message::new("`")
                .and(variable.name)
                .and("` is secret, so it already reads `")
                .and(variable.name)
                .and("_FILE`; remove this field, or rename it"));
        }
        Check::FileNameIsFree if variable.allows_file => {
            "the field with `allow_file` already reads this name; rename this one, or remove `allow_file`"
        }
        _ => return Ok(()),
    };
    Err(Message::new(refusal))
}

/// A value as far as the compiler can know it.
#[derive(Clone, Copy)]
enum Measure {
    Exact(Number),
    Estimate(f64),
    Unordered,
}

impl Measure {
    const fn is_below(self, other: Self) -> bool {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => a.is_below(b),
            (Self::Estimate(a), Self::Estimate(b)) => float::is_clearly_below(a, b),
            _ => false,
        }
    }
}

const fn measure(variable: &Variable<'_>, untrimmed: &[u8], radix: Option<u32>) -> Result<Measure, Reason> {
    let leaf = variable.ty().leaf;
    let text = trim(untrimmed);
    let unit = variable.rules.unit;
    if let Some(integer) = leaf.integer_type() {
        return Ok(Measure::Exact(tri!(integer.parse(text, radix))));
    }
    match leaf {
        Leaf::Float { single } => {
            let largest = if single { f32::MAX as f64 } else { f64::MAX };
            return Ok(Measure::Estimate(tri!(float::estimate(text, largest))));
        }
        Leaf::Duration => return Ok(Measure::Exact(tri!(duration::unsigned(text, unit)))),
        // ISO 8601 is jiff's to read.
        Leaf::SignedDuration if !matches!(text, [b'P' | b'p', ..] | [_, b'P' | b'p', ..]) => {
            return Ok(Measure::Exact(tri!(duration::signed(text, unit))));
        }
        Leaf::ByteSize => return Ok(Measure::Exact(tri!(size::parse(text)))),
        Leaf::Bool => _ = tri!(word::boolean(text)),
        Leaf::Char => _ = tri!(word::character(untrimmed)),
        Leaf::Ip(family) => _ = tri!(address::ip(text, family)),
        Leaf::Socket(family) => _ = tri!(address::socket(text, family)),
        Leaf::Choice(choices) => _ = tri!(word::choose(choices, text)),
        _ => {}
    }
    Ok(Measure::Unordered)
}

const fn check_bound(
    variable: &Variable<'_>,
    bound: Option<&str>,
    above: Option<&str>,
) -> Result<(), Message> {
    let Some(bound) = bound else { return Ok(()) };
    match measure(variable, bound.as_bytes(), None) {
        Err(reason) => Err(Message::new("\"").and(bound).and("\"").misfit_for(variable.ty().leaf, reason)),
        Ok(min) if measure_bound(variable, above).is_below(min) => {
            Err(Message::new("`min` is above `max`, so no value would pass; swap them"))
        }
        Ok(_) => Ok(()),
    }
}

/// A bound that is absent, or has an error of its own, compares with nothing.
const fn measure_bound(variable: &Variable<'_>, bound: Option<&str>) -> Measure {
    let Some(bound) = bound else { return Measure::Unordered };
    if let Ok(bound) = measure(variable, bound.as_bytes(), None) { bound } else { Measure::Unordered }
}

const fn check_default(
    variable: &Variable<'_>,
    role: &str,
    default: FieldDefault<'_>,
) -> Result<(), Message> {
    match default {
        FieldDefault::Text(text) | FieldDefault::Expression(_, &Constant::Text(text)) => {
            check_literal(variable, role, text)
        }
        FieldDefault::Expression(_, Constant::Spelled(text))
            if variable.ty().built_in && variable.ty().is_one() =>
        {
            let Ok(value) = measure(variable, text.as_str().as_bytes(), None) else { return Ok(()) };
            match check_range(variable, value) {
                Ok(()) => Ok(()),
                Err(reason) => {
                    Err(Message::new(role).and(" ").and(text.as_str()).misfit_for(variable.ty().leaf, reason))
                }
            }
        }
        _ => Ok(()),
    }
}

const fn check_literal(variable: &Variable<'_>, role: &str, literal: &str) -> Result<(), Message> {
    let unchecked = !variable.ty().built_in || variable.options.file || variable.rules.encoding.is_some();
    let loads_unsplit = parse_literal(variable, literal.as_bytes(), LineBreaks::AreText).is_ok();
    match parse_literal(variable, literal.as_bytes(), LineBreaks::EndItems) {
        Err(reason) if !unchecked && !loads_unsplit => {
            Err(Message::new(role).and(" \"").and(literal).and("\"").misfit_for(variable.ty().leaf, reason))
        }
        _ => Ok(()),
    }
}

const fn parse_literal(
    variable: &Variable<'_>,
    literal: &[u8],
    line_breaks: LineBreaks,
) -> Result<(), Reason> {
    let ty = variable.ty();
    let (len, is_map) = match ty.form {
        Form::One if ty.optional && literal.is_empty() => return Ok(()),
        Form::One => return parse_item(variable, literal),
        Form::List { nested: true, .. } | Form::Map { nested: true } => return Ok(()),
        Form::List { len, .. } => (len, false),
        // An inline table is left to `Schema::check`.
        Form::Map { .. } if matches!(trim(literal), [b'{', .., b'}']) => return Ok(()),
        Form::Map { .. } => (None, true),
    };
    let separator = variable.rules.separator().as_bytes();
    let mut items = tri!(Items::new(literal, separator, ty.leaf.is_text() && !is_map)).with(line_breaks);
    let mut count = 0;
    while let Some(token) = items.next() {
        count += 1;
        if let Token::Verbatim(item) = tri!(token) {
            tri!(parse_item(variable, if is_map { tri!(list::pair(item)).1 } else { item }));
        }
    }
    match len {
        Some(len) if len != count => Err(Reason::Stated("the number of items is wrong")),
        _ => Ok(()),
    }
}

/// Parses one value, and holds a plain number to its bounds. `Schema::check` applies all other rules.
const fn parse_item(variable: &Variable<'_>, text: &[u8]) -> Result<(), Reason> {
    let leaf = variable.ty().leaf;
    let rules = variable.rules;
    let value = tri!(measure(variable, text, rules.radix));
    if leaf.integer_type().is_none() && !matches!(leaf, Leaf::Float { .. }) {
        return Ok(());
    }
    check_range(variable, value)
}

const fn check_range(variable: &Variable<'_>, value: Measure) -> Result<(), Reason> {
    let rules = variable.rules;
    if value.is_below(measure_bound(variable, rules.min)) {
        Err(Reason::Stated("it is below `min`"))
    } else if measure_bound(variable, rules.max).is_below(value) {
        Err(Reason::Stated("it is above `max`"))
    } else {
        Ok(())
    }
}

type Message = ConstText<400>;

impl Message {
    const fn misfit_for(mut self, leaf: Leaf, reason: Reason) -> Self {
        self = self.and(" does not fit this field; write ");
        self = self.and(if let Leaf::Choice(_) = leaf { "the name of a variant" } else { leaf.noun() });
        if let Some(integer) = leaf.integer_type() {
            self = self.and(" from ").and_number(integer.min()).and(" to ").and_number(integer.max());
        }
        match reason.words() {
            Some(reason) => self.and(" (").and(reason).and(")"),
            None => self,
        }
    }
}
