//! Making a report by watching a real load, so that the two cannot disagree.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::{Report, Row};
use crate::error::Shown;
use crate::layer::Translators;
use crate::load::{Observer, Query, Request, Resolution, State, Store, unknown};
use crate::schema::{Blank, Case, FILE_SUFFIX, Field};
use crate::text::{Name, find};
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
        let (request, mut value) = (self.request(T::__GROUP), None);
        let mut gatherer = Gatherer { env: self, request: &request, rows: Vec::new() };
        let outcome =
            self.load_observed(&request, Some(&mut gatherer), &mut |scope| value = T::__load(scope));
        let report = Report {
            rows: settle(gatherer.rows, &outcome.problems),
            sources: self.snapshot.sources.clone(),
            problems: outcome.problems.clone(),
            warnings: outcome.warnings.clone(),
            unknown: unknown::suspects(self, &request),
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
    request: &'a Request<'a>,
    rows: Vec<Row>,
}

impl Gatherer<'_> {
    /// The places that set any of the variable's names but did not win, highest first.
    fn shadowed(&self, resolution: &Resolution<'_>) -> Vec<(Origin, Shown)> {
        let Resolution { variable, inherited, root, secret, .. } = *resolution;
        let role_of = |name: &str| self.request.role_in(name, Case::Ignored);
        let mut places = Vec::new();
        for own in [variable.name].iter().chain(variable.options.aliases) {
            let base = variable.options.qualify(inherited, own);
            let query = Query { name: &base, root, blank: Blank::Empty, below: u32::MAX, role_of: &role_of };
            places.extend(self.env.places(&query));
            if secret {
                places.extend(self.env.places(&Query { name: &Name::join(&base, FILE_SUFFIX), ..query }));
            }
            if let (true, Some(winner)) = (variable.is_list(), resolution.place) {
                self.env.names_under(
                    &Query { name: &Name::join(&base, "_"), below: winner.layer, ..query },
                    &mut |listed| {
                        places.extend(listed.is_indexed_name().then_some(listed.place));
                    },
                );
            }
        }
        places.retain(|place| Some(*place) != resolution.place);
        places.sort_by_key(|place| std::cmp::Reverse(place.layer));
        let shown = |place: Place| {
            let text = self.env.written_at(place).summary();
            // It was never decoded, so a password in it could not be masked.
            let is_encoded = variable.rules.encoding.is_some()
                || find(&text, Translators::BASE64_MARK.as_bytes()).is_some();
            Shown::new(
                &text,
                secret || is_encoded || self.request.is_secret_value(self.env, resolution.name, place),
            )
        };
        places.into_iter().map(|place| (Store::origin(self.env, place), shown(place))).collect()
    }
}

impl Observer for Gatherer<'_> {
    fn resolved(&mut self, resolution: &Resolution<'_>) {
        let Resolution { name, state, raw, file, secret, .. } = *resolution;
        let value = match (raw, file) {
            (Raw::Unset, _) => None,
            // The contents of a file do not belong in a table.
            (_, Some(file)) => Some(Shown::new(file.as_os_str().as_encoded_bytes(), secret)),
            (raw, None) => Some(Shown::new(&raw.summary(), secret)),
        };
        let (origin, file) =
            (resolution.origin.clone(), file.map(|file| Origin::new(OriginKind::File, file)));
        let shadowed = self.shadowed(resolution);
        self.rows.push(Row {
            name: name.to_owned(),
            state: Some(state),
            secret,
            value,
            origin,
            file,
            shadowed,
        });
    }

    fn inactive(&mut self, fields: &[Field<'_>], inherited: &str) {
        let _: ControlFlow<()> = Field::walk(fields, inherited, &mut |field, inherited| {
            if let Field::Value(variable) = field {
                let name = field.name_under(inherited).to_owned();
                let secret = variable.is_secret_as(&name);
                self.rows.push(Row {
                    name,
                    state: None,
                    secret,
                    value: None,
                    origin: None,
                    file: None,
                    shadowed: Vec::new(),
                });
            }
            ControlFlow::Continue(())
        });
    }
}
