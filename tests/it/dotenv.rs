//! The `.env` dialect.

use std::collections::BTreeMap;

use envcfg::{Format, Loader, ProblemKind};
use proptest::prelude::*;
use serde_json::Value;

use crate::support::*;

fn dotenv(source: &str) -> Loader {
    text(Format::Dotenv, source)
}

#[test]
fn the_table_of_cases() {
    #[derive(serde::Deserialize)]
    struct Case {
        name: String,
        text: String,
        #[serde(default)]
        env: BTreeMap<String, String>,
        #[serde(default)]
        values: BTreeMap<String, Value>,
        file_error_at_line: Option<usize>,
    }
    for case in serde_json::from_str::<Vec<Case>>(include_str!("data/dotenv_cases.json")).unwrap() {
        let read = dotenv(&case.text).vars(&case.env).read();
        assert_eq!(
            read.as_ref().err().map(|error| lines(error)[0]),
            case.file_error_at_line,
            "{}",
            case.name
        );
        for (name, expected) in &case.values {
            let found = read
                .as_ref()
                .unwrap()
                .get_opt::<String>(name)
                .map_or_else(|_| serde_json::json!({"fault": true}), Value::from);
            assert_eq!(&found, expected, "{name} in {}", case.name);
        }
    }
}

#[test]
fn more_values() {
    for (source, value) in [
        ("\u{a0}A\u{a0}=\u{a0}x\u{a0}# note", "x"),
        ("export\tA: x", "x"),
        ("A=${U:-\"a }\"'$b'}", "a }$b"),
        ("A=${U:-it's}", "it's"),
        ("A=\"${U:-a\\n}\"", "a\n"),
        ("B=b\nA=${B:-$U}", "b"),
        ("A=1\nA=${A}2\nA=${A}3", "123"),
        ("A=`a\n$b\\`", "a\n$b\\"),
        ("A=x$", "x$"),
        ("A=\"x\"# note", "x"),
    ] {
        assert_eq!(dotenv(source).read().unwrap().get::<String>("A").as_deref(), Ok(value), "{source}");
    }
}

#[test]
fn faults_name_their_cause() {
    for (source, cause) in [
        ("A=${B:-x}\n\nB=1", "on line 3"),
        ("A=${B", "malformed"),
        ("A=${}", "malformed"),
        ("A=${B:-x", "never closed"),
        ("A=${B/x/y}", "malformed"),
        ("A=$B", "B is not defined"),
        ("A=${B:?ask ops}", "B is not set: ask ops"),
        ("B=$$\nA=${B:-x}", "it refers to B (text:1)"),
    ] {
        let env = dotenv(source).read().unwrap();
        says(&env.get::<String>("A").unwrap_err(), &[cause]);
        assert!(env.warnings().iter().any(|warning| warning.name() == Some("A")));
        assert!(dotenv(source).strict().read().is_err());
    }
}

#[test]
fn every_bad_line_is_listed_and_none_is_quoted() {
    let error = dotenv("```env\nA=1\n[db]\nhunter2 again\n=x\nB:2\nC D=hunter2\n// note\n-----BEGIN KEY-----\n\u{feff}E=1\nF='hunter2\n").read().unwrap_err();
    insta::assert_snapshot!(error);
}

#[test]
fn warnings() {
    let env = dotenv("hunter2\nA=1\nA=1\nB=1\nB=2\nC=`date`").read().unwrap();
    let warnings = env.warnings();
    assert_eq!(
        warnings.iter().map(|warning| warning.origin().unwrap().line().unwrap()).collect::<Vec<_>>(),
        [1, 5, 6]
    );
    says(&warnings[1], &["line 4", "line 5"]);
    omits(&warnings[0], &["hunter2"]);
}

#[test]
fn references_see_memory_above_then_earlier_lines_then_all_below() {
    let loader = Loader::new()
        .vars([("LOW", "low"), ("OWN", "low")])
        .text(Format::Dotenv, "OWN=own\nA=$LOW $OWN ${TOP} ${FILE:-none}");
    let env = loader.text(Format::Dotenv, "FILE=above").vars([("TOP", "top"), ("OWN", "")]).read().unwrap();
    assert_eq!(env.get::<String>("A").unwrap(), "low own top none");
}

#[test]
fn bytes_that_are_not_text() {
    let folder = Folder::new();
    let read = |bytes: &[u8]| Loader::new().file(folder.write(".env", bytes)).read();
    let env = read(b"# caf\xe9\nA=1\nB=caf\xe9\n").unwrap();
    assert_eq!(env.get::<u8>("A"), Ok(1));
    says(&env.get::<String>("B").unwrap_err(), &["save the file as UTF-8"]);
    says(&read(b"A\xa0=1").unwrap_err(), &["code page"]);
    let error = read(b"A=1\nB=\0").unwrap_err();
    assert_eq!((problems(&error), lines(&error)), (vec![("", ProblemKind::Syntax)], vec![2]));
    says(&read(b"\xff\xfe\0\0A\0\0\0").unwrap_err(), &["UTF-32"]);
    says(&read(b"\xff\xfeA\0=\0B=1").unwrap_err(), &["UTF-16"]);
}

#[test]
#[cfg(unix)]
fn a_named_pipe_is_opened_once() {
    let folder = Folder::new();
    let pipe = folder.join(".env");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::spawn(move || std::fs::write(pipe, "APP_ENV=dev\nAPP_PORT=1\n"));
    says(&run(&mut fixture(&folder, &["standard"])).stdout, &["Port(1)", "Debug"]);
}

proptest! {
    #![proptest_config(seeded(800))]

    #[test]
    fn the_parser_never_panics(source in r#"([AB]=|export |[ \n\r"'`\\$#:={}?+-]|\$\{[AB]|C:\\|é|\u{a0}|“){0,30}"#) {
        match dotenv(&source).read() {
            Ok(env) => env.keys().for_each(|name| drop(env.get::<String>(name))),
            Err(error) => prop_assert_eq!(lines(&error).len(), error.problems().len()),
        }
    }
}
