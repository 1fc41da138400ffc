//! What a name can mean to a schema.

use std::ops::Range;
use std::rc::Rc;

use super::{INDEX, KEY, Role, Spelling};
use crate::redact::is_sensitive;
use crate::schema::{Arity, Convention, Group, Path, Variable};
use crate::{Problem, ProblemKind};

/// One way to read a name, such as `APP_TENANTS_acme_URL`.
pub(crate) struct Reading<'s> {
    /// As it was typed, with the root prefix put in if its source left that out.
    pub(crate) name: Rc<str>,
    /// How long the root prefix is.
    pub(crate) root_len: usize,
    pub(crate) ignores_case: bool,
    pub(crate) convention: Convention,
    /// The field, or one around it, has `needs_restart`.
    pub(crate) needs_restart: bool,
    /// As the schema spells it: `APP_TENANTS_<KEY>_URL`.
    pub(crate) pattern: String,
    /// The same as the keys of a structured file would flatten.
    pub(super) keys_pattern: String,
    /// What stands for each placeholder, outermost first.
    pub(crate) members: Vec<Member<'s>>,
    pub(crate) target: Target<'s>,
}

pub(crate) enum Target<'s> {
    Variable(Variable<'s>, Spelling<'s>),
    /// `LABELS_TEAM`, for a map of values or a `json` field. It is read only if a lower table has that key.
    Override(Variable<'s>),
    /// A group, or a list or map of groups, as a whole. Its value would be JSON.
    Group(WholeGroup<'s>),
    /// The variable that holds the mode.
    Mode,
    /// A name that ends with `_`, and is how some field's name starts.
    Start,
    /// A name under a list of groups that is no item's, such as `PEERS_URL`. It is no other map's key either.
    Stray {
        prefix_len: usize,
    },
}

pub(crate) struct WholeGroup<'s> {
    pub(super) group: &'s Group<'s>,
    pub(crate) arity: Arity,
    /// The prefix that its variables inherit, or those of its first member.
    pub(super) inherited: String,
}

/// An index or a key within a name.
pub(crate) struct Member<'s> {
    pub(crate) span: Range<usize>,
    pub(crate) is_key: bool,
    /// The Rust name of the group that it leads to. It is empty for a value.
    pub(crate) group: &'s str,
}

impl<'s> Reading<'s> {
    pub(crate) fn variable(&self) -> Option<(&Variable<'s>, Role)> {
        if let Target::Variable(variable, spelling) = &self.target {
            Some((variable, spelling.role))
        } else {
            None
        }
    }

    /// The index or key that starts at `start` of the name.
    pub(crate) fn member_at(&self, start: usize) -> Option<&Member<'s>> {
        self.members.iter().find(|member| member.span.start == start)
    }

    /// The keys that lead to it in a structured file: `APP_TENANTS`, `acme` and `URL`.
    pub(crate) fn keys(&self) -> Vec<String> {
        let mut keys = Vec::new();
        let mut rest = self.keys_pattern.as_str();
        let fixed =
            |part: &str| Some(part.trim_matches('_').to_ascii_uppercase()).filter(|part| !part.is_empty());
        for member in &self.members {
            let (before, after) =
                rest.split_once(if member.is_key { KEY } else { INDEX }).unwrap_or((rest, ""));
            keys.extend(fixed(before));
            keys.push(self.convention.key_from_name(&self.name[member.span.clone()]));
            rest = after;
        }
        keys.extend(fixed(rest));
        keys
    }

    /// What to set in place of a whole group.
    pub(crate) fn advice(&self, whole: &WholeGroup<'_>) -> String {
        let samples = whole.group.first_names(&Path::new(&whole.inherited, "").under(self.convention), 3);
        match samples.is_empty() {
            true => format!("set the variables that start with {}_", self.name),
            false => format!("set its variables one by one, such as {}", samples.join(", ")),
        }
    }

    /// Why the value of a whole group cannot be used.
    pub(crate) fn refusal(&self, whole: &WholeGroup<'_>, reason: &str) -> Problem {
        let message = format!("{} stands for a group of variables, and its value {reason}", self.name);
        Problem::new(ProblemKind::Invalid, message).hinting(self.advice(whole))
    }
}

impl WholeGroup<'_> {
    pub(crate) const NEEDS_JSON: &'static str = "is read as JSON only with envcfg's `json` feature";
}

/// The readings of one name that a load would use. Most names have one, or none.
pub(crate) struct Readings<'s>(pub(super) Vec<Reading<'s>>);

impl<'s> Readings<'s> {
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Reading<'s>> {
        self.0.iter()
    }

    /// Whether `holds` for any variable that goes by the name.
    pub(crate) fn any_variable(&self, holds: impl Fn(&Variable<'s>, Role) -> bool) -> bool {
        self.iter().filter_map(Reading::variable).any(|(variable, role)| holds(variable, role))
    }

    /// Whether a load reads the name, whatever the other sources hold.
    pub(crate) fn is_read(&self) -> bool {
        self.iter().any(|reading| matches!(reading.target, Target::Variable(..) | Target::Mode))
    }

    /// Whether a variable has the name, as with `KAFKA`, and not just an entry of one, as with `KAFKA_ACKS`.
    pub(crate) fn is_declared(&self) -> bool {
        self.any_variable(|_, role| role != Role::Entry)
    }

    pub(crate) fn is_override(&self) -> bool {
        self.iter().any(|reading| matches!(reading.target, Target::Override(_)))
    }

    /// Whether a declared name starts so, as `LOG_LEVEL` starts with `LOG_`.
    pub(crate) fn is_start(&self) -> bool {
        self.iter().any(|reading| matches!(reading.target, Target::Start))
    }

    /// The group that the name stands for, unless a variable has that name too.
    pub(crate) fn whole_group(&self) -> Option<(&Reading<'s>, &WholeGroup<'s>)> {
        let mut groups = self.iter().filter_map(|reading| match &reading.target {
            Target::Group(whole) => Some((reading, whole)),
            _ => None,
        });
        groups.next().filter(|_| !self.is_declared())
    }

    /// Whether a field that reads the name takes it for secret, or `None` if none reads it.
    pub(crate) fn is_secret_to_fields(&self) -> Option<bool> {
        let verdicts = self.iter().filter_map(|reading| match &reading.target {
            Target::Variable(variable, _) | Target::Override(variable) => {
                Some(variable.is_hidden_as(&reading.name))
            }
            _ => None,
        });
        verdicts.max()
    }

    /// The same, or else by the words of `name`.
    pub(crate) fn is_secret(&self, name: &str) -> bool {
        self.is_secret_to_fields().unwrap_or_else(|| is_sensitive(name))
    }
}
