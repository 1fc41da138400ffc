//! Shapes crossed with conventions and sources, and held to a plain model.
//!
//! `TEST_SCALE=100` makes a longer run.

mod model;
mod shapes;
mod sources;

use std::collections::BTreeSet;
use std::fmt;

use envcfg::{Format, Loader, ProblemKind};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::*;
use model::{Field, Setting, Shape, Step};
use shapes::{AnyCase, Bare, Doubled, Moved, Prefixed, ROOT, Root};
use sources::{KINDS, Kind, Writer, Written};

/// Calls a generic function with each root type and each seed.
macro_rules! for_each_case {
    ($cases:expr, $check:ident) => {
        for seed in 0..cases($cases) {
            [$check::<Bare>, $check::<Prefixed>, $check::<Doubled>, $check::<AnyCase>, $check::<Moved>]
                [seed as usize % 5](seed);
        }
    };
}

struct Case {
    seed: u64,
    rng: Rng,
    expected: Value,
    settings: Vec<Setting>,
    /// Lowest first.
    sources: Vec<Written>,
    folder: Folder,
}

impl Case {
    /// Each setting is in one layer, and some are in a lower one too, with another value.
    fn new<R: Root>(seed: u64, kinds: &[Kind], most_layers: usize) -> Self {
        let (mut rng, folder) = (Rng::with_seed(seed), Folder::new());
        let (expected, settings) = model::draw(ROOT, R::CONVENTION.lowercases_keys, &mut rng);
        let mut layers: Vec<_> =
            (0..rng.usize(1..=most_layers)).map(|_| (*rng.choice(kinds).unwrap(), Vec::new())).collect();
        if settings.iter().any(|setting| layers.iter().all(|(kind, _)| !kind.can_hold::<R>(setting))) {
            layers.insert(0, (Kind::Yaml, Vec::new()));
        }
        for setting in &settings {
            let able: Vec<_> = (0..layers.len()).filter(|&at| layers[at].0.can_hold::<R>(setting)).collect();
            let (winner, lower) = (*rng.choice(&able).unwrap(), *rng.choice(&able).unwrap());
            layers[winner].1.push(setting.clone());
            if lower < winner && setting.value.is_string() {
                layers[lower].1.push(Setting { value: json!("shadowed"), ..setting.clone() });
            }
        }
        let mut writer = Writer { rng: &mut rng, folder: &folder };
        let sources = layers.iter().map(|(kind, settings)| writer.write::<R>(*kind, settings)).collect();
        Self { seed, rng, expected, settings, sources, folder }
    }

    fn layered<R: Root>(seed: u64) -> Self {
        Self::new::<R>(seed, &KINDS, 3)
    }

    fn loader<R: Root>(&self) -> Loader {
        sources::loader::<R>(&self.sources, &self.folder)
    }

    #[track_caller]
    fn holds<R: Root>(&self, loaded: Result<R, envcfg::Error>) -> R {
        let loaded = loaded.unwrap_or_else(|error| panic!("{self}\n{error}"));
        assert!(
            json!(loaded) == self.expected,
            "{self}\nexpected {}\n   found {}",
            self.expected,
            json!(loaded)
        );
        loaded
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "seed {}, lowest source first:", self.seed)?;
        self.sources.iter().try_for_each(|source| write!(f, "\n  {source:?}"))
    }
}

#[test]
fn settings_give_one_value_from_any_sources() {
    fn check<R: Root>(seed: u64) {
        let case = Case::layered::<R>(seed);
        case.holds::<R>(case.loader::<R>().load());
    }
    for_each_case!(300, check);
}

#[test]
fn from_env_and_from_vars_agree_with_a_loader() {
    fn check<R: Root>(seed: u64) {
        if std::env::var("SEED").is_ok_and(|only| only != seed.to_string()) {
            return;
        }
        let case = Case::new::<R>(seed, &[Kind::Vars, Kind::JsonGroups], 1);
        let Written::Vars(pairs) = &case.sources[0] else { unreachable!() };
        case.holds(R::from_vars(pairs.clone()));
        let seed = seed.to_string();
        let mut pairs: Vec<_> = pairs.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        pairs.extend([("SEED", seed.as_str()), ("TEST_SCALE", "1000")]);
        if is_child("", &pairs) {
            case.holds(R::from_env());
            case.holds::<R>(Loader::new().env().load());
        }
    }
    for_each_case!(20, check);
}

#[test]
fn a_name_is_called_unread_exactly_if_it_has_no_effect() {
    const STRAY: Field =
        Field { key: "bogus", shape: Shape::Required, declared: None, alias: None, fallback: None };
    fn check<R: Root>(seed: u64) {
        let mut case = Case::layered::<R>(seed);
        let report = case.loader::<R>().read().unwrap().report::<R>();
        let mut doubts = report.warnings().iter().chain(report.notes()).chain(report.unknown());
        assert!(doubts.all(|doubt| doubt.kind() == ProblemKind::Deprecated), "{case}\n{report}");

        let whole: Vec<_> = case.settings.iter().filter(|setting| setting.is_whole()).collect();
        let Some(beside) = case.rng.choice(whole).filter(|_| !R::CONVENTION.prefix.is_empty()) else {
            return;
        };
        let path = [&beside.path[..beside.path.len() - 1], &[Step::Field(&STRAY)]].concat();
        let kind = *case.rng.choice(&KINDS[..7]).unwrap();
        let mut writer = Writer { rng: &mut case.rng, folder: &case.folder };
        case.sources.push(writer.write::<R>(kind, &[Setting { path, value: json!("x") }]));
        let (loaded, report) = case.loader::<R>().read().unwrap().load_with_report::<R>();
        let names: Vec<_> =
            report.unknown().iter().map(|unknown| unknown.name().unwrap().to_uppercase()).collect();
        assert!(matches!(&names[..], [name] if name.ends_with("BOGUS")), "{case}\n{report}");
        if !report.problems().iter().any(|problem| problem.kind() == ProblemKind::Unknown) {
            case.holds(loaded);
        }
    }
    for_each_case!(150, check);
}

#[test]
fn what_is_written_loads_back_the_same() {
    fn check<R: Root>(seed: u64) {
        let case = Case::layered::<R>(seed);
        let written = case.holds::<R>(case.loader::<R>().load()).to_env_with_secrets();
        // An entry in which nothing but a switch is set has no variable to write.
        let has_false = case.settings.iter().any(|setting| setting.value == false);
        if let (Err(refusal), true) = (&written, has_false) {
            return says(refusal, &["none of its variables is set"]);
        }
        let written = written.unwrap();
        case.holds(R::from_vars(&written));
        case.holds::<R>(case.loader::<R>().vars(&written).load());
        case.holds::<R>(text(Format::Dotenv, &written.to_dotenv()).load());
        case.holds::<R>(text(Format::Json, &written.to_json()).load());
        case.holds::<R>(text(Format::Yaml, &written.to_yaml()).load());
    }
    for_each_case!(50, check);
}

#[test]
fn the_templates_load_as_the_defaults() {
    fn check<R: Root>(_: u64) {
        let (schema, defaults) = (R::schema(), json!(load::<R>(&[])));
        for (format, template) in [
            (Format::Dotenv, schema.to_dotenv()),
            (Format::Yaml, schema.to_yaml()),
            (Format::Toml, schema.to_toml()),
        ] {
            assert_eq!(json!(quiet::<R>(text(format, &template))), defaults);
        }
    }
    [check::<Bare>, check::<Prefixed>, check::<Doubled>, check::<AnyCase>, check::<Moved>]
        .iter()
        .for_each(|check| check(0));
}

#[test]
fn a_report_shows_the_values_that_were_loaded() {
    fn check<R: Root>(seed: u64) {
        let case = Case::layered::<R>(seed);
        let rows = case.loader::<R>().read().unwrap().report::<R>().variables();
        for setting in case.settings.iter().filter(|setting| setting.is_whole() && setting.value.is_string())
        {
            let letters = |name: &str| name.to_uppercase().replace(['-', '_'], "");
            let name = letters(&sources::name::<R>(&setting.path));
            let row = rows
                .iter()
                .find(|row| letters(&row.name) == name)
                .unwrap_or_else(|| panic!("{case}\n{name}"));
            if row.status == envcfg::data::Status::Inactive {
                assert!(case.settings.iter().any(|setting| setting.value == false), "{case}");
                continue;
            }
            let shown = if row.secret { "[redacted]".to_owned() } else { sources::text(&setting.value) };
            assert_eq!(row.value, Some(shown), "{case}");
        }
    }
    for_each_case!(50, check);
}

#[test]
#[cfg(feature = "watch")]
fn after_a_reload_the_value_is_that_of_a_fresh_load() {
    fn check<R: Root>(seed: u64) {
        let folder = Folder::new();
        let live = Loader::new().file(folder.write("app.json", "{}")).watch::<R>().unwrap();
        for seed in seed * 10..seed * 10 + 10 {
            let case = Case::new::<R>(seed, &[Kind::Json], 1);
            let Written::Text(_, file) = &case.sources[0] else { unreachable!() };
            folder.write("app.json", file);
            live.reload().unwrap();
            assert_eq!(json!(*live.current()), case.expected, "{case}");
        }
    }
    for_each_case!(4, check);
}

#[test]
#[cfg(feature = "watch")]
fn after_a_reload_what_needs_a_restart_is_that_of_the_first_load() {
    #[derive(envcfg::FromEnv)]
    #[env(prefix = "APP_")]
    struct Config {
        #[env(flatten, needs_restart)]
        kept: Bare,
        round: u8,
    }
    for seed in 0..cases(30) {
        let case = Case::layered::<Prefixed>(seed);
        let later = Case::new::<Prefixed>(seed + 1, &[Kind::Json], 1);
        let Written::Text(_, file) = &later.sources[0] else { unreachable!() };
        let loader = case.loader::<Prefixed>().file(case.folder.write("round.env", "APP_ROUND=1"));
        let live = loader.file(case.folder.write("app.json", "{}")).watch::<Config>().unwrap();
        case.folder.write("app.json", file);
        case.folder.write("round.env", "APP_ROUND=2");
        live.reload().unwrap();
        assert_eq!((json!(live.current().kept), live.current().round), (case.expected.clone(), 2), "{case}");
    }
}

/// A field beside a group, for each way in which their names can meet.
macro_rules! pairs {
    ($([$($root:tt)*] [$($attribute:tt)*] $field:ident;)+) => {[$({
        #[derive(envcfg::FromEnv)]
        #[env($($root)*)]
        struct Config {
            #[env($($attribute)*)]
            $field: Option<String>,
            #[env(nested)]
            db: Option<Server>,
        }
        <Config as envcfg::FromEnv>::schema()
    }),+]};
}

#[test]
fn a_schema_that_passes_its_check_shares_no_name_key_or_flag() {
    #[derive(envcfg::FromEnv)]
    struct Server {
        url: String,
    }
    let schemas = pairs! {
        [] [] db_url;
        [] [] db_host;
        [nesting = "__"] [] db_url;
        [nesting = "__"] [] db_host;
        [prefix = "APP_", nesting = "."] [] db_url;
        [] [name = "db_url"] other;
        [] [name = "DbUrl"] other;
        [] [name = "DB.URL"] other;
        [ignore_case] [name = "db_url"] other;
        [prefix = "APP_"] [no_prefix] db_url;
    };
    let mut passed = 0;
    for schema in schemas {
        let flags = schema.to_flags();
        assert_eq!(
            flags.iter().map(clap::Arg::get_long).collect::<BTreeSet<_>>().len(),
            flags.len(),
            "{schema:?}"
        );
        let words =
            |name: &str| name.replace("DbUrl", "db_url").to_uppercase().replace("__", "_").replace('.', "_");
        let keys: BTreeSet<_> = schema.variables().iter().map(|variable| words(&variable.name)).collect();
        assert_eq!(schema.check().is_ok(), keys.len() == 2, "{schema:?}");
        passed += keys.len() - 1;
    }
    assert_eq!(passed, 3);
}
