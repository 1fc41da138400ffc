//! A container's variables. As in the kubelet, `env` wins over `envFrom`, and that over service links.

use super::objects::Store;
use super::{Pod, boolean, links, not_a_string, string};
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Setter, Unseen, UnseenSource, Value};

const SOURCES: [&str; 5] = ["configMapKeyRef", "secretKeyRef", "fieldRef", "resourceFieldRef", "fileKeyRef"];

impl<'p> Pod<'p> {
    pub(super) fn add_environment(&self, container: &mut Container<'_>, node: &'p Node<'p>) {
        for key in ["env", "envFrom"] {
            if let Some(wrong) = node.get(key).filter(|list| list.items().is_none()) {
                container.refuse(&self.origin(wrong), None, format_args!("`{key}` must be a list"));
            }
        }
        container.variables.extend(links::of_cluster());
        container.has_links = self.spec.get("enableServiceLinks").and_then(boolean) != Some(false);
        if container.has_links {
            self.links
                .given(self.workload.namespace())
                .for_each(|(name, link)| container.set(name, link.clone()));
        }
        node.items_at("envFrom").iter().for_each(|source| self.add_all(container, source));
        for entry in node.items_at("env") {
            container.refuse_other_keys(
                entry,
                &["name", "value", "valueFrom"],
                "an item of `env`",
                self.workload.file,
            );
            let Some(name) = entry.text_at("name") else {
                container.refuse(&self.origin(entry), None, "an item of `env` needs a `name`");
                continue;
            };
            if let Some(value) = self.value_of(container, name, entry) {
                container.set(name, value);
            }
        }
        self.add_late_variables(container);
        for word in [node.items_at("command"), node.items_at("args")].into_iter().flatten() {
            let argument = self.expand(word.as_text().unwrap_or_default(), word, container);
            container.arguments.push(argument);
        }
    }

    /// These come after `env`, so `$(HOSTNAME)` there stays as typed.
    fn add_late_variables(&self, container: &mut Container<'_>) {
        let origin = container.origin.clone();
        let spec = self.workload.node.get("spec");
        let job = spec.and_then(|spec| spec.get("jobTemplate")?.get("spec")).or(spec);
        let is_indexed = job.and_then(|job| job.text_at("completionMode")) == Some("Indexed");
        let index = is_indexed.then(|| ("JOB_COMPLETION_INDEX", Value::known(b"0", origin.clone())));
        for (name, value) in
            index.into_iter().chain([("HOSTNAME", Value::unseen(Unseen::new("Kubernetes itself"), origin))])
        {
            if !container.variables.contains_key(name) {
                container.set(name, Value { setter: Setter::Platform, ..value });
            }
        }
    }

    fn add_all(&self, container: &mut Container<'_>, source: &'p Node<'p>) {
        container.refuse_other_keys(
            source,
            &["prefix", "configMapRef", "secretRef"],
            "an item of `envFrom`",
            self.workload.file,
        );
        let prefix = source.text_at("prefix").unwrap_or_default();
        let Some((node, store)) = Store::reference_in(source, "configMapRef", "secretRef") else {
            return container.refuse(
                &self.origin(source),
                None,
                "an item of `envFrom` needs a `configMapRef` or a `secretRef`",
            );
        };
        container.refuse_other_keys(node, &["name", "optional"], "a reference", self.workload.file);
        let reference = self.follow(store, node, container);
        if !reference.data.is_whole {
            container.add_overrider(UnseenSource {
                prefix: prefix.to_owned(),
                unseen: reference.unseen,
                origin: reference.origin,
            });
        }
        for (key, value) in reference.data.values.iter() {
            container.set(&format!("{prefix}{key}"), value.clone());
            if container.is_too_large() {
                break;
            }
        }
    }

    fn value_of(&self, container: &mut Container<'_>, name: &str, entry: &'p Node<'p>) -> Option<Value> {
        let node = entry.get("value").unwrap_or(entry);
        let refusal = match (entry.get("value").map_or(Ok(""), string), entry.get("valueFrom")) {
            (Err(instead), _) => not_a_string(instead),
            (Ok(text), None) => return Some(self.expand(text, node, container)),
            (Ok(""), Some(source)) if SOURCES.iter().filter_map(|key| source.get(key)).count() == 1 => {
                return self.value_from(container, name, source);
            }
            (Ok(""), Some(_)) => format!("`valueFrom` needs one of `{}`", SOURCES.join("`, `")),
            (Ok(_), Some(_)) => "it has both `value` and `valueFrom`; remove one".to_owned(),
        };
        container.refuse(&self.origin(node), Some(name), refusal);
        Some(Value::refused(self.origin(node)))
    }

    fn value_from(&self, container: &mut Container<'_>, name: &str, source: &'p Node<'p>) -> Option<Value> {
        let Some((node, store)) = Store::reference_in(source, "configMapKeyRef", "secretKeyRef") else {
            let unseen = Unseen::new("a field of the pod, which is known only when it runs");
            return Some(Value::unseen(unseen, self.origin(source)));
        };
        container.refuse_other_keys(node, &["name", "key", "optional"], "a reference", self.workload.file);
        let (Some(_), Some(key)) = (node.text_at("name"), node.text_at("key")) else {
            container.refuse(&self.origin(node), Some(name), "the reference needs a `name` and a `key`");
            return Some(Value::refused(self.origin(node)));
        };
        self.follow(store, node, container).key(key, Some(name), container)
    }

    /// `$(NAME)` is an earlier variable or a link, or stays as typed if there is none. `$$` is one `$`.
    fn expand(&self, mut text: &str, node: &Node<'_>, container: &mut Container<'_>) -> Value {
        let mut value = Value::known(b"", self.origin(node));
        let mut may_close = true;
        while let Some((before, after)) = text.split_once('$').filter(|_| !container.is_too_large()) {
            value.push(before.as_bytes());
            let reference =
                after.strip_prefix('(').filter(|_| may_close).and_then(|rest| rest.split_once(')'));
            may_close &= reference.is_some() || !after.starts_with('(');
            let Some((name, rest)) = reference else {
                value.push(b"$");
                text = after.strip_prefix('$').unwrap_or(after);
                continue;
            };
            match self.referent(name, &value, container) {
                Some(referent) => container.insert(&mut value, name, &referent),
                None => value.push(format!("$({name})").as_bytes()),
            }
            text = rest;
        }
        value.push(text.as_bytes());
        value
    }

    fn referent(&self, name: &str, within: &Value, container: &mut Container<'_>) -> Option<Value> {
        let link = || self.links.get(name, self.workload.namespace()).filter(|_| container.has_links);
        if let Some(known) = container.variables.get(name).or_else(link) {
            return Some(known.clone());
        }
        let source = container.unseen_source_of(name)?;
        let unseen = Unseen { what: format!("a variable that {} may hold", source.what).into(), ..source };
        Some(container.assume(name).unwrap_or_else(|| Value::unseen(unseen, within.origin.clone())))
    }
}
