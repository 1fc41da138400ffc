//! INI values of the form `$NAME||default` and `$NAME||default||encoding`.

use std::path::Path;

use crate::common::error::Fault;
use crate::common::limits::LimitKind;
use crate::common::secret::{Buffer, Quote};
use crate::common::text::find;
use crate::layer::{Builder, Entry, EntryKind, Referent};
use crate::value::encoding::BASE64;
use crate::{Problem, ProblemKind};

pub(in crate::layer::format) struct Indirect<'a> {
    name: &'a [u8],
    default: &'a [u8],
    encoding: Option<&'a [u8]>,
}

impl<'a> Indirect<'a> {
    /// `None` for any other value, which is plain text.
    pub(in crate::layer::format) fn parse(value: &'a [u8]) -> Option<Self> {
        let rest = value.strip_prefix(b"$")?;
        let (name, rest) = rest.split_at(crate::layer::format::dotenv::name_length(rest));
        let rest = rest.strip_prefix(b"||").filter(|_| !name.is_empty())?;
        Some(match find(rest, b"||") {
            Some(at) => Self { name, default: &rest[..at], encoding: Some(&rest[at + 2..]) },
            None => Self { name, default: rest, encoding: None },
        })
    }

    pub(in crate::layer::format) fn push(
        &self,
        entry: Entry,
        builder: &mut Builder<'_>,
    ) -> Result<u32, Problem> {
        match self.resolve(builder) {
            Ok((kind, value)) => {
                let value = builder.store_expanded(&value, entry.line)?;
                // Files named this way are keys more often than not.
                builder.push(Entry { kind, value, secret: kind == EntryKind::FileContent, ..entry })
            }
            Err(fault) => builder.push_fault(entry, fault),
        }
    }

    fn resolve(&self, builder: &mut Builder<'_>) -> Result<(EntryKind, Buffer), Fault> {
        let text = match builder.look_up(self.name) {
            Referent::Set(place) => {
                builder.note_reference(place);
                Buffer::copy_of(&builder.text_at(place)?)
            }
            Referent::Empty | Referent::Undefined => Buffer::copy_of(self.default),
        };
        let invalid = |reason| Fault::from(Problem::new(ProblemKind::Invalid, reason));
        let folder = match self.encoding {
            Some(b"base64") => {
                return Ok((
                    EntryKind::Text,
                    (BASE64.decode)(&text).map_err(|_| invalid("the value is not valid base64"))?,
                ));
            }
            None | Some(b"file" | b"relfile") if self.encoding.is_none() || text.is_empty() => {
                return Ok((EntryKind::Text, text));
            }
            Some(b"file") => None,
            Some(b"relfile") => builder.layer.source().path().and_then(Path::parent),
            _ => return Err(invalid("the encoding after the second || must be base64, file or relfile")),
        };
        let path = folder
            .unwrap_or(Path::new(""))
            .join(std::str::from_utf8(&text).map_err(|_| invalid("the path is not valid UTF-8"))?);
        match builder.context.files.read(&path, builder.context.limits.get(LimitKind::ValueSize)) {
            Ok(content) => Ok((EntryKind::FileContent, content)),
            Err(error) => Err(Fault {
                problem: Problem::new(
                    error.kind(),
                    format_args!("cannot read the file that it names: {error}"),
                ),
                detail: Some(Quote::of(&format_args!("the path is {}", path.display()))),
            }),
        }
    }
}
