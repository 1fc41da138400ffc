//! Finding the keys of a map of groups. A key is a table's, or else what stands before a field's name.

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;

use super::Lookup;
use super::members::{Key, Member, Members};
use super::store::{Cut, Listed, ListedKind};
use crate::list::CollectVec;
use crate::schema::{Arity, Case, FILE_SUFFIX, Field, Group, Nested, Path, Role, Trace, Visit, key_cuts};
use crate::text::typed_piece;
use crate::value::Place;
use crate::{Problem, ProblemKind};

/// A map of groups, and the fields beside it.
#[derive(Clone, Copy)]
pub(crate) struct Map<'a> {
    pub(crate) field: &'a Nested<'a>,
    pub(crate) path: &'a Path<'a>,
    pub(crate) siblings: &'a [Field<'a>],
    /// The path of the group that holds it and its siblings.
    pub(crate) group: &'a Path<'a>,
}

/// All that the sources say of one key.
struct Candidate {
    evidence: Evidence,
    /// Each way that it is typed, with its highest place. Unless they are `rivals`, the last is the key.
    spellings: Vec<(String, Place)>,
    /// One file has a table for two of the spellings, so each is a key of its own.
    has_rivals: bool,
}

/// How well a source kept the key's spelling, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// A name whose letter case was lost.
    Folded,
    Name,
    /// A part of a key such as `tenants.acme.url`.
    Dotted,
    Table,
}

#[derive(Default)]
struct Candidates {
    /// By how they stand in names.
    by_segment: BTreeMap<String, Candidate>,
    /// Names with several readings.
    ambiguous: BTreeMap<String, (Vec<String>, Place)>,
}

impl Candidates {
    /// Layers come highest first.
    fn add(&mut self, segment: &str, typed: &str, evidence: Evidence, place: Place) {
        let new = || Candidate { evidence, spellings: vec![(typed.to_owned(), place)], has_rivals: false };
        let Some(known) = self.by_segment.get_mut(segment) else {
            return drop(self.by_segment.insert(segment.to_owned(), new()));
        };
        if evidence > known.evidence {
            (known.evidence, known.spellings[0].0) = (evidence, typed.to_owned());
        }
        if evidence == Evidence::Table {
            let is_rival = |(other, at): &(String, Place)| at.layer == place.layer && other != typed;
            known.has_rivals |= known.spellings.last().is_some_and(is_rival);
            known.spellings.push((typed.to_owned(), place));
        }
    }
}

impl Lookup<'_> {
    /// The entries of a map of groups, in the order of their names.
    pub(crate) fn entries(&self, map: Map<'_>) -> Members {
        let extent = self.extent_at(map.path, Arity::Map);
        let path = map.path.reborrow().within(extent.layers);
        let Candidates { by_segment, ambiguous } = self.candidates(Map { path: &path, ..map });
        let mut members = Members::default();
        members.problems.extend(extent.fault.map(|fault| fault.problem.named(path.label())));
        members.cleared_at = if let Some(Cut::Cleared(place)) = extent.cut { Some(place) } else { None };
        for (name, (readings, place)) in ambiguous {
            let is_table =
                |key: &&String| by_segment.get(*key).is_some_and(|key| key.evidence == Evidence::Table);
            if readings.iter().filter(is_table).count() != 1 {
                let message = format!("the name is ambiguous: the key could be {}", readings.join(" or "));
                let problem =
                    Problem::new(ProblemKind::Conflict, message).named(&name).at(self.store.origin(place));
                members
                    .problems
                    .push(problem.hinting("rename the key, or set this in a table of a structured file"));
            }
        }
        for mut member in into_members(by_segment, &path) {
            let own = member.with_path(&path, |entry| self.extent_at(entry, Arity::Optional));
            // A `null` for the key removes what lower sources said of it.
            if member.key.as_ref().is_some_and(|key| key.place.layer < own.layers.lowest) {
                continue;
            }
            member.layers = own.layers;
            match own.fault {
                Some(fault) => members.problems.push(fault.problem.named(path.join(&member.segment).name())),
                None => members.all.push(member),
            }
        }
        members
    }

    fn candidates(&self, map: Map<'_>) -> Candidates {
        let mut candidates = Candidates::default();
        self.list_members(map.path, &mut |listed| {
            let Listed { rest, key, place, .. } = listed;
            let readings = self.readings(map, &listed);
            match (&readings[..], listed.kind) {
                (_, ListedKind::Table) | ([], ListedKind::Fault) if listed.is_direct => {
                    candidates.add(rest, key, Evidence::Table, place);
                }
                ([], _) => {}
                ([only], _) => match (typed_piece(key, only, rest.len()), listed.case) {
                    (Some(typed), _) => candidates.add(only, typed, Evidence::Dotted, place),
                    (None, Case::Exact) => candidates.add(only, only, Evidence::Name, place),
                    (None, _) => candidates.add(only, only, Evidence::Folded, place),
                },
                (several, _) => {
                    let several = several.iter().map(|key| (*key).to_owned()).collect_vec();
                    candidates.ambiguous.insert([map.path.name(), rest].concat(), (several, place));
                }
            }
        });
        // A secret file `t_acme_token` belongs to the entry of `T_acme_URL`, and makes none of its own.
        let respelled =
            candidates.by_segment.keys().filter(|key| key.bytes().any(|byte| byte.is_ascii_lowercase()));
        let respelled: HashSet<_> = respelled.map(|segment| segment.to_ascii_uppercase()).collect();
        candidates
            .by_segment
            .retain(|segment, key| key.evidence != Evidence::Folded || !respelled.contains(segment));
        candidates
    }

    /// The keys that a name could have.
    pub(crate) fn readings<'n>(&self, map: Map<'_>, listed: &Listed<'n>) -> Vec<&'n str> {
        let (rest, group) = (listed.rest, map.field.group);
        let (name, joiner) = (map.path.listed(rest, listed.case), map.path.convention.joiner_in(listed.case));
        let trace = |rest| Trace {
            name: &name,
            rest: Some(rest),
            case: listed.case,
            convention: map.path.convention,
        };
        if listed.kind == ListedKind::Table && listed.is_direct {
            return vec![rest];
        }
        if map.belongs_to_sibling(&name, listed.case) {
            return Vec::new();
        }
        if listed.kind == ListedKind::Table {
            let entry = map.path.entry(rest, None);
            return self.first_set(group, &entry.open()).map(|_| rest).into_iter().collect_vec();
        }
        let is_field = |field| {
            trace(field).any_reading(group, &mut |_, role| match role {
                Role::Member => false,
                Role::Group => listed.kind == ListedKind::Array,
                _ => true,
            })
        };
        let mut keys =
            key_cuts(rest, joiner).filter(|(_, field)| is_field(field)).map(|(key, _)| key).collect_vec();
        if keys.len() > 1 && enters_collection(group, &trace(&rest[keys[0].len() + joiner.len()..])) {
            keys.truncate(1);
        }
        keys
    }
}

fn into_members(by_segment: BTreeMap<String, Candidate>, map: &Path<'_>) -> Vec<Member> {
    let member = |segment, typed, place, is_exact| Member {
        segment,
        key: Some(Key { typed, place, is_exact }),
        layers: map.layers,
    };
    let mut members = BTreeMap::new();
    for (segment, Candidate { mut spellings, has_rivals, .. }) in by_segment {
        let highest = spellings[0].1;
        if has_rivals {
            for (typed, place) in spellings.into_iter().rev() {
                members.insert(typed.clone(), member(typed.clone(), typed, place, true));
            }
        } else if let Some((typed, _)) = spellings.pop() {
            members.entry(segment.clone()).or_insert_with(|| member(segment, typed, highest, false));
        }
    }
    members.into_values().collect_vec()
}

impl Map<'_> {
    /// Beside the map `db`, the names of the fields `db_url` and `db_replica` are theirs.
    fn belongs_to_sibling(&self, name: &str, case: Case) -> bool {
        any(|visit| Field::walk(self.siblings, self.group, visit), &|field, path| {
            let (own, is_longer) = (path.listed("", case), path.name().len() > self.path.name().len());
            is_longer
                && match (field, case.strip(name, &own)) {
                    (Field::Nested(_), rest) => rest.is_some() || own.trim_end_matches('_') == name,
                    (Field::Value(_), rest) => matches!(rest, Some("" | FILE_SUFFIX)),
                }
        })
    }
}

/// Whether the rest of a name starts with that of a list or map in `group`. In `ACME_UPSTREAMS_0_URL`,
/// the key is then `ACME`, though `URL` may be a field too: nobody means the key `ACME_UPSTREAMS_0`.
fn enters_collection(group: &Group<'_>, trace: &Trace<'_>) -> bool {
    any(|visit| group.walk(&Path::new("", "").under(trace.convention), visit), &|field, path| {
        matches!(field, Field::Nested(_))
            && trace.rest.and_then(|rest| trace.case.strip(rest, &path.listed("", trace.case))).is_some()
    })
}

/// Whether `holds` for any field of a walk, with its path.
fn any(
    walk: impl FnOnce(&mut Visit<'_, ()>) -> ControlFlow<()>,
    holds: &dyn Fn(&Field<'_>, &Path<'_>) -> bool,
) -> bool {
    let found = walk(&mut |field, group| match holds(field, &group.field(field)) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    found.is_break()
}
