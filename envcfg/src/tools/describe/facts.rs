//! What a comparison of two releases must know of a variable, besides what tools see of it.

use super::catalog::{Condition, Entry};
use crate::common::list::CollectVec;
use crate::common::text::Json;
use crate::data::Variable;
use crate::layer::format::Node;
use crate::value::grammar::address::Family;
use crate::value::{Form, Leaf};
use crate::{EnvValue, HostPort};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Facts {
    pub(super) grammar: Grammar,
    /// The name or the description of a type that we know no more of.
    pub(super) type_name: Option<String>,
    /// The least and the greatest value of an integer's type.
    pub(super) type_range: Option<[String; 2]>,
    pub(super) is_nonzero: bool,
    /// That of an array.
    pub(super) fixed_len: Option<usize>,
    pub(super) schemes: Vec<String>,
    pub(super) when: Vec<Condition>,
    /// `None` in a document of 0.1.1 or before, whose words do not tell.
    pub(super) attributes: Option<Attributes>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Attributes {
    pub(super) is_optional: bool,
    pub(super) choice_aliases: Vec<String>,
    pub(super) allow_empty: bool,
    pub(super) trim: bool,
    pub(super) ignore_case: bool,
    pub(super) lowercase_keys: bool,
    pub(super) needs_restart: bool,
    /// Its own, and those of the types around it.
    pub(super) validators: usize,
    /// The prefix under which unknown names are errors.
    pub(super) deny_unknown: Option<String>,
    pub(super) mode_var: String,
}

macro_rules! grammars {
    ($($variant:ident $word:literal,)+) => {
        /// Which texts a type reads.
        #[derive(Clone, Copy, Default, PartialEq, Eq)]
        pub(super) enum Grammar {
            /// That of a parser that is not ours.
            #[default]
            Foreign,
            $($variant,)+
        }

        /// Users store these.
        const WORDS: &[(Grammar, &str)] = &[(Grammar::Foreign, "foreign"), $((Grammar::$variant, $word),)+];
    };
}

grammars! {
    Text "text", Char "char", Path "path", Bytes "bytes", Boolean "boolean", Integer "integer", Float32 "f32", Float64 "f64",
    Duration "duration", SignedDuration "signed_duration", Size "size", Ip "ip", Ipv4 "ipv4", Ipv6 "ipv6", Socket "socket",
    SocketV4 "socket_v4", SocketV6 "socket_v6", HostPort "host_port", Choice "choice", Url "url", Json "json", BuiltIn "built_in",
}

impl Facts {
    pub(super) fn of(entry: &Entry) -> Self {
        let ty = &entry.ty;
        let leaf = entry.ty.leaf;
        let integer = leaf.integer_type();
        let choices = if let Leaf::Choice(choices) = leaf { choices } else { &[] };
        let allowed =
            choices.iter().filter(|choice| entry.choices.iter().any(|allowed| allowed == choice.name));
        let attributes = Attributes {
            is_optional: ty.optional,
            choice_aliases: allowed
                .flat_map(|choice| choice.aliases)
                .map(|alias| (*alias).to_owned())
                .collect_vec(),
            allow_empty: entry.allow_empty,
            trim: entry.trims,
            ignore_case: entry.ignores_case,
            lowercase_keys: entry.lowercases_keys,
            needs_restart: entry.needs_restart,
            validators: entry.validators.len() + usize::from(entry.has_validator),
            deny_unknown: entry.denies_unknown_under.clone(),
            mode_var: entry.mode_var.clone(),
        };
        let fixed_len = match (ty.form, leaf) {
            (Form::List { len, .. }, _) | (_, Leaf::Bytes { len }) => len.map(|len| len as usize),
            _ => None,
        };
        Self {
            grammar: grammar(entry),
            type_name: match leaf {
                Leaf::Named(_) | Leaf::Serde(_) => Some(crate::value::short_type_name(leaf)),
                Leaf::Described(_) | Leaf::Time(_) => Some(leaf.noun().to_owned()),
                _ => None,
            },
            type_range: integer.map(|integer| [integer.min().to_string(), integer.max().to_string()]),
            is_nonzero: integer.is_some_and(|integer| integer.nonzero && integer.signed),
            fixed_len,
            schemes: entry.schemes.clone(),
            when: entry.conditions.clone(),
            attributes: Some(attributes),
        }
    }

    /// Adds them to a variable's object. What is false or empty is left out.
    pub(super) fn write(&self, variable: Json) -> Json {
        let list = |items: &[String]| Some(Json::list(items)).filter(|_| !items.is_empty());
        let flag = |holds: bool| holds.then_some(true);
        let attributes = self.attributes.clone().unwrap_or_default();
        variable
            .with_some(
                "grammar",
                WORDS.iter().find(|(grammar, _)| *grammar == self.grammar).map(|(_, word)| *word),
            )
            .with_some("type_name", self.type_name.as_ref())
            .with_some("type_range", self.type_range.as_ref().map(Json::list))
            .with_some("nonzero", flag(self.is_nonzero))
            .with_some("fixed_len", self.fixed_len)
            .with_some("schemes", list(&self.schemes))
            .with_some(
                "when",
                Some(Json::list(self.when.iter().map(write_condition))).filter(|_| !self.when.is_empty()),
            )
            .with_some("optional", flag(attributes.is_optional))
            .with_some("choice_aliases", list(&attributes.choice_aliases))
            .with_some("allow_empty", flag(attributes.allow_empty))
            .with_some("trim", flag(attributes.trim))
            .with_some("ignore_case", flag(attributes.ignore_case))
            .with_some("lowercase_keys", flag(attributes.lowercase_keys))
            .with_some("needs_restart", flag(attributes.needs_restart))
            .with_some("validators", Some(attributes.validators).filter(|count| *count > 0))
            .with_some("deny_unknown", attributes.deny_unknown.as_ref())
            .with_some("mode_var", Some(&attributes.mode_var).filter(|name| *name != crate::schema::MODE_VAR))
    }

    pub(super) fn read(node: &Node<'_>, variable: &Variable) -> Option<Self> {
        let Some(word) = node.text_at("grammar") else { return Some(super::earlier::facts(variable)) };
        let text = |key| node.text_at(key).map(str::to_owned);
        let flag = |key| node.text_at(key) == Some("true");
        let count = |key| node.text_at(key)?.parse().ok();
        let list = |key| node.items_at(key).iter().filter_map(Node::as_text).map(str::to_owned).collect_vec();
        let attributes = Attributes {
            is_optional: flag("optional"),
            choice_aliases: list("choice_aliases"),
            allow_empty: flag("allow_empty"),
            trim: flag("trim"),
            ignore_case: flag("ignore_case"),
            lowercase_keys: flag("lowercase_keys"),
            needs_restart: flag("needs_restart"),
            validators: count("validators").unwrap_or(0),
            deny_unknown: text("deny_unknown"),
            mode_var: text("mode_var").unwrap_or_else(|| crate::schema::MODE_VAR.to_owned()),
        };
        Some(Self {
            grammar: WORDS
                .iter()
                .find(|(_, own)| *own == word)
                .map_or(Grammar::Foreign, |(grammar, _)| *grammar),
            type_name: text("type_name"),
            type_range: list("type_range").try_into().ok(),
            is_nonzero: flag("nonzero"),
            fixed_len: count("fixed_len"),
            schemes: list("schemes"),
            when: node.items_at("when").iter().map(read_condition).collect::<Option<_>>()?,
            attributes: Some(attributes),
        })
    }
}

fn grammar(entry: &Entry) -> Grammar {
    let by_family = |family, [any, v4, v6]: [Grammar; 3]| match family {
        Family::Any => any,
        Family::V4 => v4,
        Family::V6 => v6,
    };
    match entry.ty.leaf {
        Leaf::Text | Leaf::OsText => Grammar::Text,
        Leaf::Char => Grammar::Char,
        Leaf::Path => Grammar::Path,
        Leaf::Bytes { .. } => Grammar::Bytes,
        Leaf::Bool => Grammar::Boolean,
        Leaf::Byte | Leaf::Integer(_) | Leaf::Port => Grammar::Integer,
        Leaf::Float { single: true } => Grammar::Float32,
        Leaf::Float { single: false } => Grammar::Float64,
        Leaf::Duration => Grammar::Duration,
        Leaf::SignedDuration => Grammar::SignedDuration,
        Leaf::ByteSize => Grammar::Size,
        Leaf::Ip(family) => by_family(family, [Grammar::Ip, Grammar::Ipv4, Grammar::Ipv6]),
        Leaf::Socket(family) => by_family(family, [Grammar::Socket, Grammar::SocketV4, Grammar::SocketV6]),
        Leaf::Choice(_) => Grammar::Choice,
        Leaf::Url => Grammar::Url,
        Leaf::Json => Grammar::Json,
        Leaf::Described(words) if words == HostPort::TYPE.leaf.noun() => Grammar::HostPort,
        Leaf::Described(_) if !entry.ty.built_in => Grammar::Foreign,
        Leaf::Described(_) | Leaf::Time(_) => Grammar::BuiltIn,
        Leaf::Named(_) | Leaf::Serde(_) => Grammar::Foreign,
    }
}

fn write_condition(condition: &Condition) -> Json {
    let object = Json::object();
    match condition {
        Condition::Group { prefix, .. } => object.with("group", prefix),
        Condition::NotOff { switch } => object.with("not_false", switch),
        Condition::Each { member, is_required, min_len, max_len } => object
            .with("each", member)
            .with("required", *is_required)
            .with("min_len", *min_len)
            .with_some("max_len", *max_len),
        Condition::Variant { tag, value } => object.with("tag", tag).with("is", value),
        Condition::Sibling { name, is_bool } => object.with(if *is_bool { "true" } else { "set" }, name),
    }
}

fn read_condition(node: &Node<'_>) -> Option<Condition> {
    let (key, subject) =
        node.members().find(|(key, _)| ["group", "not_false", "each", "tag", "true", "set"].contains(key))?;
    let name = subject.as_text()?.to_owned();
    let count = |key| node.text_at(key)?.parse().ok();
    Some(match key {
        "group" => Condition::Group { prefix: name, names: Vec::new() },
        "not_false" => Condition::NotOff { switch: name },
        "each" => Condition::Each {
            member: name,
            is_required: node.text_at("required")? == "true",
            min_len: count("min_len")?,
            max_len: count("max_len"),
        },
        "tag" => Condition::Variant { tag: name, value: node.text_at("is")?.to_owned() },
        _ => Condition::Sibling { name, is_bool: key == "true" },
    })
}
