//! A field that is read from one variable.

use super::Allow;
use super::constant::Constant;
use super::defaults::{DefaultContent, Evaluation};
use crate::common::secret::{Wording, has_unmistakable_word};
use crate::common::text::trim_start;
use crate::value::codec::Codec;
use crate::value::{Expected, Form, Leaf, Rules, Type};

/// `NAME_FILE` names a file that holds the secret `NAME`.
pub(crate) const FILE_SUFFIX: &str = "_FILE";

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    /// With the prefix of its own struct, so that a root struct never has to join names.
    pub(crate) name: &'a str,
    pub(crate) doc: &'a str,
    pub(crate) codec: Codec<'a>,
    pub(crate) default: FieldDefault<'a>,
    pub(crate) rules: &'a Rules<'a>,
    pub(crate) options: &'a Options<'a>,
    /// By type, attribute or `name`. An inherited prefix may still make it so.
    pub(crate) secret: bool,
    pub(crate) blank: Blank,
    /// `NAME_FILE` works, whether or not it is secret.
    pub(crate) allows_file: bool,
    /// The variables under its name are parts of it.
    pub(crate) has_entries: bool,
    /// Its entries are `USER1` and `USER2`, with no joiner. `USER` itself is someone else's variable.
    pub(crate) is_numbered: bool,
    /// `NAME_FILE` works under any prefix.
    pub(crate) has_own_file_name: bool,
    /// It has one name and no checks, and no harmless prefix could make it secret. `load/direct.rs` may read it.
    pub(crate) is_plain: bool,
}

/// What stands in for a variable that is not set.
#[derive(Clone, Copy)]
pub enum FieldDefault<'a> {
    None,
    Text(&'a str),
    /// `default = EXPR`, with what the compiler knows of it.
    Expression(fn(&mut Evaluation<'_>), &'a Constant),
    /// `Default::default` or `default_with`, which only the generated code can call.
    Computed,
    /// `default_with` a closure of other fields. Any of those may be secret, so it is never shown.
    FromFields,
    /// The field of its type's `Default`.
    OfType,
    /// A nested field's instance, which this describes.
    Instance(fn() -> DefaultContent),
}

impl FieldDefault<'_> {
    pub(crate) const fn is_some(&self) -> bool {
        !matches!(self, Self::None)
    }
}

/// The attributes that say how a variable is found.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub no_prefix: bool,
    /// The field is a group that adds no prefix.
    pub flatten: bool,
    /// Other names under the same prefixes: the synonyms, then the old names.
    pub aliases: &'a [&'a str],
    pub synonym_count: usize,
    /// Full names that someone else chose.
    pub fallbacks: &'a [&'a str],
    /// The Rust name of a field that has `name`, with its struct's prefix. Structured files may use it.
    pub key: Option<&'a str>,
    pub deprecated: Option<&'a str>,
    pub dev_default: FieldDefault<'a>,
    pub example: FieldDefault<'a>,
    pub required: bool,
    /// The position of a sibling field.
    pub required_if: Option<usize>,
    /// The variable that turns an optional group on or off. Its name follows the group's own prefix.
    pub enabled_by: Option<&'a super::Field<'a>>,
    pub secret: Option<bool>,
    pub allow_empty: bool,
    /// `Some(false)` if a sibling is called `NAME_FILE`.
    pub allow_file: Option<bool>,
    pub file: bool,
    pub relative: bool,
    pub needs_restart: bool,
}

impl<'a> Options<'a> {
    pub(crate) fn synonyms(&self) -> &'a [&'a str] {
        &self.aliases[..self.synonym_count]
    }

    /// The aliases that warn.
    pub(crate) fn old_names(&self) -> &'a [&'a str] {
        &self.aliases[self.synonym_count..]
    }

    pub const NONE: Self = Self {
        no_prefix: false,
        flatten: false,
        aliases: &[],
        synonym_count: 0,
        fallbacks: &[],
        key: None,
        deprecated: None,
        dev_default: FieldDefault::None,
        example: FieldDefault::None,
        required: false,
        required_if: None,
        enabled_by: None,
        secret: None,
        allow_empty: false,
        allow_file: None,
        file: false,
        relative: false,
        needs_restart: false,
    };
}

/// Which texts count as not set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blank {
    Never,
    Empty,
    /// White space too, for the types that ignore it.
    WhiteSpace,
}

impl Blank {
    #[inline]
    pub(crate) fn covers(self, text: &[u8]) -> bool {
        match self {
            Self::Never => false,
            Self::Empty => text.is_empty(),
            Self::WhiteSpace => trim_start(text).is_empty(),
        }
    }
}

impl<'a> Variable<'a> {
    pub(crate) const fn new(
        name: &'a str,
        doc: &'a str,
        mut codec: Codec<'a>,
        default: FieldDefault<'a>,
        rules: &'a Rules<'a>,
        options: &'a Options<'a>,
    ) -> Self {
        if rules.separator.is_some() {
            codec.ty = codec.ty.separated();
        }
        let ty = codec.ty;
        // `get` runs this at run time, so most names are read only once.
        let may_be_sensitive = Wording::under_a_prefix(name).is_sensitive();
        let secret = ty.secret
            || match options.secret {
                Some(marked) => marked,
                None => {
                    may_be_sensitive && suggests_secret(name, ty.leaf)
                        || any_suggests_secret(options.aliases, ty.leaf)
                        || any_suggests_secret(options.fallbacks, ty.leaf)
                }
            };
        let keeps_space = (ty.leaf.is_text() || matches!(ty.leaf, Leaf::Char))
            && ty.is_one()
            && !rules.trim
            && rules.encoding.is_none();
        let blank = match (options.allow_empty, keeps_space) {
            (true, _) => Blank::Never,
            (false, true) => Blank::Empty,
            (false, false) => Blank::WhiteSpace,
        };
        let Options { aliases, dev_default, allow_empty, file, relative, .. } = *options;
        let allows_file = matches!(options.allow_file, Some(true));
        let is_named_like_secret = options.secret.is_none()
            && (may_be_sensitive && Wording::of(name).is_sensitive()
                || any_suggests_secret(aliases, Leaf::Text));
        let has_own_file_name = match options.allow_file {
            Some(is_allowed) => is_allowed,
            None => secret || is_named_like_secret,
        };
        let is_plain = (secret && has_own_file_name || !may_be_sensitive)
            && !(allow_empty || allows_file || file || relative)
            && aliases.is_empty()
            && options.fallbacks.is_empty()
            && !dev_default.is_some()
            && matches!(default, FieldDefault::None | FieldDefault::Text(_))
            && rules.are_none();
        Self {
            name,
            doc,
            codec,
            default,
            rules,
            options,
            secret,
            blank,
            allows_file,
            has_entries: matches!(ty.leaf, Leaf::Serde(_)),
            is_numbered: false,
            has_own_file_name,
            is_plain,
        }
    }

    /// The variable as it is within types that allow more.
    pub(crate) fn under(&self, allow: Allow) -> Self {
        let takes_empty = allow.empty
            && self.has_empty_value()
            && (self.ty().may_be_unset || !matches!(self.ty().leaf, Leaf::Choice(_)));
        Self {
            blank: if takes_empty { Blank::Never } else { self.blank },
            allows_file: self.options.allow_file.unwrap_or(allow.file),
            ..*self
        }
    }

    /// Whether empty text could be a value of its type.
    pub(crate) const fn has_empty_value(&self) -> bool {
        let ty = self.ty();
        let leaf = self.ty().leaf;
        ty.may_be_unset
            || !(leaf.is_ordered() || matches!(leaf, Leaf::Bool | Leaf::Char | Leaf::Ip(_) | Leaf::Socket(_)))
    }

    /// Whether `NAME_<key>` is a part of it, unless another field reads that.
    pub(crate) fn has_entry(&self, key: &str) -> bool {
        self.has_entries
            && !key.is_empty()
            && (!self.is_numbered || super::is_index(key))
            && if let Leaf::Serde(serde) = self.ty().leaf { (serde.has_part)(key) } else { true }
    }

    pub(crate) fn allows_empty(&self) -> bool {
        self.blank == Blank::Never
    }

    /// Whether `NAME_FILE` may name a file that holds its value. A secret's word is enough, whatever the type.
    pub(crate) fn has_file_name(&self, full_name: &str) -> bool {
        self.allows_file
            || self.has_own_file_name
            || self.options.allow_file.is_none()
                && self.may_be_secret_by_prefix(full_name)
                && Wording::of(full_name).is_sensitive()
    }

    /// Whether only a word such as `COOKIE` makes it secret or gives it `NAME_FILE`. In 0.1.0, none did.
    pub(crate) fn is_secret_by_a_later_word(&self, full_name: &str) -> bool {
        let mut names = self.options.aliases.iter().chain([&full_name]);
        (self.is_secret_as(full_name) || self.has_file_name(full_name))
            && !(self.allows_file || self.ty().secret || self.options.secret.is_some())
            && !names.any(|name| has_unmistakable_word(name))
    }

    pub(crate) const fn ty(&self) -> &Type {
        &self.codec.ty
    }

    pub(crate) fn expected(&self) -> Expected<'_> {
        Expected(self.ty(), self.shown_rules())
    }

    /// The rules as output may show them. The `one_of` of a secret would give it away.
    pub(crate) fn shown_rules(&self) -> Rules<'a> {
        Rules { one_of: if self.secret { &[] } else { self.rules.one_of }, ..*self.rules }
    }

    pub(crate) const fn is_secret_by_name_only(&self) -> bool {
        self.secret && !self.ty().secret && self.options.secret.is_none()
    }

    /// Whether the variable is secret under its full name.
    #[inline]
    pub(crate) fn is_secret_as(&self, full_name: &str) -> bool {
        self.secret || self.may_be_secret_by_prefix(full_name) && suggests_secret(full_name, self.ty().leaf)
    }

    /// Whether output hides its value. A choice is one of the words that help lists anyway, if it is valid.
    pub(crate) fn is_hidden_as(&self, full_name: &str) -> bool {
        let is_by_name = !self.ty().secret && self.options.secret.is_none();
        match self.ty().leaf {
            Leaf::Choice(_) | Leaf::Bool | Leaf::Duration if is_by_name => false,
            _ => self.is_secret_as(full_name) || is_by_name && Wording::of(full_name).is_private,
        }
    }

    #[inline]
    fn may_be_secret_by_prefix(&self, full_name: &str) -> bool {
        full_name.len() != self.name.len() && self.options.secret.is_none()
    }

    #[inline]
    pub(crate) fn is_list(&self) -> bool {
        matches!(self.ty().form, Form::List { .. })
    }

    /// Whether a structured file gives it a table: it is a map, or reads a whole subtree.
    #[inline]
    pub(crate) fn takes_table(&self) -> bool {
        matches!(
            (self.ty().form, self.ty().leaf),
            (Form::Map { .. }, _) | (Form::One, Leaf::Json | Leaf::Serde(_))
        )
    }

    /// Whether it is an error for the variable and its default to be absent.
    pub(crate) fn needs_value(&self) -> bool {
        let ty = self.ty();
        self.options.required || !ty.may_be_unset || (!ty.optional && self.rules.min_len > Some(0))
    }

    /// Whether it is an error for the variable to be absent.
    pub(crate) fn is_required(&self) -> bool {
        matches!(self.default, FieldDefault::None) && self.needs_value()
    }

    /// Whether a file's bytes reach the field untouched, final line end included.
    pub(crate) fn takes_raw_bytes(&self) -> bool {
        matches!(self.ty().leaf, Leaf::Bytes { .. }) && self.ty().is_one() && self.rules.encoding.is_none()
    }

    /// Whether `text` means `None` or an empty collection, as it can under `allow_empty`.
    pub(crate) fn reads_as_nothing(&self, text: &[u8]) -> bool {
        let ty = self.ty();
        match (ty.leaf, ty.is_one()) {
            (Leaf::Text | Leaf::OsText | Leaf::Bytes { .. }, true) => false,
            (Leaf::Char | Leaf::Path, true) => ty.optional && text.is_empty(),
            (_, true) => ty.may_be_unset && trim_start(text).is_empty(),
            (_, false) => ty.optional && trim_start(text).is_empty(),
        }
    }
}

/// Whether a name makes a value of this type secret.
const fn suggests_secret(name: &str, leaf: Leaf) -> bool {
    let wording = Wording::of(name);
    match leaf {
        Leaf::Bool | Leaf::Duration | Leaf::SignedDuration | Leaf::ByteSize => false,
        Leaf::Byte | Leaf::Integer(_) | Leaf::Port | Leaf::Float { .. } => {
            wording.has_secret && !wording.has_measure
        }
        Leaf::Path => wording.has_secret && !wording.has_location,
        // `AUTH=basic` picks a method.
        Leaf::Choice(_) => wording.has_secret,
        _ => wording.is_sensitive(),
    }
}

const fn any_suggests_secret(mut names: &[&str], leaf: Leaf) -> bool {
    while let [name, rest @ ..] = names {
        if suggests_secret(name, leaf) {
            return true;
        }
        names = rest;
    }
    false
}
