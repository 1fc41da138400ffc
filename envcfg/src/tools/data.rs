//! A [`Schema`](crate::Schema) and a [`Report`](crate::Report) as plain data, for tools.
//!
//! ```
//! use envcfg::FromEnv;
//! use envcfg::data::{Kind, Status};
//!
//! #[derive(FromEnv)]
//! struct Config {
//!     #[env(default = 8080)]
//!     port: u16,
//! }
//!
//! let port = &Config::schema().variables()[0];
//! assert_eq!((port.kind, port.default.as_deref()), (Kind::Integer, Some("8080")));
//! let report = envcfg::Loader::new().read()?.report::<Config>();
//! assert_eq!(report.variables()[0].status, Status::Default);
//! # Ok::<(), envcfg::Error>(())
//! ```

use crate::Origin;

/// One variable of a schema. It holds no secret's default.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// With `<N>` for an index and `<KEY>` for a map's key.
    pub name: String,
    /// The doc comment.
    pub description: String,
    /// What its value is, or each item of that.
    pub kind: Kind,
    /// Whether it is one value, a list or a map.
    pub shape: Shape,
    /// The type and its rules in plain words.
    pub expected: String,
    /// Whether it needs a value once all its `conditions` hold.
    pub required: bool,
    /// When it is read at all, in words.
    pub conditions: Vec<String>,
    /// Whether its value is hidden.
    pub secret: bool,
    /// Whether its value is the path of a file to read.
    pub file: bool,
    /// Whether `NAME_FILE` works.
    pub has_file_name: bool,
    /// Whether it has a default, which may not be shown.
    pub has_default: bool,
    /// The default, unless it is secret or only the program knows it.
    pub default: Option<String>,
    /// Like `has_default`, in development.
    pub has_dev_default: bool,
    /// Like `default`, in development.
    pub dev_default: Option<String>,
    /// What stands between the items of a list or map.
    pub separator: Option<String>,
    /// The unit of a duration that is a bare number.
    pub unit: Option<String>,
    /// The base of an integer.
    pub radix: Option<u32>,
    /// `base64` or `hex`.
    pub encoding: Option<String>,
    /// The format of a date or time.
    pub format: Option<String>,
    /// The least value, as written.
    pub min: Option<String>,
    /// The greatest value, as written.
    pub max: Option<String>,
    /// The fewest characters, bytes or items.
    pub min_len: Option<usize>,
    /// The most characters, bytes or items.
    pub max_len: Option<usize>,
    /// The allowed values, if there is a list of them.
    pub choices: Vec<String>,
    /// Its old names.
    pub aliases: Vec<String>,
    /// The names that it is also read from, with no warning.
    pub fallbacks: Vec<String>,
    /// The note of a deprecated variable, which may be empty.
    pub deprecated: Option<String>,
    /// A value to show.
    pub example: Option<String>,
}

macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$attribute:meta])* $variant:ident $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $word, "` in JSON.")] $(#[$attribute])* $variant,)+
        }

        impl $name {
            /// Users store these, so they do not follow a renamed variant.
            pub(crate) fn word(self) -> &'static str {
                match self { $(Self::$variant => $word,)+ }
            }

            #[allow(dead_code, reason = "only the words of a schema are read back")]
            pub(crate) fn of_word(word: &str) -> Option<Self> {
                match word { $($word => Some(Self::$variant),)+ _ => None }
            }
        }
    };
}

words! {
    /// What a value is.
    Kind {
        Text "text", Path "path", Boolean "boolean", Integer "integer", Number "number", Duration "duration", Size "size",
        Address "address", Bytes "bytes", Choice "choice", Url "url", Time "time", Json "json", #[default] Other "other",
    }
}

words! {
    /// How many values a variable holds.
    Shape { #[default] One "one", List "list", Map "map", }
}

words! {
    /// What became of a variable in a load. An inactive one is in an absent group, or in a variant that was not picked.
    Status { Set "set", Default "default", #[default] Unset "unset", Cleared "cleared", Missing "missing", Invalid "invalid", Inactive "inactive", }
}

/// One variable of a report. It holds no secret.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its full name.
    pub name: String,
    /// What became of it.
    pub status: Status,
    /// Whether its value is hidden.
    pub secret: bool,
    /// Its text as the report shows it: redacted or masked, and cut at 80 characters.
    pub value: Option<String>,
    /// Where that was set.
    pub origin: Option<Origin>,
    /// The lower places that set it too, highest first.
    pub shadowed: Vec<Origin>,
}
