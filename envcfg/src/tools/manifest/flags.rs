//! The program's own flags among a container's arguments.

use std::collections::BTreeMap;

use super::container::{Container, Unseen, UnseenSource, Value, Variables};
use crate::source::flags::Id;

/// The variables that the flags set. Where the arguments cannot be told apart, they become an unseen source.
pub(super) fn variables(container: &mut Container<'_>, flags: &[clap::Arg]) -> Variables {
    let by_name: BTreeMap<_, _> = flags.iter().filter_map(|flag| Some((flag.get_long()?, flag))).collect();
    let mut variables = Variables::new();
    let arguments = std::mem::take(&mut container.arguments);
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let is_script = |word: &&str| !word.starts_with("--") && word.contains(" --");
        let Some(word) = argument.as_str().filter(|word| !is_script(word)) else {
            let unseen = Unseen::new("the command line")
                .fixed_by("give each flag as an item of a list, and --assume what it refers to");
            container.add_overrider(UnseenSource {
                prefix: String::new(),
                unseen,
                origin: argument.origin.clone(),
            });
            continue;
        };
        let Some(word) = word.strip_prefix("--") else { continue };
        let (name, attached) = word.split_once('=').map_or((word, None), |(name, text)| (name, Some(text)));
        let Some((flag, id)) =
            by_name.get(name).and_then(|flag| Some((flag, Id::parse(flag.get_id().as_str())?)))
        else {
            continue;
        };
        let given = match attached.or(flag.is_require_equals_set().then_some("true")) {
            Some(text) => Some(Value {
                secret: argument.secret,
                ..Value::known(text.as_bytes(), argument.origin.clone())
            }),
            None => arguments.next().cloned(),
        };
        match (
            given,
            variables.get_mut(id.variable).filter(|_| matches!(flag.get_action(), clap::ArgAction::Append)),
        ) {
            (None, _) => container.refuse(
                &argument.origin,
                Some(id.variable),
                format_args!("the flag --{name} needs a value"),
            ),
            (Some(more), Some(list)) => {
                list.push(id.separator.as_bytes());
                container.insert(list, id.variable, &more);
            }
            (Some(value), None) => _ = variables.insert(id.variable.to_owned(), value),
        }
    }
    variables
}
