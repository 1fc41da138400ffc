//! Loading one variable: find it, follow it to a file, parse it, or fall back.

use std::any::Any;

use super::remarks::Remark;
use super::scope::NeededBy;
use super::secrecy::KeptSecrets;
use super::subject::Subject;
use super::{Scope, State};
use crate::common::error::Fault;
use crate::common::secret::Bytes;
use crate::lookup::{Absence, Found, Setting, Wanted, without_file_framing};
use crate::schema::defaults::{DefaultContent, Evaluated, Rank, evaluate};
use crate::schema::{Base, FieldDefault, Path, Role, Spelling, Variable};
use crate::value::{Doubts, Input, Leaf, Place, Raw};
use crate::{Problem, ProblemKind};

pub(super) enum Loaded {
    /// Nothing is left for the caller to do.
    Done,
    WantsComputedDefault,
}

impl<'r> Scope<'_, 'r> {
    /// Loads the field at `index` into `slot`, which is its `Option<T>`.
    #[inline(never)]
    pub(super) fn load_variable(&mut self, index: usize, slot: &mut dyn Any) -> Loaded {
        let variable = &self.fields[index].variable().under(self.path.convention.allow);
        self.with_sources_of_field(index, |scope| scope.load_at(variable, scope.path, slot))
    }

    /// Loads a variable of the group at `group`.
    #[inline]
    pub(super) fn load_at(
        &mut self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        slot: &mut dyn Any,
    ) -> Loaded {
        let path = Base::Own.path(variable, group);
        self.load_found(variable, group, path.name(), self.run.lookup.find(&path, Wanted::of(variable)), slot)
    }

    /// Picks the spelling that wins, reads its file if it names one, and parses it. If nothing is set, the
    /// default applies. The caller has looked the variable's own name up already.
    #[inline(never)]
    pub(super) fn load_found(
        &mut self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        name: &str,
        under_own_name: Option<Found<'r>>,
        slot: &mut dyn Any,
    ) -> Loaded {
        let mut subject = Subject {
            variable,
            name,
            group,
            secret: variable.is_secret_as(name),
            spelling: Spelling::OWN_NAME,
            place: None,
            file: None,
            first_warning: self.run.outcome.warnings.len(),
        };
        let mut setting = self.run.lookup.setting(variable, group, under_own_name);
        let mut absence = Absence::Empty;
        while let Some(Setting { mut found, spelling, also_set }) = setting.take() {
            subject.spelling = spelling;
            subject.place = Some(found.place);
            subject.file = None;
            absence = found.absence;
            if !found.is_set() {
                break;
            }
            if self.run.only_finds_missing && !matches!(variable.ty().leaf, Leaf::Bool | Leaf::Choice(_)) {
                return Loaded::Done;
            }
            let ready = self
                .refuse_both_and_file(&subject, also_set)
                .and_then(|()| self.fetch(&mut subject, &mut found));
            if let Err(fault) = ready {
                let otherwise = self.read_otherwise(&subject, &Raw::Unset, slot);
                return otherwise.unwrap_or_else(|| self.give_up(&subject, fault));
            }
            if found.is_set() {
                // Entries merge with a table, and lose to any other value.
                let is_merged =
                    |other: Spelling<'_>| other.role == Role::Entry && matches!(found.raw, Raw::Table(_));
                if let Some((other, place)) = also_set.filter(|(other, _)| !is_merged(*other)) {
                    self.remark(&subject, Remark::AlsoSet(other, place));
                }
                return self.parse(&subject, &mut found.raw, State::Set, slot);
            }
            // A file or a translator gave nothing.
            setting = self.run.lookup.runner_up(variable, group, spelling, found.place.layer);
            if setting.is_some() {
                self.remark(&subject, Remark::Empty(found.place));
            }
        }
        if absence == Absence::Cleared && !variable.needs_value() {
            return self.parse(&subject, &mut Raw::Unset, State::Cleared, slot);
        }
        self.fall_back(subject, absence, slot)
    }

    /// `NAME` beside `NAME_FILE` in one source is a conflict. Of any other two names, one just wins.
    fn refuse_both_and_file(
        &self,
        subject: &Subject<'_>,
        also_set: Option<(Spelling<'_>, Place)>,
    ) -> Result<(), Fault> {
        let is_file = |(other, _): &(Spelling<'_>, Place)| {
            other.role == Role::File && other.base == subject.spelling.base
        };
        let Some((file, place)) = also_set.filter(is_file) else { return Ok(()) };
        let name = subject.name_of(subject.spelling);
        let file = subject.name_of(file);
        let message = format!("both {name} and {file} are set in one source; remove one");
        Err(Problem::new(ProblemKind::Conflict, message).at(self.run.origin(place)).into())
    }

    /// Turns what was found into the text to parse, which may turn out to be blank.
    fn fetch(&mut self, subject: &mut Subject<'_>, found: &mut Found<'r>) -> Result<(), Fault> {
        let variable = subject.variable;
        if !subject.spelling.is_own_name() || variable.options.deprecated.is_some() {
            self.remark(subject, Remark::OldName(found.place));
        }
        let completed = self.run.lookup.complete(variable, subject.group, subject.spelling, found);
        subject.secret |= found.secret;
        completed?;
        if subject.spelling.role == Role::File || variable.options.file {
            self.follow_path(subject, found)?;
        }
        if found.is_file_content {
            let raw = std::mem::replace(&mut found.raw, Raw::Unset);
            match without_file_framing(raw, !variable.takes_raw_bytes()) {
                Raw::Text(text) if variable.blank.covers(&text) => {}
                raw => found.raw = raw,
            }
        }
        Ok(())
    }

    fn parse(
        &mut self,
        subject: &Subject<'_>,
        raw: &mut Raw<'_>,
        state: State,
        slot: &mut dyn Any,
    ) -> Loaded {
        let variable = subject.variable;
        if let Some(KeptSecrets { keep, .. }) = self.run.secrets {
            keep(self, subject, raw);
        }
        let folders = matches!(variable.ty().leaf, Leaf::Path).then(|| self.folders(subject, raw));
        let is_needed_later = variable.rules.validate.is_some() || self.run.audience.observer.is_some();
        let may_be_blank = variable.allows_empty() || state == State::Default;
        let doubts = self.run.audience.observer.is_some().then(Doubts::default);
        let is_quoted = matches!(variable.ty().leaf, Leaf::Serde(_))
            && subject.file.is_none()
            && subject.place.is_some_and(|place| self.run.lookup.store.is_typed_text(place));
        let input = match &mut *raw {
            Raw::Text(text) if may_be_blank && variable.reads_as_nothing(text) => {
                Input::new(&Raw::Unset, variable.rules, None)
            }
            Raw::Text(Bytes::Owned(buffer)) if !is_needed_later && folders.is_none() => {
                Input::moving(buffer, variable.rules)
            }
            raw => Input::new(raw, variable.rules, folders.as_ref()),
        };
        match variable.codec.read(input.telling(doubts.as_ref()).quoted_if(is_quoted), slot) {
            Ok(()) => {
                self.observe(subject, raw, state);
                if let Some(doubts) = doubts {
                    self.remark(subject, Remark::Doubts(doubts));
                }
            }
            Err(errors) => {
                if let Some(loaded) =
                    (state == State::Set).then(|| self.read_otherwise(subject, raw, slot)).flatten()
                {
                    return loaded;
                }
                self.explain(subject, raw, errors);
                self.observe(subject, raw, State::Invalid);
            }
        }
        Loaded::Done
    }

    fn fall_back(&mut self, mut subject: Subject<'_>, absence: Absence, slot: &mut dyn Any) -> Loaded {
        let variable = subject.variable;
        let blank_at = subject.place.take();
        let default = match &self.run.instance {
            _ if variable.options.dev_default.is_some() && self.is_development() => {
                variable.options.dev_default
            }
            Some((Rank::OverFields, _)) => FieldDefault::OfType,
            _ => variable.default,
        };
        if matches!(default, FieldDefault::None) && variable.needs_value() || absence == Absence::Cleared {
            self.report_missing(&subject, blank_at.map(|place| (place, absence)));
            self.observe(&subject, &Raw::Unset, State::Missing);
            return Loaded::Done;
        }
        if let Some(place) =
            blank_at.filter(|_| absence == Absence::Empty && (subject.secret || subject.file.is_some()))
        {
            self.remark(&subject, Remark::Empty(place));
        }
        subject.spelling = Spelling::OWN_NAME;
        subject.file = None;
        match default {
            FieldDefault::None => self.parse(&subject, &mut Raw::Unset, State::Unset, slot),
            FieldDefault::Text(text) => self.parse_default(subject, Bytes::Borrowed(text.as_bytes()), slot),
            FieldDefault::Expression(expression, _) => {
                match evaluate(expression, variable, slot, self.run.audience.observer.is_some()) {
                    Evaluated::Text(text) => self.parse_default(subject, Bytes::Owned(text), slot),
                    Evaluated::Value(content) => {
                        self.observe_default(&subject, content);
                        Loaded::Done
                    }
                }
            }
            FieldDefault::Computed
            | FieldDefault::FromFields
            | FieldDefault::OfType
            | FieldDefault::Instance(_) => {
                let content =
                    self.run.instance.take().map_or(DefaultContent::Unknown, |(_, content)| content);
                self.observe_default(&subject, content);
                Loaded::WantsComputedDefault
            }
        }
    }

    fn parse_default(&mut self, mut subject: Subject<'_>, text: Bytes<'_>, slot: &mut dyn Any) -> Loaded {
        let mut found = Found::new(Raw::Text(text), Place::default());
        if subject.variable.options.file {
            if let Err(fault) = self.follow_path(&mut subject, &mut found) {
                return self.give_up(&subject, fault);
            }
            found.raw = without_file_framing(found.raw, !subject.variable.takes_raw_bytes());
        }
        self.parse(&subject, &mut found.raw, State::Default, slot)
    }

    fn observe_default(&mut self, subject: &Subject<'_>, content: DefaultContent) {
        let raw =
            if let DefaultContent::Text(text) = content { Raw::Text(Bytes::Owned(text)) } else { Raw::Unset };
        self.observe(subject, &raw, State::Default);
    }

    #[cold]
    fn report_missing(&mut self, subject: &Subject<'_>, blank_at: Option<(Place, Absence)>) {
        let variable = subject.variable;
        let mut problem = match variable.ty().leaf {
            Leaf::Text if variable.ty().is_one() && variable.rules.one_of.is_empty() => {
                Problem::new(ProblemKind::Missing, "")
            }
            _ => Problem::new(ProblemKind::Missing, format_args!("expected {}", variable.expected())),
        };
        match (&subject.file, blank_at) {
            (Some(file), _) => problem.add_hint(&format_args!("the file {} is empty", self.file_name(file))),
            (None, Some((place, absence))) => {
                let (state, advice) = match absence {
                    Absence::Empty => ("is empty", ""),
                    Absence::Null | Absence::Cleared => {
                        ("is null", "; put the word in quotes if it is the value")
                    }
                    Absence::Omitted => ("has no value", "; put a value that starts with & or # in quotes"),
                };
                let origin = self.run.origin(place);
                problem.add_hint(&format_args!("it {state} ({origin}), which counts as not set{advice}"));
            }
            (None, None) => {}
        }
        for fallback in variable.options.fallbacks {
            problem.add_hint(&format_args!("{fallback} would do too"));
        }
        match self.needed_by {
            Some(NeededBy::IsSet(name)) => problem.add_hint(&format_args!("needed because {name} is set")),
            Some(NeededBy::Tag { inherited, tag, variant }) => {
                problem.add_hint(&self.because(&[inherited, tag].concat(), variant))
            }
            None => {}
        }
        if variable.options.dev_default.is_some() && self.run.policy.dev_defaults {
            problem.add_hint(&format_args!("it has a default when {} is dev", self.mode_var));
        }
        self.run.fail(problem.named(subject.name).described(variable.doc));
    }

    /// "needed because KIND is s3", or without the value if that is hidden.
    pub(super) fn because(&self, name: &str, value: &str) -> String {
        if self.hides_values() {
            format!("needed because of {name}")
        } else {
            format!("needed because {name} is {value}")
        }
    }

    #[inline]
    fn observe(&mut self, subject: &Subject<'_>, raw: &Raw<'_>, state: State) {
        self.remark(subject, Remark::Resolved(raw, state));
    }

    #[cold]
    fn give_up(&mut self, subject: &Subject<'_>, Fault { mut problem, detail }: Fault) -> Loaded {
        if let Some(detail) =
            detail.and_then(|detail| self.gate(subject, &Raw::Unset, State::Invalid).words(&detail))
        {
            problem.add_hint(&detail);
        }
        if problem.name().is_none() {
            problem = problem.named(subject.name);
        }
        if problem.origin().is_none() {
            problem = problem.at(self.run.origin_or_default(subject.place));
        }
        self.hint_at_spelling(subject, &mut problem);
        self.run.fail(problem.described(subject.variable.doc));
        self.observe(subject, &Raw::Unset, State::Invalid);
        Loaded::Done
    }
}
