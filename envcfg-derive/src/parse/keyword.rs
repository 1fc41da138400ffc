//! The table of attributes: each one's name, form and sites.

use std::fmt;

/// What an attribute is written on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Site {
    /// A struct or enum that derives `FromEnv`.
    Group,
    /// A variant of such an enum.
    Variant,
    Field,
    /// A type that derives `EnvValue`.
    ValueType,
    /// A variant of such an enum.
    Choice,
}

/// What follows the attribute's name.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Flag,
    /// Nothing, `= true` or `= false`.
    Switch,
    Text,
    /// Text, or a constant.
    Name,
    FlagOrText,
    Count,
    /// A count, or a constant.
    Length,
    /// A literal, or an expression.
    Literal,
    FlagOrLiteral,
    Literals,
    /// Literals or constants, or one constant for them all.
    Choices,
    /// A path or a closure.
    Function,
    Module,
    Field,
}

impl Form {
    pub(super) fn takes_code(self) -> bool {
        matches!(
            self,
            Self::Name | Self::Length | Self::Literal | Self::FlagOrLiteral | Self::Choices | Self::Function
        )
    }
}

macro_rules! keys {
    ($($key:ident $name:literal $rest:literal $form:ident [$($site:ident)+];)+) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Keyword { $($key),+ }

        impl Keyword {
            const ALL: &[Self] = &[$(Self::$key),+];

            /// The attribute's name, which is also that of its field in the runtime's `Rules` or `Options`.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$key => $name),+ }
            }

            pub(super) fn example(self) -> &'static str {
                match self { $(Self::$key => concat!($name, $rest)),+ }
            }

            pub(super) fn form(self) -> Form {
                match self { $(Self::$key => Form::$form),+ }
            }

            fn sites(self) -> &'static [Site] {
                match self { $(Self::$key => &[$(Site::$site),+]),+ }
            }
        }
    };
}

keys! {
    Prefix      "prefix"       " = \"APP_\""        Name          [Group Field];
    FallbackPrefix "fallback_prefix" " = \"OLD_\""   Name          [Group];
    Crate       "crate"        " = path"            Module        [Group ValueType];
    Tag         "tag"          " = \"KIND\""        Text          [Group];
    ModeVar     "mode_var"     " = \"APP_ENV\""     Text          [Group];
    Nesting     "nesting"      " = \"__\""          Text          [Group];
    IgnoreCase  "ignore_case"  ""                   Flag          [Group];
    LowercaseKeys "lowercase_keys" ""               Flag          [Group];
    HideValues  "hide_values"  ""                   Flag          [Group];
    DenyUnknown "deny_unknown" ""                   Flag          [Group];
    Validate    "validate"     " = function"        Function      [Group Field ValueType];
    Name        "name"         " = \"NAME\""        Name          [Field Variant Choice];
    Alias       "alias"        " = \"OLD\""         Text          [Field Variant Choice];
    Synonym     "synonym"      " = \"OTHER\""       Text          [Field];
    Fallback    "fallback"     " = \"PORT\""        Name          [Field];
    NoPrefix    "no_prefix"    ""                   Flag          [Field];
    Deprecated  "deprecated"   " = \"note\""        FlagOrText    [Field];
    Default     "default"      " = 8080`, `default = \"text as a user would type it\"`, `default` or `default_with = function" FlagOrLiteral [Field Variant Group];
    DefaultWith "default_with" " = function"        Function      [Field];
    DevDefault  "dev_default"  " = \"text\""        Literal       [Field];
    Required    "required"     ""                   Flag          [Field];
    RequiredIf  "required_if"  " = other_field"     Field         [Field];
    Secret      "secret"       "` or `secret = false" Switch      [Field ValueType];
    AllowEmpty  "allow_empty"  ""                   Flag          [Field Group];
    AllowFile   "allow_file"   ""                   Flag          [Field Group];
    NeedsRestart "needs_restart" ""                 Flag          [Field];
    Trim        "trim"         ""                   Flag          [Field];
    Example     "example"      " = \"text\""        Literal       [Field];
    Skip        "skip"         ""                   Flag          [Field];
    File        "file"         ""                   Flag          [Field];
    Relative    "relative"     ""                   Flag          [Field];
    Separator   "separator"    " = \";\""           Text          [Field];
    Unit        "unit"         " = \"ms\""          Text          [Field];
    Radix       "radix"        " = 16"              Count         [Field];
    Format      "format"       " = \"%d.%m.%Y\""    Text          [Field];
    Encoding    "encoding"     " = \"base64\""      Text          [Field];
    Json        "json"         ""                   Flag          [Field];
    Serde       "serde"        ""                   Flag          [Field];
    Min         "min"          " = 1` or `min = \"1s\"" Literal   [Field];
    Max         "max"          " = 9` or `max = \"5m\"" Literal   [Field];
    MinLen      "min_len"      " = 1"               Length        [Field];
    MaxLen      "max_len"      " = 64"              Length        [Field];
    OneOf       "one_of"       " = [\"a\", \"b\"]"  Choices       [Field];
    Schemes     "schemes"      " = [\"https\"]"     Literals      [Field];
    ParseWith   "parse_with"   " = function"        Function      [Field];
    EnabledBy   "enabled_by"   " = \"ENABLED\""     Text          [Field];
    Nested      "nested"       ""                   Flag          [Field];
    Flatten     "flatten"      ""                   Flag          [Field];
}

/// What other crates call the same thing.
const FOREIGN_NAMES: &[(&str, Keyword)] = &[
    ("rename", Keyword::Name),
    ("from", Keyword::Name),
    ("env", Keyword::Name),
    ("with", Keyword::ParseWith),
    ("delimiter", Keyword::Separator),
    ("sensitive", Keyword::Secret),
    ("default_value", Keyword::Default),
    ("deny_unknown_fields", Keyword::DenyUnknown),
];

impl Keyword {
    pub(super) fn may_repeat(self) -> bool {
        matches!(self, Self::Alias | Self::Synonym | Self::Fallback | Self::FallbackPrefix)
    }

    /// The key called `name`, or the message for a name that does not belong at `site`.
    pub(super) fn find(name: &str, site: Site) -> Result<Self, String> {
        let here = || Self::ALL.iter().copied().filter(|key| key.sites().contains(&site));
        if let Some(key) = Self::ALL.iter().find(|key| key.name() == name) {
            return match key.sites() {
                sites if sites.contains(&site) => Ok(*key),
                sites => Err(format!("`{name}` does not apply to {site}; it belongs on {}", sites[0])),
            };
        }
        let foreign =
            FOREIGN_NAMES.iter().find(|(foreign, key)| *foreign == name && key.sites().contains(&site));
        let near = || {
            here()
                .min_by_key(|key| edit_distance(name, key.name()))
                .filter(|key| edit_distance(name, key.name()) <= 2)
        };
        Err(match foreign.map(|(_, key)| *key).or_else(near) {
            Some(key) => format!("unknown attribute `{name}`; did you mean `{key}`?"),
            None => format!(
                "unknown attribute `{name}`; {site} takes {}",
                here().map(Self::name).collect::<Vec<_>>().join(", ")
            ),
        })
    }
}

/// Levenshtein's, one row at a time.
fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let cheapest = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], cheapest);
        }
    }
    row[b.len()]
}

impl fmt::Display for Keyword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Group => "a type that derives `FromEnv`",
            Self::Variant => "a variant of a tagged enum",
            Self::Choice => "a variant of an `EnvValue` enum",
            Self::Field => "a field",
            Self::ValueType => "a type that derives `EnvValue`",
        })
    }
}
