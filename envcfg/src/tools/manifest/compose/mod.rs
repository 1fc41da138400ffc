//! The services of a Compose file.

mod env_file;
mod interpolate;

use std::path::Path;

use interpolate::{Scope, Variables};

use super::container::{Container, Mount, UnseenSource, Value};
use super::number::Number;
use crate::common::file::read_file;
use crate::common::limits::LimitKind;
use crate::layer::format::Node;
use crate::lookup::Process;
use crate::{Limits, Origin, OriginKind, Problem};

struct Project<'p> {
    root: &'p Node<'p>,
    file: &'p Origin,
    folder: &'p Path,
    /// What `${NAME}` stands for: the shell's variables, over those of the `.env` beside the file.
    variables: Variables,
}

pub(super) fn containers(root: &Node<'_>, file: &Origin, folder: &Path) -> Result<Vec<Container>, Problem> {
    let (mut shell, mut setup) = (Variables::new(), Container::new(String::new(), file.clone()));
    Process::for_each(&mut |name, value| {
        drop(shell.insert(name.to_owned(), Value::known(value, Origin::environment())))
    });
    let dotenv = folder.join(".env");
    let mut variables = match dotenv.is_file() {
        true => env_file::read(&dotenv, &shell, env_file::Syntax::Compose, &mut setup)?,
        false => Variables::new(),
    };
    variables.extend(shell);
    if let Some(problem) = setup.problems.pop() {
        return Err(problem);
    }
    let project = Project { root, file, folder, variables };
    Ok(root
        .get("services")
        .into_iter()
        .flat_map(Node::members)
        .map(|(name, service)| project.container(name, service))
        .collect())
}

impl Project<'_> {
    fn container(&self, name: &str, service: &Node<'_>) -> Container {
        let mut container = Container::new(name.to_owned(), self.file.at(service.line()));
        if let Some(base) = service.get("extends") {
            let (what, origin) = ("the service that it extends".to_owned(), self.file.at(base.line()));
            container.unseen.push(UnseenSource { prefix: String::new(), what, origin });
        }
        container.working_dir = service.get("working_dir").map(|node| self.word(node, &mut container));
        let words = ["command", "entrypoint"].into_iter().flat_map(|key| one_or_many(service, key));
        container.has_arguments = words.filter_map(Node::as_text).any(|word| word.contains("--"));
        one_or_many(service, "env_file").iter().for_each(|entry| self.add_file(entry, &mut container));
        if let Some(environment) = service.get("environment") {
            self.add_environment(environment, &mut container);
        }
        for (section, folder) in [("secrets", "/run/secrets/"), ("configs", "/")] {
            service
                .items_at(section)
                .iter()
                .for_each(|grant| self.grant(section, folder, grant, &mut container));
        }
        for volume in service.items_at("volumes") {
            // In `source:target:mode`, a source may hold a colon of its own, in `${A:-b}`.
            let short = || volume.as_text()?.rsplit(':').find(|part| part.starts_with('/'));
            container.mounts.extend(
                volume.text_at("target").or_else(short).map(|target| (target.to_owned(), Mount::UNSEEN)),
            );
        }
        container
    }

    /// `name` is the variable that the text is for, if it is for one.
    fn value(&self, text: &str, line: u32, name: Option<&str>, container: &mut Container) -> Value {
        Scope { outer: &self.variables, own: &Variables::new(), name, container }
            .interpolate(text, self.file.at(line))
    }

    fn word(&self, node: &Node<'_>, container: &mut Container) -> String {
        let value = self.value(node.as_text().unwrap_or_default(), node.line(), None, container);
        value.text.map(|text| text.as_str().to_owned()).unwrap_or_default()
    }

    fn add_file(&self, entry: &Node<'_>, container: &mut Container) {
        let path = self.folder.join(self.word(entry.get("path").unwrap_or(entry), container));
        if entry.text_at("required") == Some("false") && !path.exists() {
            return;
        }
        let syntax = if entry.text_at("format") == Some("raw") {
            env_file::Syntax::Raw
        } else {
            env_file::Syntax::Compose
        };
        // Its references see the files before it too.
        let mut outer = container.variables.clone();
        outer.extend(self.variables.clone());
        match env_file::read(&path, &outer, syntax, container) {
            Ok(variables) => container.variables.extend(variables),
            Err(problem) => container
                .problems
                .push(problem.hinting(format!("it is named at {}", self.file.at(entry.line())))),
        }
    }

    fn add_environment(&self, environment: &Node<'_>, container: &mut Container) {
        let is_table = environment.members().next().is_some();
        if !is_table && environment.as_text().is_some() {
            container.refuse(
                &self.file.at(environment.line()),
                None,
                "`environment` must be a list or a table",
            );
        }
        for (name, node) in environment.members() {
            self.set(name, (!node.is_null()).then_some(node), node.line(), container);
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
            self.set(&name, text.map(|text| Node::text(text, 0)).as_ref(), item.line(), container);
        }
    }

    /// Without a `node`, the variable is passed on from outside.
    fn set(&self, name: &str, node: Option<&Node<'_>>, line: u32, container: &mut Container) {
        let origin = self.file.at(line);
        let value = match node
            .map(|node| node.as_text().filter(|_| node.fault().is_none()).map(|text| (text, node.as_plain())))
        {
            None => interpolate::passed_on(name, &self.variables, origin),
            Some(Some((text, plain))) => {
                self.value(plain.and_then(respelled).as_deref().unwrap_or(text), line, Some(name), container)
            }
            Some(None) => {
                container.refuse(&origin, Some(name), "the value must be text, a number or a boolean");
                Value::unseen("a value that Compose refuses", origin)
            }
        };
        container.variables.insert(name.to_owned(), value);
    }

    /// Mounts a secret or a config.
    fn grant(&self, section: &str, folder: &str, grant: &Node<'_>, container: &mut Container) {
        let (name, origin) =
            (self.word(grant.get("source").unwrap_or(grant), container), self.file.at(grant.line()));
        let Some((_, definition)) =
            self.root.get(section).into_iter().flat_map(Node::members).find(|(key, _)| *key == name)
        else {
            return container.refuse(&origin, None, format_args!("the top-level `{section}` has no {name}"));
        };
        let content = if let Some(path) = definition.get("file") {
            let path = self.folder.join(self.word(path, container));
            let content = read_file(&path, Limits::DEFAULT.get(LimitKind::ValueSize));
            content.ok().map(|content| Value::known(&content, Origin::new(OriginKind::File, path)))
        } else if let Some(variable) = definition.text_at("environment") {
            Some(interpolate::passed_on(variable, &self.variables, origin.clone()))
        } else {
            definition
                .get("content")
                .and_then(|node| Some(self.value(node.as_text()?, node.line(), None, container)))
        };
        let file = Value {
            secret: section == "secrets",
            ..content.unwrap_or_else(|| Value::unseen("outside the manifest", origin))
        };
        let target = grant.get("target").map_or(name, |target| self.word(target, container));
        container.mounts.push((
            if target.starts_with('/') { target } else { format!("{folder}{target}") },
            Mount::File(file),
        ));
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
