//! The ConfigMaps and Secrets that a pod can refer to.

use std::collections::BTreeMap;

use super::{boolean, not_a_string, string};
use crate::Origin;
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Value};
use crate::value::encoding::BASE64;

/// The stream, as seen from one namespace.
pub(super) struct Objects<'n, 'a> {
    pub(super) all: &'n [&'n Node<'a>],
    /// `None` is the one that the stream is applied to, which could be any.
    pub(super) namespace: Option<&'n str>,
    pub(super) file: &'n Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Store {
    ConfigMap,
    Secret,
}

impl Store {
    /// The reference in `source`. Each part of a pod has its own two keys for one.
    pub(super) fn reference_in<'n, 'a>(
        source: &'n Node<'a>,
        config_map: &str,
        secret: &str,
    ) -> Option<(&'n Node<'a>, Self)> {
        [(config_map, Self::ConfigMap), (secret, Self::Secret)]
            .into_iter()
            .find_map(|(key, store)| Some((source.get(key)?, store)))
    }
}

/// A ConfigMap or a Secret, as a pod names it.
pub(super) struct Reference {
    /// As in "the Secret db".
    pub(super) what: String,
    pub(super) origin: Origin,
    is_optional: bool,
    /// `None` if it is not in the stream.
    pub(super) data: Option<BTreeMap<String, Value>>,
}

pub(super) fn metadata<'n>(object: &'n Node<'_>, key: &str) -> Option<&'n str> {
    object.get("metadata")?.text_at(key)
}

impl<'n, 'a> Objects<'n, 'a> {
    pub(super) fn origin(&self, node: &Node<'_>) -> Origin {
        self.file.at(node.line())
    }

    pub(super) fn of_kind(&self, kind: &str) -> impl Iterator<Item = &'n Node<'a>> {
        let is_visible = |object: &Node<'_>| {
            metadata(object, "namespace").zip(self.namespace).is_none_or(|(its, ours)| its == ours)
        };
        self.all
            .iter()
            .copied()
            .filter(move |object| object.text_at("kind") == Some(kind) && is_visible(object))
    }

    /// Follows `reference`. A ConfigMap's `binaryData` counts only for `files`.
    pub(super) fn follow(
        &self,
        store: Store,
        reference: &Node<'_>,
        files: bool,
        container: &mut Container,
    ) -> Reference {
        let kind = if store == Store::Secret { "Secret" } else { "ConfigMap" };
        let name = reference.text_at("name").or(reference.text_at("secretName")).unwrap_or_default();
        let object = self.of_kind(kind).filter(|object| metadata(object, "name") == Some(name)).last();
        let (encoded, plain) = if store == Store::Secret {
            (Some("data"), "stringData")
        } else {
            (files.then_some("binaryData"), "data")
        };
        let data = object.map(|object| {
            let mut data = BTreeMap::new();
            for (section, is_encoded) in
                encoded.map(|section| (section, true)).into_iter().chain([(plain, false)])
            {
                for (key, node) in object.get(section).into_iter().flat_map(Node::members) {
                    let value = self.value(key, node, is_encoded, container);
                    data.insert(key.to_owned(), Value { secret: store == Store::Secret, ..value });
                }
            }
            data
        });
        let is_optional = reference.get("optional").and_then(boolean) == Some(true);
        Reference { what: format!("the {kind} {name}"), origin: self.origin(reference), is_optional, data }
    }

    fn value(&self, key: &str, node: &Node<'_>, is_encoded: bool, container: &mut Container) -> Value {
        let origin = self.origin(node);
        let text = string(node).map_err(not_a_string).and_then(|text| match is_encoded {
            true => (BASE64.decode)(text.as_bytes())
                .map_err(|_| "the value is not valid base64; plain text belongs in `stringData`".to_owned()),
            false => Ok(crate::common::secret::Buffer::copy_of(text.as_bytes())),
        });
        match text {
            Ok(text) => Value::known(&text, origin),
            Err(reason) => {
                container.refuse(&origin, Some(key), reason);
                Value::unseen("a value that Kubernetes refuses", origin)
            }
        }
    }
}

impl Reference {
    /// `None` if the object lacks the key, which stops the pod unless the reference is optional.
    pub(super) fn key(&self, key: &str, variable: Option<&str>, container: &mut Container) -> Option<Value> {
        let Some(data) = &self.data else {
            return Some(Value::unseen(
                format!("{}, which is not in the manifest", self.what),
                self.origin.clone(),
            ));
        };
        if !data.contains_key(key) && !self.is_optional {
            container.refuse(
                &self.origin,
                variable,
                format_args!("{} has no key {key}, so the pod would not start", self.what),
            );
        }
        data.get(key).cloned()
    }
}
