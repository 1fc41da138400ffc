//! Checks that span fields: `required_if`, and `validate` on a type.

use std::any::Any;
use std::fmt::{self, Display};
use std::ops::ControlFlow;

use super::Scope;
use crate::common::secret::{Buffer, Quote};
use crate::common::text::Name;
use crate::schema::{Blank, Case, Field};
use crate::{Problem, ProblemKind};

/// How many variables stand for a group that has no prefix.
const MOST_NAMES: usize = 4;

/// Several problems from one validator, each with the variable that it is about.
///
/// A type's `validate` function may return this instead of a single message.
///
/// ```
/// use envcfg::{FromEnv, Violations};
///
/// #[derive(Debug, FromEnv)]
/// #[env(prefix = "POOL_", validate = Self::check)]
/// struct Pool {
///     min: u32,
///     max: u32,
/// }
///
/// impl Pool {
///     fn check(&self) -> Result<(), Violations> {
///         let mut violations = Violations::new();
///         if self.min > self.max {
///             violations.add("min", format!("must not be above the maximum, {}", self.max));
///         }
///         violations.into_result()
///     }
/// }
///
/// let error = Pool::from_vars([("POOL_MIN", "9"), ("POOL_MAX", "3")]).unwrap_err();
/// assert_eq!(error.problems()[0].name(), Some("POOL_MIN"));
/// ```
#[derive(Clone, Default, thiserror::Error)]
#[error("{}", self.on_one_line().as_str())]
pub struct Violations(Vec<(Option<String>, Buffer)>);

impl Violations {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a problem with `field`: a field's Rust name, or a variable's name with or without its prefixes.
    pub fn add(&mut self, field: &str, message: impl Display) {
        self.0.push((Some(field.to_owned()), Buffer::display(&message)));
    }

    /// What the validator returns.
    ///
    /// # Errors
    /// This list, unless it is empty.
    pub fn into_result(self) -> Result<(), Self> {
        if self.0.is_empty() { Ok(()) } else { Err(self) }
    }

    fn on_one_line(&self) -> Buffer {
        let mut line = Buffer::default();
        for (index, (field, message)) in self.0.iter().enumerate() {
            line.extend(if index > 0 { b"; " } else { b"" });
            field.iter().flat_map(|field| [field, ": "]).for_each(|part| line.extend(part.as_bytes()));
            line.extend(message);
        }
        line
    }
}

impl fmt::Debug for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A validator's error. The inherent method wins for [`Violations`], and [`OneMessage`] takes the rest.
pub struct Verdict<E>(pub E);

impl Verdict<Violations> {
    pub fn violations(self) -> Violations {
        self.0
    }
}

pub trait OneMessage {
    fn violations(self) -> Violations;
}

impl<E: Display> OneMessage for Verdict<E> {
    fn violations(self) -> Violations {
        Violations(vec![(None, Buffer::display(&self.0))])
    }
}

/// The type of a field that can have `required_if`.
#[diagnostic::on_unimplemented(
    message = "`required_if` applies to an `Option`",
    label = "make this field an `Option<{Self}>`"
)]
pub trait Conditional {
    fn is_unset(&self) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T> Conditional for Option<T> {
    fn is_unset(&self) -> bool {
        self.is_none()
    }
}

/// The type of a field that `required_if` can name.
#[diagnostic::on_unimplemented(
    message = "`required_if` names a field of type `{Self}`",
    label = "this field must be a `bool` or an `Option`",
    note = "for any other condition, put `#[env(validate = function)]` on the struct"
)]
pub trait Condition {
    /// The word for its state, if that makes the other field required.
    fn holds(&self) -> Option<&'static str>;
}

#[diagnostic::do_not_recommend]
impl Condition for bool {
    fn holds(&self) -> Option<&'static str> {
        self.then_some("true")
    }
}

#[diagnostic::do_not_recommend]
impl<T: 'static> Condition for Option<T> {
    fn holds(&self) -> Option<&'static str> {
        (self.as_ref()? as &dyn Any).downcast_ref::<bool>().map_or(Some("set"), bool::holds)
    }
}

impl Scope<'_, '_> {
    /// So far. It is also where in the list the next problem would go.
    pub fn problem_count(&self) -> usize {
        self.run.outcome.problems.len()
    }

    /// Applies `required_if` if both fields have loaded. A problem goes in at `position`, and gives `None`.
    pub fn require_if<T: Conditional, C: Condition>(
        &mut self,
        index: usize,
        position: usize,
        value: Option<&T>,
        condition: Option<&C>,
    ) -> Option<()> {
        let (true, Some(state)) = (value.is_some_and(T::is_unset), condition.and_then(C::holds)) else {
            return Some(());
        };
        self.report_required(index, position, state);
        None
    }

    #[cold]
    fn report_required(&mut self, index: usize, position: usize, state: &str) {
        let field = &self.fields[index];
        let Some(sibling) = field.options().required_if else { return };
        let name = self.path.field(field);
        let problem = match field {
            Field::Value(variable) => {
                Problem::new(ProblemKind::Missing, "").named(name.name()).described(variable.doc)
            }
            Field::Nested(nested) if nested.is_mixed_in() => {
                let names = nested.group.first_names(&name, MOST_NAMES).join(", ");
                Problem::new(ProblemKind::Missing, format_args!("expected the group of {names}"))
                    .named(&self.title_of(field))
                    .described(nested.doc)
            }
            Field::Nested(nested) => Problem::new(
                ProblemKind::Missing,
                format_args!("expected the variables that start {}", name.name()),
            )
            .named(name.label())
            .described(nested.doc),
        };
        let hint = self.because(&self.title_of(&self.fields[sibling]), state);
        self.run.outcome.problems.insert(position, problem.hinting(hint));
    }

    /// Called first by a type with a validator, whose message must be cleared of all secrets under it.
    pub fn expect_validator(&mut self) {
        self.first_secret = self.run.secrets.get_or_insert_default().all.len();
        self.may_use_shortcut = false;
    }

    /// Records a validator's verdict. `idents` are the Rust names of the current fields.
    pub fn validated(&mut self, verdict: Result<(), Violations>, idents: &[&str]) -> Option<()> {
        let Err(violations) = verdict else { return Some(()) };
        self.report_violations(violations, idents);
        None
    }

    #[cold]
    fn report_violations(&mut self, mut violations: Violations, idents: &[&str]) {
        if violations.0.is_empty() {
            violations.0.push((None, Buffer::copy_of(b"the validator refused it")));
        }
        for (field, message) in &violations.0 {
            let message = Quote::new(message.clone()).without(self.secrets());
            let prefix = Name::join(self.inherited, self.group.prefix);
            let problem = match field {
                Some(field) => {
                    let name = self.variable_for(field, idents);
                    let problem = Problem::new(ProblemKind::Invalid, message).named(&name);
                    match self.find_text(&name, Blank::Empty).filter(|found| found.is_set()) {
                        Some(found) => problem.at(self.run.origin(found.place)),
                        None => problem,
                    }
                }
                None if self.is_mixed_in => {
                    let names = self.group.first_names(self.path, MOST_NAMES).join(", ");
                    Problem::new(ProblemKind::Invalid, format_args!("{names}: {message}"))
                }
                None if prefix.is_empty() => Problem::new(ProblemKind::Invalid, message),
                None => Problem::new(ProblemKind::Invalid, format_args!("{}*: {message}", &*prefix)),
            };
            self.run.fail(problem);
        }
    }

    /// A field's name in a problem. A flattened group has none, so its prefix or its first variable stands for it.
    fn title_of(&self, field: &Field<'_>) -> String {
        let path = self.path.field(field);
        match field {
            Field::Nested(nested) if nested.is_mixed_in() => nested.group.first_names(&path, 1).concat(),
            Field::Nested(nested) if nested.options.flatten => {
                path.join(nested.group.prefix).label().to_owned()
            }
            _ => path.label().to_owned(),
        }
    }

    fn secrets(&self) -> &[Buffer] {
        self.run.secrets.as_ref().map_or(&[], |secrets| &secrets.all[self.first_secret..])
    }

    fn variable_for(&self, given: &str, idents: &[&str]) -> String {
        if let Some(index) = idents.iter().position(|ident| *ident == given) {
            return self.title_of(&self.fields[index]);
        }
        let prefixed = [
            self.inherited,
            self.group.prefix,
            &given.replace('.', self.path.convention.joiner()).to_ascii_uppercase(),
        ]
        .concat();
        let declared = self.group.walk(self.path, &mut |field, group| match group.field(field).name() {
            name if name == given => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        });
        let is_declared = |name: &str| {
            let readings = self.run.lookup.root.resolve_full(name, Case::Exact);
            readings.is_read() || readings.is_override()
        };
        if declared.is_continue() && is_declared(&prefixed) {
            prefixed
        } else {
            let secrets = if is_declared(given) { &[] } else { self.secrets() };
            Quote::of(&given).without(secrets)
        }
    }
}
