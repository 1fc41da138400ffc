//! From a name to its readings.
//!
//! It walks the schema as a load does, through every variant, and takes indexes and keys from the name.
//! Two rules settle a name that fits in several ways:
//!
//! - Among the fields of a group, the one that spells more of it wins. Beside the map `db`, the name
//!   `DB_REPLICA_URL` is that of the group `db_replica`, and not of the key `REPLICA`.
//! - A map's key ends before a list or map within it, and at the first joiner that is not `_`. In
//!   `T_ACME_PEERS_0_URL` and `T__ACME__DB__URL` it is `ACME`.

use std::ops::Range;
use std::rc::Rc;

use super::reading::Member;
use super::{Base, INDEX, KEY, Reading, Readings, Role, Spelling, Target, WholeGroup, is_index, split_index};
use crate::common::list::CollectVec;
use crate::common::text::{Name, concat, flatten_key, has_hump};
use crate::schema::{Arity, Case, FILE_SUFFIX, Field, Group, Nested, Path, Root, Sources, Variable};

/// How a source writes its names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation<'a> {
    Variable,
    /// Like a variable or like a key, with or without the root prefix.
    SecretFile,
    /// The flattened keys of a structured file, with or without the root prefix. For `t: {acme: {url}}`
    /// the name is `T_ACME_URL`, and the tables end at 1 and 6.
    Keys {
        table_ends: &'a [usize],
    },
}

impl Notation<'_> {
    pub(crate) const KEYS: Self = Self::Keys { table_ends: &[] };

    pub(crate) fn may_omit_root(self) -> bool {
        self != Self::Variable
    }
}

/// A name on its way through the schema.
#[derive(Clone, Copy)]
struct Walk<'w> {
    name: &'w Rc<str>,
    case: Case,
    sources: Sources,
    /// Where keys of maps are known to end.
    key_ends: &'w [usize],
    /// Such as the fallback `PGHOST`. It is off while the keys of a map are tried, as such a name has no key.
    matches_unprefixed_names: bool,
    /// Off to find clashes, for which the losers matter.
    drops_losers: bool,
}

impl<'s> Root<'s> {
    /// The readings of a name as its source writes it. Under the root `APP_`, the variable `APP_DB_URL` and
    /// the keys `db: {url}` both give the field `url` of the group `db`.
    pub(crate) fn resolve(&self, name: &str, notation: Notation<'_>) -> Readings<'s> {
        let (case, sources, table_ends) = match notation {
            Notation::Variable => (Case::OF_PLATFORM, Sources::Variables, &[][..]),
            Notation::SecretFile if self.has_own_joiner_in(name) => {
                (Case::Ignored, Sources::Variables, &[][..])
            }
            Notation::SecretFile => (Case::Keys, Sources::Variables, &[][..]),
            Notation::Keys { table_ends } => (Case::Keys, Sources::Trees, table_ends),
        };
        let mut all = Vec::new();
        self.any_full_name(name, notation, &mut |full| {
            let key_ends = &table_ends.iter().map(|end| end + full.len() - name.len()).collect_vec();
            let name = &full.into();
            all.append(&mut self.readings(Walk {
                name,
                case,
                sources,
                key_ends,
                matches_unprefixed_names: true,
                drops_losers: true,
            }));
            false
        });
        // The shell's `ENV` must not become `APP_ENV` by a `fallback_prefix`.
        let may_omit_root = notation.may_omit_root();
        all.retain(|reading| {
            !matches!(reading.target, Target::Mode) || may_omit_root || *reading.name == *name
        });
        Readings(all)
    }

    /// The readings of a name that has its root prefix, such as `APP_DB_URL`, whatever source it is in.
    pub(crate) fn resolve_full(&self, name: &str, case: Case) -> Readings<'s> {
        self.resolve_with(name, case, &[], true)
    }

    /// The readings of `rest` after `prefix`, such as `ACME_URL` after `APP_TENANTS_`. The map keys within
    /// `prefix` are taken as they are, and so is the name of a table.
    pub(crate) fn resolve_under(
        &self,
        prefix: &Path<'_>,
        rest: &str,
        case: Case,
        is_table: bool,
    ) -> Readings<'s> {
        let name = prefix.listed(rest, case);
        let mut key_ends = prefix.map_keys().map(|key| key.end_in(case)).collect_vec();
        key_ends.reverse();
        key_ends.extend(is_table.then_some(name.len()));
        self.resolve_with(&name, case, &key_ends, true)
    }

    /// Like [`resolve_full`](Self::resolve_full), with the readings that lose too: `DB_REPLICA_URL` gives
    /// both the group `db_replica` and the key `REPLICA` of the map `db`.
    pub(crate) fn resolve_unranked(&self, name: &str) -> Readings<'s> {
        self.resolve_with(name, Case::Exact, &[], false)
    }

    fn resolve_with(&self, name: &str, case: Case, key_ends: &[usize], drops_losers: bool) -> Readings<'s> {
        let name = &name.into();
        Readings(self.readings(Walk {
            name,
            case,
            sources: Sources::All,
            key_ends,
            matches_unprefixed_names: true,
            drops_losers,
        }))
    }

    /// Whether `name` is written as a variable, as `DB__URL` is under `nesting = "__"`.
    fn has_own_joiner_in(&self, name: &str) -> bool {
        self.group.any_root(&mut |root| {
            root.nesting != "_"
                && Case::Ignored.strip(name, root.prefix).unwrap_or(name).contains(root.nesting)
        })
    }

    fn readings(&self, walk: Walk<'_>) -> Vec<Reading<'s>> {
        let path = Path::new(self.inherited, "");
        let mut readings = walk.group(self.group, &path, walk.after(0, self.inherited));
        if self.any_mode_var(&mut |mode| walk.after(0, mode) == Some(walk.name.len())) {
            readings.push(walk.reading(&path.full(walk.name), Target::Mode));
        }
        readings
    }
}

impl Walk<'_> {
    /// Where `declared` ends, if the name has it at `at`. In `APP_DB_URL`, `after(4, "DB_")` is 7.
    fn after(&self, at: usize, declared: &str) -> Option<usize> {
        let strip =
            |declared: &str| Some(self.name.len() - self.case.strip(&self.name[at..], declared)?.len());
        // Keys are flattened when they are read, so `a.b` is `A_B`, and `ReadDb` may be `READ_DB`.
        strip(declared).or_else(|| match self.case {
            Case::Keys if has_hump(declared) || declared.contains(['.', '-']) => {
                strip(&declared.replace(['.', '-'], "_")).or_else(|| strip(&flatten_key(declared)))
            }
            _ => None,
        })
    }

    /// Where a field's own name would start: at `at`, where its group's prefix ends, or at 0 for a
    /// `no_prefix` field. `at` is `None` if the name does not have the group's prefix.
    fn start(&self, at: Option<usize>, is_prefixed: bool) -> Option<usize> {
        if is_prefixed { at } else { self.matches_unprefixed_names.then_some(0) }
    }

    fn reading<'s>(&self, path: &Path<'_>, target: Target<'s>) -> Reading<'s> {
        Reading {
            name: Rc::clone(self.name),
            root_len: path.root.len(),
            ignores_case: self.case != Case::Exact,
            convention: path.convention,
            needs_restart: false,
            pattern: path.name().to_owned(),
            keys_pattern: path.keys().into_owned(),
            members: Vec::new(),
            target,
        }
    }

    /// The readings within a group and all its variants. For `APP_DB_URL` and the group `db`, `at` is 7.
    fn group<'s>(mut self, group: &'s Group<'s>, outer: &Path<'_>, at: Option<usize>) -> Vec<Reading<'s>> {
        let is_root = outer.convention.is_above_root();
        let root = if is_root { Name::join(outer.name(), group.prefix) } else { Name::Whole(outer.root) };
        let path = &outer.enter_under(group, &root);
        self.case = path.convention.case(self.case);
        let mut all = self.fields(group.fields, path, at);
        for variant in group.variants {
            all.append(&mut self.fields(variant.fields, path, at));
        }
        all
    }

    /// The readings of each of these fields, less those that lose to the reading of another field.
    fn fields<'s>(self, fields: &'s [Field<'s>], group: &Path<'_>, at: Option<usize>) -> Vec<Reading<'s>> {
        let mut all = Vec::<Reading<'s>>::new();
        for field in fields {
            let start = self.start(at, !field.options().no_prefix);
            let mut own = match field {
                Field::Value(variable) => self.variable(variable, group, at),
                Field::Nested(nested) => self.nested(nested, &group.field(field), start),
            };
            own.iter_mut().for_each(|reading| reading.needs_restart |= field.options().needs_restart);
            if start.is_some_and(|start| self.is_start_of(field, start)) {
                own.push(self.reading(group, Target::Start));
            }
            if self.drops_losers && !own.is_empty() {
                own.retain(|new| !all.iter().any(|old| outranks(old, new)));
                all.retain(|old| !own.iter().any(|new| outranks(new, old)));
            }
            all.append(&mut own);
        }
        all
    }

    /// Whether the name ends with `_`, and is how the field's name starts: `LOG_` for `LOG_LEVEL`.
    fn is_start_of(&self, field: &Field<'_>, at: usize) -> bool {
        let goes_on = |own: &&str| Case::Keys.strip(own, &self.name[at..]).is_some();
        self.name.ends_with('_') && field.options().aliases.iter().chain([&field.own_name()]).any(goes_on)
    }

    /// A reading for each of the variable's bases that the name has. With `alias = "OLD"`, `APP_OLD_FILE` has
    /// the base `OLD`, and `suffix` takes the rest.
    fn variable<'s>(self, variable: &Variable<'s>, group: &Path<'_>, at: Option<usize>) -> Vec<Reading<'s>> {
        let mut readings = Vec::new();
        for base in (0..).map_while(|position| Base::nth(variable.options, position)) {
            let (text, is_prefixed) = base.text(variable);
            let Some(end) = self.start(at, is_prefixed).and_then(|start| self.after(start, text)) else {
                continue;
            };
            let has_number = variable.is_numbered && is_index(&self.name[end..]);
            let sources = if has_number { Sources::All } else { base.sources(variable) };
            if self.sources == Sources::All || [Sources::All, self.sources].contains(&sources) {
                let inherited = at.map_or(group.name(), |at| &self.name[..at]);
                readings.extend(self.suffix(
                    variable.under(group.convention.allow),
                    base,
                    group,
                    inherited,
                    end,
                ));
            }
        }
        readings
    }

    /// Reads what follows a base that ends at `end`: nothing in `HOSTS`, `_FILE` in `HOSTS_FILE`, an index in
    /// `HOSTS_0`, or a key in `KAFKA_ACKS`.
    fn suffix<'s>(
        self,
        variable: Variable<'s>,
        base: Base<'s>,
        group: &Path<'_>,
        inherited: &str,
        end: usize,
    ) -> Option<Reading<'s>> {
        let suffix = &self.name[end..];
        let joiner = if variable.is_numbered { "" } else { group.convention.joiner_in(self.case) };
        let part = suffix.strip_prefix(joiner).filter(|part| !part.is_empty());
        let fits = |spelling: &Spelling<'_>| match spelling.role {
            _ if spelling.base != base => false,
            Role::Name => suffix.is_empty(),
            Role::File => self.case.equal(suffix.as_bytes(), FILE_SUFFIX.as_bytes()),
            Role::Item => part.is_some_and(is_index),
            Role::Entry => part.is_some_and(|key| variable.has_entry(key)),
        };
        let (spelling, target) = match Spelling::all(&variable, inherited).find(fits) {
            Some(spelling) => (spelling, Target::Variable(variable, spelling)),
            None if part.is_some() && variable.takes_table() && !variable.is_numbered => {
                (Spelling { base, role: Role::Entry }, Target::Override(variable))
            }
            None => return None,
        };
        let placeholder = spelling.role.placeholder();
        let mut reading =
            spelling.with_path(&variable, group, |path| self.reading(&path.join(placeholder), target));
        if let Some(part) = part.filter(|_| !placeholder.is_empty()) {
            let span = self.name.len() - part.len()..self.name.len();
            reading.members.push(Member { span, is_key: spelling.role == Role::Entry, group: "" });
        }
        Some(reading)
    }

    /// The readings of a `nested` field: a name within it such as `TLS_CERT`, its switch `TLS_ENABLED`, or
    /// `TLS` itself. `path` is the field's prefix, and `start` is where that would start in the name.
    fn nested<'s>(self, field: &'s Nested<'s>, path: &Path<'_>, start: Option<usize>) -> Vec<Reading<'s>> {
        let convention = path.convention;
        let len = Some(self.name.len());
        let stem = convention.stem(field);
        let inner = start.and_then(|start| match stem {
            Some(stem) => self.after(self.after(start, stem)?, convention.joiner_in(self.case)),
            None => self.after(start, field.prefix),
        });
        // A file's table `site` holds the entries that variables call `SITE1` and `SITE2`.
        let is_table = self.case == Case::Keys && field.lacks_joiner();
        let inner = inner.map(|inner| self.after(inner, "_").filter(|_| is_table).unwrap_or(inner));
        let mut readings = match field.arity {
            Arity::One | Arity::Optional => self.group(field.group, path, inner),
            Arity::List | Arity::Map => self.members(field, path, inner),
        };
        field.with_extra_switch(path, |switch, group| {
            let at = inner.and_then(|inner| self.after(inner, field.group.prefix));
            readings.append(&mut self.variable(switch.variable(), group, at));
        });
        let own_name = stem.or_else(|| field.prefix.strip_suffix('_')).filter(|_| !field.options.flatten);
        if start.zip(own_name).and_then(|(start, own)| self.after(start, own)) == len {
            readings.push(self.whole(field, path, field.arity, None));
        }
        // A group with a prefix of its own goes by that too, as `APP_DB_POOL` does for `POOL_` in `db`.
        let own_prefix = field.group.prefix.strip_suffix('_').filter(|_| !field.arity.has_members());
        if inner.zip(own_prefix).and_then(|(inner, own)| self.after(inner, own)) == len {
            readings.push(self.whole(field, &path.join(field.group.prefix), field.arity, inner));
        }
        readings
    }

    /// The name as that of a whole group, as `DB` is in `DB={"url": …}`. `inner` is where its variables'
    /// names start, if that is within the name.
    fn whole<'s>(
        self,
        field: &Nested<'s>,
        path: &Path<'_>,
        arity: Arity,
        inner: Option<usize>,
    ) -> Reading<'s> {
        let joiner = path.convention.joiner();
        let inherited = match (inner, arity) {
            (Some(inner), _) => self.name[..inner].to_owned(),
            (None, Arity::List) => concat(&[self.name, joiner, "0", joiner]),
            (None, Arity::Map) => concat(&[self.name, joiner, KEY, joiner]),
            (None, Arity::One | Arity::Optional) => concat(&[self.name, joiner]),
        };
        let whole = WholeGroup { group: field.group, arity, inherited };
        self.reading(path, Target::Group(whole))
    }

    /// The readings within a list or map of groups. For `T_A_B_URL` it tries the keys `A`, `A_B` and
    /// `A_B_URL` in turn. `start` is where the index or key would start in the name.
    fn members<'s>(self, field: &'s Nested<'s>, path: &Path<'_>, start: Option<usize>) -> Vec<Reading<'s>> {
        let is_key = field.arity == Arity::Map;
        let member = &path.join(if is_key { KEY } else { INDEX }).open();
        let unprefixed =
            if self.matches_unprefixed_names { self.group(field.group, member, None) } else { Vec::new() };
        let Some(start) = start.filter(|&start| start < self.name.len()) else { return unprefixed };
        let walk = Self { matches_unprefixed_names: false, ..self };
        let joiner = path.convention.joiner_in(self.case);
        let mut all = Vec::<Reading<'s>>::new();
        for span in self.member_spans(is_key, start, joiner) {
            let is_field =
                |other: &Reading<'_>| matches!(other.target, Target::Variable(..) | Target::Group(_));
            let mut readings = if span.end < self.name.len() {
                walk.group(field.group, member, Some(span.end + joiner.len()))
            } else if all.iter().any(is_field) {
                // `T_A_URL` is the field `url` of the key `A`, so it is not also the whole entry `A_URL`.
                break;
            } else {
                vec![walk.whole(field, member, Arity::One, None)]
            };
            // Longer keys are not tried: `T_A_PEERS_0_URL` has the key `A`, and never `A_PEERS_0`.
            let ends_key = |reading: &Reading<'_>| {
                reading.variable().is_some() && (joiner != "_" || !reading.members.is_empty())
            };
            let is_settled = self.drops_losers && readings.iter().any(ends_key);
            for reading in &mut readings {
                reading.members.insert(0, Member { span: span.clone(), is_key, group: field.group.name });
            }
            all.append(&mut readings);
            if is_settled {
                break;
            }
        }
        if all.is_empty() {
            all.push(self.reading(path, Target::Stray { prefix_len: start }));
        }
        all.extend(unprefixed);
        all
    }

    /// The stretches from `start` that could be an index or a key, shortest first: `A`, `A_B` and `A_B_URL` in `A_B_URL`.
    fn member_spans(&self, is_key: bool, start: usize, joiner: &str) -> Vec<Range<usize>> {
        let len = self.name.len();
        let can_end =
            |&end: &usize| end == len || self.name.get(end..).is_some_and(|rest| rest.starts_with(joiner));
        let known_end = match is_key {
            true => self.key_ends.iter().copied().find(|&end| end > start),
            false => split_index(&self.name[start..], joiner).map(|(index, _)| start + index.len()),
        };
        let ends = match known_end {
            Some(end) => end..end + 1,
            None if is_key => start + 1..len + 1,
            None => 0..0,
        };
        ends.filter(can_end).map(|end| start..end).collect_vec()
    }
}

/// Whether `one` takes the name from `other`, which is another field's reading. For `DB_REPLICA_URL`, the
/// group `db_replica` takes it from the key `REPLICA` of the map `db`.
fn outranks(one: &Reading<'_>, other: &Reading<'_>) -> bool {
    let is_entry = other.variable().is_some_and(|(_, role)| role == Role::Entry);
    match (&one.target, &other.target) {
        (Target::Override(_) | Target::Start, _) | (_, Target::Override(_) | Target::Start) => false,
        // These fit any name under their prefix, so they are no reason to take an entry from a map of values.
        (Target::Stray { .. }, _) if is_entry => false,
        (Target::Group(_), _)
            if is_entry && one.members.last().is_some_and(|last| last.span.end == one.name.len()) =>
        {
            false
        }
        _ => spelled_len(one) > spelled_len(other),
    }
}

/// How much of the name the schema spells, before any key: 3 for `DB_REPLICA_URL` with the key `REPLICA`.
fn spelled_len(reading: &Reading<'_>) -> usize {
    match (reading.members.iter().find(|member| member.is_key), &reading.target) {
        (Some(key), _) => key.span.start,
        (None, Target::Stray { prefix_len }) => *prefix_len,
        (None, _) => reading.name.len(),
    }
}
