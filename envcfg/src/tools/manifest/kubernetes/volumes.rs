//! The files that a container's volumes hold.

use std::collections::BTreeMap;

use super::objects::{Objects, Store};
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Mount, Value};

pub(super) fn mount(container: &mut Container, node: &Node<'_>, pod: &Node<'_>, objects: &Objects<'_, '_>) {
    // Every pod has its service account's token here, where `/var/run` is a link to `/run`.
    container.mounts.push(("/run/secrets/kubernetes.io".to_owned(), Mount::UNSEEN));
    for mount in node.items_at("volumeMounts") {
        let Some(path) = mount.text_at("mountPath") else { continue };
        let volume =
            pod.items_at("volumes").iter().find(|volume| volume.text_at("name") == mount.text_at("name"));
        let (mut files, mut is_whole) =
            (BTreeMap::new(), volume.is_some() && mount.get("subPathExpr").is_none());
        let projected =
            volume.and_then(|volume| volume.get("projected")).map(|projected| projected.items_at("sources"));
        for source in projected.or(volume.map(std::slice::from_ref)).unwrap_or_default() {
            is_whole &= add_files(&mut files, source, container, objects).is_some();
        }
        let content = match mount.text_at("subPath").filter(|part| !part.is_empty()) {
            None => Mount::Folder { files, is_whole },
            Some(part) => files.remove(part).map(Mount::File).unwrap_or_else(|| {
                let inner = files.into_iter().filter_map(|(path, file)| {
                    Some((path.strip_prefix(part)?.strip_prefix('/')?.to_owned(), file))
                });
                Mount::Folder { files: inner.collect(), is_whole }
            }),
        };
        container.mounts.push((path.to_owned(), content));
    }
}

/// `None` if the source may have files that the manifest does not name.
fn add_files(
    files: &mut BTreeMap<String, Value>,
    source: &Node<'_>,
    container: &mut Container,
    objects: &Objects<'_, '_>,
) -> Option<()> {
    let (node, store) = Store::reference_in(source, "configMap", "secret")?;
    let reference = objects.follow(store, node, true, container);
    if node.items_at("items").is_empty() {
        files.extend(reference.data?);
        return Some(());
    }
    for item in node.items_at("items") {
        let (key, path) = (item.text_at("key")?, item.text_at("path")?);
        files.extend(reference.key(key, None, container).map(|file| (path.to_owned(), file)));
    }
    Some(())
}
