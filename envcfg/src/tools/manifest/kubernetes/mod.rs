//! The containers in a stream of Kubernetes objects.

mod data;
mod environment;
mod links;
mod objects;
mod volumes;

use links::Links;
pub(super) use links::is_link;
use objects::{Objects, metadata};

use super::container::{Container, Setup};
use super::number::Number;
use super::stream::{Document, widened};
use crate::common::limits::LimitKind;
use crate::common::text::nearest;
use crate::layer::format::Node;
use crate::{Origin, Problem};

/// A document, or an item of a `List`.
#[derive(Clone, Copy)]
struct Object<'n> {
    node: &'n Node<'n>,
    file: &'n Origin,
}

/// A pod's `spec`, and what it can refer to.
struct Pod<'p> {
    workload: Object<'p>,
    spec: &'p Node<'p>,
    objects: &'p Objects<'p>,
    links: &'p Links<'p>,
}

impl<'n> Object<'n> {
    fn kind(&self) -> &'n str {
        self.node.text_at("kind").unwrap_or_default()
    }

    fn name(&self) -> &'n str {
        metadata(self.node, "name").unwrap_or_default()
    }

    /// `None` is the one that the stream is applied to, which could be any.
    fn namespace(&self) -> Option<&'n str> {
        metadata(self.node, "namespace")
    }

    fn origin(&self, node: &Node<'_>) -> Origin {
        self.file.at(node.line())
    }
}

fn may_be_same_namespace(one: Option<&str>, other: Option<&str>) -> bool {
    one.zip(other).is_none_or(|(one, other)| one == other)
}

/// Makes each container only when its turn comes, so that memory holds one at a time.
pub(super) fn for_each_container<'s>(
    documents: &[&Document<'_>],
    setup: &'s Setup<'s>,
    visit: &mut dyn FnMut(Container<'s>) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let mut all = Vec::new();
    for Document { root, file } in documents {
        let is_list = root.text_at("kind").is_some_and(|kind| kind.ends_with("List"));
        let nodes = if is_list { root.items_at("items") } else { std::slice::from_ref(root) };
        all.extend(nodes.iter().map(|node| Object { node, file }).filter(|object| !object.kind().is_empty()));
    }
    let mut pods = Vec::new();
    let mut visited = 0;
    for &workload in &all {
        let mut pending = vec![workload.node];
        // Any object may have a pod template, at any depth. Aliases can make that far more than was parsed.
        while let Some(node) = pending.pop() {
            let before = pending.len();
            if node.items_at("containers").iter().any(|item| item.members().next().is_some()) {
                pods.push((workload, node));
                continue;
            }
            pending.extend(node.items().unwrap_or_default());
            pending.extend(
                node.members()
                    .filter(|(key, _)| !matches!(*key, "status" | "metadata"))
                    .map(|(_, inner)| inner),
            );
            pending[before..].reverse();
            visited += pending.len() - before;
            let within_limit = widened(setup.limits).check(LimitKind::Variables, visited);
            within_limit.map_err(|limit| Problem::from(limit).at(workload.origin(node)))?;
        }
    }
    let objects = &Objects::new(&all);
    let links = &Links::new(&all, pods.len(), setup.is_read);
    for (workload, spec) in pods {
        let pod = Pod { workload, spec, objects, links };
        for list in ["initContainers", "containers"] {
            for node in spec.items_at(list) {
                let mut container = pod.container(node, setup);
                container.is_init = list == "initContainers";
                visit(container)?;
            }
        }
    }
    Ok(())
}

impl Pod<'_> {
    fn origin(&self, node: &Node<'_>) -> Origin {
        self.workload.origin(node)
    }

    fn container<'s>(&self, node: &Node<'_>, setup: &'s Setup<'s>) -> Container<'s> {
        // Knative's containers need no name.
        let name =
            [self.workload.kind(), self.workload.name(), node.text_at("name").unwrap_or("user-container")];
        let mut container = Container::new(name.join("/"), self.origin(node), setup);
        container.image = node.text_at("image").map(str::to_owned);
        container.working_dir = node.text_at("workingDir").map(str::to_owned);
        // Later versions may add keys, so only a slip for one that we read is refused.
        const READ: [&str; 4] = ["env", "envFrom", "volumeMounts", "workingDir"];
        for (key, value) in node.members().filter(|(key, _)| !READ.contains(key)) {
            if let Some(near) =
                nearest(key, &mut READ.into_iter()).or((key == "environment").then_some("env"))
            {
                container.refuse(
                    &self.origin(value),
                    None,
                    format_args!("a container has no key `{key}`; did you mean `{near}`?"),
                );
            }
        }
        self.add_environment(&mut container, node);
        self.add_mounts(&mut container, node);
        container
    }
}

/// Kubernetes reads YAML 1.1, where `yes` and `off` are booleans.
fn boolean(node: &Node<'_>) -> Option<bool> {
    match node.as_plain()? {
        "y" | "Y" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" | "true" | "True" | "TRUE" => Some(true),
        "n" | "N" | "no" | "No" | "NO" | "off" | "Off" | "OFF" | "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}

/// A field that the API server takes only as a string, or what it is instead.
fn string<'n>(node: &'n Node<'_>) -> Result<&'n str, &'static str> {
    match node.as_text() {
        _ if node.is_null() => Ok(""),
        _ if node.fault().is_some() => Err("has a tag, or is a template that was not rendered"),
        _ if boolean(node).is_some() => Err("is a boolean"),
        _ if node.as_plain().and_then(Number::parse).is_some() => Err("is a number"),
        text => text.ok_or("is a list or a table"),
    }
}

fn not_a_string(instead: &str) -> String {
    format!("the value {instead} to YAML, and Kubernetes takes only a string; put it in quotes")
}
