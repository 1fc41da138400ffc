//! Filling a layer from one source.

use std::path::Path;
use std::sync::Arc;

use super::secrets_dir;
use super::step::{Presence, Step};
use crate::common::file::{FileError, Files};
use crate::common::limits::LimitKind;
use crate::common::list::CollectVec;
use crate::common::secret::{Buffer, Quote};
use crate::common::text::trim;
use crate::layer::{Builder, Context, Layer, LayerKind};
use crate::lookup::Process;
use crate::schema::Blank;
use crate::value::encoding::BASE64;
use crate::{Format, Problem, ProblemKind};

/// Whether a source was there.
pub(super) enum Filled {
    Read,
    Absent,
}

pub(super) fn text_of(layer: &Layer, name: &str) -> Option<Buffer> {
    let entry = layer.get(name.as_bytes()).filter(|&entry| layer.is_set(entry, Blank::WhiteSpace))?;
    Some(Buffer::copy_of(layer.bytes(layer.entry(entry).value))).filter(|text| !text.is_empty())
}

/// What a variable holds that carries a file, or its path.
pub(super) enum Carried {
    Text(Buffer),
    Unset,
    /// A manifest takes it from elsewhere.
    Unseen,
}

/// From the highest of `layers` that has it, or else from the process environment.
pub(super) fn carried<'l>(
    name: &str,
    layers: impl DoubleEndedIterator<Item = &'l Layer>,
    files: &Files,
) -> Carried {
    for layer in layers.rev() {
        let fault = layer.get(name.as_bytes()).and_then(|entry| layer.fault(entry));
        if fault.is_some_and(|fault| fault.problem.kind() == ProblemKind::Unchecked) {
            return Carried::Unseen;
        }
        if let Some(text) = text_of(layer, name) {
            return Carried::Text(text);
        }
    }
    files.variable(name).filter(|text| !trim(text).is_empty()).map_or(Carried::Unset, Carried::Text)
}

/// `early` is the content of the step's file, if that has been read already.
pub(super) fn fill(
    step: &Step,
    early: Option<Result<Buffer, FileError>>,
    builder: &mut Builder<'_>,
) -> Result<Filled, Problem> {
    let Context { files, layers, .. } = builder.context;
    match step {
        Step::Process => {
            builder.layer.kind = LayerKind::Process;
            builder.layer.reserve(100, 4096);
            let mut result = Ok(());
            Process::for_each(&mut |name, value| {
                if result.is_ok() {
                    result = builder.push_pair(name, value, false);
                }
            });
            result?;
        }
        Step::Vars(pairs) => {
            pairs.iter().try_for_each(|(name, value)| builder.push_pair(name, value, false))?
        }
        Step::SecretVars(pairs) => {
            pairs.iter().try_for_each(|(name, value)| builder.push_pair(name, value, true))?
        }
        Step::Lookup(_, ask) => builder.layer.ask = Some(Arc::clone(ask)),
        #[cfg(feature = "clap")]
        Step::Flags(flags) => super::flags::fill(flags, builder)?,
        Step::Custom(source) => {
            let unreadable = |error: &dyn std::fmt::Display| {
                Problem::new(
                    ProblemKind::Io,
                    format_args!("cannot read the source: {}", Quote::of(error).without(&[])),
                )
            };
            let pairs = source.read().map_err(|error| builder.locate(0, unreadable(&error)))?;
            let pairs = pairs.into_iter().map(|(name, value)| (name, Buffer::from(value))).collect_vec();
            pairs.iter().try_for_each(|(name, value)| builder.push_pair(name, value, source.is_secret()))?;
        }
        Step::File { path, format, presence } => return file(path, *format, *presence, early, builder),
        Step::Sections(path, _) => return file(path, None, Presence::Required, early, builder),
        Step::Dir(folder, presence) => {
            if present(files.list(folder), *presence, "folder", builder)?.is_none() {
                return Ok(Filled::Absent);
            }
        }
        Step::Text(format, text) => format.read(Arc::clone(text), builder)?,
        Step::EncodedVar(name, format) => {
            let encoded = match carried(name, layers.iter(), files) {
                Carried::Text(encoded) => encoded,
                Carried::Unset => return Ok(Filled::Absent),
                Carried::Unseen => {
                    builder.warn(0, |_| {
                        Problem::new(ProblemKind::Unchecked, "this file is not in the manifest")
                    });
                    return Ok(Filled::Absent);
                }
            };
            let not_base64 = || {
                Problem::new(ProblemKind::Invalid, "expected a whole configuration file in base64")
                    .named(name)
            };
            format.read(
                (BASE64.decode)(&encoded).map_err(|_| builder.locate(0, not_base64()))?.into(),
                builder,
            )?;
        }
        Step::SecretsDir(folder, presence) => {
            let Some(snapshot) =
                present(secrets_dir::snapshot(folder, builder), *presence, "folder", builder)?
            else {
                return Ok(Filled::Absent);
            };
            secrets_dir::fill(snapshot, builder)?;
        }
        #[cfg(feature = "yaml")]
        Step::Given(layer) => builder.layer = Layer::clone(layer),
        Step::Conventional(_) | Step::FileFromVar(_) => return Ok(Filled::Absent),
    }
    Ok(Filled::Read)
}

fn file(
    path: &Path,
    format: Option<Format>,
    presence: Presence,
    early: Option<Result<Buffer, FileError>>,
    builder: &mut Builder<'_>,
) -> Result<Filled, Problem> {
    let Context { files, limits, .. } = builder.context;
    let content = early.unwrap_or_else(|| files.read(path, limits.get(LimitKind::FileSize)));
    let Some(bytes) = present(content, presence, "file", builder)? else { return Ok(Filled::Absent) };
    let unknown = "the name does not show the format: use .env, .json, .yaml, .toml or .ini, or give it with `Loader::file_as`";
    let format = format.or_else(|| Format::of_path(path));
    let format = format.ok_or_else(|| builder.locate(0, Problem::new(ProblemKind::Syntax, unknown)))?;
    format.read(bytes.into(), builder).map(|()| Filled::Read)
}

/// Optional means that it may be absent, not that it may be unreadable.
fn present<T>(
    read: Result<T, FileError>,
    presence: Presence,
    noun: &str,
    builder: &mut Builder<'_>,
) -> Result<Option<T>, Problem> {
    match read {
        Ok(content) => Ok(Some(content)),
        Err(error) if error.kind() == ProblemKind::Unchecked => {
            builder
                .warn(0, |_| Problem::new(error.kind(), format_args!("this {noun} is not in the manifest")));
            Ok(None)
        }
        Err(error) if error.is_absent() && presence == Presence::Optional => Ok(None),
        Err(error) => {
            Err(builder
                .locate(0, Problem::new(error.kind(), format_args!("cannot read the {noun}: {error}"))))
        }
    }
}
