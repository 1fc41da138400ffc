//! Schemas built at run time.

use std::time::Duration;

use envcfg::ProblemKind::{Invalid, Missing, Schema};
use envcfg::declare::{Var, Vars};
use envcfg::{FromEnv, Loader};

use crate::support::*;

#[test]
fn all_problems_come_at_once_and_values_by_key() {
    let mut vars = Vars::new("Plugin");
    let wait = vars.add(Var::<Duration>::new("WAIT").default("30s").max("1m").description("How long."));
    let tags = vars.add(Var::<Vec<String>>::new(String::from("TAGS")));
    let pin = vars.add(
        Var::with_parser("PIN", |text| text.parse::<u16>().map_err(|_| format!("{text}?"))).secret(true),
    );
    vars.add(Var::<u8>::new("COUNT").example(3));

    let load = |pairs: Pairs<'_>| vars.load(&Loader::new().vars(pairs.iter().copied()).read().unwrap());
    let values = load(&[("PIN", "12"), ("COUNT", "1")]).unwrap();
    assert_eq!((values[wait], values[tags].len(), values[pin]), (Duration::from_secs(30), 0, 12));
    let error = load(&[("WAIT", "2m"), ("PIN", "hunter2")]).unwrap_err();
    assert_eq!(problems(&error), [("WAIT", Invalid), ("PIN", Invalid), ("COUNT", Missing)]);
    omits(&error, &["hunter2"]);

    let merged = crate::realistic::Config::schema().merge(vars.schema());
    assert_eq!(merged.check(), Ok(()));
    says(
        &merged.to_help(),
        &["APP_PORT", "Plugin", "WAIT (default: 30s)", "How long.", "A duration of at most 1m."],
    );
}

#[test]
fn a_bound_that_cannot_apply_is_never_ignored() {
    let mut vars = Vars::new("");
    vars.add(Var::<String>::new("A").min(1));
    vars.add(Var::<u8>::new("B").max("many"));
    vars.add(Var::<u8>::new("C").default(300));
    assert_eq!(
        problems(&vars.load(&Loader::new().read().unwrap()).unwrap_err()),
        [("A", Schema), ("B", Schema)]
    );
    assert_eq!(problems(&vars.schema().check().unwrap_err()), [("A", Schema), ("B", Schema), ("C", Schema)]);
}
