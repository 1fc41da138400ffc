//! The services of a Compose file.

mod env_file;
mod interpolate;
mod keys;
mod merging;
mod mounts;

use std::path::Path;

use interpolate::Scope;
pub(super) use merging::included;

use super::container::{Container, Setup, Value, Variables};
use super::number::Number;
use super::stream::{Document, repeated_key};
use crate::layer::format::Node;
use crate::lookup::Process;
use crate::{Origin, Problem};

struct Project<'p> {
    root: &'p Node<'p>,
    file: &'p Origin,
    /// Where its other files are.
    folder: &'p Path,
    /// What `${NAME}` stands for: the assumed values, then the shell's, then those of the `.env` beside the file.
    variables: Variables,
}

pub(super) fn is_compose(document: &Node<'_>) -> bool {
    document.get("kind").is_none() && document.get("services").or(document.get("include")).is_some()
}

/// `all` are the Compose files of the stream, this one included.
pub(super) fn for_each_container<'s>(
    Document { root, file }: &Document<'_>,
    all: &[&Document<'_>],
    setup: &'s Setup<'s>,
    visit: &mut dyn FnMut(Container<'s>) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let folder = file.path().and_then(Path::parent).unwrap_or(Path::new(""));
    let project = Project { root, file, folder, variables: project_variables(root, file, folder, setup)? };
    let Some(services) = root.get("services") else { return Ok(()) };
    repeated_key(services, file).map_or(Ok(()), Err)?;
    let other_file = project.other_file(all);
    for (name, service) in services.members() {
        let mut container = Container::new(name.to_owned(), file.at(service.line()), setup);
        project.fill(&mut container, service);
        project.add_merged_sources(&mut container, service, other_file.as_deref());
        visit(container)?;
    }
    Ok(())
}

fn project_variables(
    root: &Node<'_>,
    file: &Origin,
    folder: &Path,
    setup: &Setup<'_>,
) -> Result<Variables, Problem> {
    let mut shell = Variables::new();
    Process::for_each(&mut |name, value| {
        _ = shell.insert(name.to_owned(), Value::known(value, Origin::environment()))
    });
    shell.extend(setup.assumed.iter().map(|(name, text)| (name.clone(), Value::assumed(text))));
    let mut variables = Variables::new();
    let mut scratch = Container::new(String::new(), file.clone(), setup);
    let dotenv = folder.join(".env");
    if dotenv.is_file() {
        env_file::read(&dotenv, env_file::Syntax::Compose, &[&shell], &mut variables, &mut scratch)?;
    }
    variables.extend(shell);
    let name = match root.text_at("name") {
        Some(name) => Scope { variables: &[&variables], name: None, container: &mut scratch }
            .interpolate(name, file.clone()),
        None => Value::known(name_of_folder(folder).as_bytes(), file.clone()),
    };
    variables.entry("COMPOSE_PROJECT_NAME".to_owned()).or_insert(name);
    scratch.problems.into_iter().next().map_or(Ok(variables), Err)
}

/// `myapp` for the folder `My.App`.
fn name_of_folder(folder: &Path) -> String {
    let folder = folder.join(".").canonicalize().unwrap_or_default();
    let mut name = folder.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    name.retain(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    name.trim_start_matches(['_', '-']).to_owned()
}

impl Project<'_> {
    fn fill(&self, container: &mut Container<'_>, service: &Node<'_>) {
        keys::check(service, self.file, container);
        container.image = self.image(service, container);
        container.working_dir = service.get("working_dir").map(|node| self.word(node, container));
        for key in ["entrypoint", "command"] {
            self.add_arguments(service, key, container);
        }
        let environment =
            service.get("environment").map(|node| self.environment(node, container)).unwrap_or_default();
        let mut of_files = Variables::new();
        for entry in one_or_many(service, "env_file").iter().filter(|entry| !merging::is_reset(entry)) {
            self.add_file(entry, &environment, &mut of_files, container);
        }
        of_files.into_iter().chain(environment).for_each(|(name, value)| container.set(&name, value));
        self.add_mounts(service, container);
    }

    /// Its image's name or, for one that is built and has none, what it is built from.
    fn image(&self, service: &Node<'_>, container: &mut Container<'_>) -> Option<String> {
        if let Some(image) = service.get("image") {
            return Some(self.word(image, container));
        }
        let build = service.get("build")?;
        let parts =
            [build.as_text(), build.text_at("context"), build.text_at("dockerfile"), build.text_at("target")];
        Some(format!("built from {}", parts.into_iter().flatten().collect::<Vec<_>>().join(" ")))
    }

    fn add_arguments(&self, service: &Node<'_>, key: &str, container: &mut Container<'_>) {
        let line = service.text_at(key).filter(|line| !line.contains(['"', '\'', '\\']));
        for node in one_or_many(service, key) {
            let value = self.scope(None, container, |scope| {
                scope.interpolate(node.as_text().unwrap_or_default(), self.file.at(node.line()))
            });
            match value.as_str().filter(|_| line.is_some()) {
                Some(line) => {
                    let word = |word: &str| Value {
                        text: Value::known(word.as_bytes(), value.origin.clone()).text,
                        ..value.clone()
                    };
                    container.arguments.extend(line.split_whitespace().map(word));
                }
                None => container.arguments.push(value),
            }
        }
    }

    /// `name` is the variable that the text is for, if it is for one.
    fn scope<T>(
        &self,
        name: Option<&str>,
        container: &mut Container<'_>,
        run: impl FnOnce(&mut Scope<'_, '_>) -> T,
    ) -> T {
        run(&mut Scope { variables: &[&self.variables], name, container })
    }

    fn word(&self, node: &Node<'_>, container: &mut Container<'_>) -> String {
        let origin = self.file.at(node.line());
        let value = self
            .scope(None, container, |scope| scope.interpolate(node.as_text().unwrap_or_default(), origin));
        value.as_str().unwrap_or_default().to_owned()
    }

    fn add_file(
        &self,
        entry: &Node<'_>,
        environment: &Variables,
        of_files: &mut Variables,
        container: &mut Container<'_>,
    ) {
        let path = self.folder.join(self.word(entry.get("path").unwrap_or(entry), container));
        if entry.text_at("required") == Some("false") && !path.exists() {
            return;
        }
        let syntax = if entry.text_at("format") == Some("raw") {
            env_file::Syntax::Raw
        } else {
            env_file::Syntax::Compose
        };
        if let Err(problem) =
            env_file::read(&path, syntax, &[&self.variables, environment], of_files, container)
        {
            container.fail(problem.hinting(format!("it is named at {}", self.file.at(entry.line()))));
        }
    }

    fn environment(&self, environment: &Node<'_>, container: &mut Container<'_>) -> Variables {
        if environment.as_text().is_some() && !merging::is_reset(environment) {
            container.refuse(
                &self.file.at(environment.line()),
                None,
                "`environment` must be a list or a table",
            );
        }
        repeated_key(environment, self.file).into_iter().for_each(|problem| container.fail(problem));
        let mut variables = Variables::new();
        let mut set = |name: &str, node: Option<&Node<'_>>, line, container: &mut Container<'_>| {
            let value = self.value(name, node, line, container);
            if container.counts(name, &value) {
                variables.insert(name.to_owned(), value);
            }
        };
        for (name, node) in environment.members().filter(|(_, node)| !merging::is_reset(node)) {
            set(name, (!node.is_null()).then_some(node), node.line(), container);
        }
        for item in environment.items().unwrap_or_default() {
            let Some(text) = item.as_text() else {
                container.refuse(
                    &self.file.at(item.line()),
                    None,
                    "an item of `environment` must be text such as NAME=value",
                );
                continue;
            };
            let (name, text) = text.split_once('=').map_or((text, None), |(name, text)| (name, Some(text)));
            let name = self.word(&Node::text(name, item.line() as usize), container);
            set(&name, text.map(|text| Node::text(text, 0)).as_ref(), item.line(), container);
        }
        variables
    }

    /// Without a `node`, the variable is passed on from outside.
    fn value(&self, name: &str, node: Option<&Node<'_>>, line: u32, container: &mut Container<'_>) -> Value {
        let origin = self.file.at(line);
        let Some(node) = node else {
            return self.scope(Some(name), container, |scope| scope.passed_on(name, origin));
        };
        let Some(text) = node.as_text() else {
            container.refuse(&origin, Some(name), "the value must be text, a number or a boolean");
            return Value::refused(origin);
        };
        let respelled = node.as_plain().and_then(respelled);
        self.scope(Some(name), container, |scope| {
            scope.interpolate(respelled.as_deref().unwrap_or(text), origin)
        })
    }
}

fn one_or_many<'n, 'a>(service: &'n Node<'a>, key: &str) -> &'n [Node<'a>] {
    service.get(key).map(|node| node.items().unwrap_or(std::slice::from_ref(node))).unwrap_or_default()
}

/// Compose reads a number or a boolean without quotes as one, and prints that: `1.10` becomes `1.1`, and `010` becomes `8`.
fn respelled(plain: &str) -> Option<String> {
    if matches!(plain, "True" | "TRUE" | "False" | "FALSE") {
        return Some(plain.to_ascii_lowercase());
    }
    Number::parse(plain).map(Number::to_text)
}
