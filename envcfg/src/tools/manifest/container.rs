//! What one container would see, as far as a manifest says.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use crate::common::limits::{LimitKind, MOST_PER_FILE};
use crate::common::secret::Buffer;
use crate::common::text::nearest;
use crate::layer::format::Node;
use crate::{Limits, Origin, OriginKind, Problem, ProblemKind};

pub(super) type Variables = BTreeMap<String, Value>;

/// What a check knows besides the manifest.
pub(super) struct Setup<'s> {
    pub(super) limits: &'s Limits,
    pub(super) assumed: &'s BTreeMap<String, Buffer>,
    /// Whether the program takes a variable for secret or, if it does not read it, its name says so.
    pub(super) is_secret: &'s dyn Fn(&str) -> bool,
    pub(super) is_read: &'s dyn Fn(&str) -> bool,
}

pub(super) struct Container<'s> {
    setup: &'s Setup<'s>,
    /// With its workload, as in `Deployment/web/app`.
    pub(super) name: String,
    pub(super) origin: Origin,
    /// `None` if the manifest does not say what it runs.
    pub(super) image: Option<String>,
    pub(super) is_init: bool,
    pub(super) variables: Variables,
    pub(super) unseen: Vec<UnseenSource>,
    /// The Services outside the manifest give it their link variables.
    pub(super) has_links: bool,
    /// Each by its absolute path.
    pub(super) mounts: Vec<(String, Mount)>,
    pub(super) has_unseen_mounts: bool,
    pub(super) working_dir: Option<String>,
    pub(super) arguments: Vec<Value>,
    /// The assumed names that it took.
    pub(super) assumed: BTreeSet<String>,
    /// What the platform would refuse, and what it would warn of.
    pub(super) problems: Vec<Problem>,
    pub(super) warnings: Vec<Problem>,
    /// The bytes of all its names and values.
    size: usize,
}

/// A variable's value, or a file's content.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) text: Result<Arc<Buffer>, Unseen>,
    pub(super) origin: Origin,
    pub(super) secret: bool,
    pub(super) setter: Setter,
    /// Something outside the manifest that may replace it, as in "the Secret db".
    pub(super) overrider: Option<Arc<str>>,
    /// A reference in it that is blank here, and may not be where it is deployed. Empty if its name must not be shown.
    pub(super) blank_reference: Option<Arc<str>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setter {
    Manifest,
    Platform,
    Assumption,
}

/// Something that the manifest does not hold.
#[derive(Clone)]
pub(super) struct Unseen {
    /// As in "the Secret db".
    pub(super) what: Arc<str>,
    /// The way to check it, besides an assumed value.
    pub(super) fix: Option<Arc<str>>,
}

/// Something outside the manifest that may set any name with a prefix.
pub(super) struct UnseenSource {
    pub(super) prefix: String,
    pub(super) unseen: Unseen,
    pub(super) origin: Origin,
}

#[derive(Clone)]
pub(super) enum Mount {
    File(Value),
    /// Its files by their relative paths. Unless it `is_whole`, it may have others.
    Folder {
        files: Arc<Variables>,
        is_whole: bool,
    },
    /// A file or folder of this machine.
    Host(PathBuf),
}

impl Mount {
    pub(super) fn unseen_folder() -> Self {
        Self::Folder { files: Arc::default(), is_whole: false }
    }
}

impl Unseen {
    /// For a variable that takes its value from there.
    pub(super) fn problem(&self) -> Problem {
        let problem = Problem::new(ProblemKind::Unchecked, format_args!("it is set, from {}", self.what));
        self.fix.iter().fold(problem, Problem::hinting)
    }

    pub(super) fn new(what: impl Into<Arc<str>>) -> Self {
        Self { what: what.into(), fix: None }
    }

    pub(super) fn fixed_by(self, fix: impl Into<Arc<str>>) -> Self {
        Self { fix: Some(fix.into()), ..self }
    }
}

impl<'s> Container<'s> {
    pub(super) fn new(name: String, origin: Origin, setup: &'s Setup<'s>) -> Self {
        Self {
            setup,
            name,
            origin,
            image: None,
            is_init: false,
            variables: Variables::new(),
            unseen: Vec::new(),
            has_links: false,
            mounts: Vec::new(),
            has_unseen_mounts: false,
            working_dir: None,
            arguments: Vec::new(),
            assumed: BTreeSet::new(),
            problems: Vec::new(),
            warnings: Vec::new(),
            size: 0,
        }
    }

    pub(super) fn limits(&self) -> &'s Limits {
        self.setup.limits
    }

    pub(super) fn fail(&mut self, problem: Problem) {
        if self.problems.len() < MOST_PER_FILE && !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    pub(super) fn refuse(&mut self, origin: &Origin, name: Option<&str>, message: impl std::fmt::Display) {
        let problem = Problem::new(ProblemKind::Invalid, message).at(origin.clone());
        self.fail(name.into_iter().fold(problem, Problem::named));
    }

    /// Refuses the keys of `table` that are not among the `known` ones. `owner` completes "… has no key".
    pub(super) fn refuse_other_keys(&mut self, table: &Node<'_>, known: &[&str], owner: &str, file: &Origin) {
        for (key, node) in table.members().filter(|(key, _)| !known.contains(key)) {
            let hint = match nearest(key, &mut known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("it takes `{}`", known.join("`, `")),
            };
            let message = format!("{owner} has no key `{}`", crate::common::secret::shown_name(key));
            self.fail(Problem::new(ProblemKind::Invalid, message).at(file.at(node.line())).hinting(hint));
        }
    }

    /// Whether it is over a limit, so that nothing more is added.
    pub(super) fn is_too_large(&self) -> bool {
        self.problems.first().is_some_and(|problem| problem.kind() == ProblemKind::Limit)
    }

    fn admits(&mut self, kind: LimitKind, amount: usize, origin: &Origin) -> bool {
        if let (false, Err(limit)) = (self.is_too_large(), self.setup.limits.check(kind, amount)) {
            self.problems.insert(0, Problem::from(limit).at(origin.clone()));
        }
        !self.is_too_large()
    }

    /// Sets a variable. An assumed value takes the place of one from outside.
    pub(super) fn set(&mut self, name: &str, mut value: Value) {
        if value.text.is_err() {
            value = self.assume(name).unwrap_or(value);
        }
        if self.counts(name, &value) {
            self.variables.insert(name.to_owned(), value);
        }
    }

    /// Counts a variable against the limits, and says whether they hold.
    pub(super) fn counts(&mut self, name: &str, value: &Value) -> bool {
        self.size += name.len() + value.text.as_ref().map_or(0, |text| text.len());
        self.admits(LimitKind::ExpandedSize, self.size, &value.origin)
            && self.admits(LimitKind::Variables, self.variables.len(), &value.origin)
    }

    /// The assumed value of `name`, which then counts as taken.
    pub(super) fn assume(&mut self, name: &str) -> Option<Value> {
        let value = Value::assumed(self.setup.assumed.get(name)?);
        self.assumed.insert(name.to_owned());
        Some(value)
    }

    /// Appends `referent`, which is the value of the variable `name`, to `value`.
    pub(super) fn insert(&mut self, value: &mut Value, name: &str, referent: &Value) {
        value.secret |= referent.secret || (self.setup.is_secret)(name);
        value.overrider = value.overrider.take().or_else(|| referent.overrider.clone());
        value.blank_reference = value.blank_reference.take().or_else(|| referent.blank_reference.clone());
        if referent.setter == Setter::Assumption {
            self.assumed.insert(name.to_owned());
        }
        match (&value.text, &referent.text) {
            (Ok(text), Ok(more)) => {
                if self.admits(LimitKind::ValueSize, text.len() + more.len(), &value.origin) {
                    value.push(more);
                }
            }
            (Ok(_), Err(unseen)) => value.text = Err(unseen.clone()),
            (Err(_), _) => {}
        }
    }

    /// Adds a source that ranks above the variables so far.
    pub(super) fn add_overrider(&mut self, source: UnseenSource) {
        let under_prefix = self.variables.range_mut(source.prefix.clone()..);
        for (_, value) in under_prefix.take_while(|(name, _)| name.starts_with(&source.prefix)) {
            value.overrider.get_or_insert_with(|| Arc::clone(&source.unseen.what));
        }
        self.unseen.push(source);
    }

    /// What outside the manifest may set `name`.
    pub(super) fn unseen_source_of(&self, name: &str) -> Option<Unseen> {
        let source = self.unseen.iter().find(|source| name.starts_with(&source.prefix));
        let is_link = self.has_links && super::kubernetes::is_link(name);
        let service = || {
            Unseen::new("a Service outside the manifest").fixed_by("add the Service in another --manifest")
        };
        source.map(|source| source.unseen.clone()).or_else(|| is_link.then(service))
    }
}

impl Value {
    pub(super) fn known(text: &[u8], origin: Origin) -> Self {
        let text = Ok(Arc::new(Buffer::copy_of(text)));
        Self { text, origin, secret: false, setter: Setter::Manifest, overrider: None, blank_reference: None }
    }

    pub(super) fn unseen(unseen: Unseen, origin: Origin) -> Self {
        Self { text: Err(unseen), ..Self::known(b"", origin) }
    }

    /// Stands for one whose problem is recorded.
    pub(super) fn refused(origin: Origin) -> Self {
        Self::unseen(Unseen::new("a value that is refused"), origin)
    }

    /// It is secret, as it may be the real one.
    pub(super) fn assumed(text: &[u8]) -> Self {
        Self {
            secret: true,
            setter: Setter::Assumption,
            ..Self::known(text, Origin::new(OriginKind::Vars, "assumed"))
        }
    }

    pub(super) fn as_str(&self) -> Option<&str> {
        self.text.as_ref().ok().map(|text| text.as_str())
    }

    pub(super) fn push(&mut self, more: &[u8]) {
        self.text.iter_mut().for_each(|text| Arc::make_mut(text).extend(more));
    }
}
