//! The schema flattened to a list of variables with full names, which every renderer reads.

use super::wrap::sentence;
use crate::common::list::CollectVec;
use crate::common::secret::{Buffer, Gate, has_password};
use crate::redact;
use crate::schema::defaults::{DefaultContent, Defaults};
use crate::schema::{
    Arity, Base, Case, Convention, FILE_SUFFIX, Field, Group, INDEX, KEY, MODE_VAR, Nested, Path, Spelling,
    Variable,
};
use crate::value::codec::Codec;
use crate::value::collections::{pairs, split};
use crate::value::{Form, Input, Leaf, Rules, Type};

/// The variables of one struct or variant.
#[derive(Clone)]
pub(super) struct Section {
    pub(super) title: String,
    pub(super) doc: String,
    pub(super) entries: Vec<Entry>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) name: String,
    /// The keys that lead to it in a structured file.
    pub(super) path: Vec<String>,
    /// The prefix that those leave out.
    pub(super) root: String,
    pub(super) doc: String,
    pub(super) ty: Type,
    /// The type and its rules in plain words.
    pub(super) expected: String,
    /// The same as a sentence.
    pub(super) expected_sentence: String,
    pub(super) default: DefaultValue,
    pub(super) default_parts: DefaultParts,
    pub(super) dev_default: DefaultValue,
    /// Whether it needs a value once all its `conditions` hold.
    pub(super) required: bool,
    pub(super) conditions: Vec<Condition>,
    pub(super) secret: bool,
    /// The verdict on its defaults, for a comparison of two releases.
    pub(super) gate: Gate,
    /// The value is the path of a file to read.
    pub(super) file: bool,
    /// `NAME_FILE` works.
    pub(super) has_file_name: bool,
    pub(super) allows_file: bool,
    /// The variables under its name are parts of it, unless another field reads them.
    pub(super) has_entries: bool,
    /// Its key is a number that follows the name directly.
    pub(super) is_numbered: bool,
    /// Its name has a map's key, which is read in lower case.
    pub(super) lowercases_keys: bool,
    pub(super) needs_restart: bool,
    pub(super) trims: bool,
    pub(super) schemes: Vec<String>,
    pub(super) has_validator: bool,
    pub(super) ignores_case: bool,
    /// The outermost type around it that has `deny_unknown`, by its prefix.
    pub(super) denies_unknown_under: Option<String>,
    pub(super) mode_var: String,
    /// The types around it that have a validator.
    pub(super) validators: Vec<String>,
    /// Empty text would be a value, and not mean unset.
    pub(super) allow_empty: bool,
    /// The text is not the usual spelling of the type: it is a path, or encoded, or in another radix.
    pub(super) is_respelled: bool,
    pub(super) separator: Option<String>,
    pub(super) unit: Option<String>,
    pub(super) radix: Option<u32>,
    pub(super) encoding: Option<&'static str>,
    pub(super) format: Option<String>,
    pub(super) min: Option<String>,
    pub(super) max: Option<String>,
    pub(super) min_len: Option<usize>,
    pub(super) max_len: Option<usize>,
    pub(super) choices: Vec<String>,
    /// The other names that warn.
    pub(super) aliases: Vec<String>,
    /// Those that do not.
    pub(super) fallbacks: Vec<String>,
    /// Every name of its own that sets it, with placeholders.
    pub(super) spellings: Vec<String>,
    /// What joins the parts of those.
    pub(super) joiner: &'static str,
    pub(super) deprecated: Option<String>,
    pub(super) example: Option<String>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum DefaultValue {
    None,
    Text(String),
    /// It is, or holds, a secret.
    Hidden,
    Computed,
}

/// The text of a default, split as a template would write it.
#[derive(Clone)]
pub(super) enum DefaultParts {
    One,
    Items(Vec<String>),
    Pairs(Vec<(String, String)>),
}

impl DefaultParts {
    fn of(variable: &Variable<'_>, default: Option<&DefaultContent>) -> Self {
        let Some(text) = default.and_then(DefaultContent::text).filter(|_| !variable.options.file) else {
            return Self::One;
        };
        let input = &Input::of_text(text.as_bytes(), variable.rules);
        let owned = |part: &Buffer| part.as_str().to_owned();
        let parts = match variable.ty().form {
            Form::One => return Self::One,
            Form::List { .. } => split(input).map(|items| Self::Items(items.iter().map(owned).collect_vec())),
            Form::Map { .. } => pairs(input).map(|pairs| {
                Self::Pairs(pairs.iter().map(|(key, value)| (owned(key), owned(value))).collect_vec())
            }),
        };
        // A line break may be text, and a loader would translate a part that starts with `!`.
        parts.ok().filter(|_| !text.contains(['\n', '!'])).unwrap_or(Self::One)
    }
}

/// When a variable is read at all, or needed.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Condition {
    /// Any variable of the optional group under `prefix` is set. A flattened one shares that, so it lists its `names`.
    Group {
        prefix: String,
        names: Vec<String>,
    },
    /// The switch of a group with `enabled_by` is not off.
    NotOff {
        switch: String,
    },
    /// Once for each index or key.
    Each {
        member: String,
        is_required: bool,
        /// How many there must be, once there are any.
        min_len: usize,
        max_len: Option<usize>,
    },
    Variant {
        tag: String,
        value: String,
    },
    Sibling {
        name: String,
        is_bool: bool,
    },
}

impl std::fmt::Display for Condition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Group { prefix, .. } if prefix.is_empty() => f.write_str("if any of its group is set"),
            Self::Group { prefix, .. } => write!(f, "if any {prefix}* is set"),
            Self::NotOff { switch } => write!(f, "if {switch} is not false"),
            Self::Each { member, is_required: false, .. } => write!(f, "for each {member}"),
            Self::Each { member, is_required: true, .. } => write!(f, "for each {member} (at least one)"),
            Self::Variant { tag, value } => write!(f, "if {tag} is {value}"),
            Self::Sibling { name, is_bool } => {
                write!(f, "if {name} is {}", if *is_bool { "true" } else { "set" })
            }
        }
    }
}

impl Condition {
    /// For people. `Display` gives the words of the schema's JSON, which users store.
    fn words(&self) -> String {
        match self {
            Self::Group { names, .. } if !names.is_empty() => {
                format!("if any of {} is set", names.join(", "))
            }
            _ => self.to_string(),
        }
    }
}

impl Entry {
    /// As 0.1.1 described it, so that the documents which users keep are still in sync.
    pub(super) fn into_earlier_form(mut self) -> Self {
        self.default_parts = DefaultParts::One;
        self.expected_sentence = sentence(&self.expected);
        for condition in &mut self.conditions {
            if let Condition::Group { names, .. } = condition {
                names.clear();
            }
        }
        self
    }

    /// "required", "optional" or "default: 8080", and on what condition.
    pub(super) fn requirement(&self) -> String {
        // The innermost condition implies the others, except that a variant is picked by a value.
        let last = self.conditions.len().saturating_sub(1);
        let telling = self.conditions.iter().enumerate().filter(|(at, condition)| {
            *at == last && self.required
                || matches!(condition, Condition::Variant { .. } | Condition::NotOff { .. })
        });
        let when = telling.map(|(_, condition)| condition.words()).collect_vec().join(" and ");
        let need = match &self.default {
            DefaultValue::None if self.required => return format!("required {when}").trim_end().to_owned(),
            DefaultValue::None => "optional".to_owned(),
            default => format!("default: {}", default.words()),
        };
        if when.is_empty() { need } else { format!("{need}; read {when}") }
    }

    /// Whether `is_meant` holds for any of its names.
    pub(super) fn goes_by(&self, is_meant: &dyn Fn(&String) -> bool) -> bool {
        self.spellings.iter().chain(&self.fallbacks).any(is_meant)
    }

    /// What else an operator should know, as labels and texts.
    pub(super) fn notes(&self) -> Vec<(&'static str, String)> {
        let some = |is_there: bool, text: &dyn Fn() -> String| is_there.then(text);
        let notes = [
            (
                "In development",
                some(self.dev_default != DefaultValue::None, &|| self.dev_default.words().to_owned()),
            ),
            (
                if self.secret { "Secret" } else { "File" },
                some(self.has_file_name && (self.secret || self.allows_file) && !self.file, &|| {
                    format!("may be in a file named by {}{FILE_SUFFIX}", self.name)
                }),
            ),
            (
                "Keys",
                some(self.lowercases_keys, &|| {
                    "those in a variable's name are read in lower case".to_owned()
                }),
            ),
            ("Reload", some(self.needs_restart, &|| "a change waits for a restart".to_owned())),
            ("Example", self.example.clone()),
            ("Also read from", some(!self.fallbacks.is_empty(), &|| self.fallbacks.join(", "))),
            ("Old names", some(!self.aliases.is_empty(), &|| self.aliases.join(", "))),
            (
                "Deprecated",
                self.deprecated
                    .as_deref()
                    .map(|note| if note.is_empty() { "do not use" } else { note }.to_owned()),
            ),
        ];
        notes.into_iter().filter_map(|(label, text)| Some((label, text?))).collect_vec()
    }
}

impl DefaultValue {
    fn new(content: Option<DefaultContent>, secret: bool) -> Self {
        match content {
            None | Some(DefaultContent::Nothing) => Self::None,
            Some(DefaultContent::Text(text)) if secret || has_password(&text) => Self::Hidden,
            Some(DefaultContent::Text(text)) => Self::Text(text.as_str().to_owned()),
            Some(DefaultContent::Group(_) | DefaultContent::Unknown) => Self::Computed,
        }
    }

    pub(super) fn text(&self) -> Option<&String> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(super) fn words(&self) -> &str {
        match self {
            Self::None => "none",
            Self::Text(text) if text.is_empty() => "empty",
            Self::Text(text) => text,
            Self::Hidden => "built in, not shown",
            Self::Computed => "chosen by the program",
        }
    }
}

pub(super) fn sections(root: &Group<'_>) -> Vec<Section> {
    let mut sections = Vec::new();
    Position::default().group(root, "", None, &mut sections);
    sections.retain(|section| !section.entries.is_empty());
    sections
}

pub(super) fn entries(sections: &[Section]) -> impl Iterator<Item = &Entry> {
    sections.iter().flat_map(|section| &section.entries)
}

/// Whether a variable is secret under a name with placeholders, whose own words say nothing about it.
pub(super) fn is_secret(variable: &Variable<'_>, name: &str) -> bool {
    variable.is_secret_as(&name.replace(KEY, "X"))
}

/// A type's own words may start with something to type, as `auto or a number` does. That gets no capital.
fn expected_sentence(expected: &str, ty: &Type) -> String {
    let (first, rest) = expected.split_once(' ').unwrap_or((expected, "or "));
    let is_to_type = first.contains([',', ':', '=']) || rest.starts_with("or ") || rest.starts_with("| ");
    let is_own = matches!(ty.leaf, Leaf::Described(words) if expected.starts_with(words));
    if is_own && is_to_type { format!("{expected}.") } else { sentence(expected) }
}

/// Where the walk is, and how it got there.
#[derive(Clone, Default)]
struct Position {
    inherited: String,
    /// Where in a name the keys of a structured file start. The first ends the root prefix.
    key_starts: Vec<usize>,
    /// The root's, unless a field on the way has `no_prefix`.
    fallback_prefixes: &'static [&'static str],
    needs_restart: bool,
    validators: Vec<String>,
    denies_unknown_under: Option<String>,
    mode_var: Option<String>,
    conditions: Vec<Condition>,
    convention: Convention,
}

impl Position {
    fn group(
        mut self,
        group: &Group<'_>,
        field_doc: &str,
        content: Option<DefaultContent>,
        sections: &mut Vec<Section>,
    ) {
        if self.key_starts.is_empty() && !group.is_tuple() {
            self.key_starts.push(group.prefix.len());
            self.fallback_prefixes = group.fallback_prefixes;
        }
        self.convention = self.convention.within(group);
        self.validators.extend(group.has_validator.then(|| group.name.to_owned()));
        let prefix = self.inherited.clone() + group.prefix;
        self.denies_unknown_under = self.denies_unknown_under.or(group.deny_unknown.then(|| prefix.clone()));
        self.mode_var = group.mode_var.map(str::to_owned).or(self.mode_var);
        let title =
            if prefix.is_empty() { group.name.to_owned() } else { format!("{} ({prefix}*)", group.name) };
        let doc = if field_doc.is_empty() { group.doc } else { field_doc };
        // An enum's own doc describes its tag.
        let doc = if group.variants.is_empty() { doc } else { field_doc };
        let defaults = Defaults::of(group, content);
        self.fields(group.fields, title, doc, defaults.as_deref(), sections);
        for (index, variant) in group.variants.iter().enumerate() {
            let tag = group.fields.first().map(|tag| self.name_of(tag)).unwrap_or_default();
            let title = format!("{} ({tag}={})", group.name, variant.name);
            let mut within = self.clone();
            within.conditions.push(Condition::Variant { tag, value: variant.name.to_owned() });
            let defaults = defaults.as_ref().and_then(|defaults| defaults.of_variant(index));
            within.fields(variant.fields, title, variant.doc, defaults.as_deref(), sections);
        }
    }

    fn fields(
        &self,
        fields: &[Field<'_>],
        title: String,
        doc: &str,
        defaults: Option<&Defaults>,
        sections: &mut Vec<Section>,
    ) {
        let at = sections.len();
        sections.push(Section { title, doc: doc.to_owned(), entries: Vec::new() });
        for (index, field) in fields.iter().enumerate() {
            let mut within = self.clone();
            let content = DefaultContent::of_field(field, index, defaults);
            within.needs_restart |= field.options().needs_restart;
            if field.options().no_prefix {
                (within.inherited, within.key_starts) = (String::new(), vec![0]);
                within.fallback_prefixes = &[];
            }
            if let Some(sibling) = field.options().required_if.map(|index| &fields[index]) {
                let is_bool =
                    matches!(sibling, Field::Value(variable) if matches!(variable.ty().leaf, Leaf::Bool));
                let name = self.name_of(sibling);
                within.conditions.push(Condition::Sibling { name, is_bool });
            }
            match field {
                Field::Value(variable) => {
                    sections[at].entries.push(within.entry(&variable.under(self.convention.allow), content))
                }
                Field::Nested(nested) => {
                    let is_there =
                        content.as_ref().is_some_and(|content| !matches!(content, DefaultContent::Nothing));
                    // The items of a list or map have no defaults from it.
                    let content = content.filter(|_| matches!(nested.arity, Arity::One | Arity::Optional));
                    let within = within.enter(nested, is_there);
                    let first = sections.len();
                    let switch = nested.extra_switch().map(|switch| within.switch_entry(switch, nested));
                    within.group(nested.group, nested.doc, content, sections);
                    sections[first].entries.splice(..0, switch);
                }
            }
        }
    }

    fn switch_entry(&self, switch: &Field<'_>, group: &Nested<'_>) -> Entry {
        let mut position = self.clone();
        position.inherited.push_str(group.group.prefix);
        position.entry(switch.variable(), None)
    }

    fn name_of(&self, field: &Field<'_>) -> String {
        Path::new(&self.inherited, "").under(self.convention).field(field).label().to_owned()
    }

    /// `is_there` if a default has the group, or some items.
    fn enter(mut self, nested: &Nested<'_>, is_there: bool) -> Self {
        let joiner = self.convention.joiner();
        self.extend(
            &self.convention.stem(nested).map_or(nested.prefix.to_owned(), |stem| [stem, joiner].concat()),
        );
        if let Some(switch) = nested.options.enabled_by {
            let switch = [&self.inherited, nested.group.prefix, switch.own_name()].concat();
            self.conditions.push(Condition::NotOff { switch });
        }
        let placeholder = match nested.arity {
            Arity::Optional if nested.options.required_if.is_none() && !is_there => {
                let path = Path::new(&self.inherited, "").under(self.convention);
                let names = if nested.is_mixed_in() {
                    nested.group.first_names(&path, usize::MAX)
                } else {
                    Vec::new()
                };
                self.conditions
                    .push(Condition::Group { prefix: self.inherited.clone() + nested.group.prefix, names });
                return self;
            }
            Arity::One | Arity::Optional => return self,
            Arity::List => INDEX,
            Arity::Map => KEY,
        };
        let is_required = nested.needs_members() && !is_there;
        self.conditions.push(Condition::Each {
            member: self.inherited.clone() + placeholder,
            is_required,
            min_len: nested.least(),
            max_len: nested.rules.max_len,
        });
        self.extend(&format!("{placeholder}{joiner}"));
        self
    }

    fn extend(&mut self, prefix: &str) {
        self.inherited.push_str(prefix);
        if (prefix.ends_with('_') || prefix.ends_with(self.convention.joiner()))
            && self.key_starts.last().is_some_and(|&start| start < self.inherited.len())
        {
            self.key_starts.push(self.inherited.len());
        }
    }

    fn entry(mut self, variable: &Variable<'_>, default: Option<DefaultContent>) -> Entry {
        let group = Path::new(&self.inherited, "").under(self.convention);
        let spellings = Spelling::all(variable, &self.inherited.replace(KEY, "X"))
            .filter(|spelling| matches!(spelling.base, Base::Own | Base::Alias(_)))
            .map(|spelling| {
                spelling
                    .with_path(variable, &group, |path| [path.name(), spelling.role.placeholder()].concat())
            })
            .collect_vec();
        let default_parts = DefaultParts::of(variable, default.as_ref());
        // A map with entries is described by one of them.
        let entry;
        let variable = match variable.ty().form {
            Form::Map { nested } if variable.has_entries => {
                if variable.is_numbered {
                    self.inherited.push_str(variable.name);
                    self.key_starts.push(self.inherited.len());
                } else {
                    self.extend(&[variable.name, self.convention.joiner()].concat());
                }
                let is_required = variable.is_required();
                self.conditions.push(Condition::Each {
                    member: self.inherited.clone() + KEY,
                    is_required,
                    min_len: variable.rules.min_len.unwrap_or(0),
                    max_len: variable.rules.max_len,
                });
                let form = if nested { Form::List { len: None, nested: false } } else { Form::One };
                let codec = Codec { ty: Type { form, ..*variable.ty() }, ..variable.codec };
                entry = Variable { name: KEY, codec, rules: &Rules::NONE, ..*variable };
                &entry
            }
            _ => variable,
        };
        let rules = variable.rules;
        let options = variable.options;
        let name = self.inherited.clone() + variable.name;
        self.conditions
            .retain(|condition| !matches!(condition, Condition::NotOff { switch } if *switch == name));
        let secret = is_secret(variable, &name);
        let ends = self.key_starts.iter().skip(1).copied().chain([name.len()]);
        let keys = self.key_starts.iter().zip(ends).filter_map(|(&start, end)| name.get(start..end));
        let path = keys
            .map(|key| key.trim_end_matches(self.convention.joiner()).trim_end_matches('_'))
            .map(|key| if key.starts_with('<') { key.to_owned() } else { key.to_ascii_lowercase() });
        let choices = match (variable.shown_rules().one_of, variable.ty().leaf) {
            ([], Leaf::Choice(choices)) => choices.iter().map(|choice| choice.name.to_owned()).collect_vec(),
            (one_of, _) => one_of.iter().map(|choice| (*choice).to_owned()).collect_vec(),
        };
        let expected = format!(
            "{}{}",
            if options.file { "the path of a file that holds " } else { "" },
            variable.expected()
        );
        let in_full = |alias: &&str| self.inherited.clone() + alias;
        let root_len = self.key_starts.first().copied().unwrap_or(0);
        let (root, rest) = name.split_at_checked(root_len).unwrap_or(("", &name));
        let under_fallback_prefixes = self.fallback_prefixes.iter().map(|prefix| [prefix, rest].concat());
        let fallbacks =
            options.fallbacks.iter().map(|name| (*name).to_owned()).chain(under_fallback_prefixes);
        Entry {
            path: path.collect_vec(),
            root: root.to_owned(),
            doc: variable.doc.to_owned(),
            ty: *variable.ty(),
            expected_sentence: expected_sentence(&expected, variable.ty()),
            expected,
            required: default.is_none() && (variable.needs_value() || options.required_if.is_some()),
            default: DefaultValue::new(default, secret),
            default_parts,
            dev_default: DefaultValue::new(DefaultContent::declared(options.dev_default, variable), secret),
            secret,
            gate: Gate::shut_if(secret || variable.is_hidden_as(&name) || self.convention.hides_values),
            file: options.file,
            has_file_name: variable.has_file_name(&name.replace(KEY, "X")),
            has_entries: variable.has_entries,
            is_numbered: variable.is_numbered,
            lowercases_keys: self.convention.lowercases_keys
                && !variable.is_numbered
                && (variable.has_entries || name.contains(KEY)),
            needs_restart: self.needs_restart,
            allows_file: variable.allows_file,
            allow_empty: variable.allows_empty(),
            is_respelled: options.file || rules.encoding.is_some() || rules.radix.is_some(),
            separator: (!variable.ty().is_one()).then(|| rules.separator().to_owned()),
            unit: rules.unit.map(str::to_owned),
            radix: rules.radix,
            encoding: rules.encoding.map(|encoding| encoding.name),
            format: rules.format.map(str::to_owned),
            min: rules.min.map(str::to_owned),
            max: rules.max.map(str::to_owned),
            min_len: rules.min_len,
            max_len: rules.max_len,
            choices,
            aliases: options.old_names().iter().map(in_full).collect_vec(),
            fallbacks: options.synonyms().iter().map(in_full).chain(fallbacks).collect_vec(),
            spellings,
            joiner: self.convention.joiner(),
            deprecated: options.deprecated.map(str::to_owned),
            example: DefaultContent::declared(options.example, variable)
                .and_then(|example| example.text().map(redact::passwords)),
            trims: rules.trim,
            schemes: rules.schemes.iter().map(|scheme| (*scheme).to_owned()).collect_vec(),
            has_validator: rules.validate.is_some(),
            ignores_case: self.convention.case(Case::Exact) == Case::Ignored,
            denies_unknown_under: self.denies_unknown_under,
            mode_var: self.mode_var.unwrap_or_else(|| MODE_VAR.to_owned()),
            validators: self.validators,
            conditions: self.conditions,
            name,
        }
    }
}
