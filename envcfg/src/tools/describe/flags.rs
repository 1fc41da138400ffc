//! A clap argument for each variable.

use clap::{Arg, ArgAction, value_parser};

use super::catalog::{Entry, Section, entries};
use crate::common::text::Escaped;
use crate::schema::FILE_SUFFIX;
use crate::source::flags::Id;
use crate::value::Leaf;

pub(super) fn render(sections: &[Section]) -> Vec<Arg> {
    let mut all = Vec::<&Entry>::new();
    // A command line is there for every user of the machine to read, so a secret can only name a file.
    for entry in entries(sections)
        .filter(|entry| !entry.name.contains('<') && (!entry.secret || entry.file || entry.has_file_name))
    {
        if all.iter().all(|other| other.name != entry.name) {
            all.push(entry);
        }
    }
    let short_names: Vec<_> = all.iter().map(|entry| long(entry, &entry.path.join("-"))).collect();
    let mut used = std::collections::HashSet::new();
    let flag = |(entry, name): (&&Entry, &String)| {
        let is_taken = matches!(name.as_str(), "help" | "version")
            || short_names.iter().filter(|other| *other == name).count() > 1;
        let mut name = match (is_taken, long(entry, &entry.name)) {
            (false, _) => name.clone(),
            (true, full) if full == "help" || full == "version" => format!("set-{full}"),
            (true, full) => full,
        };
        // `DB_URL` and `DB__URL`, which `Schema::check` refuses. clap would panic.
        while !used.insert(name.clone()) {
            name += "-2";
        }
        flag(entry, &name)
    };
    all.iter().zip(&short_names).map(flag).collect()
}

fn long(entry: &Entry, name: &str) -> String {
    let words: Vec<_> = name.split(['_', '-', '.']).filter(|word| !word.is_empty()).collect();
    let name = words.join("-").to_ascii_lowercase();
    if entry.secret && !(entry.file && name.ends_with("-file")) { name + "-file" } else { name }
}

fn flag(entry: &Entry, long: &str) -> Arg {
    let takes_path = entry.secret || entry.file;
    let variable = [entry.name.as_str(), if entry.secret && !entry.file { FILE_SUFFIX } else { "" }].concat();
    let id = Id { long, variable: &variable, separator: entry.separator.as_deref().unwrap_or(",") }.to_text();
    let summary = match entry.doc.split("\n\n").next().filter(|summary| !summary.is_empty()) {
        Some(summary) => summary.replace('\n', " "),
        None if entry.secret && !entry.file => format!("The path of a file that holds {}.", entry.expected),
        None => entry.expected_sentence.clone(),
    };
    let help = format!("{} [env: {variable}] [{}]", Escaped(&summary), Escaped(&entry.requirement()));
    let flag = Arg::new(id.clone())
        .long(long.to_owned())
        .help(help)
        .value_name(if takes_path { "PATH" } else { "VALUE" })
        .value_parser(value_parser!(std::ffi::OsString))
        .allow_negative_numbers(true)
        .hide(entry.deprecated.is_some());
    match entry.ty.leaf {
        // clap takes `-1` for a value, but not `-1,-2`.
        leaf if !entry.ty.is_one() && !takes_path => {
            flag.action(ArgAction::Append).allow_hyphen_values(leaf.is_ordered())
        }
        Leaf::Serde(serde) if !takes_path && (serde.has_part)("0") && !(serde.has_part)("KEY") => {
            flag.action(ArgAction::Append)
        }
        // Without the sign, `--debug serve` would take the subcommand for its value.
        Leaf::Bool if !takes_path => flag
            .overrides_with(id)
            .value_name("BOOL")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        _ => flag.overrides_with(id),
    }
}
