//! Watching a load, for reports, audit events and reloads.

use crate::Origin;
use crate::common::file::FileError;
use crate::common::secret::{Buffer, Gate};
use crate::schema::{Field, Path, Variable};
use crate::value::{Place, Raw};

/// A file that the variable `name` gave the path of.
pub(crate) struct FileRead<'a> {
    pub(crate) name: &'a str,
    pub(crate) path: &'a std::path::Path,
    /// Not if the path might be a secret itself.
    pub(crate) is_shown: bool,
    pub(crate) content: Result<&'a Buffer, &'a FileError>,
}

pub(crate) trait Observer {
    fn resolved(&mut self, resolution: &Resolution<'_>);

    fn file_read(&mut self, _read: &FileRead<'_>) {}

    /// A field with `needs_restart` begins, in which `layers` have a say.
    #[cfg(feature = "watch")]
    fn needs_restart(&mut self, _field: &str, _layers: crate::schema::Layers) {}

    #[cfg(feature = "watch")]
    fn end_of_needs_restart(&mut self) {}

    /// A list or map of groups has an entry under `prefix`.
    fn member(&mut self, _prefix: &str, _key: &str) {}

    /// The sources replace the default of a list or map of groups, or of an optional group, if only with nothing.
    fn default_replaced(&mut self, _name: &str) {}

    /// A `null` or `[]` hides what lower sources say of a group, or of a list or map of groups.
    fn cleared(&mut self, _name: &str, _origin: Origin) {}

    /// These fields belong to an absent group, or to a variant that the `tag` did not pick.
    fn inactive(&mut self, _fields: &[Field<'_>], _group: &Path<'_>, _tag: Option<&str>) {}
}

impl Observer for Vec<&mut dyn Observer> {
    fn resolved(&mut self, resolution: &Resolution<'_>) {
        self.iter_mut().for_each(|each| each.resolved(resolution));
    }

    fn file_read(&mut self, read: &FileRead<'_>) {
        self.iter_mut().for_each(|each| each.file_read(read));
    }

    #[cfg(feature = "watch")]
    fn needs_restart(&mut self, field: &str, layers: crate::schema::Layers) {
        self.iter_mut().for_each(|each| each.needs_restart(field, layers));
    }

    #[cfg(feature = "watch")]
    fn end_of_needs_restart(&mut self) {
        self.iter_mut().for_each(|each| each.end_of_needs_restart());
    }

    fn member(&mut self, prefix: &str, key: &str) {
        self.iter_mut().for_each(|each| each.member(prefix, key));
    }

    fn default_replaced(&mut self, name: &str) {
        self.iter_mut().for_each(|each| each.default_replaced(name));
    }

    fn cleared(&mut self, name: &str, origin: Origin) {
        self.iter_mut().for_each(|each| each.cleared(name, origin.clone()));
    }

    fn inactive(&mut self, fields: &[Field<'_>], group: &Path<'_>, tag: Option<&str>) {
        self.iter_mut().for_each(|each| each.inactive(fields, group, tag));
    }
}

pub(crate) struct Resolution<'a> {
    pub(crate) name: &'a str,
    pub(crate) variable: &'a Variable<'a>,
    pub(crate) state: State,
    /// The text that was parsed.
    pub(crate) raw: &'a Raw<'a>,
    /// The file that held it, if the variable gave a path.
    pub(crate) file: Option<&'a std::path::Path>,
    pub(crate) place: Option<Place>,
    pub(crate) origin: Option<Origin>,
    pub(crate) secret: bool,
    pub(crate) gate: Gate,
    /// The path of the group that holds it.
    pub(crate) group: &'a Path<'a>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum State {
    Set,
    Default,
    /// Not set, and it need not be.
    Unset,
    /// Made `None` or empty by a `null`.
    Cleared,
    Missing,
    Invalid,
}
