//! YAML, then `.env`, then the environment, from files on disk into the struct.

use envcfg::Loader;
use envcfg_benches::loaders;
use figment::providers::{Format, Yaml};

use crate::environment::{SET, in_child};
use crate::heading;
use crate::timing::{ROUNDS, assert_agree, contender, measure};

pub fn table() {
    heading("YAML, `.env` and the environment into the struct", &["loader", "time", "over envcfg"]);
    in_child("layers", &SET[10..], 55);
}

pub fn rows() {
    let folder = std::env::temp_dir().join(format!("envcfg-benches-{}", std::process::id()));
    let (yaml, dotenv) = (folder.join("app.yaml"), folder.join(".env"));
    std::fs::create_dir_all(&folder).unwrap();
    let keys = SET[..12].iter().map(|pair| pair["APP_".len()..].replacen('=', ": ", 1).to_lowercase() + "\n");
    std::fs::write(&yaml, keys.collect::<String>() + "tags: [a, b]\n").unwrap();
    std::fs::write(&dotenv, SET[5..10].join("\n") + "\n").unwrap();

    // dotenvy loads by changing the environment. Undoing that gives every call the same work.
    let with_dotenvy = |load: &dyn Fn() -> loaders::with_serde::Config| {
        dotenvy::from_path(&dotenv).unwrap();
        let config = load();
        // SAFETY: this process has one thread.
        SET[5..10].iter().for_each(|pair| unsafe { std::env::remove_var(pair.split('=').next().unwrap()) });
        config
    };
    let by_config = || {
        let builder = config::Config::builder().add_source(config::File::from(yaml.as_path()));
        builder.add_source(loaders::config::environment()).build().unwrap().try_deserialize().unwrap()
    };
    // What any loader on this parser must do before it looks at a single key.
    let floor = contender(|| {
        let (yaml, dotenv) = (std::fs::read_to_string(&yaml).unwrap(), std::fs::read(&dotenv).unwrap());
        (granit_parser::Parser::new_from_str(&yaml).count(), dotenv.len(), std::env::vars_os().count())
    });
    let mut contenders = vec![
        contender(|| {
            Loader::new().file(&yaml).file(&dotenv).env().load::<loaders::envcfg::Config>().unwrap()
        }),
        contender(|| with_dotenvy(&by_config)),
        contender(|| {
            with_dotenvy(&|| {
                loaders::figment::load_over(figment::Figment::from(Yaml::file_exact(&yaml))).unwrap()
            })
        }),
    ];
    assert_agree(&contenders);
    contenders.push(floor);
    let timings = measure(&contenders, ROUNDS);
    for (name, timing) in [
        "envcfg",
        "config and dotenvy",
        "figment and dotenvy",
        "only reading the sources, and the YAML parser's events",
    ]
    .iter()
    .zip(timings)
    {
        println!("| {name} | {:.1} µs | {:.2}x |", timing.seconds * 1e6, timing.ratio);
    }
    std::fs::remove_dir_all(folder).unwrap();
}
