//! A service's secrets, configs and volumes.

use std::path::Path;

use super::Project;
use crate::common::file::read_file;
use crate::common::limits::LimitKind;
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Mount, Unseen, Value};
use crate::{Origin, OriginKind};

impl Project<'_> {
    pub(super) fn add_mounts(&self, service: &Node<'_>, container: &mut Container<'_>) {
        for (section, folder) in [("secrets", "/run/secrets/"), ("configs", "/")] {
            service.items_at(section).iter().for_each(|grant| self.grant(section, folder, grant, container));
        }
        for volume in service.items_at("volumes") {
            let (source, target) = match (volume.get("source"), volume.get("target")) {
                (source, Some(target)) => {
                    let source = source.filter(|_| volume.text_at("type") == Some("bind"));
                    (source.map(|source| self.word(source, container)), self.word(target, container))
                }
                (_, None) => short_form(&self.word(volume, container)),
            };
            let mount = source
                .map_or_else(Mount::unseen_folder, |source| self.bind(&source, self.file.at(volume.line())));
            container.mounts.push((target, mount));
        }
    }

    /// Only the project's own files are the same here as where it is deployed.
    fn bind(&self, source: &str, origin: Origin) -> Mount {
        let path = self.folder.join(source);
        let real = |path: &Path| path.join(".").canonicalize().or_else(|_| path.canonicalize()).ok();
        let is_within =
            || real(&path).zip(real(self.folder)).is_some_and(|(path, folder)| path.starts_with(folder));
        if path.exists() && (Path::new(source).is_relative() || is_within()) {
            return Mount::Host(path.components().collect());
        }
        Mount::File(Value::unseen(Unseen::new("outside the manifest"), origin))
    }

    /// Mounts a secret or a config.
    fn grant(&self, section: &str, folder: &str, grant: &Node<'_>, container: &mut Container<'_>) {
        let name = self.word(grant.get("source").unwrap_or(grant), container);
        let origin = self.file.at(grant.line());
        let definition =
            self.root.get(section).into_iter().flat_map(Node::members).find(|(key, _)| *key == name);
        if definition.is_none() && self.root.get("include").is_none() {
            return container.refuse(&origin, None, format_args!("the top-level `{section}` has no {name}"));
        }
        let content = definition.and_then(|(_, definition)| self.content(definition, container));
        let file = Value {
            secret: section == "secrets",
            ..content.unwrap_or_else(|| Value::unseen(Unseen::new("outside the manifest"), origin))
        };
        let target = grant.get("target").map_or(name, |target| self.word(target, container));
        container.mounts.push((
            if target.starts_with('/') { target } else { format!("{folder}{target}") },
            Mount::File(file),
        ));
    }

    fn content(&self, definition: &Node<'_>, container: &mut Container<'_>) -> Option<Value> {
        let origin = self.file.at(definition.line());
        if let Some(path) = definition.get("file") {
            let path = self.folder.join(self.word(path, container));
            let content = read_file(&path, container.limits().get(LimitKind::ValueSize)).ok()?;
            Some(Value::known(&content, Origin::new(OriginKind::File, path)))
        } else if let Some(variable) = definition.text_at("environment") {
            Some(self.scope(None, container, |scope| scope.passed_on(variable, origin)))
        } else {
            let content = definition.get("content")?;
            let text = content.as_text()?;
            Some(self.scope(None, container, |scope| scope.interpolate(text, self.file.at(content.line()))))
        }
    }
}

/// The path on the host, if it is one, and the target: `./a` and `/b` for `./a:/b:ro`.
fn short_form(text: &str) -> (Option<String>, String) {
    match text.rfind(":/") {
        Some(colon) => {
            let source = &text[..colon];
            let target = text[colon + 1..].split(':').next().unwrap_or_default();
            // Any other is the name of a volume.
            let is_path = source.starts_with(['.', '/', '~']) || source.contains(':');
            (is_path.then(|| source.to_owned()), target.to_owned())
        }
        None => (None, text.to_owned()),
    }
}
