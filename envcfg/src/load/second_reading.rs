//! Reading a variable in another way, where the usual one fails.
//!
//! Each way is how 0.1.0 read it. It is tried silently, and used only if it loads.

use std::any::Any;

use super::Scope;
use super::subject::Subject;
use super::variable::Loaded;
use crate::schema::{Base, FILE_SUFFIX, IniComments, Options, Path, Variable};
use crate::value::{Leaf, Raw};
use crate::{Problem, ProblemKind};

impl Scope<'_, '_> {
    /// Tries each other way in turn, and gives `None` if none loads. `raw` is what did not parse, if it got
    /// that far.
    #[cold]
    pub(super) fn read_otherwise(
        &mut self,
        subject: &Subject<'_>,
        raw: &Raw<'_>,
        slot: &mut dyn Any,
    ) -> Option<Loaded> {
        if self.run.only_finds_missing {
            return None;
        }
        self.without_comments(subject, raw, slot)
            .or_else(|| self.without_lower_tables(subject, raw, slot))
            .or_else(|| self.without_file_name(subject, slot))
            .or_else(|| self.without_rust_name(subject, slot))
    }

    /// In an INI file, `5432;default` is not a number unless a comment starts at the `;`.
    fn without_comments(
        &mut self,
        subject: &Subject<'_>,
        raw: &Raw<'_>,
        slot: &mut dyn Any,
    ) -> Option<Loaded> {
        let may_have_comment = |place| self.run.lookup.store.may_have_comment(place);
        let is_doubtful = subject.place.is_some_and(may_have_comment) || raw.any_item(&may_have_comment);
        if !is_doubtful || subject.group.ini_comments == IniComments::Anywhere {
            return None;
        }
        // `80;443` may be meant as two items, and `#x9` as the value.
        let is_plainly_one = subject.variable.ty().is_one()
            && !subject.secret
            && raw.text().is_some_and(|text| !matches!(text, [b'#' | b';', ..]));
        let note = (!is_plainly_one).then(|| {
            ignored("it does not load as typed, so what follows the ; or # is taken for a comment")
                .hinting("put a comment on a line of its own, and commas between items")
        });
        let group = subject.group.reborrow().with_comments(IniComments::Anywhere);
        self.read_instead(subject, subject.variable, &group, note, slot)
    }

    /// `{type: http, url: u}` over `{type: file, path: p}` does not merge into either variant.
    fn without_lower_tables(
        &mut self,
        subject: &Subject<'_>,
        raw: &Raw<'_>,
        slot: &mut dyn Any,
    ) -> Option<Loaded> {
        let variable = subject.variable;
        let group = subject.group;
        let highest = subject.place?.layer;
        let lower = group.reborrow().within(group.layers.below(highest));
        let is_table = variable.takes_table() && raw.text().is_none();
        if !is_table || !self.run.lookup.is_set(variable, &lower) {
            return None;
        }
        let is_other_variant =
            matches!(variable.ty().leaf, Leaf::Json | Leaf::Serde(_)) && self.would_load(variable, &lower);
        // A variable such as `POOL_SIZE` is a patch, and never stands for the whole.
        if variable.has_entries && !(is_other_variant && subject.spelling.is_own_name()) {
            return None;
        }
        let note = (!is_other_variant).then(|| {
            ignored("it does not load merged with the lower sources, so they are left out")
                .hinting("mend or remove the table there")
        });
        let alone = group.reborrow().within(group.layers.from(highest));
        self.read_instead(subject, variable, &alone, note, slot)
    }

    /// `COOKIE_FILE` may be a cookie jar that another program reads.
    fn without_file_name(&mut self, subject: &Subject<'_>, slot: &mut dyn Any) -> Option<Loaded> {
        if !(subject.variable.has_file_name(subject.name)
            && subject.variable.is_secret_by_a_later_word(subject.name))
        {
            return None;
        }
        let options = &Options { allow_file: Some(false), ..*subject.variable.options };
        let variable = &Variable { options, has_own_file_name: false, ..*subject.variable };
        let message =
            format!("{}{FILE_SUFFIX} cannot give its value, and is taken for another setting", subject.name);
        let note = ignored(&message)
            .hinting("if it is meant for this one, check the file, and set only one of the two");
        self.read_instead(subject, variable, subject.group, Some(note), slot)
    }

    /// A file's key `url` may be meant for something else than the field `url` that reads `DATABASE_URL`.
    fn without_rust_name(&mut self, subject: &Subject<'_>, slot: &mut dyn Any) -> Option<Loaded> {
        let options = &Options { key: None, ..*subject.variable.options };
        let variable = &Variable { options, ..*subject.variable };
        if !matches!(subject.spelling.base, Base::RustName(_))
            || !self.run.lookup.is_set(variable, subject.group)
        {
            return None;
        }
        let note = ignored("this key has the field's Rust name, but not a valid value, so it is passed over");
        self.read_instead(subject, variable, subject.group, Some(note.hinting("mend or remove it")), slot)
    }

    fn would_load(&self, variable: &Variable<'_>, group: &Path<'_>) -> bool {
        self.load_silently(|scope| _ = scope.load_at(variable, group, &mut ())).is_empty()
    }

    /// Reads `variable` at `group` in place of the subject, if that loads.
    fn read_instead(
        &mut self,
        failed: &Subject<'_>,
        variable: &Variable<'_>,
        group: &Path<'_>,
        note: Option<Problem>,
        slot: &mut dyn Any,
    ) -> Option<Loaded> {
        if !self.would_load(variable, group) {
            return None;
        }
        self.run.outcome.warnings.truncate(failed.first_warning);
        if let Some(note) = note {
            self.run.note(note.named(failed.name).at(self.run.origin_or_default(failed.place)));
        }
        Some(self.load_at(variable, group, slot))
    }
}

fn ignored(message: &str) -> Problem {
    Problem::new(ProblemKind::Ignored, message)
}
