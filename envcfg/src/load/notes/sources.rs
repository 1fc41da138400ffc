//! Files and keys that lie right beside a source, and are not read.

use std::path::{Path, PathBuf};

use crate::common::audit::Outcome;
use crate::common::list::CollectVec;
use crate::layer::{Layer, TOP};
use crate::schema::{Blank, Notation, Root};
use crate::{Env, Format, Origin, OriginKind, Problem, ProblemKind};

pub(super) fn notes(env: &Env, root: &Root<'_>) -> Vec<Problem> {
    let sources = &env.snapshot.sources;
    let is_source = |path: &Path| sources.iter().any(|source| source.origin.path() == Some(path));
    let mut notes = Vec::new();
    for source in sources
        .iter()
        .filter(|source| source.origin.kind() == OriginKind::File && env.snapshot.settings.files.is_local())
    {
        match (source.origin.path(), source.outcome) {
            (Some(path), Outcome::Skipped) => {
                notes.extend(for_absent(path, &is_source).map(|note| note.at(source.origin.clone())))
            }
            (Some(path), _) if path.is_dir() => notes.extend(for_folder(path, &is_source)),
            _ => {}
        }
    }
    for note in env.snapshot.layers.iter().flat_map(|layer| outside_section(layer, root)) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes
}

fn for_absent(path: &Path, is_source: &dyn Fn(&Path) -> bool) -> Option<Problem> {
    if path.file_name()?.as_encoded_bytes().iter().any(|byte| b"*?".contains(byte)) {
        let note = Problem::new(ProblemKind::Ignored, "no file has this name, and patterns are not expanded");
        return Some(note.hinting("use `Loader::optional_dir` for the files of a folder"));
    }
    let with = |ending: &str| match Format::of_path(path) {
        None => Some(PathBuf::from(format!("{}.{ending}", path.to_str()?))),
        Some(Format::Dotenv) => None,
        Some(_) => Some(path.with_extension(ending)),
    };
    let mut others = ["yaml", "yml", "toml", "json", "ini"].into_iter().filter_map(with);
    let other = others.find(|other| other.is_file() && !is_source(other))?;
    let message = format!("there is no such file, and {} is not read in its place", other.display());
    Some(
        Problem::new(ProblemKind::Ignored, message)
            .hinting("rename that file, or give the loader its whole name"),
    )
}

/// `*.conf` is the habit in `conf.d`, but says nothing of the format.
fn for_folder(folder: &Path, is_source: &dyn Fn(&Path) -> bool) -> Vec<Problem> {
    let names = crate::common::file::Files::default().list(folder).unwrap_or_default();
    let skipped = names.iter().filter(|name| name.ends_with(".conf")).map(|name| folder.join(name));
    let note = |path| {
        Problem::new(ProblemKind::Ignored, "this file is not read, as its ending names no format")
            .at(Origin::new(OriginKind::File, path))
            .hinting("rename it to end in .env, .ini, .json, .toml or .yaml")
    };
    skipped.filter(|path| !is_source(path)).map(note).collect_vec()
}

/// A setting at the top of a file of profiles.
fn outside_section(layer: &Layer, root: &Root<'_>) -> Vec<Problem> {
    if layer.top == TOP || layer.entry(layer.top).parent != TOP {
        return Vec::new();
    }
    let outside = (0..layer.entries.len() as u32).filter(|&index| {
        let entry = layer.entry(index);
        entry.parent == TOP
            && !entry.is_table()
            && layer.is_set(index, Blank::Empty)
            && root.resolve(&layer.name(index), Notation::KEYS).is_read()
    });
    let note = |index| {
        Problem::new(ProblemKind::Ignored, "this key is not read, as it stands outside the sections")
            .named(&layer.name(index))
            .at(layer.origin(index))
            .hinting("move it into one")
    };
    outside.map(note).collect_vec()
}
