//! `.env.example`, in the subset that Docker's and systemd's env files share.

use std::collections::HashSet;

use super::catalog::{Condition, DefaultParts, DefaultValue, Entry, Section, entries};
use super::wrap::{sentence, wrap};
use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::common::text::{Escaped, is_hidden};
use crate::layer::format::dotenv::{is_key, write_value};
use crate::schema::{INDEX, KEY};

/// What to do with one variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plan {
    Write,
    /// Write it, but commented out even if it is required.
    Comment,
    Omit,
}

pub(super) fn render(sections: &[Section], plan: &dyn Fn(&Entry) -> Plan) -> String {
    let mut blocks = Vec::new();
    let mut assigned = HashSet::new();
    for section in sections {
        let entries = section.entries.iter().filter(|entry| plan(entry) != Plan::Omit).collect_vec();
        if !entries.is_empty() {
            blocks.push(comment("## ", &[&section.title, &section.doc]));
        }
        for entry in entries {
            let is_live =
                plan(entry) == Plan::Write && is_needed(entry, sections) && assigned.insert(&entry.name);
            blocks.push(block(entry, is_live));
        }
    }
    blocks.join("\n")
}

/// A name to start from: the first index, and a made-up key.
pub(super) fn sample_name(pattern: &str) -> String {
    pattern.replace(INDEX, "0").replace(KEY, "EXAMPLE")
}

/// Whether the variable must be filled in when nothing else is.
pub(super) fn is_needed(entry: &Entry, sections: &[Section]) -> bool {
    let default_of =
        |name: &str| entries(sections).find(|entry| entry.name == name).map(|entry| &entry.default);
    let holds = |condition: &Condition| match (condition, &condition.subject().and_then(default_of)) {
        (Condition::Each { is_required, .. }, _) => *is_required,
        (Condition::NotOff { .. }, _) => true,
        (Condition::Variant { value, .. }, Some(DefaultValue::Text(default))) => default == value,
        (Condition::Sibling { is_bool, .. }, Some(DefaultValue::Text(default))) => {
            !is_bool || crate::value::grammar::word::boolean(default.as_bytes()) == Ok(true)
        }
        _ => false,
    };
    entry.required && entry.conditions.iter().all(holds)
}

impl Condition {
    /// The variable whose value decides it.
    pub(super) fn subject(&self) -> Option<&str> {
        match self {
            Self::Variant { tag: name, .. } | Self::Sibling { name, .. } => Some(name),
            Self::Group { .. } | Self::NotOff { .. } | Self::Each { .. } => None,
        }
    }
}

/// The paragraphs that describe a variable. `shows_default` if the line that sets it has that.
pub(super) fn facts(entry: &Entry, shows_default: bool) -> Vec<String> {
    let mut facts = vec![entry.doc.clone(), entry.expected_sentence.clone()];
    if !shows_default {
        facts[1] += &format!(" {}", sentence(&Escaped(&entry.requirement()).to_string()));
    } else if entry.conditions.iter().any(|condition| matches!(condition, Condition::Variant { .. })) {
        facts.push(sentence(&entry.requirement()));
    }
    if entry.allow_empty {
        facts.push("An empty value counts as set.".to_owned());
    }
    facts.extend(entry.notes().into_iter().map(|(label, text)| format!("{label}: {}", Escaped(&text))));
    facts
}

fn block(entry: &Entry, is_live: bool) -> String {
    // Behind a `#`, a value can have only one line.
    let default = entry.default.text().filter(|text| !text.contains(is_hidden) && !text.is_empty());
    let assignments = match (&entry.default_parts, default) {
        (DefaultParts::Pairs(pairs), Some(whole)) if entry.has_entries => {
            let prefix = sample_name(entry.name.strip_suffix(KEY).unwrap_or_default());
            match pairs.iter().all(|(key, value)| is_key(key) && !value.is_empty()) {
                true => pairs.iter().map(|(key, value)| (prefix.clone() + key, Some(value))).collect_vec(),
                false => vec![(prefix.trim_end_matches(entry.joiner).to_owned(), Some(whole))],
            }
        }
        _ if entry.is_numbered => vec![(sample_name(&entry.name.replace(KEY, "1")), None)],
        _ => vec![(sample_name(&entry.name), default)],
    };
    let mut lines = String::new();
    let mut has_quotes = false;
    for (name, text) in assignments {
        let mut value = Buffer::default();
        has_quotes |= text.is_some_and(|text| write_value(&mut value, text));
        lines += &format!("{}{}={}\n", if is_live { "" } else { "# " }, Escaped(&name), value.as_str());
    }
    let mut facts = facts(entry, default.is_some());
    if has_quotes {
        facts.insert(2, "With `docker run --env-file`, leave out the quotes.".to_owned());
    }
    comment("# ", &facts.iter().collect_vec()) + &lines
}

fn comment(lead: &str, paragraphs: &[&String]) -> String {
    let mut comment = String::new();
    paragraphs.iter().for_each(|paragraph| wrap(&mut comment, lead, paragraph));
    // Older versions of systemd join the next line to a comment that ends in a backslash.
    comment.replace("\\\n", "\\ \n")
}
