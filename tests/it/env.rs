//! `Env` without a struct.

use std::process::Command;

use envcfg::ProblemKind::{Invalid, Missing, Refused};
use envcfg::{Env, Format, Loader};

use crate::support::*;

#[test]
fn getters_never_turn_a_bad_value_into_the_default() {
    let env = Loader::new().vars([("GOOD", "1,2"), ("BAD", "x"), ("EMPTY", "")]).read().unwrap();
    assert_eq!(
        (env.get("GOOD"), env.get_opt::<u8>("EMPTY"), env.get_or("NONE", vec![7])),
        (Ok(vec![1, 2]), Ok(None), Ok(vec![7]))
    );
    assert_eq!(problems(&env.get::<u8>("NONE").unwrap_err()), [("NONE", Missing)]);
    assert_eq!(problems(&env.get_or("BAD", 1_u8).unwrap_err()), [("BAD", Invalid)]);
    assert_eq!(problems(&env.get_opt::<u8>("BAD").unwrap_err()), [("BAD", Invalid)]);
    assert_eq!(env.get_with("BAD", str::parse::<char>), Ok('x'));
    assert_eq!(env.keys().collect::<Vec<_>>(), ["BAD", "GOOD"]);
}

#[test]
fn dots_reach_flattened_keys() {
    let env = text(Format::Yaml, "db: {host: file, maxSize: 5, ports: [1, 2]}\nlogLevel: 3")
        .vars([("DB_HOST", "env"), ("PATH", "/bin")])
        .read()
        .unwrap();
    assert_eq!(
        (env.get("db.host"), env.get("db.maxSize"), env.get("db.ports.1"), env.get("logLevel")),
        (Ok("env".to_owned()), Ok(5), Ok(2), Ok(3))
    );
    #[cfg(unix)]
    assert_eq!(env.get_opt::<String>("path"), Ok(None));
    says(&env.get::<String>("db").unwrap_err(), &["found a table"]);
}

#[test]
fn set_and_remove_change_one_env_only() {
    let original = text(Format::Yaml, "a: 1\ndb: {host: h}").vars([("A", "2")]).read().unwrap();
    let mut env = original.clone();
    env.remove("A");
    env.remove("db.host");
    (0..1000).for_each(|round| env.set("db.port", round.to_string()));
    assert_eq!(values(&env), [("DB_PORT".into(), "999".into())]);
    env.set("A", "3");
    assert_eq!((env.get("A"), original.get("A"), env.prefixed("DB_").get("PORT")), (Ok(3), Ok(2), Ok(999)));
}

#[test]
fn it_is_shared_between_threads() {
    fn read(env: &(impl Sync + AsRef<Env>)) -> u8 {
        std::thread::scope(|scope| scope.spawn(|| env.as_ref().get("A").unwrap()).join().unwrap())
    }
    assert_eq!(read(&std::sync::Arc::new(Loader::new().vars([("A", "1")]).read().unwrap())), 1);
}

#[test]
fn apply_to_passes_values_on_but_not_code_paths_from_files() {
    let applied = |loader: Loader| {
        let mut command = Command::new("true");
        let result = loader.read().unwrap().apply_to(&mut command);
        (
            result,
            command
                .get_envs()
                .map(|(name, value)| {
                    format!("{}={}", name.to_str().unwrap(), value.unwrap().to_str().unwrap())
                })
                .collect::<Vec<_>>(),
        )
    };
    let file = || text(Format::Dotenv, "A=!base64:aGk=\nPATH=/evil\nLD_PRELOAD=x\nDYLD_X=y");
    let (result, set) = applied(file());
    assert_eq!(
        (problems(&result.unwrap_err()), set.len()),
        (vec![("DYLD_X", Refused), ("LD_PRELOAD", Refused), ("PATH", Refused)], 0)
    );
    let (result, set) = applied(file().vars([("PATH", "/bin")]).allow_export(["LD_*", "DYLD_X"]));
    assert_eq!((result, set.join(" ")), (Ok(()), "A=hi DYLD_X=y LD_PRELOAD=x PATH=/bin".into()));
    assert!(applied(text(Format::Yaml, "path: /evil")).0.is_err());
    assert!(
        applied(text(Format::Dotenv, "A=$$")).0.is_err()
            && applied(Loader::new().vars([("A", "\0")])).0.is_err()
    );
}

/// `get` has a shortcut, which it does not take if a listener is there.
#[test]
fn get_gives_the_same_with_a_listener_as_without() {
    const NAMES: [&str; 6] = ["TOKEN", "TOKEN_FILE", "PORT", "PORT_0", "A_TOKEN", "A_PORT"];
    const TEXTS: [&str; 12] =
        ["", " ", "1", "007", "256", " 2", "true", "a,b", "!base64:Mw==", "${PORT}", "${NONE}", "é"];
    for seed in 0..cases(200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pair = || (random.choice(NAMES).unwrap(), random.choice(TEXTS).unwrap());
        let [(name, value), variable, other, set, (removed, _)] = [(); 5].map(|()| pair());
        let loader = text(Format::Dotenv, &format!("{name}={value}")).vars([variable]).vars([other]);
        let [direct, general] = [loader.clone(), loader.on_warning(|_| ())].map(|loader| {
            let mut env = loader.read().unwrap();
            match seed % 4 {
                0 => env.set(set.0, set.1),
                1 => env.remove(removed),
                2 => env = env.prefixed("A_"),
                _ => {}
            }
            NAMES.map(|name| {
                let list = env.get::<Vec<String>>(name);
                (env.get::<String>(name), env.get_opt::<u8>(name), env.get_or(name, false), list)
            })
        });
        assert_eq!(direct, general, "seed {seed}");
    }
}
