//! Types of other crates, which have only the standard traits.

#![forbid(deprecated, unreachable_patterns)]

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use envcfg::{EnvValue, Format, FromEnv, Loader, ToEnv};

use crate::support::*;

/// Its `Display` rounds to thousands.
#[derive(Debug, PartialEq)]
struct Rounded(u32);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0 / 1000 * 1000)
    }
}

/// As anyhow's errors, it tells its cause only under `{:#}`.
struct Failure;

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "parse error:\n    (a\n    ^{}", if f.alternate() { " unclosed group" } else { "" })
    }
}

impl FromStr for Rounded {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self, Failure> {
        text.parse().map(Self).map_err(|_| Failure)
    }
}

#[derive(Debug, FromEnv, ToEnv)]
struct Config {
    #[env(default = Rounded(1400))]
    size: Rounded,
    mode: Option<Mode>,
}

#[derive(Debug, EnvValue)]
enum Mode {
    Fast,
}

#[test]
fn a_display_that_rounds_is_not_written() {
    says(&load::<Config>(&[]).to_env().unwrap_err(), &["SIZE", "loses part of the value"]);
    assert_eq!(load::<Config>(&[("SIZE", "2000")]).to_env().unwrap().to_dotenv(), "SIZE=2000\n");
    omits(&Config::schema().to_dotenv(), &["1000"]);
}

#[test]
fn spaces_that_a_file_quotes_get_a_note() {
    assert_eq!(noted::<Config>(text(Format::Toml, "size = '5 '"), "spaces at its ends").size, Rounded(5));
}

#[test]
fn a_message_of_several_lines_is_readable_and_has_its_cause() {
    says(&fail::<Config>(&[("SIZE", "(a")]), &["parse error:\n    |     (a\n    |     ^ unclosed group"]);
}

#[test]
fn bounds_are_on_the_type_of_the_field() {
    trait Backend {
        type Id;
    }
    struct Postgres;
    impl Backend for Postgres {
        type Id = u32;
    }
    struct Id<M>(u8, PhantomData<M>);
    impl<M: 'static> EnvValue for Id<M> {
        fn parse(text: &str) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
            Ok(Self(text.parse()?, PhantomData))
        }
    }
    #[derive(FromEnv)]
    struct Config<B: Backend, M> {
        id: B::Id,
        ids: Vec<B::Id>,
        owner: Option<Id<M>>,
    }
    let config: Config<Postgres, Postgres> = load(&[("ID", "1"), ("IDS", "2,3"), ("OWNER", "4")]);
    assert_eq!((config.id, config.ids, config.owner.unwrap().0), (1, vec![2, 3], 4));
}

#[test]
fn flags_of_lists_and_subcommands_are_read() {
    #[derive(Debug, FromEnv)]
    struct Config {
        hosts: Vec<String>,
        nums: Vec<i8>,
        #[env(serde)]
        zones: Vec<String>,
    }
    let command =
        clap::Command::new("app").subcommand(clap::Command::new("serve").args(Config::schema().to_flags()));
    let matches = command
        .get_matches_from(r"app serve --hosts a\ --hosts b --nums -1,-2 --zones x --zones y".split(' '));
    let config: Config = quiet(Loader::new().flags(&matches));
    assert_eq!(
        (config.hosts, config.nums, config.zones),
        (vec![r"a\".into(), "b".into()], vec![-1, -2], vec!["x".into(), "y".into()])
    );
}
