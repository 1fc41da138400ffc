//! Command-line flags as a layer.

use clap::ArgMatches;
use clap::parser::ValueSource;

use crate::Problem;
use crate::common::secret::Buffer;
use crate::layer::Builder;

/// Matches know their arguments only by id, so that holds all that a loader needs.
pub(crate) struct Id<'a> {
    pub(crate) long: &'a str,
    pub(crate) variable: &'a str,
    /// What joins the values of a flag that is repeated.
    pub(crate) separator: &'a str,
}

const MARK: &str = "envcfg";

impl<'a> Id<'a> {
    pub(crate) fn to_text(&self) -> String {
        [MARK, self.long, self.variable, self.separator].join(" ")
    }

    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let mut parts = text.strip_prefix(MARK)?.strip_prefix(' ')?.splitn(3, ' ');
        Some(Self { long: parts.next()?, variable: parts.next()?, separator: parts.next()? })
    }
}

pub(super) struct Given {
    flag: String,
    variable: String,
    value: Buffer,
}

pub(super) fn given(matches: &ArgMatches) -> Vec<Given> {
    let ids = matches
        .ids()
        .map(clap::Id::as_str)
        .filter(|id| matches.value_source(id) == Some(ValueSource::CommandLine));
    let given = |text| {
        let id = Id::parse(text)?;
        let mut value = Buffer::default();
        for (index, part) in matches.try_get_raw(text).ok()??.enumerate() {
            // A backslash at the end of an item would escape the separator. The space is trimmed again.
            value.extend(if value.ends_with(b"\\") { b" " } else { b"" });
            value.extend(if index > 0 { id.separator.as_bytes() } else { b"" });
            value.extend(part.as_encoded_bytes());
        }
        Some(Given { flag: format!("--{}", id.long), variable: id.variable.to_owned(), value })
    };
    let mut all: Vec<_> = ids.filter_map(given).collect();
    all.extend(matches.subcommand().into_iter().flat_map(|(_, inner)| self::given(inner)));
    all
}

pub(super) fn fill(flags: &[Given], builder: &mut Builder<'_>) -> Result<(), Problem> {
    for Given { flag, variable, value } in flags {
        builder.push_pair(variable, value, false)?;
        let key = builder.layer.store(flag.as_bytes());
        builder.layer.entries.last_mut().into_iter().for_each(|entry| entry.key = key);
    }
    Ok(())
}
