//! Filling the layer of a store that answers only by name.

use std::collections::BTreeMap;

use super::Env;
use crate::common::error::Fault;
use crate::common::limits::LimitKind;
use crate::common::list::CollectVec;
use crate::common::secret::Quote;
use crate::common::text::Name;
use crate::layer::{Ask, Entry, EntryKind, Layer, Span};
use crate::lookup::{Lookup, Store};
use crate::schema::{Arity, Blank, Field, Group, Layers, Path, Role, Root, Sources, Spelling, Variable};
use crate::{Problem, ProblemKind};

/// A store that answers every name would otherwise have a list with no end.
const MOST_ITEMS: usize = 1000;

struct Asking<'a> {
    env: &'a Env,
    lookup: Lookup<'a>,
    ask: &'a Ask,
    position: u32,
    layer: Layer,
    /// How many values it has given.
    answers: usize,
}

impl Env {
    /// The same sources with each such store asked for the names of `root`, if there is any.
    pub(super) fn with_stores_asked(&self, root: &Root<'_>) -> Option<Self> {
        let (position, layer, ask) =
            self.layers(Layers::ALL).find_map(|(at, layer)| Some((at, layer, layer.ask.as_deref()?)))?;
        let mut layer = layer.clone();
        layer.ask = None;
        let mut asking =
            Asking { env: self, lookup: Lookup { store: self, root }, ask, position, layer, answers: 0 };
        root.group.any_root(&mut |group| {
            asking.group(group, &Path::new(root.inherited, &Name::join(root.inherited, group.prefix)));
            false
        });
        let mut layers = self.all_layers().cloned().collect_vec();
        layers[position as usize] = asking.layer;
        let asked = self.with_layers(layers);
        Some(asked.with_stores_asked(root).unwrap_or(asked))
    }
}

impl Asking<'_> {
    fn group(&mut self, group: &Group<'_>, path: &Path<'_>) {
        let path = &path.enter(group);
        for field in group.field_lists().flatten() {
            let own = path.field(field);
            match field {
                Field::Value(variable) => self.variable(&variable.under(path.convention.allow), path),
                Field::Nested(nested) if nested.arity == Arity::List => {
                    let known = self.lookup.items(&own).0.all.len();
                    for index in 0..known.max(MOST_ITEMS) {
                        let before = self.answers;
                        self.group(nested.group, &own.join(&index.to_string()).open());
                        if index >= known && self.answers == before {
                            break;
                        }
                    }
                }
                Field::Nested(nested) if nested.arity == Arity::Map => {
                    for member in self.lookup.entries(nested, &own).all {
                        member.with_path(&own, |entry| self.group(nested.group, entry));
                    }
                }
                Field::Nested(nested) => {
                    nested.with_extra_switch(&own, |switch, group| self.variable(switch.variable(), group));
                    self.group(nested.group, &own);
                }
            }
        }
    }

    /// Asks for each of its names until one is there, unless a higher source has set it.
    fn variable(&mut self, variable: &Variable<'_>, group: &Path<'_>) {
        let above = group.reborrow().within(Layers::ALL.from(self.position + 1));
        if variable.has_entries {
            self.entries(variable, group);
        }
        if self.lookup.winner(variable, &above).is_some_and(|setting| setting.found.is_final()) {
            return;
        }
        let mut names = Spelling::all(variable, group.name()).filter(|spelling| spelling.role == Role::Name);
        names.any(|spelling| {
            spelling
                .with_path(variable, group, |path| path.sources != Sources::Trees && self.name(path.name()))
        });
    }

    /// Asks for each key of a map of values that only lower sources have.
    fn entries(&mut self, variable: &Variable<'_>, group: &Path<'_>) {
        let prefix = Spelling::entry_prefix(variable, group);
        let mut highest = BTreeMap::new();
        self.env.list(&prefix, Blank::Never, &mut |listed| {
            highest.entry(listed.rest.to_owned()).or_insert(listed.place.layer);
        });
        for (key, layer) in highest {
            if layer < self.position {
                self.name(prefix.join(&key).name());
            }
        }
    }

    /// Says whether the store had anything to say.
    fn name(&mut self, name: &str) -> bool {
        if let Some(known) = self.layer.get(name.as_bytes()) {
            return self.layer.entry(known).kind != EntryKind::Unset;
        }
        let mut answer = (self.ask)(name);
        for prefix in self.lookup.root.fallback_prefixes() {
            if let (Ok(None), Some(fallback)) = (&answer, prefix.fallback_name(name)) {
                answer = (self.ask)(&fallback);
            }
        }
        let answer = answer.map_err(|words| {
            Problem::new(
                ProblemKind::Io,
                format_args!("cannot read it from the source: {}", Quote::new(words).without(&[])),
            )
        });
        let limits = &self.env.snapshot.settings.limits;
        let answer = answer.and_then(|value| {
            Ok(limits
                .check(LimitKind::ValueSize, value.as_ref().map_or(0, |value| value.len()))
                .map(|()| value)?)
        });
        let (kind, value) = match &answer {
            Ok(Some(value)) => (EntryKind::Text, self.layer.store(value)),
            Ok(None) => (EntryKind::Unset, Span::default()),
            Err(_) => (EntryKind::Fault, Span::default()),
        };
        let name = self.layer.store(name.as_bytes());
        let index = self.layer.push(Entry { secret: true, ..Entry::new(name, kind, value, 0) });
        self.layer.faults.extend(answer.err().map(|problem| (index, Fault::from(problem))));
        self.answers += usize::from(kind == EntryKind::Text);
        kind != EntryKind::Unset
    }
}
