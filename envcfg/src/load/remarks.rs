//! What a load has to say of a variable besides its problems: warnings, notes, and word to an observer.

use super::subject::Subject;
use super::{Observer, Resolution, Scope, State, Warnings};
use crate::common::secret::shown_name;
use crate::common::text::respell_keys;
use crate::lookup::Lookup;
use crate::schema::{Base, Options, Role, Spelling, Variable};
use crate::value::{Doubt, Doubts, Place, Raw};
use crate::{Problem, ProblemKind};

pub(super) enum Remark<'a> {
    /// The same source sets another of its names, which lost.
    AlsoSet(Spelling<'a>, Place),
    Empty(Place),
    /// It was found under another name than its own, or is deprecated.
    OldName(Place),
    /// Those of its parser.
    Doubts(Doubts),
    /// Its path starts with a `~` that nothing can stand for.
    NoHome,
    Resolved(&'a Raw<'a>, State),
}

/// Those who hear a load's remarks.
pub(crate) struct Audience<'r> {
    pub(super) warnings: Warnings,
    pub(super) observer: Option<&'r mut dyn Observer>,
    /// A pointer, so that a program whose loads have no audience links none of this file.
    tell: Option<fn(&mut Scope<'_, '_>, &Subject<'_>, Remark<'_>)>,
}

impl<'r> Audience<'r> {
    pub(crate) const NONE: Self = Self { warnings: Warnings::Skip, observer: None, tell: None };

    pub(crate) fn new(warnings: Warnings, observer: Option<&'r mut dyn Observer>) -> Self {
        match (warnings, observer) {
            (Warnings::Skip, None) => Self::NONE,
            (warnings, observer) => Self { warnings, observer, tell: Some(tell) },
        }
    }
}

impl Scope<'_, '_> {
    #[inline]
    pub(super) fn remark(&mut self, subject: &Subject<'_>, remark: Remark<'_>) {
        if let Some(tell) = self.run.audience.tell {
            tell(self, subject, remark);
        }
    }
}

fn tell(scope: &mut Scope<'_, '_>, subject: &Subject<'_>, remark: Remark<'_>) {
    let run = &mut *scope.run;
    let ignored = |message: &str| Problem::new(ProblemKind::Ignored, message).named(subject.name);
    match remark {
        Remark::AlsoSet(other, place) => {
            let won = subject.name_of(subject.spelling);
            let lost = subject.name_of(other);
            let message = format!("{lost} is ignored because {won} is set too; remove it");
            let remark = ignored(&message).at(run.origin(place));
            match other.base {
                Base::Alias(name) if subject.variable.options.synonyms().contains(&name) => run.note(remark),
                _ => run.warn(remark),
            }
        }
        Remark::Empty(place) => {
            let remark = ignored("it is empty, which counts as not set").at(run.origin(place));
            // A warning would stop a strict program for which the name was no secret when it was written.
            if subject.variable.is_secret_by_a_later_word(subject.name) {
                run.note(remark)
            } else {
                run.warn(remark)
            }
        }
        Remark::OldName(place) => {
            match old_name(subject, run.lookup, place).map(|remark| remark.at(run.origin(place))) {
                // 0.1.1 passed over `OLD_MAX`, even under `strict`.
                Some(note) if subject.spelling.role == Role::Entry && subject.spelling.base != Base::Own => {
                    run.note(note)
                }
                Some(warning) => run.warn(warning),
                None => {}
            }
            if hides_own_name(run.lookup, subject) {
                let message =
                    "this key has the field's Rust name, so it overrides the variable of a lower source";
                run.note(
                    ignored(message)
                        .at(run.origin(place))
                        .hinting("if it is meant for something else, rename it"),
                );
            }
        }
        Remark::Doubts(doubts) => {
            for doubt in doubts.into_vec() {
                run.note(match doubt {
                    Doubt::UnreadKey { key, place } => {
                        let message =
                            format!("its type has no field {}, so that is not read", shown_name(&key));
                        let note = Problem::new(ProblemKind::Unknown, message).named(subject.name);
                        note.at(run.origin_or_default(place.or(subject.place))).hinting("check the spelling")
                    }
                    Doubt::UnseenKey { key, place } => {
                        let message = format!(
                            "its type hides its keys, and {} seems not to be one of them",
                            shown_name(&key)
                        );
                        let note = Problem::new(ProblemKind::Unknown, message)
                            .named(subject.name)
                            .at(run.origin(place));
                        note.hinting(
                            "check the spelling; with `nested` in place of `serde`, every name is known",
                        )
                    }
                    Doubt::Stated { message, fix } => {
                        ignored(message).at(run.origin_or_default(subject.place)).hinting(fix)
                    }
                });
            }
        }
        Remark::NoHome => {
            let note = ignored("there is no home folder, so ~ is taken as a folder's name");
            run.note(
                note.at(run.origin_or_default(subject.place)).hinting("set HOME, or write the whole path"),
            );
        }
        Remark::Resolved(raw, state) => tell_observer(scope, subject, raw, state),
    }
}

/// Whether it was found under its Rust name, and is set under another too.
fn hides_own_name(lookup: Lookup<'_>, subject: &Subject<'_>) -> bool {
    let options = &Options { key: None, ..*subject.variable.options };
    let lower = subject.group.layers.below(subject.place.map_or(0, |place| place.layer));
    matches!(subject.spelling.base, Base::RustName(_))
        && lookup.is_set(&Variable { options, ..*subject.variable }, &subject.group.reborrow().within(lower))
}

/// The warning for an alias or a deprecated variable, which is set at `place`.
fn old_name(subject: &Subject<'_>, lookup: Lookup<'_>, place: Place) -> Option<Problem> {
    let used = lookup.store.fallback_name(place).unwrap_or_else(|| subject.name_of(subject.spelling));
    let advice = subject.variable.options.deprecated;
    let old_names = subject.variable.options.old_names();
    let is_old = matches!(subject.spelling.base, Base::Alias(alias) if old_names.contains(&alias));
    let message = match (is_old, lookup.store.typed_keys(place)) {
        (true, Some(keys)) if subject.spelling.role == Role::Name => {
            let new_keys = respell_keys(
                &keys,
                &Base::Own.path(subject.variable, subject.group).keys(),
                subject.group.root,
            );
            format!("{} is an old name; rename it to {new_keys}", keys.join("."))
        }
        (true, _) => format!("{used} is an old name; rename it to {}", subject.name),
        (false, _) => advice.map(|_| "this variable is deprecated".to_owned())?,
    };
    let mut warning = Problem::new(ProblemKind::Deprecated, message).named(&used);
    if let Some(advice) = advice.filter(|advice| !advice.is_empty()) {
        warning.add_hint(&advice);
    }
    Some(warning)
}

fn tell_observer(scope: &mut Scope<'_, '_>, subject: &Subject<'_>, raw: &Raw<'_>, state: State) {
    let Some(observer) = scope.run.audience.observer.take() else { return };
    let has_origin = !matches!(state, State::Unset | State::Missing);
    observer.resolved(&Resolution {
        name: subject.name,
        variable: subject.variable,
        state,
        raw,
        file: subject.file.as_deref(),
        place: subject.place,
        origin: has_origin.then(|| scope.run.origin_or_default(subject.place)),
        secret: scope.is_secret(subject, raw),
        gate: scope.gate(subject, raw, state),
        group: subject.group,
    });
    scope.run.audience.observer = Some(observer);
}
