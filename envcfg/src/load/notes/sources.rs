//! Files and keys that lie right beside a source, and are not read.

use std::path::{Path, PathBuf};

use crate::common::audit::Outcome;
use crate::common::file::Files;
use crate::common::limits::MOST_PER_FILE;
use crate::common::list::{CollectVec, sort_by};
use crate::common::text::{flatten_key, nearest};
use crate::layer::{Layer, LayerKind, TOP};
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
    for layer in &env.snapshot.layers {
        notes.extend(outside_section(layer, root));
        notes.extend(for_absent_section(layer, env));
        notes.extend(for_subfolders(layer, env, root));
    }
    notes
}

/// `lvie`, where the file has `live`.
fn for_absent_section(layer: &Layer, env: &Env) -> Option<Problem> {
    let wanted = layer.absent_section()?;
    let is_read = |entry: u32| {
        env.snapshot.layers.iter().any(|other| other.top == entry && other.source() == layer.source())
    };
    let depth = wanted.split('.').count();
    let is_section = |&entry: &u32| {
        layer.entry(entry).is_table() && layer.lineage(entry).count() <= depth && !is_read(entry)
    };
    let names = (0..layer.top).filter(is_section).map(|entry| layer.typed_path(entry)).collect_vec();
    let near = nearest(wanted, &mut names.iter().map(String::as_str))?;
    let note = Problem::new(ProblemKind::Ignored, format_args!("the file has no section {wanted}"));
    Some(note.at(layer.source().clone()).hinting(format_args!("did you mean {near}?")))
}

/// `db/password` or `db_password/value`, as other platforms lay secrets out.
fn for_subfolders(layer: &Layer, env: &Env, root: &Root<'_>) -> Vec<Problem> {
    let files = &env.snapshot.settings.files;
    let is_folder =
        layer.kind == LayerKind::SecretsDir && layer.fallback_prefix.is_none() && files.is_local();
    let Some(folder) = layer.source().path().filter(|_| is_folder) else { return Vec::new() };
    // Not the loader's own, which would have a reload follow what it lists.
    let files = Files { confinement: files.confinement.clone(), ..Files::default() };
    let subfolders = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut subfolders = subfolders.filter(|name| !name.starts_with('.')).take(MOST_PER_FILE).collect_vec();
    sort_by(&mut subfolders, String::cmp);
    let mut notes = Vec::new();
    for subfolder in subfolders {
        for file in files.list(&folder.join(&subfolder)).unwrap_or_default().iter().take(MOST_PER_FILE) {
            let is_lacking = |name: &String| {
                let flat = flatten_key(name);
                layer.get(flat.as_bytes()).is_none()
                    && root.resolve(&flat, Notation::SecretFile).is_declared()
            };
            let Some(name) = [format!("{subfolder}_{file}"), subfolder.clone()].into_iter().find(is_lacking)
            else {
                continue;
            };
            let note = Problem::new(ProblemKind::Ignored, "this file is not read, as it is in a subfolder");
            let origin = Origin::new(OriginKind::SecretsDir, folder.join(&subfolder).join(file));
            notes.push(note.at(origin).hinting(format_args!("put it in the folder itself, as {name}")));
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
    let names = Files::default().list(folder).unwrap_or_default();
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
