//! Which containers run this program.

use std::collections::{BTreeMap, BTreeSet};

use super::container::{Container, Setter, Setup};
use crate::schema::Root;

/// `ghcr.io/org/app` for `ghcr.io/org/app:1.2` and `ghcr.io/org/app@sha256:…`.
pub(super) fn without_tag(image: &str) -> &str {
    let image = image.split_once('@').map_or(image, |(name, _)| name);
    image.rsplit_once(':').filter(|(_, tag)| !tag.contains('/')).map_or(image, |(name, _)| name)
}

/// Whether `name` is all of `full`, or its last parts: `app` is of `org/app`, and of `Deployment/web/app`.
pub(super) fn is_called(full: &str, name: &str) -> bool {
    full.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
}

pub(super) fn is_image(image: &str, wanted: &str) -> bool {
    let without_digest = image.split_once('@').map_or(image, |(name, _)| name);
    [image, without_digest, without_tag(image)].iter().any(|image| is_called(image, wanted))
}

/// What the containers of each image set of the program's variables.
#[derive(Default)]
pub(super) struct Scores(BTreeMap<String, Names>);

#[derive(Default)]
struct Names {
    all: BTreeSet<String>,
    /// Not only an init container sets one.
    is_running: bool,
}

impl Scores {
    /// Says whether the container sets any.
    pub(super) fn add(
        &mut self,
        container: &Container<'_>,
        set_by_files: Vec<String>,
        root: &Root<'_>,
        setup: &Setup<'_>,
    ) -> bool {
        // Many programs read a mode, so that says nothing of which one this is.
        let is_ours = |name: &String| (setup.is_read)(name) && !root.any_mode_var(&mut |mode| mode == name);
        let set = container
            .variables
            .iter()
            .filter(|(name, value)| value.setter != Setter::Platform && is_ours(name));
        let names: Vec<_> = set.map(|(name, _)| name.clone()).chain(set_by_files).collect();
        let sets_any = !names.is_empty();
        if let Some(image) = &container.image {
            let known = self.0.entry(without_tag(image).to_owned()).or_default();
            known.is_running |= sets_any && !container.is_init;
            known.all.extend(names);
        }
        sets_any
    }

    pub(super) fn image_count(&self) -> usize {
        self.0.len()
    }

    /// The images that set the most. A name with the root's prefix counts before one such as `RUST_LOG`.
    pub(super) fn best(&self, root: &Root<'_>) -> Vec<&str> {
        let score = |names: &Names| {
            let is_prefixed = |name: &&String| {
                root.any_prefix(&mut |prefix| !prefix.is_empty() && name.starts_with(prefix))
            };
            (names.all.iter().filter(is_prefixed).count(), names.all.len(), names.is_running)
        };
        let best = self.0.values().map(score).max().filter(|(_, count, _)| *count > 0);
        self.0
            .iter()
            .filter(|(_, names)| Some(score(names)) == best)
            .map(|(image, _)| image.as_str())
            .collect()
    }
}
