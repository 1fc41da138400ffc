//! The program's real load, in one container.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::container::{Container, Setup, Value, Variables};
use super::disk::Disk;
use crate::layer::{Entry, EntryKind, Layer, LayerKind, Span};
use crate::schema::defaults::DefaultContent;
use crate::schema::{Notation, Role, Root};
use crate::source::ContainerSources;
use crate::value::Input;
use crate::{Error, Loader, Origin, OriginKind, Problem, ProblemKind, Report, Schema};

pub(super) struct Program<'p> {
    pub(super) loader: &'p Loader,
    pub(super) root: Root<'p>,
    pub(super) schema: Schema,
    pub(super) report: &'p dyn Fn(&Loader) -> Result<Report, Error>,
    pub(super) image_root: Option<&'p Path>,
    /// Empty unless the loader reads them.
    #[cfg(feature = "clap")]
    pub(super) flags: Vec<clap::Arg>,
}

/// Where an assumed value comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Given,
    Example,
}

pub(super) struct Load {
    pub(super) report: Result<Report, Error>,
    pub(super) disk: Arc<Disk>,
    /// The variables that the container's flags set.
    pub(super) flags: Variables,
    pub(super) assumed: BTreeMap<String, Basis>,
    /// The loader's stores, unless assumed values stand for them.
    pub(super) stores: Vec<Origin>,
}

impl Program<'_> {
    pub(super) fn load(&self, container: &mut Container<'_>, setup: &Setup<'_>) -> Load {
        #[cfg(feature = "clap")]
        let flags = if self.flags.is_empty() {
            Variables::new()
        } else {
            super::flags::variables(container, &self.flags)
        };
        #[cfg(not(feature = "clap"))]
        let flags = Variables::new();
        let mut stores = self.loader.stores();
        // An assumed value never stands for one that nothing could supply, or it would hide a missing variable.
        for name in setup.assumed.keys().filter(|name| (setup.is_read)(name)) {
            let may_be_supplied = !stores.is_empty() || container.unseen_source_of(name).is_some();
            if may_be_supplied && !container.variables.contains_key(name) {
                container.assume(name).into_iter().for_each(|value| container.set(name, value));
            }
        }
        stores.retain(|_| container.assumed.is_empty());
        let disk = Arc::new(Disk::new(container, self.loader.expectations(), self.image_root));
        let mut sources = ContainerSources {
            environment: layer_of(&container.variables, LayerKind::Process),
            #[cfg(feature = "clap")]
            flags: layer_of(&flags, LayerKind::Memory),
            stand_ins: Arc::new(Layer::empty()),
            machine: disk.clone(),
        };
        let mut stand_ins = Variables::new();
        let mut examples = Vec::new();
        // A stand-in for a tag may bring up more variables, so it goes on until there are no new ones.
        let report = loop {
            let report = (self.report)(&self.loader.in_container(&sources));
            let before = stand_ins.len();
            let problems = report.iter().flat_map(Report::problems);
            for name in
                problems.filter(|problem| problem.kind() == ProblemKind::Unchecked).filter_map(Problem::name)
            {
                if let Some(value) = container.assume(name) {
                    stand_ins.insert(name.to_owned(), value);
                } else if let Some(example) = self.example(name) {
                    stand_ins.insert(name.to_owned(), example);
                    examples.push((name.to_owned(), Basis::Example));
                }
            }
            if stand_ins.len() == before {
                break report;
            }
            sources.stand_ins = layer_of(&stand_ins, LayerKind::Memory);
        };
        let given = container.assumed.iter().map(|name| (name.clone(), Basis::Given));
        Load { report, disk, flags, assumed: given.chain(examples).collect(), stores }
    }

    /// The `example` of the variable `name`, if that loads.
    fn example(&self, name: &str) -> Option<Value> {
        let readings = self.root.resolve(name, Notation::Variable);
        let (variable, Role::Name) = readings.iter().find_map(|reading| reading.variable())? else {
            return None;
        };
        let example = DefaultContent::declared(variable.options.example, variable)?;
        let text = example.text().filter(|_| !variable.options.file)?.as_bytes();
        variable.codec.read(Input::of_text(text, variable.rules), &mut ()).ok()?;
        Some(Value::known(text, Origin::new(OriginKind::Default, "example")))
    }
}

fn layer_of(variables: &Variables, kind: LayerKind) -> Arc<Layer> {
    let mut layer = Layer::new(Origin::environment(), kind);
    for (name, value) in variables {
        let line = value.origin.line().unwrap_or(0) as u32;
        // It is no file's origin yet, or `relative` would count from the manifest's folder.
        let key = layer.store(value.origin.at(0).to_string().as_bytes());
        let entry = Entry {
            key,
            secret: value.secret,
            ..Entry::new(layer.store(name.as_bytes()), EntryKind::Fault, Span::default(), line)
        };
        match &value.text {
            Ok(text) => {
                let value = layer.store(text);
                layer.push(Entry { kind: EntryKind::Text, value, ..entry });
            }
            Err(unseen) => {
                let index = layer.push(entry);
                layer.faults.push((index, unseen.problem().into()));
            }
        }
    }
    Arc::new(layer)
}
