//! Names that nothing reads, though they are plainly meant for this program.

use super::Noter;
use super::foreign::is_foreign;
use crate::common::text::is_within;
use crate::load::hints::{NEEDS_ALLOW_FILE, NEEDS_NESTING};
use crate::load::unknown::is_service_link;
use crate::lookup::{Unread, UnreadKind, Wanted};
use crate::schema::{Blank, FILE_SUFFIX, Near, Notation, Path, Reading, Role, Target};
use crate::{Problem, ProblemKind};

impl Noter<'_> {
    pub(super) fn note_names(&mut self, problems: &[Problem]) {
        let lookup = self.lookup;
        let mut unread = Vec::new();
        // A key with a value is a warning already.
        lookup.store.unread(lookup.root, &mut |one| {
            unread.extend(Some(one).filter(|one| one.kind != UnreadKind::Key))
        });
        for unread in
            unread.iter().filter(|unread| !is_foreign(&unread.name) && !is_service_link(lookup, unread))
        {
            let slip = self.slip_in(unread);
            let Some(fix) = self.fix_for(unread, slip.as_ref()) else { continue };
            let is_told = |problem: &Problem| {
                problem.name() == Some(&unread.name)
                    || problem.hints().iter().any(|hint| hint.starts_with(&unread.name))
            };
            if !problems.iter().any(is_told) {
                self.add(
                    if slip.is_some() { &unread.name } else { &unread.shown_name },
                    unread.place,
                    Problem::new(ProblemKind::Unknown, "nothing reads this").hinting(fix),
                );
            }
        }
    }

    fn fix_for(&self, unread: &Unread, slip: Option<&Near>) -> Option<String> {
        let name = unread.name.as_str();
        let resolve = |name| self.lookup.root.resolve(name, unread.kind.notation());
        if unread.kind == UnreadKind::EmptyKey {
            return self.for_empty_key(name);
        }
        let is_unset =
            |own| resolve(own).any_variable(|_, role| role == Role::Name) && !self.is_settled(own, unread);
        if let Some(own) = name.strip_suffix(FILE_SUFFIX).filter(|&own| is_unset(own)) {
            return Some(format!("set {own} itself: {NEEDS_ALLOW_FILE}"));
        }
        if let Some(Near { spelling, slips, .. }) = slip {
            let is_nested = *slips == 0 && name.contains("__") && !spelling.contains("__");
            return Some(format!(
                "did you mean {spelling}?{}{}",
                if is_nested { " Here " } else { "" },
                if is_nested { NEEDS_NESTING } else { "" }
            ));
        }
        if let Some(fix) = self.for_prefix(unread).or_else(|| self.for_source_variable(unread)) {
            return Some(fix);
        }
        let readings = resolve(name);
        let is_map = |reading: &Reading<'_>| matches!(reading.target, Target::Override(variable) if !variable.ty().is_one());
        if readings.iter().any(is_map) {
            return Some(
                "a map of values is one variable of key=value pairs, unless its field has `nested`"
                    .to_owned(),
            );
        }
        if readings.is_override() && self.has_root_prefix(unread) {
            return Some("such a name only overrides a key of a file's table, and there is none".to_owned());
        }
        let (reading, whole) = readings.whole_group().filter(|_| unread.kind != UnreadKind::SecretFile)?;
        Some(format!("it is not a variable of its own; {}", reading.advice(whole)))
    }

    /// The nearest variable that is not set as well. Beside the real name, a similar one is someone else's.
    fn slip_in(&self, unread: &Unread) -> Option<Near> {
        let root = self.lookup.root;
        // Two slips make another word, unless a prefix says whose name it is.
        let is_ours = self.has_root_prefix(unread);
        let near = root.near(&unread.name, unread.kind.notation());
        let least = near.first()?.slips;
        near.into_iter().find(|near| {
            let is_item =
                near.spelling != near.variable && near.spelling.ends_with(|c: char| c.is_ascii_digit());
            near.slips == least
                && (least < 2 || is_ours)
                && !self.is_settled(if is_item { &near.spelling } else { &near.variable }, unread)
        })
    }

    fn has_root_prefix(&self, unread: &Unread) -> bool {
        self.lookup.root.any_prefix(&mut |prefix| !prefix.is_empty() && unread.name.starts_with(prefix))
    }

    /// `APP_CONFG`, where `APP_CONFIG` holds a file or its path.
    fn for_source_variable(&self, unread: &Unread) -> Option<String> {
        let is_meant = |own: &&String| {
            let mut is_near = |name: &str| is_within(name.as_bytes(), own.as_bytes(), 1);
            self.lookup.root.any_full_name(&unread.name, Notation::Variable, &mut is_near)
                && !self.is_settled(own, unread)
        };
        self.env.snapshot.carriers.iter().find(is_meant).map(|own| format!("did you mean {own}?"))
    }

    /// The prefix is there twice, or a `.env` file leaves it out. In the environment, a bare name is anyone's.
    fn for_prefix(&self, unread: &Unread) -> Option<String> {
        let root = self.lookup.root;
        let mut meant = None;
        root.any_prefix(&mut |prefix| {
            let name = match unread.name.strip_prefix(prefix) {
                Some(rest) => rest.to_owned(),
                None if unread.kind == UnreadKind::Dotenv => [prefix, &unread.name].concat(),
                None => return false,
            };
            meant = Some(name).filter(|name| {
                root.resolve(name, Notation::Variable).is_declared() && !self.is_settled(name, unread)
            });
            meant.is_some()
        });
        meant.map(|name| format!("did you mean {name}?"))
    }

    /// `grpc_prot: null` is meant to clear something, and `[metrcs]` to switch something on.
    fn for_empty_key(&self, name: &str) -> Option<String> {
        let root = self.lookup.root;
        if root.resolve(&format!("{name}_"), Notation::KEYS).is_start()
            || root.resolve(name, Notation::KEYS).is_override()
        {
            return None;
        }
        let variable =
            root.near(name, Notation::KEYS).into_iter().find(|near| near.slips < 2).map(|near| near.spelling);
        Some(format!("did you mean {}?", variable.or_else(|| root.near_group(name))?))
    }

    /// Whether the source of `unread`, or a higher one, has its say on the variable `name`.
    fn is_settled(&self, name: &str, unread: &Unread) -> bool {
        // In a `.env` file, a blank line for it shows that the author knows the name.
        let blank = if unread.kind == UnreadKind::Dotenv { Blank::Never } else { Blank::Empty };
        let found =
            self.lookup.find(&Path::new(name, ""), Wanted::text(blank)).filter(|found| found.is_set());
        let winner = self.read.get(name).copied().flatten().filter(|&layer| layer != u32::MAX);
        winner.max(found.map(|found| found.place.layer)) >= Some(unread.place.layer)
    }
}
