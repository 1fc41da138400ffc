//! What one container would see, as far as a manifest says.

use std::collections::BTreeMap;

use crate::common::limits::LimitKind;
use crate::common::secret::Buffer;
use crate::{Limits, Origin, Problem, ProblemKind};

pub(super) struct Container {
    /// With its workload, as in `Deployment/web/app`.
    pub(super) name: String,
    pub(super) origin: Origin,
    pub(super) variables: BTreeMap<String, Value>,
    pub(super) unseen: Vec<UnseenSource>,
    /// Each by its absolute path.
    pub(super) mounts: Vec<(String, Mount)>,
    pub(super) working_dir: Option<String>,
    pub(super) has_arguments: bool,
    /// What the platform would refuse, and what it would warn of.
    pub(super) problems: Vec<Problem>,
    pub(super) warnings: Vec<Problem>,
}

/// A variable's value, or a file's content.
#[derive(Clone)]
pub(super) struct Value {
    /// The text, or else where it comes from, as in "the Secret db".
    pub(super) text: Result<Buffer, String>,
    pub(super) origin: Origin,
    pub(super) secret: bool,
    /// The variables that it was built from.
    pub(super) referents: Vec<String>,
    /// The platform sets it, and not the manifest's author.
    pub(super) is_injected: bool,
}

/// Something outside the manifest that may set any name with a prefix.
pub(super) struct UnseenSource {
    pub(super) prefix: String,
    /// As in "the ConfigMap shared".
    pub(super) what: String,
    pub(super) origin: Origin,
}

#[derive(Clone)]
pub(super) enum Mount {
    File(Value),
    /// Its files by their relative paths. Unless it `is_whole`, it may have others.
    Folder {
        files: BTreeMap<String, Value>,
        is_whole: bool,
    },
}

impl Mount {
    pub(super) const UNSEEN: Self = Self::Folder { files: BTreeMap::new(), is_whole: false };
}

impl Container {
    pub(super) fn new(name: String, origin: Origin) -> Self {
        let (variables, working_dir) = (BTreeMap::new(), None);
        let (unseen, mounts, problems, warnings) = Default::default();
        Self {
            name,
            origin,
            variables,
            unseen,
            mounts,
            working_dir,
            has_arguments: false,
            problems,
            warnings,
        }
    }

    pub(super) fn refuse(&mut self, origin: &Origin, name: Option<&str>, message: impl std::fmt::Display) {
        let problem = Problem::new(ProblemKind::Invalid, message).at(origin.clone());
        let problem = name.into_iter().fold(problem, Problem::named);
        if self.problems.len() < crate::common::limits::MOST_PER_FILE && !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    pub(super) fn unseen_source_of(&self, name: &str) -> Option<&UnseenSource> {
        self.unseen.iter().find(|source| name.starts_with(&source.prefix))
    }
}

impl Value {
    pub(super) fn known(text: &[u8], origin: Origin) -> Self {
        Self {
            text: Ok(Buffer::copy_of(text)),
            origin,
            secret: false,
            referents: Vec::new(),
            is_injected: false,
        }
    }

    pub(super) fn unseen(source: impl Into<String>, origin: Origin) -> Self {
        Self { text: Err(source.into()), ..Self::known(b"", origin) }
    }

    pub(super) fn push(&mut self, more: &[u8]) {
        self.text.iter_mut().for_each(|text| text.extend(more));
    }

    /// Adds the value of the variable `name`.
    pub(super) fn insert(&mut self, name: &str, other: &Self) {
        let most = Limits::DEFAULT.get(LimitKind::ValueSize).most;
        match (&mut self.text, &other.text) {
            // References that double at each step would fill any memory.
            (Ok(text), Ok(more)) if text.len() + more.len() > most => {
                self.text = Err("references that make it too long to check".to_owned())
            }
            (Ok(text), Ok(more)) => text.extend(more),
            (Ok(_), Err(source)) => self.text = Err(source.clone()),
            (Err(_), _) => {}
        }
        self.secret |= other.secret;
        for name in other.referents.iter().map(String::as_str).chain([name]) {
            if !self.referents.iter().any(|known| known == name) {
                self.referents.push(name.to_owned());
            }
        }
    }
}
