//! Making a report by watching a real load, so that the two cannot disagree.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::{Lower, Report, Row};
use crate::common::list::{CollectVec, sort_by};
use crate::common::secret::Gate;
use crate::common::text::find;
use crate::layer::Translators;
use crate::load::shown::Value;
use crate::load::{Observer, Resolution, State, unknown};
use crate::lookup::{Absence, Lookup, Query, Wanted};
use crate::schema::{Base, Blank, Field, FieldDefault, Layers, Path, Role, Spelling};
use crate::value::{Place, Raw};
use crate::{Env, Error, FromEnv, Origin, OriginKind, ProblemKind};

impl Env {
    /// Explains a load of `T`, whether or not that succeeds.
    pub fn report<T: FromEnv>(&self) -> Report {
        self.load_with_report::<T>().1
    }

    /// [`load`](Self::load) and [`report`](Self::report) from one load, so that each file and
    /// translator is consulted once.
    pub fn load_with_report<T: FromEnv>(&self) -> (Result<T, Error>, Report) {
        let request = self.request(T::__GROUP);
        let mut value = None;
        let env = &*self.prepared(&request.root);
        let lookup = Lookup { store: env, root: &request.root };
        let mut gatherer = Gatherer { env, lookup, rows: Vec::new() };
        let outcome = env.load_prepared(&request, Some(&mut gatherer), &mut |scope| value = T::__load(scope));
        let report = Report {
            rows: settle(gatherer.rows, &outcome.problems),
            sources: self.snapshot.sources.clone(),
            problems: outcome.problems.clone(),
            warnings: outcome.warnings.clone(),
            notes: outcome.notes.clone(),
            unknown: unknown::suspects(lookup),
        };
        (outcome.finish(value), report)
    }
}

/// Applies the checks that span fields, and drops inactive rows for names that are read after all.
fn settle(mut rows: Vec<Row>, problems: &[crate::Problem]) -> Vec<Row> {
    let failed: HashSet<_> =
        problems.iter().filter_map(|problem| Some((problem.name()?, problem.kind()))).collect();
    for row in &mut rows {
        for (kind, state) in [(ProblemKind::Missing, State::Missing), (ProblemKind::Invalid, State::Invalid)]
        {
            row.state =
                row.state.map(|own| if failed.contains(&(row.name.as_str(), kind)) { state } else { own });
        }
    }
    let mut listed: HashSet<_> =
        rows.iter().filter(|row| row.state.is_some()).map(|row| row.name.clone()).collect();
    rows.retain(|row| row.state.is_some() || listed.insert(row.name.clone()));
    rows
}

struct Gatherer<'a> {
    env: &'a Env,
    lookup: Lookup<'a>,
    rows: Vec<Row>,
}

impl Gatherer<'_> {
    /// Where an empty value may have been meant to clear the one that stays.
    fn empty_above(&self, resolution: &Resolution<'_>) -> Option<Origin> {
        let Resolution { variable, group, place, state, .. } = *resolution;
        let above = group.layers.from(place.map_or(group.layers.lowest, |place| place.layer + 1));
        let blank = self.lookup.find(&Base::Own.path(variable, group).within(above), Wanted::of(variable))?;
        let could_clear = variable.ty().may_be_unset && matches!(state, State::Set | State::Default);
        (could_clear && !blank.is_set() && blank.absence == Absence::Empty)
            .then(|| self.lookup.store.origin(blank.place))
    }

    /// The places that set any of the variable's names but did not win, highest first.
    fn lower(&self, resolution: &Resolution<'_>) -> Vec<Lower> {
        let Resolution { variable, group, secret, raw, gate, .. } = *resolution;
        let mut places = Vec::new();
        for spelling in Spelling::all(variable, group.name())
            .filter(|spelling| !self.lookup.is_another_fields_name(variable, group, *spelling))
        {
            spelling.with_path(variable, group, |path| match (spelling.role, resolution.place) {
                (Role::Entry, _) => {}
                (Role::Item, winner) => {
                    let lower =
                        path.reborrow().within(Layers::ALL.below(winner.map_or(0, |winner| winner.layer)));
                    self.lookup.list_indexed(&lower, Blank::Empty, &mut |listed| places.push(listed.place));
                }
                _ => {
                    let wanted = Wanted { blank: Blank::Empty, ..Wanted::spelled(variable, spelling) };
                    places.extend(self.env.places(&Query { path, root: self.lookup.root, wanted }));
                }
            });
        }
        places.retain(|place| Some(*place) != resolution.place);
        sort_by(&mut places, |a, b| b.layer.cmp(&a.layer));
        let lower = |place: Place| {
            let written = self.env.written_at(place);
            let text = written.summary();
            // It was never decoded, so a password in it could not be masked.
            let is_encoded = variable.rules.encoding.is_some()
                || find(&text, Translators::BASE64_MARK.as_bytes()).is_some();
            let is_hidden = secret || is_encoded || self.lookup.is_secret_value(resolution.name, place);
            Lower {
                origin: self.lookup.store.origin(place),
                value: Value {
                    variable,
                    raw: &written,
                    gate: if is_hidden { Gate::Shut } else { gate },
                    is_malformed: false,
                }
                .shown(),
                is_merged: matches!(written, Raw::Table(_))
                    && raw.any_item(&|item| item.layer == place.layer),
            }
        };
        places.into_iter().map(lower).collect_vec()
    }
}

impl Observer for Gatherer<'_> {
    fn resolved(&mut self, resolution: &Resolution<'_>) {
        let Resolution { name, variable, state, raw, file, secret, gate, .. } = *resolution;
        let value = match (raw, file) {
            (Raw::Unset, _) => None,
            // The contents of a file do not belong in a table.
            (_, Some(file)) => Some(gate.value(file.as_os_str().as_encoded_bytes())),
            (raw, None) => Some(Value { variable, raw, gate, is_malformed: state == State::Invalid }.shown()),
        };
        let lower = self.lower(resolution);
        let (state, origin) = match (state, variable.default) {
            (State::Cleared, FieldDefault::None) if lower.is_empty() => (State::Unset, None),
            _ => (state, resolution.origin.clone()),
        };
        let file = file
            .filter(|_| !self.lookup.root.group.hides_values())
            .map(|file| Origin::new(OriginKind::File, file));
        self.rows.push(Row {
            secret,
            value,
            origin,
            file,
            empty: self.empty_above(resolution),
            lower,
            ..Row::new(name, Some(state))
        });
    }

    fn cleared(&mut self, name: &str, origin: Origin) {
        self.rows.push(Row { origin: Some(origin), ..Row::new(name, Some(State::Cleared)) });
    }

    fn inactive(&mut self, fields: &[Field<'_>], group: &Path<'_>, _: Option<&str>) {
        let _: ControlFlow<()> = Field::walk(fields, group, &mut |field, group| {
            if let Field::Value(variable) = field {
                let path = group.field(field);
                self.rows
                    .push(Row { secret: variable.is_secret_as(path.name()), ..Row::new(path.name(), None) });
            }
            ControlFlow::Continue(())
        });
    }
}
