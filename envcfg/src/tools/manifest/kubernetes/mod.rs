//! The containers in a stream of Kubernetes objects.

mod environment;
mod links;
mod objects;
mod volumes;

use objects::Objects;

use super::container::Container;
use super::number::Number;
use crate::Origin;
use crate::layer::format::Node;

pub(super) fn containers(documents: &[Node<'_>], file: &Origin) -> Vec<Container> {
    let is_list = |document: &Node<'_>| document.text_at("kind").is_some_and(|kind| kind.ends_with("List"));
    let all: Vec<_> =
        documents
            .iter()
            .flat_map(|document| {
                if is_list(document) { document.items_at("items") } else { std::slice::from_ref(document) }
            })
            .collect();
    let mut containers = Vec::new();
    for workload in &all {
        let Some(pod) = pod_of(workload) else { continue };
        let objects = Objects { all: &all, namespace: objects::metadata(workload, "namespace"), file };
        for node in [pod.items_at("initContainers"), pod.items_at("containers")].into_iter().flatten() {
            let name = [workload.text_at("kind"), objects::metadata(workload, "name"), node.text_at("name")]
                .map(Option::unwrap_or_default);
            let mut container = Container::new(name.join("/"), objects.origin(node));
            container.working_dir = node.text_at("workingDir").map(str::to_owned);
            let words = [node.items_at("command"), node.items_at("args")].into_iter().flatten();
            container.has_arguments = words.filter_map(Node::as_text).any(|word| word.contains("--"));
            environment::fill(&mut container, node, pod, &objects);
            volumes::mount(&mut container, node, pod, &objects);
            containers.push(container);
        }
    }
    containers
}

/// The `spec` of a workload's pod.
fn pod_of<'n, 'a>(workload: &'n Node<'a>) -> Option<&'n Node<'a>> {
    let path: &[_] = match workload.text_at("kind")? {
        "Pod" => &["spec"],
        "Deployment" | "StatefulSet" | "DaemonSet" | "ReplicaSet" | "Job" => &["spec", "template", "spec"],
        "CronJob" => &["spec", "jobTemplate", "spec", "template", "spec"],
        _ => return None,
    };
    path.iter().try_fold(workload, |node, key| node.get(key))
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
