//! The entries of a map of groups. Sources spell a key in several ways, which must make one entry.

use std::collections::BTreeMap;

use super::Lookup;
use super::members::{Member, MemberKey, Members};
use super::store::{Listed, ListedKind, Reset};
use crate::common::list::CollectVec;
use crate::common::text::typed_piece;
use crate::schema::{Arity, Case, Nested, Path, Reading, Target};
use crate::value::Place;
use crate::{Problem, ProblemKind};

/// All that the sources say of one key.
struct Candidate {
    evidence: Evidence,
    /// Each way that it is typed, with its place, highest first. Unless it `has_twins`, the last is the key.
    spellings: Vec<(String, Place)>,
    /// One file has a table for two of the spellings, so each is a key of its own.
    has_twins: bool,
}

/// How well a source kept the key's spelling, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// A name whose letter case was lost, or does not count.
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
    /// Names that fit several keys.
    ambiguous: BTreeMap<String, (Vec<String>, Place)>,
}

impl Candidates {
    /// Layers come highest first.
    fn add(&mut self, segment: &str, typed: &str, evidence: Evidence, place: Place) {
        let new = || Candidate { evidence, spellings: vec![(typed.to_owned(), place)], has_twins: false };
        let Some(known) = self.by_segment.get_mut(segment) else {
            return drop(self.by_segment.insert(segment.to_owned(), new()));
        };
        if evidence > known.evidence {
            known.evidence = evidence;
            typed.clone_into(&mut known.spellings[0].0);
        }
        if evidence == Evidence::Table {
            let is_twin = |(other, at): &(String, Place)| at.layer == place.layer && other != typed;
            known.has_twins |= known.spellings.last().is_some_and(is_twin);
            known.spellings.push((typed.to_owned(), place));
        }
    }

    /// `T_acme_PORT` belongs to the table `acme`, and the secret file `t_acme_token` to the entry of `T_acme_URL`.
    fn join_spellings(&mut self) {
        // From a poorer spelling to the segment of the entry that takes it in.
        let mut targets = BTreeMap::new();
        for (segment, candidate) in &self.by_segment {
            let Some((typed, _)) = candidate.spellings.last() else { continue };
            // Under `lowercase_keys`, `T_ACME_URL` has the key `acme` too.
            if candidate.evidence >= Evidence::Dotted
                || candidate.evidence == Evidence::Name && typed != segment
            {
                targets.insert((Evidence::Name, typed.clone()), segment.clone());
            }
            if candidate.evidence >= Evidence::Name {
                targets.insert((Evidence::Folded, typed.to_ascii_uppercase()), segment.clone());
            }
        }
        for ((evidence, poorer), target) in targets {
            let is_spelled_so =
                self.by_segment.get(&poorer).is_some_and(|poorer| poorer.evidence == evidence);
            if !is_spelled_so || !self.by_segment.contains_key(&target) {
                continue;
            }
            if let (Some(poorer), Some(target)) =
                (self.by_segment.remove(&poorer), self.by_segment.get_mut(&target))
            {
                let highest = &mut target.spellings[0].1;
                *highest = std::cmp::max_by_key(poorer.spellings[0].1, *highest, |place| place.layer);
            }
        }
    }
}

impl Lookup<'_> {
    /// The path of a map, as the files spell it. They may have `site: {1: …}` for `SITE1`.
    pub(crate) fn map_path<'p>(&self, field: &Nested<'_>, map: &'p Path<'_>) -> Path<'p> {
        let mut has_table = false;
        if field.lacks_joiner() {
            self.list_members(&map.open_keys(), &mut |listed| has_table |= listed.case == Case::Keys);
        }
        if has_table { map.open_keys() } else { map.reborrow() }
    }

    /// The entries of a map of groups, in the order of their names. `T_ACME_URL` and `t: {acme: {port}}` make
    /// one.
    pub(crate) fn entries(&self, field: &Nested<'_>, map: &Path<'_>) -> Members {
        let state = self.group_state_at(map, Arity::Map);
        let path = map.reborrow().within(state.layers);
        let Candidates { by_segment, ambiguous } = self.candidates(field, &path);
        let mut members = Members::default();
        members.problems.extend(state.fault.map(|fault| fault.problem.named(path.label())));
        members.cleared_at = if let Some(Reset::Cleared(place)) = state.reset { Some(place) } else { None };
        for (name, (keys, place)) in ambiguous {
            let is_table =
                |key: &&String| by_segment.get(*key).is_some_and(|key| key.evidence == Evidence::Table);
            if keys.iter().filter(is_table).count() != 1 {
                let message = format!("the name is ambiguous: the key could be {}", keys.join(" or "));
                let problem =
                    Problem::new(ProblemKind::Conflict, message).named(&name).at(self.store.origin(place));
                members
                    .problems
                    .push(problem.hinting("rename the key, or set this in a table of a structured file"));
            }
        }
        for mut member in into_members(by_segment, &path) {
            let own = member.with_path(&path, |entry| self.group_state_at(entry, Arity::Optional));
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

    /// Goes through all that is set under the map, and notes which key each thing names, and how it spells
    /// that.
    fn candidates(&self, field: &Nested<'_>, map: &Path<'_>) -> Candidates {
        let mut candidates = Candidates::default();
        self.list_members(map, &mut |listed| {
            let Listed { rest, key, place, .. } = listed;
            match (&self.keys_in(field, map, &listed)[..], listed.kind) {
                (_, ListedKind::Table) | ([], ListedKind::Fault) if listed.is_direct => {
                    candidates.add(rest, key, Evidence::Table, place);
                }
                ([], _) => {}
                ([only], _) => match (typed_piece(key, only, rest.len()), listed.case) {
                    (Some(typed), _) => candidates.add(only, typed, Evidence::Dotted, place),
                    (None, case) => {
                        let key = &map.convention.key_from_name(only);
                        match case {
                            Case::Exact => candidates.add(only, key, Evidence::Name, place),
                            _ => candidates.add(&only.to_ascii_uppercase(), key, Evidence::Folded, place),
                        }
                    }
                },
                (several, _) => {
                    let several = several.iter().map(|key| (*key).to_owned()).collect_vec();
                    candidates.ambiguous.insert([map.name(), rest].concat(), (several, place));
                }
            }
        });
        candidates.join_spellings();
        candidates
    }

    /// The keys that something under a map's prefix could have: `ACME` for `ACME_URL`.
    pub(super) fn keys_in<'n>(
        &self,
        field: &Nested<'_>,
        map: &Path<'_>,
        listed: &Listed<'n>,
    ) -> Vec<&'n str> {
        let Listed { rest, case, kind, .. } = *listed;
        if kind == ListedKind::Table && listed.is_direct {
            return vec![rest];
        }
        let key_of = |reading: &Reading<'_>| {
            let key = reading
                .member_at(reading.name.len() - rest.len())
                .filter(|key| key.group == field.group.name)?;
            let key = &rest[..key.span.len()];
            let counts = match (&reading.target, kind) {
                // `db_main: {url: x}` is an entry of `db` only if it sets something.
                (Target::Group(_), ListedKind::Table) => {
                    self.first_set(field.group, &map.join(key).open()).is_some()
                }
                (Target::Group(_), ListedKind::Array) => key.len() < rest.len(),
                (target, _) => matches!(target, Target::Variable(..)),
            };
            counts.then_some(key)
        };
        let mut keys = self
            .root
            .resolve_under(map, rest, case, kind == ListedKind::Table)
            .iter()
            .filter_map(key_of)
            .collect_vec();
        keys.dedup();
        // In `t.acme.db.url`, the dots say where the key ends.
        let is_one_part =
            |key: &&str| typed_piece(listed.key, key, rest.len()).is_some_and(|typed| !typed.contains('.'));
        keys.iter().copied().find(is_one_part).map_or(keys, |key| vec![key])
    }
}

fn into_members(by_segment: BTreeMap<String, Candidate>, map: &Path<'_>) -> Vec<Member> {
    let member = |segment, typed, place, has_twin| Member {
        segment,
        key: Some(MemberKey { typed, place, has_twin }),
        layers: map.layers,
    };
    let mut members = BTreeMap::new();
    for (segment, Candidate { mut spellings, has_twins, .. }) in by_segment {
        let highest = spellings[0].1;
        if has_twins {
            for (typed, place) in spellings.into_iter().rev() {
                members.insert(typed.clone(), member(typed.clone(), typed, place, true));
            }
        } else if let Some((typed, _)) = spellings.pop() {
            members.entry(segment.clone()).or_insert_with(|| member(segment, typed, highest, false));
        }
    }
    members.into_values().collect_vec()
}
