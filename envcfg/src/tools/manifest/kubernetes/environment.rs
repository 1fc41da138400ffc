//! A container's variables. As in the kubelet, `env` wins over `envFrom`, and that over service links.

use super::objects::{Objects, Store};
use super::{boolean, links, not_a_string, string};
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, UnseenSource, Value};

pub(super) fn fill(container: &mut Container, node: &Node<'_>, pod: &Node<'_>, objects: &Objects<'_, '_>) {
    for key in ["env", "envFrom"] {
        if let Some(wrong) = node.get(key).filter(|list| list.items().is_none()) {
            container.refuse(&objects.origin(wrong), None, format_args!("`{key}` must be a list"));
        }
    }
    for name in ["HOSTNAME", "KUBERNETES_SERVICE_HOST", "KUBERNETES_SERVICE_PORT"] {
        let value =
            Value { is_injected: true, ..Value::unseen("Kubernetes itself", container.origin.clone()) };
        container.variables.insert(name.to_owned(), value);
    }
    if pod.get("enableServiceLinks").and_then(boolean) != Some(false) {
        container.variables.extend(
            objects.of_kind("Service").flat_map(|service| links::of(service, &objects.origin(service))),
        );
    }
    node.items_at("envFrom").iter().for_each(|source| add_all(container, source, objects));
    for entry in node.items_at("env") {
        let Some(name) = entry.text_at("name") else {
            container.refuse(&objects.origin(entry), None, "an item of `env` needs a `name`");
            continue;
        };
        let value = value_of(container, name, entry, objects);
        container.variables.extend(value.map(|value| (name.to_owned(), value)));
    }
}

fn add_all(container: &mut Container, source: &Node<'_>, objects: &Objects<'_, '_>) {
    let prefix = source.text_at("prefix").unwrap_or_default();
    let Some((node, store)) = Store::reference_in(source, "configMapRef", "secretRef") else {
        return container.refuse(
            &objects.origin(source),
            None,
            "an item of `envFrom` needs a `configMapRef` or a `secretRef`",
        );
    };
    let reference = objects.follow(store, node, false, container);
    match reference.data {
        Some(data) => {
            container.variables.extend(data.into_iter().map(|(key, value)| (format!("{prefix}{key}"), value)))
        }
        None => {
            // It may well set the name that a service link has taken.
            for (_, link) in container
                .variables
                .iter_mut()
                .filter(|(name, value)| value.is_injected && name.starts_with(prefix))
            {
                link.text = Err(format!("a service link, unless {} overrides that", reference.what));
            }
            container.unseen.push(UnseenSource {
                prefix: prefix.to_owned(),
                what: reference.what,
                origin: reference.origin,
            });
        }
    }
}

fn value_of(
    container: &mut Container,
    name: &str,
    entry: &Node<'_>,
    objects: &Objects<'_, '_>,
) -> Option<Value> {
    let origin = objects.origin(entry.get("value").unwrap_or(entry));
    let refusal = match (entry.get("value").map_or(Ok(""), string), entry.get("valueFrom")) {
        (Err(instead), _) => not_a_string(instead),
        (Ok(text), None) => return Some(expand(text, Value::known(b"", origin), container)),
        (Ok(""), Some(source)) => {
            let Some((node, store)) = Store::reference_in(source, "configMapKeyRef", "secretKeyRef") else {
                return Some(Value::unseen("a field of the pod, which is known only when it runs", origin));
            };
            return objects.follow(store, node, false, container).key(
                node.text_at("key").unwrap_or_default(),
                Some(name),
                container,
            );
        }
        (Ok(_), Some(_)) => "it has both `value` and `valueFrom`; remove one".to_owned(),
    };
    container.refuse(&origin, Some(name), refusal);
    Some(Value::unseen("a value that Kubernetes refuses", origin))
}

/// `$(NAME)` is an earlier variable, or stays as typed if there is none. `$$` is one `$`.
fn expand(mut text: &str, mut value: Value, container: &Container) -> Value {
    let mut may_close = true;
    while let Some((before, after)) = text.split_once('$') {
        value.push(before.as_bytes());
        let reference = after.strip_prefix('(').filter(|_| may_close).and_then(|rest| rest.split_once(')'));
        may_close &= reference.is_some() || !after.starts_with('(');
        let Some((name, rest)) = reference else {
            value.push(b"$");
            text = after.strip_prefix('$').unwrap_or(after);
            continue;
        };
        match (container.variables.get(name), container.unseen_source_of(name)) {
            (Some(earlier), _) => value.insert(name, earlier),
            (None, Some(source)) => value.text = Err(format!("a variable that {} may hold", source.what)),
            (None, None) => value.push(format!("$({name})").as_bytes()),
        }
        text = rest;
    }
    value.push(text.as_bytes());
    value
}
