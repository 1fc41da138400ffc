//! `Schema::update_dotenv`.

use std::collections::HashSet;
use std::path::Path;

use super::Schema;
use super::catalog::{Entry, entries};
use super::template::{self, Plan};
use crate::common::file::{self, FileError, read_file};
use crate::common::limits::LimitKind;
use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::common::text::trim;
use crate::layer::format::decode::{decode, utf16};
use crate::layer::format::dotenv::name_length;
use crate::{Error, Limits, Loader, Origin, OriginKind, Problem, ProblemKind};

pub(super) fn update(schema: &Schema, path: &Path) -> Result<Vec<String>, Error> {
    let origin = Origin::new(OriginKind::File, path);
    let failure = |action: &str, error: FileError| {
        Problem::new(error.kind(), format_args!("cannot {action} the file: {error}")).at(origin.clone())
    };
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(Problem::new(
            ProblemKind::Refused,
            "this is not a regular file, so it cannot be updated",
        )
        .at(origin)
        .into());
    }
    let old = match read_file(path, Limits::DEFAULT.get(LimitKind::FileSize)) {
        Err(error) if error.is_absent() => Buffer::default(),
        content => content.map_err(|error| failure("read", error))?,
    };
    let mut present = Loader::parse_dotenv(path, old.clone())?;
    let decoded = decode(old.clone().into()).map_err(Problem::from)?;
    present.extend(commented_out(&decoded.text));
    let present: HashSet<_> = present.iter().flat_map(|name| schema.patterns_of(name)).collect();
    let sections = &schema.sections;
    let referred_to = references(&decoded.text);

    let plan = |entry: &Entry| {
        match template::sample_name(&entry.name) {
            _ if entry.goes_by(&|name| present.contains(name)) => Plan::Omit,
            // Setting it would turn the earlier line's reference into one to a later line.
            name if referred_to.contains(name.as_bytes()) => Plan::Comment,
            _ => Plan::Write,
        }
    };
    let lacking = entries(sections).filter(|entry| plan(entry) != Plan::Omit);
    let added = lacking.map(|entry| template::sample_name(&entry.name)).collect_vec();
    if let Some(name) = added.iter().find(|name| !crate::layer::format::dotenv::is_key(name)) {
        return Err(Problem::new(ProblemKind::Schema, "a .env file cannot hold this name")
            .named(name)
            .into());
    }
    if !added.is_empty() {
        let gap = match **decoded.text {
            [] | [.., b'\n', b'\n'] => "",
            [.., b'\n'] => "\n",
            _ => "\n\n",
        };
        let tail = in_style_of(&old, decoded.is_lossy, gap.to_owned() + &template::render(sections, &plan));
        file::append(path, old.len() as u64, &tail).map_err(|error| failure("write", error.into()))?;
    }
    Ok(added)
}

/// The names in lines like `# NAME=value`.
fn commented_out(text: &[u8]) -> impl Iterator<Item = String> {
    text.split(|&byte| byte == b'\n').filter_map(|line| {
        let line = std::str::from_utf8(trim(line).strip_prefix(b"#")?).ok()?.trim_start();
        let name = line.strip_prefix("export ").unwrap_or(line).split_once('=')?.0.trim();
        crate::layer::format::dotenv::is_key(name).then(|| name.to_owned())
    })
}

/// Every name that follows a `$`.
fn references(text: &[u8]) -> HashSet<&[u8]> {
    let after_dollars =
        text.split(|&byte| byte == b'$').skip(1).map(|rest| rest.strip_prefix(b"{").unwrap_or(rest));
    after_dollars.map(|rest| &rest[..name_length(rest)]).collect()
}

/// `text` with the line ends and the encoding of `old`.
fn in_style_of(old: &[u8], is_lossy: bool, text: String) -> Vec<u8> {
    let order = utf16(old);
    let is_line_end = |c: &char| matches!(c, '\r' | '\n');
    let first_ends = match order {
        Some((order, units)) => {
            order.decode(units).flatten().skip_while(|c| !is_line_end(c)).take(2).collect_vec()
        }
        None => {
            old.iter().map(|&byte| char::from(byte)).skip_while(|c| !is_line_end(c)).take(2).collect_vec()
        }
    };
    let text = match first_ends[..] {
        ['\r', '\n'] => text.replace('\n', "\r\n"),
        ['\r', ..] => text.replace('\n', "\r"),
        _ => text,
    };
    match order {
        Some((order, _)) => order.encode(&text),
        // The code page is unknown, but ASCII is part of all of them. The rest can only be in comments.
        None if is_lossy => {
            let mut ascii = String::new();
            for c in text.chars() {
                if c.is_ascii() { ascii.push(c) } else { ascii.push_str(&c.escape_unicode().to_string()) }
            }
            ascii.into_bytes()
        }
        None => text.into_bytes(),
    }
}
