//! Reading a loader's sources into layers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_from_var::{Choice, FileFromVar};
use super::fill::{Filled, fill, text_of};
use super::standard::{is_valid_mode, search_upwards};
use super::step::{Conventional, Step};
use super::{Loader, dir, sections};
use crate::common::audit::{Event, EventKind, Outcome, Trail};
use crate::common::file::FileError;
use crate::common::limits::{LimitKind, MOST_PER_FILE};
use crate::common::list::{CollectVec, sort_by};
use crate::common::secret::{Buffer, Gate};
use crate::common::text::trim;
use crate::layer::{Budget, Builder, EntryKind, Layer, LayerKind};
use crate::lookup::env::{Env, Snapshot, SourceRecord};
use crate::{Error, Format, Problem, ProblemKind};

/// Reads every source, whatever becomes of the others, so that all bad files are listed at once.
pub(super) fn read(loader: &Loader, mode_var: &str, gate: Gate) -> Result<Env, Error> {
    let first = pass(loader, mode_var, gate, &[]);
    // A higher file may set `APP_CONFIG` after `file_from_var` has had its turn. Then all is read again.
    let settled = first.choices.iter().map(|(position, file, _)| {
        let others = first.layers.iter().enumerate().filter(|(at, _)| at != position).map(|(_, layer)| layer);
        file.choice(others, &loader.settings.files)
    });
    let settled = settled.collect_vec();
    let is_settled = first.choices.iter().map(|(.., choice)| choice).eq(&settled);
    let last = if is_settled { first } else { pass(loader, mode_var, gate, &settled) };
    last.finish()
}

/// `settled` is what the variable of each `file_from_var` says, if that is known.
fn pass<'a>(loader: &'a Loader, mode_var: &str, gate: Gate, settled: &[Choice]) -> SourceReader<'a> {
    let mut plan = plan(loader);
    let count = plan.last().map_or(0, |(position, step)| position + step.width());
    let mut reader = SourceReader {
        loader,
        gate,
        layers: (0..count).map(|_| Layer::empty()).collect_vec(),
        records: vec![None; count],
        budget: Budget::default(),
        prefetched: Vec::new(),
        choices: Vec::new(),
        errors: Vec::new(),
        warnings: Vec::new(),
    };
    sort_by(&mut plan, |(_, a), (_, b)| b.is_read_before_files().cmp(&a.is_read_before_files()));
    let mut conventions = None;
    for (position, step) in plan {
        let step = match step {
            Step::Conventional(file) => {
                let (folder, mode) =
                    conventions.get_or_insert_with(|| reader.conventions(position, mode_var));
                file.resolve(folder, mode.as_deref(), &loader.settings.files)
            }
            Step::FileFromVar(file) => {
                reader.read_from_var(position, file, settled);
                continue;
            }
            step => Some(step),
        };
        step.inspect(|step| reader.read(position, step));
    }
    reader
}

/// Each source with the position of its layer. A folder is followed by its files.
fn plan(loader: &Loader) -> Vec<(usize, Step)> {
    let mut plan = Vec::new();
    let mut position = 0;
    for mut step in loader.steps.iter().cloned() {
        if loader.search_parents {
            step = step.located(|path| search_upwards(|folder| folder.join(path).exists()).join(path));
        }
        let files = match &step {
            Step::Dir(folder, _) => dir::files_in(folder, &loader.settings.files).collect_vec(),
            _ => Vec::new(),
        };
        for step in [step].into_iter().chain(files) {
            let width = step.width();
            plan.push((position, step));
            position += width;
        }
    }
    plan
}

struct SourceReader<'a> {
    loader: &'a Loader,
    /// Whether an error may quote a mode that is not valid, or a variable's path that leads to no file.
    gate: Gate,
    /// Lowest first.
    layers: Vec<Layer>,
    records: Vec<Option<SourceRecord>>,
    budget: Budget,
    /// Files that were read early to find the mode. A named pipe can be read only once.
    prefetched: Vec<(PathBuf, Result<Buffer, FileError>)>,
    /// Each `file_from_var` so far, with its position and what its variable said.
    choices: Vec<(usize, FileFromVar, Choice)>,
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
}

impl SourceReader<'_> {
    fn read(&mut self, position: usize, step: &Step) {
        let early = self
            .prefetched
            .iter()
            .position(|(early, _)| matches!(step, Step::File { path, .. } if path == early));
        let early = early.map(|at| self.prefetched.swap_remove(at).1);
        let layer = Layer::new(step.origin(), LayerKind::Memory);
        let mut builder =
            Builder::new(layer, self.loader.settings.context(&self.layers, position), &mut self.budget);
        let filled = fill(step, early, &mut builder);
        let Builder { layer, mut errors, mut warnings, .. } = builder;
        let origin = layer.source().clone();
        let filled = filled.map_err(|last| errors.push(last));
        let mut layers = match step {
            Step::Sections(_, names) if errors.is_empty() => {
                sections::split(&layer, names).map_err(|error| errors.push(error)).unwrap_or_default()
            }
            _ => vec![layer],
        };
        let outcome = match (filled, errors.first()) {
            (_, Some(error)) => Outcome::of(error.kind()),
            (Ok(Filled::Absent), None) => Outcome::Skipped,
            (_, None) => Outcome::Ok,
        };
        self.records[position] = Some(SourceRecord { origin, outcome });
        self.errors.append(&mut errors);
        self.warnings.append(&mut warnings);
        if outcome == Outcome::Ok {
            self.layers[position..][..layers.len()].swap_with_slice(&mut layers);
        }
    }

    fn read_from_var(&mut self, position: usize, file: FileFromVar, settled: &[Choice]) {
        let files = &self.loader.settings.files;
        let choice = settled
            .get(self.choices.len())
            .cloned()
            .unwrap_or_else(|| file.choice(self.layers.iter(), files));
        let first_error = self.errors.len();
        let first_warning = self.warnings.len();
        let variable = Step::FileFromVar(file.clone()).origin();
        match file.step(&choice, files) {
            Ok(step) => self.read(position, &step),
            Err(unseen) if choice == Choice::Unseen => self.warnings.push(unseen.at(variable.clone())),
            Err(error) => self.errors.push(error),
        }
        if let Choice::Path(path) = &choice {
            if let Some(error) = self.errors.get_mut(first_error) {
                error.add_hint(&format_args!("{} names this file", file.variable));
            }
            // Unless a file is found there, it may be no path at all, but a URL with a password.
            let is_hidden = !self.gate.shows_whole(path.as_os_str().as_encoded_bytes());
            let record = self.records[position].as_mut().filter(|record| record.outcome != Outcome::Ok);
            if let Some(record) = record.filter(|_| is_hidden) {
                let problems =
                    self.errors[first_error..].iter_mut().chain(&mut self.warnings[first_warning..]);
                for problem in problems.filter(|problem| problem.origin() == Some(&record.origin)) {
                    *problem = problem.clone().at(variable.clone());
                }
                record.origin = variable;
            }
        }
        self.choices.push((position, file, choice));
    }

    /// The folder of the `.env` files, and the mode: from memory, or else from `.env.local` or `.env`.
    fn conventions(&mut self, position: usize, mode_var: &str) -> (PathBuf, Option<String>) {
        let has_file = |folder: &Path| {
            Conventional::MODELESS
                .iter()
                .any(|file| folder.join(file.name("")).metadata().is_ok_and(|file| !file.is_dir()))
        };
        let folder = if self.loader.search_parents { search_upwards(has_file) } else { PathBuf::new() };
        let mut mode = self.layers.iter().rev().find_map(|layer| text_of(layer, mode_var));
        for file in Conventional::MODELESS {
            let (None, Some(Step::File { path, .. })) =
                (&mode, file.resolve(&folder, None, &self.loader.settings.files))
            else {
                continue;
            };
            let settings = &self.loader.settings;
            let content = settings.files.read(&path, settings.limits.get(LimitKind::FileSize));
            if let (Ok(bytes), true) = (&content, settings.filter.permits(mode_var, mode_var)) {
                // The real reading, in its turn, reports any errors.
                mode = text_of(
                    &read_dotenv_alone(self.loader, &self.layers, position, &path, bytes.clone()).0,
                    mode_var,
                );
            }
            self.prefetched.push((path, content));
        }
        let mode = mode.map(|mode| String::from_utf8_lossy(trim(&mode)).into_owned());
        if let Some(invalid) = mode.as_ref().filter(|mode| !is_valid_mode(mode)) {
            let problem = Problem::new(
                ProblemKind::Invalid,
                "expected a mode such as dev or production, of letters, digits, _, . and -",
            );
            self.errors.push(problem.named(mode_var).showing(self.gate.value(invalid.as_bytes())));
            return (folder, None);
        }
        (folder, mode)
    }

    fn finish(self) -> Result<Env, Error> {
        let Self { loader, layers, records, errors, mut warnings, .. } = self;
        let sources = records.into_iter().flatten().collect_vec();
        let trail = Trail::new(loader.hooks.clone());
        for source in &sources {
            trail.record(|| Event::new(EventKind::Source, source.outcome).at(Some(source.origin.clone())));
        }
        trail.record_all(EventKind::Problem, &errors);
        Error::check(errors)?;
        for layer in layers.iter().filter(|layer| layer.is_file()) {
            record_derivations(&trail, layer, &layers);
            let is_ours = |entry: u32| {
                // A secrets folder may hold other programs' files.
                layer.kind != LayerKind::SecretsDir
                    && layer.range().contains(&entry)
                    && !layer.lineage(entry).any(|entry| layer.is_for_other_tools(entry))
            };
            let faults = layer.faults.iter().filter(|(entry, _)| is_ours(*entry)).take(MOST_PER_FILE);
            warnings.extend(faults.map(|(entry, fault)| {
                fault.problem.clone().named(&layer.shown_name(*entry)).at(layer.origin(*entry))
            }));
        }
        trail.record_all(EventKind::Warning, &warnings);
        let carriers = loader.steps.iter().filter_map(Step::carrier).cloned();
        let snapshot = Snapshot {
            layers,
            sources,
            warnings,
            carriers: carriers.collect_vec(),
            settings: loader.settings.clone(),
            trail: Arc::new(trail),
        };
        Ok(Env::new(Arc::new(snapshot)))
    }
}

/// Reads a `.env` file on its own, with no effect on the limits or the audit trail.
pub(super) fn read_dotenv_alone(
    loader: &Loader,
    layers: &[Layer],
    position: usize,
    path: &Path,
    bytes: Buffer,
) -> (Layer, Vec<Problem>) {
    let layer = Layer::new(crate::Origin::new(crate::OriginKind::File, path), LayerKind::Dotenv);
    let mut budget = Budget::default();
    let mut builder = Builder::new(layer, loader.settings.context(layers, position), &mut budget);
    let last = Format::Dotenv.read(bytes.into(), &mut builder).err();
    builder.errors.extend(last);
    (builder.layer, builder.errors)
}

/// Records the values of `layer` that came from other variables or other files.
fn record_derivations(trail: &Trail, layer: &Layer, layers: &[Layer]) {
    if !trail.is_on() {
        return;
    }
    let event =
        |kind, entry| Event::about(kind, Outcome::Ok, &layer.shown_name(entry)).at(Some(layer.origin(entry)));
    for &(entry, place) in layer.references.iter().filter(|(entry, _)| layer.range().contains(entry)) {
        let mut expansion = event(EventKind::Expand, entry);
        expansion.referent = Some(layers[place.layer as usize].name(place.entry).into_owned());
        trail.record(|| expansion);
    }
    for entry in layer.range().filter(|&entry| layer.entry(entry).kind == EntryKind::FileContent) {
        trail.record(|| event(EventKind::FileRead, entry));
    }
}
