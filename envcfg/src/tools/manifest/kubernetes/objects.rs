//! Finding the ConfigMaps and Secrets that a pod refers to.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::data::{Data, STUB, made_name};
use super::{Object, Pod, boolean, may_be_same_namespace};
use crate::Origin;
use crate::common::text::nearest;
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Unseen, Value};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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

    fn kind(self) -> &'static str {
        if self == Self::Secret { "Secret" } else { "ConfigMap" }
    }
}

pub(super) struct Objects<'n> {
    all: &'n [Object<'n>],
    /// The positions of those that give a store of this name, in any namespace.
    by_name: BTreeMap<(Store, &'n str), Vec<usize>>,
    /// By the positions of the object and of its maker. Many pods may share one.
    read: RefCell<HashMap<[Option<usize>; 2], Rc<Data>>>,
}

/// A ConfigMap or a Secret, as a pod names it.
pub(super) struct Reference {
    /// As in "the Secret db".
    what: String,
    pub(super) origin: Origin,
    is_optional: bool,
    pub(super) data: Rc<Data>,
    /// For the keys that the stream does not hold.
    pub(super) unseen: Unseen,
}

pub(super) fn metadata<'n>(object: &'n Node<'_>, key: &str) -> Option<&'n str> {
    object.get("metadata")?.text_at(key)
}

impl<'n> Objects<'n> {
    pub(super) fn new(all: &'n [Object<'n>]) -> Self {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (position, object) in all.iter().enumerate() {
            let key = match object.kind() {
                "ConfigMap" => (Store::ConfigMap, object.name()),
                "Secret" => (Store::Secret, object.name()),
                "ExternalSecret" | "SealedSecret" => (Store::Secret, made_name(object)),
                _ => continue,
            };
            by_name.entry(key).or_default().push(position);
        }
        Self { all, by_name, read: RefCell::default() }
    }

    fn named(&self, store: Store, name: &'n str) -> &[usize] {
        self.by_name.get(&(store, name)).map_or(&[], Vec::as_slice)
    }

    fn data(&self, store: Store, name: &'n str, namespace: Option<&str>) -> Option<Rc<Data>> {
        let last = |is_maker: bool| {
            self.named(store, name).iter().rev().copied().find(|&at| {
                (self.all[at].kind() != store.kind()) == is_maker
                    && may_be_same_namespace(self.all[at].namespace(), namespace)
            })
        };
        let own = last(false);
        let maker = last(true);
        let read = || {
            let read = if store == Store::Secret { Data::of_secret } else { Data::of_config_map };
            let own = own.map(|at| read(&self.all[at]));
            match maker {
                Some(at) => Data::of_maker(&self.all[at], own),
                None => own.unwrap_or_default(),
            }
        };
        own.or(maker)
            .map(|_| Rc::clone(self.read.borrow_mut().entry([own, maker]).or_insert_with(|| read().into())))
    }

    /// What to do about a store that is not in the stream.
    fn fix_for(&self, store: Store, name: &'n str) -> String {
        const MOST_COMPARED: usize = 1000;
        let mut names = self
            .by_name
            .range((store, "")..)
            .map(|(key, _)| key)
            .take(MOST_COMPARED)
            .filter(|key| key.0 == store)
            .map(|key| key.1);
        match self.named(store, name).first().and_then(|&at| self.all[at].namespace()) {
            Some(namespace) => {
                format!("the one of that name is in the namespace {namespace}, and a pod sees only its own")
            }
            None => nearest(name, &mut names)
                .map_or(STUB.to_owned(), |near| format!("did you mean {near}? If not, {STUB}")),
        }
    }
}

impl<'p> Pod<'p> {
    pub(super) fn follow(
        &self,
        store: Store,
        reference: &'p Node<'p>,
        container: &mut Container<'_>,
    ) -> Reference {
        let name = reference.text_at("name").or(reference.text_at("secretName")).unwrap_or_default();
        let what = format!("the {} {name}", store.kind());
        let data = self.objects.data(store, name, self.workload.namespace());
        let unseen = match &data {
            Some(_) => Unseen::new(format!("what a controller puts in {what}")).fixed_by(STUB),
            None => Unseen::new(what.clone()).fixed_by(self.objects.fix_for(store, name)),
        };
        let data = data.unwrap_or_default();
        data.problems.iter().for_each(|problem| container.fail(problem.clone()));
        let is_optional = reference.get("optional").and_then(boolean) == Some(true);
        Reference { what, origin: self.origin(reference), is_optional, data, unseen }
    }
}

impl Reference {
    /// `None` if the object lacks the key, which stops the pod unless the reference is optional. Without
    /// a `variable`, it is for a file.
    pub(super) fn key(
        &self,
        key: &str,
        variable: Option<&str>,
        container: &mut Container<'_>,
    ) -> Option<Value> {
        let values = if variable.is_some() { &self.data.values } else { &self.data.files };
        match values.get(key) {
            Some(value) => Some(value.clone()),
            None if !self.data.is_whole => Some(Value::unseen(self.unseen.clone(), self.origin.clone())),
            None => {
                if !self.is_optional {
                    container.refuse(
                        &self.origin,
                        variable,
                        format_args!("{} has no key {key}, so the pod would not start", self.what),
                    );
                }
                None
            }
        }
    }
}
