//! Values that are paths, or that lie in the file at one.

use std::path::PathBuf;

use super::remarks::Remark;
use super::subject::Subject;
use super::{FileRead, Scope};
use crate::common::error::Fault;
use crate::common::secret::Bytes;
use crate::common::text::{os_str, trim};
use crate::lookup::{Found, Wanted};
use crate::schema::{Blank, Path, Sources};
use crate::value::{Folders, Raw};
use crate::{Problem, ProblemKind};

impl Scope<'_, '_> {
    /// Replaces a path with the contents of its file.
    #[inline(never)]
    #[cold]
    pub(super) fn follow_path(
        &mut self,
        subject: &mut Subject<'_>,
        found: &mut Found<'_>,
    ) -> Result<(), Fault> {
        let invalid = |message| Problem::new(ProblemKind::Invalid, message);
        let text = trim(found.raw.text().ok_or_else(|| invalid("expected the path of a file"))?);
        if text.is_empty() {
            return Ok(());
        }
        let path = os_str(text).ok_or_else(|| invalid("the path is not valid UTF-8"))?;
        let path = self.folders(subject, &found.raw).resolve(path.into());
        let content = self.run.lookup.store.read_file(&path);
        let shown =
            (content.is_ok() && !self.hides_values() || self.may_show_path(subject, text)).then_some(&*path);
        if let Some(observer) = &mut self.run.audience.observer {
            observer.file_read(&FileRead {
                name: subject.name,
                path: &path,
                is_shown: shown.is_some(),
                content: content.as_ref(),
            });
        }
        let content = content.map_err(|error| super::explain::unreadable(shown, &error))?;
        subject.file = Some(path);
        (found.raw, found.is_file_content) = (Raw::Text(Bytes::Owned(content)), true);
        Ok(())
    }

    /// What the paths in `raw` count from.
    #[cold]
    pub(super) fn folders(&mut self, subject: &Subject<'_>, raw: &Raw<'_>) -> Folders {
        let origin =
            subject.place.filter(|_| subject.variable.options.relative).map(|place| self.run.origin(place));
        let base = origin.and_then(|origin| Some(origin.path()?.parent()?.to_owned()));
        let mut has_tilde = false;
        raw.for_each_text(&mut |text| has_tilde |= text.contains(&b'~'));
        let home = has_tilde.then(|| self.home()).flatten();
        if has_tilde && home.is_none() && raw.text().is_none_or(|text| text.starts_with(b"~")) {
            self.remark(subject, Remark::NoHome);
        }
        Folders { base, home }
    }

    fn home(&self) -> Option<PathBuf> {
        let set = self
            .run
            .lookup
            .find(&Path::new("HOME", "").only_in(Sources::Variables), Wanted::text(Blank::WhiteSpace));
        let set = set.and_then(|home| Some(PathBuf::from(os_str(home.raw.text()?)?)));
        #[allow(deprecated, reason = "Rust 1.85 mended it, and 1.87 lifted the warning")]
        set.or_else(std::env::home_dir).filter(|home| !home.as_os_str().is_empty())
    }
}
