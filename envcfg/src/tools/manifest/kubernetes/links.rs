//! The variables that every pod of a namespace gets for each Service.

use std::collections::BTreeMap;

use super::{Object, may_be_same_namespace};
use crate::layer::format::Node;
use crate::tools::manifest::container::{Setter, Value};
use crate::{Origin, OriginKind};

/// Stands for the address that the cluster will pick. It is reserved for documentation.
const SOME_ADDRESS: &str = "192.0.2.1";

/// Up to this many links times pods, each pod gets all. Beyond it, only those that a field reads.
const MOST_COPIES: usize = 5000;

pub(super) struct Links<'n> {
    /// By name, each with the namespace of its Service.
    all: BTreeMap<String, Vec<(Option<&'n str>, Value)>>,
    /// Those that each container gets without naming them.
    given: Vec<String>,
}

struct Port<'p> {
    number: &'p str,
    protocol: &'p str,
    name: Option<&'p str>,
}

impl<'n> Links<'n> {
    pub(super) fn new(objects: &[Object<'n>], pods: usize, is_read: &dyn Fn(&str) -> bool) -> Self {
        let mut all = BTreeMap::<_, Vec<_>>::new();
        // Knative's Services have no ports, and give no links of their own.
        let is_core = |object: &&Object<'_>| {
            object.node.text_at("apiVersion").is_none_or(|version| !version.contains('/'))
        };
        for service in objects.iter().filter(|object| object.kind() == "Service").filter(is_core) {
            for (name, value) in
                service.node.get("spec").map(|spec| of_service(service, spec)).unwrap_or_default()
            {
                all.entry(name).or_default().push((service.namespace(), value));
            }
        }
        let are_few = all.len().saturating_mul(pods) <= MOST_COPIES;
        Self { given: all.keys().filter(|name| are_few || is_read(name)).cloned().collect(), all }
    }

    pub(super) fn get(&self, name: &str, namespace: Option<&str>) -> Option<&Value> {
        let mut candidates = self.all.get(name)?.iter().rev();
        candidates.find(|(its, _)| may_be_same_namespace(*its, namespace)).map(|(_, value)| value)
    }

    pub(super) fn given(&self, namespace: Option<&str>) -> impl Iterator<Item = (&str, &Value)> {
        self.given.iter().filter_map(move |name| Some((name.as_str(), self.get(name, namespace)?)))
    }
}

/// Those of the API server, which every pod gets.
pub(super) fn of_cluster() -> Vec<(String, Value)> {
    let port = Port { number: "443", protocol: "TCP", name: Some("https") };
    variables("kubernetes", SOME_ADDRESS, &[port], &Origin::new(OriginKind::Environment, "Kubernetes"))
}

/// Whether only a Service's link would have such a name, as `DB_SERVICE_HOST` or `DB_PORT_5432_TCP_ADDR`.
pub(in crate::tools::manifest) fn is_link(name: &str) -> bool {
    let has_protocol = ["_TCP", "_UDP", "_SCTP"].iter().any(|protocol| name.contains(protocol));
    name.ends_with("_SERVICE_HOST")
        || name.contains("_SERVICE_PORT")
        || name.contains("_PORT_") && has_protocol
}

fn of_service(service: &Object<'_>, spec: &Node<'_>) -> Vec<(String, Value)> {
    let address = spec.text_at("clusterIP").filter(|address| !address.is_empty()).unwrap_or(SOME_ADDRESS);
    if address == "None" || spec.text_at("type") == Some("ExternalName") {
        return Vec::new();
    }
    let ports = spec.items_at("ports").iter().map(|port| Port {
        number: port.text_at("port").unwrap_or_default(),
        protocol: port.text_at("protocol").unwrap_or("TCP"),
        name: port.text_at("name"),
    });
    variables(service.name(), address, &ports.collect::<Vec<_>>(), &service.origin(service.node))
}

fn variables(service: &str, address: &str, ports: &[Port<'_>], origin: &Origin) -> Vec<(String, Value)> {
    let as_name = |name: &str| name.replace('-', "_").to_ascii_uppercase();
    let service = as_name(service);
    let host = if address.contains(':') { format!("[{address}]") } else { address.to_owned() };
    let mut links = vec![(format!("{service}_SERVICE_HOST"), address.to_owned())];
    for (index, &Port { number, protocol, name }) in ports.iter().enumerate() {
        let scheme = protocol.to_ascii_lowercase();
        let url = format!("{scheme}://{host}:{number}");
        if index == 0 {
            links.push((format!("{service}_SERVICE_PORT"), number.to_owned()));
            links.push((format!("{service}_PORT"), url.clone()));
        }
        links.extend(
            name.map(|name| (format!("{service}_SERVICE_PORT_{}", as_name(name)), number.to_owned())),
        );
        let details =
            [("", url), ("_PROTO", scheme), ("_PORT", number.to_owned()), ("_ADDR", address.to_owned())];
        links.extend(
            details.map(|(suffix, text)| (format!("{service}_PORT_{number}_{protocol}{suffix}"), text)),
        );
    }
    let value =
        |text: String| Value { setter: Setter::Platform, ..Value::known(text.as_bytes(), origin.clone()) };
    links.into_iter().map(|(name, text)| (name, value(text))).collect()
}
