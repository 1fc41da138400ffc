//! The calls that `derive(ToEnv)` makes. Each takes the position of a field in the current group.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::variables::Pair;
use super::{ToEnv, Variables};
use crate::common::secret::{Buffer, has_password};
use crate::layer::format::dotenv::is_key;
use crate::schema::defaults::{DefaultContent, Defaults};
use crate::schema::{Arity, Case, Field, Group, Nested, Notation, Path, Root, Spelling, Variable};
use crate::value::collections::pairs;
use crate::value::grammar::Reason;
use crate::value::grammar::word::boolean;
use crate::value::spell::{KEY_STYLE, Spell, SpellFn, Style};
use crate::value::{Input, Raw};
use crate::{Error, Problem, ProblemKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Secrets {
    Omit,
    Include,
}

struct Output {
    secrets: Secrets,
    variables: Variables,
    problems: Vec<Problem>,
    root: &'static Group<'static>,
    /// The position of each pair, by its name as the root compares it.
    written: HashMap<String, usize>,
}

impl Output {
    fn len(&self) -> usize {
        self.variables.pairs.len() + self.variables.omitted.len() + self.problems.len()
    }
}

/// One group being written under one prefix.
pub struct Writer<'a> {
    output: &'a mut Output,
    group: &'static Group<'static>,
    fields: &'static [Field<'static>],
    path: &'a Path<'a>,
    /// Where the keys of maps stand in the path's keys.
    keys: &'a [Range<usize>],
    /// What an instance holds for the group's fields, or for the nested field in hand.
    defaults: Option<Rc<Defaults>>,
    content: Option<DefaultContent>,
    /// The nested field in hand.
    nested: Option<&'static Nested<'static>>,
}

pub(super) fn write<T: ToEnv>(config: &T, secrets: Secrets) -> Result<Variables, Error> {
    let group = T::__GROUP;
    let path = Path::new("", "");
    let mut output = Output {
        secrets,
        variables: Variables::default(),
        problems: Vec::new(),
        root: group,
        written: HashMap::new(),
    };
    let defaults = Defaults::of(group, None);
    config.__write(&mut Writer {
        output: &mut output,
        group,
        fields: group.fields,
        path: &path.enter(group),
        keys: &[],
        defaults,
        content: None,
        nested: None,
    });
    Error::check(output.problems).map(|()| output.variables)
}

impl Writer<'_> {
    /// Writes an enum's tag, and turns to the fields of that variant.
    pub fn variant(&mut self, index: usize) {
        let variant = &self.group.variants[index];
        self.push(&self.path.field(&self.group.fields[0]), Buffer::copy_of(variant.name.as_bytes()), true);
        self.fields = variant.fields;
        self.defaults = self.defaults.take().and_then(|defaults| defaults.of_variant(index));
    }

    /// Writes a field. `default` gives its default, if only code can.
    pub fn value<T: 'static>(
        &mut self,
        index: usize,
        value: &T,
        spell: SpellFn<T>,
        default: Option<&dyn Fn() -> T>,
    ) {
        let field = &self.fields[index];
        let variable = &self.fields[index].variable().under(self.path.convention.allow);
        let path = self.path.field(field);
        let name = path.name().to_owned();
        let spelled = if self.output.secrets == Secrets::Omit && variable.is_secret_as(&name) {
            None
        } else {
            let of_instance = self.defaults.as_ref().is_some_and(|defaults| defaults.outranks_fields());
            let default = match default.filter(|_| !of_instance) {
                Some(default) => Unset::Computed(default),
                None => Unset::Default(DefaultContent::of_field(field, index, self.defaults.as_deref())),
            };
            Some(text_for(variable, value, spell, default))
        };
        match spelled {
            Some(Ok(None)) => {}
            Some(Ok(Some(text))) => {
                let has_entries = variable.has_entries && !variable.ty().is_one();
                if has_entries.then(|| self.push_entries(variable, &text)).flatten().is_none() {
                    self.push_unless_secret(&path, text, !variable.options.no_prefix);
                }
            }
            None => self.output.variables.omitted.push(name),
            Some(Err(reason)) => self.fail(&name, reason.words().unwrap_or_default()),
        }
    }

    pub fn nested<T>(&mut self, index: usize, value: &T, how: impl WriteField<T>) {
        how.write(self, index, value);
    }

    /// Writes each entry of a map under a name of its own, if all can be.
    fn push_entries(&mut self, variable: &Variable<'_>, text: &[u8]) -> Option<()> {
        let pairs = pairs(&Input::of_text(text, variable.rules)).ok()?;
        let is_variable = |(key, value): &(Buffer, Buffer)| {
            is_key(key.as_str()) && self.keeps_spelling(key.as_str()) && !variable.blank.covers(value)
        };
        // A numbered map has no variable of its own to say that it is empty.
        let is_empty_unsaid = variable.is_numbered && !variable.default.is_some() && !variable.ty().optional;
        if pairs.is_empty() && !is_empty_unsaid || !pairs.iter().all(is_variable) {
            return None;
        }
        let prefix = Spelling::entry_prefix(variable, self.path);
        for (key, value) in pairs {
            let entry = prefix.join(key.as_str());
            let start = prefix.keys().len();
            if self.output.secrets == Secrets::Omit && variable.is_secret_as(entry.name()) {
                self.output.variables.omitted.push(entry.name().to_owned());
                continue;
            }
            let outer = if variable.options.no_prefix { &[] } else { self.keys };
            let keys = [outer, std::slice::from_ref(&(start..start + key.len()))].concat();
            Writer { output: self.output, keys: &keys, defaults: None, content: None, ..*self }
                .push_unless_secret(&entry, value, true);
        }
        Some(())
    }

    /// Whether a map's key comes back from a name as it went in.
    fn keeps_spelling(&self, key: &str) -> bool {
        self.path.convention.key_from_name(key) == key
    }

    fn push_unless_secret(&mut self, path: &Path<'_>, value: Buffer, is_prefixed: bool) {
        match self.output.secrets == Secrets::Omit && has_password(&value) {
            true => self.output.variables.omitted.push(path.name().to_owned()),
            false => self.push(path, value, is_prefixed),
        }
    }

    fn push(&mut self, path: &Path<'_>, value: Buffer, is_prefixed: bool) {
        let name = path.name().to_owned();
        let flat = path.listed("", Case::Keys).to_owned();
        if !is_key(&name) {
            return self.fail(&name, "a name may hold only letters, digits, _, . and -");
        }
        let keys = if is_prefixed { self.keys.to_vec() } else { Vec::new() };
        let pair = Pair { name, flat, keys, value };
        let readings = Root { group: self.output.root, ..Root::NONE }.resolve(&pair.name, Notation::Variable);
        let Some(reading) = pair.only_reading(&readings) else {
            return self.fail(&pair.name, "its name would be read as another field's, or with another key");
        };
        let name = if reading.ignores_case { pair.name.to_ascii_uppercase() } else { pair.name.clone() };
        let pairs = &mut self.output.variables.pairs;
        let first = *self.output.written.entry(name).or_insert(pairs.len());
        if pairs.get(first).is_some_and(|first| *first.value != *pair.value) {
            return self.fail(&pair.name, "another field or key has the same name, and another value");
        }
        pairs.push(pair);
    }

    fn fail(&mut self, name: &str, reason: &str) {
        self.output.problems.push(
            Problem::new(
                ProblemKind::Invalid,
                format_args!("cannot be written so that it loads back the same: {reason}"),
            )
            .named(name),
        );
    }

    fn group<T: ToEnv>(&mut self, value: &T, path: &Path<'_>, keys: &[Range<usize>]) {
        let group = T::__GROUP;
        value.__write(&mut Writer {
            output: self.output,
            group,
            fields: group.fields,
            path: &path.enter(group),
            keys,
            defaults: Defaults::of(group, self.content.clone()),
            content: None,
            nested: None,
        });
    }

    /// Writes a group that is there only if one of its variables is.
    fn present<T: ToEnv>(&mut self, value: &T, path: &Path<'_>, keys: &[Range<usize>]) {
        self.at_least_one(path, &|writer| writer.group(value, path, keys));
    }

    fn optional_group<T: ToEnv>(&mut self, group: Option<&T>) {
        let path = self.path;
        let keys = self.keys;
        let Some((field, switch)) = self.nested.and_then(|field| Some((field, field.options.enabled_by?)))
        else {
            return group.into_iter().for_each(|group| self.present(group, path, keys));
        };
        let prefix = path.join(field.group.prefix);
        let switch = prefix.field(switch);
        let Some(group) = group else {
            // Only a default would switch it on.
            if self.content.is_some() {
                self.push(&switch, Buffer::copy_of(b"false"), true);
            }
            return;
        };
        if field.extra_switch().is_some() {
            self.push(&switch, Buffer::copy_of(b"true"), true);
            return self.group(group, path, keys);
        }
        let first = self.output.variables.pairs.len();
        self.present(group, path, keys);
        let is_off = |pair: &Pair| pair.name == switch.name() && boolean(&pair.value) == Ok(false);
        if self.output.variables.pairs[first..].iter().any(is_off) {
            self.fail(switch.name(), "it is false, so its group would be absent");
        }
    }

    fn optional(&mut self, collection: Option<&impl WriteNest>) {
        if let Some(collection) = collection {
            self.at_least_one(self.path, &|writer| collection.write(writer));
        }
    }

    fn at_least_one(&mut self, path: &Path<'_>, write: &dyn Fn(&mut Self)) {
        let before = self.output.len();
        write(self);
        if self.output.len() == before {
            self.fail(path.label(), "none of its variables is set, so it would be absent");
        }
    }

    fn entries<'m, K: Spell + 'm, T: ToEnv + 'm>(&mut self, entries: impl Iterator<Item = (&'m K, &'m T)>) {
        let spelled = |key: &K| {
            key.spell(KEY_STYLE)
                .ok()
                .flatten()
                .map(|key| String::from_utf8_lossy(&key).into_owned())
                .unwrap_or_default()
        };
        let mut entries: Vec<_> = entries.map(|(key, value)| (spelled(key), value)).collect();
        entries.sort_by(|(a, _), (b, _)| a.cmp(b));
        for (key, value) in entries {
            let start = self.path.keys().len();
            if key.is_empty() {
                self.fail(self.path.label(), "a key is empty");
            } else if !self.keeps_spelling(&key) {
                self.fail(
                    self.path.label(),
                    "a key has a capital letter, which `lowercase_keys` would change",
                );
            }
            let keys = [self.keys, std::slice::from_ref(&(start..start + key.len()))].concat();
            self.present(value, &self.path.join(&key).open(), &keys);
        }
    }
}

/// What a variable is when it is not set.
enum Unset<'a, T> {
    Default(Option<DefaultContent>),
    Computed(&'a dyn Fn() -> T),
}

/// The text for a value, or `None` if leaving the variable unset gives that value.
fn text_for<T: 'static>(
    variable: &Variable<'_>,
    value: &T,
    spell: SpellFn<T>,
    default: Unset<'_, T>,
) -> Result<Option<Buffer>, Reason> {
    let style = Style::of(variable.rules);
    let text = spell(value, style)?;
    let read = |text: &[u8]| {
        let raw = if variable.reads_as_nothing(text) { Raw::Unset } else { Raw::borrowed(text) };
        let mut slot = None::<T>;
        variable.codec.read(Input::new(&raw, variable.rules, None), &mut slot).ok().and(slot)
    };
    // Fields need not be comparable, so values are compared by their text.
    let is_same = |other: Option<T>| {
        other.is_some_and(|other| spell(&other, style).is_ok_and(|other| other.as_deref() == text.as_deref()))
    };
    let written = text.as_deref().unwrap_or_default();
    if text.is_none() || variable.blank.covers(written) {
        let is_default = match default {
            Unset::Default(None | Some(DefaultContent::Nothing)) => text.is_none(),
            Unset::Default(Some(content)) => is_same(content.text().and_then(|text| read(text.as_bytes()))),
            Unset::Computed(default) => is_same(Some(default())),
        };
        return match (is_default, variable.allows_empty() && is_same(read(b""))) {
            (true, _) => Ok(None),
            (false, true) => Ok(Some(Buffer::default())),
            (false, false) => {
                Err(Reason::Stated("it is empty or `None`, which would load as unset; see `allow_empty`"))
            }
        };
    }
    if variable.options.file {
        Err(Reason::Stated("the variable holds a path, and the field the contents of that file"))
    } else if written.contains(&0) || std::str::from_utf8(written).is_err() {
        Err(Reason::Stated("it is not text; add an `encoding`"))
    } else if !is_same(read(written)) {
        Err(Reason::Stated("the field's parser or checks would refuse or change it"))
    } else {
        Ok(text)
    }
}

/// The way that was picked to write a `nested` field.
pub trait WriteField<T> {
    fn write(self, writer: &mut Writer<'_>, index: usize, value: &T);
}

impl<T> WriteField<T> for fn(&T, &mut Writer<'_>) {
    fn write(self, writer: &mut Writer<'_>, index: usize, value: &T) {
        let field = &writer.fields[index];
        let keys = if field.options().no_prefix { &[] } else { writer.keys };
        let path = writer.path.field(field);
        let before = writer.output.len();
        let Field::Nested(nested @ Nested { arity, .. }) = field else {
            unreachable!("the same choice made the schema")
        };
        let content = DefaultContent::of_field(field, index, writer.defaults.as_deref())
            .filter(|content| !matches!(content, DefaultContent::Nothing));
        let is_there_if_unset = content.is_some() && *arity != Arity::One;
        let content = content.filter(|_| matches!(arity, Arity::One | Arity::Optional));
        let nested = Some(nested);
        self(
            value,
            &mut Writer {
                output: writer.output,
                path: &path,
                keys,
                defaults: None,
                content,
                nested,
                ..*writer
            },
        );
        if is_there_if_unset && writer.output.len() == before {
            writer.fail(path.label(), "it is empty or `None`, which would load as its default");
        }
    }
}

impl<T: 'static> WriteField<T> for SpellFn<T> {
    fn write(self, writer: &mut Writer<'_>, index: usize, value: &T) {
        match writer.fields[index] {
            Field::Value(_) => writer.value(index, value, self, None),
            Field::Nested(_) => writer
                .fail(writer.path.field(&writer.fields[index]).label(), "its type does not derive `ToEnv`"),
        }
    }
}

/// A type that a `nested` or `flatten` field can have, when it is written.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as variables",
    label = "derive `ToEnv` for the nested type too"
)]
pub trait WriteNest {
    fn write(&self, writer: &mut Writer<'_>);
}

macro_rules! nest {
    ($([$($generics:tt)*] $ty:ty, |$value:ident, $writer:ident| $body:expr;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ToEnv, $($generics)*> WriteNest for $ty {
            fn write(&self, $writer: &mut Writer<'_>) {
                let $value = self;
                $body
            }
        }
    )+};
}

nest! {
    [] T, |value, writer| writer.group(value, writer.path, writer.keys);
    [] Option<T>, |value, writer| writer.optional_group(value.as_ref());
    [] Vec<T>, |items, writer| for (index, item) in items.iter().enumerate() {
        writer.present(item, &writer.path.join(&index.to_string()).open(), writer.keys);
    };
    [] Option<Vec<T>>, |items, writer| writer.optional(items.as_ref());
    [K: Spell] Option<BTreeMap<K, T>>, |map, writer| writer.optional(map.as_ref());
    [K: Spell, H] Option<HashMap<K, T, H>>, |map, writer| writer.optional(map.as_ref());
    [] Arc<Option<T>>, |shared, writer| (**shared).write(writer);
    [] Arc<Vec<T>>, |shared, writer| (**shared).write(writer);
    [K: Spell] Arc<BTreeMap<K, T>>, |shared, writer| (**shared).write(writer);
    [K: Spell, H] Arc<HashMap<K, T, H>>, |shared, writer| (**shared).write(writer);
    [K: Spell] BTreeMap<K, T>, |map, writer| writer.entries(map.iter());
    [K: Spell, H] HashMap<K, T, H>, |map, writer| writer.entries(map.iter());
}
