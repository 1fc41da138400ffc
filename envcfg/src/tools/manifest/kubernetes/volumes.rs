//! The files that a container's volumes hold.

use std::sync::Arc;

use super::Pod;
use super::objects::{Store, metadata};
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Mount, Unseen, Value, Variables};

/// The kinds whose pods get no volume that their template lacks. An operator may add some to its own kinds.
const BUILT_IN: [&str; 9] = [
    "Pod",
    "Deployment",
    "StatefulSet",
    "DaemonSet",
    "ReplicaSet",
    "ReplicationController",
    "Job",
    "CronJob",
    "Rollout",
];

impl<'p> Pod<'p> {
    pub(super) fn add_mounts(&self, container: &mut Container<'_>, node: &Node<'_>) {
        // Every pod has its service account's token here.
        container.mounts.push(("/run/secrets/kubernetes.io".to_owned(), Mount::unseen_folder()));
        for mount in node.items_at("volumeMounts") {
            let (Some(name), Some(path)) = (mount.text_at("name"), mount.text_at("mountPath")) else {
                container.refuse(
                    &self.origin(mount),
                    None,
                    "an item of `volumeMounts` needs a `name` and a `mountPath`",
                );
                continue;
            };
            let volume =
                self.spec.items_at("volumes").iter().find(|volume| volume.text_at("name") == Some(name));
            if volume.is_none() && BUILT_IN.contains(&self.workload.kind()) && !self.has_claim(name) {
                container.refuse(
                    &self.origin(mount),
                    None,
                    format_args!("the pod has no volume called {name}"),
                );
            }
            let (files, is_whole) =
                volume.map_or((Arc::default(), false), |volume| self.files_of(volume, container));
            // Whether it is a file or a folder, only the cluster knows.
            let unknown =
                || Mount::File(Value::unseen(Unseen::new("outside the manifest"), self.origin(mount)));
            let part =
                mount.text_at("subPath").unwrap_or_default().trim_start_matches("./").trim_end_matches('/');
            let content = match files.get(part) {
                _ if mount.get("subPathExpr").is_some() => unknown(),
                _ if matches!(part, "" | ".") => Mount::Folder { files, is_whole },
                Some(file) => Mount::File(file.clone()),
                None => {
                    let within = |(path, file): (&String, &Value)| {
                        Some((path.strip_prefix(part)?.strip_prefix('/')?.to_owned(), file.clone()))
                    };
                    let files: Variables = files.iter().filter_map(within).collect();
                    if files.is_empty() && !is_whole {
                        unknown()
                    } else {
                        Mount::Folder { files: files.into(), is_whole }
                    }
                }
            };
            container.mounts.push((path.to_owned(), content));
        }
    }

    fn has_claim(&self, name: &str) -> bool {
        let claims = self.workload.node.get("spec").map(|spec| spec.items_at("volumeClaimTemplates"));
        claims.unwrap_or_default().iter().any(|claim| metadata(claim, "name") == Some(name))
    }

    /// Its files, and whether those are all.
    fn files_of(&self, volume: &'p Node<'p>, container: &mut Container<'_>) -> (Arc<Variables>, bool) {
        let Some(projected) = volume.get("projected") else { return self.files_from(volume, container) };
        let mut files = Variables::new();
        let mut is_whole = true;
        for source in projected.items_at("sources") {
            let (more, are_all) = self.files_from(source, container);
            files.extend(Arc::unwrap_or_clone(more));
            is_whole &= are_all;
        }
        (files.into(), is_whole)
    }

    fn files_from(&self, source: &'p Node<'p>, container: &mut Container<'_>) -> (Arc<Variables>, bool) {
        let Some((node, store)) = Store::reference_in(source, "configMap", "secret") else {
            return (Arc::default(), false);
        };
        let reference = self.follow(store, node, container);
        if node.items_at("items").is_empty() {
            return (Arc::clone(&reference.data.files), reference.data.is_whole);
        }
        let file = |item: &Node<'_>| {
            let path = item.text_at("path")?.trim_start_matches("./").to_owned();
            Some((path, reference.key(item.text_at("key")?, None, container)?))
        };
        (Arc::new(node.items_at("items").iter().filter_map(file).collect()), true)
    }
}
