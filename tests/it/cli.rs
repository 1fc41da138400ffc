//! The `env` commands, in a real process.

use envcfg::FromEnv;

use crate::realistic::Config;
use std::process::Stdio;

use crate::support::*;

#[test]
fn documents_are_printed_whatever_is_set() {
    let (folder, schema) = (Folder::new(), Config::schema());
    folder.write(".env", "not valid");
    let documents = [
        ("help", schema.to_help()),
        ("template", schema.to_dotenv()),
        ("markdown", schema.to_markdown()),
        ("json", schema.to_json()),
        ("json-schema", schema.to_json_schema()),
    ];
    for (command, document) in documents {
        let ran = run(fixture(&folder, &["env", command]).env("APP_TLS_KEY", "hunter2"));
        assert_eq!((ran.status, ran.stdout), (Some(0), document));
    }
    assert_eq!(run(&mut fixture(&folder, &["env", "check"])).status, Some(78));
}

#[test]
fn the_variable_for_a_files_path_is_in_the_documents() {
    let (folder, schema) = (Folder::new(), Config::schema());
    let print = |command| run(fixture(&folder, &["env", command]).env("FIXTURE_FILE", "1")).stdout;
    says(&print("help"), &["APP_CONFIG (default: orders.yaml)"]);
    for (command, file) in [("template", ".env.example"), ("markdown", "README.md")] {
        says(&print(command), &["APP_CONFIG"]);
        schema.assert_in_sync(folder.write(file, print(command)));
    }
    let explained = run(fixture(&folder, &["env", "explain", "APP_CONFIG"]).env("FIXTURE_FILE", "1")).stdout;
    says(&explained, &["skipped  orders.yaml"]);
    assert_eq!(schema.diff(&print("json")).unwrap(), Default::default());
    folder.write("old.json", print("json"));
    says(
        &run(&mut fixture(&folder, &["env", "diff", "old.json"])).stdout,
        &["`APP_CONFIG` is no longer read"],
    );
}

#[test]
fn statuses_tell_good_from_bad_from_misused() {
    let folder = Folder::new();
    for (arguments, port, status, words) in [
        (&["check"][..], "1", 0, "is valid"),
        (&["check"], "x", 78, "APP_PORT=\"x\""),
        (&["show"], "1", 0, "APP_PRIMARY_URL"),
        (&["show", "--json"], "x", 78, "\"ok\": false"),
        (&["explain", "APP_HTTP_PORT"], "1", 0, "Port to listen on."),
        (&["explain", "APP_UPSTREAMS_3_URL"], "x", 0, "Base URL."),
        (&["explain", "APP_PROT"], "1", 64, "did you mean APP_PORT?"),
        (&["update", "new.env"], "1", 0, "added APP_PORT"),
        (&["update", "new.env"], "1", 0, "lacks nothing"),
        (&["update", "no/folder.env"], "1", 74, "cannot write"),
        (&["update"], "1", 64, "Usage"),
        (&[], "1", 64, "Usage"),
    ] {
        let ran = run(fixture(&folder, &["env"]).args(arguments).env("APP_PORT", port));
        assert_eq!(ran.status, Some(status), "{arguments:?}");
        says(&(ran.stdout.clone() + &ran.stderr), &[words]);
        omits(&(ran.stdout + &ran.stderr), &["\u{1b}", "postgres://db"]);
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::new();
    let mut reader = fixture(&folder, &[]).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let writer = reader.stdin.take().unwrap();
    reader.wait().unwrap();
    let ran = run(fixture(&folder, &["env", "help"]).stdout(writer));
    assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn colour_needs_a_terminal_and_no_no_color() {
    let on_terminal = |no_color: &str| {
        let command = format!("'{}' env check", env!("CARGO_BIN_EXE_fixture"));
        let mut script = std::process::Command::new("script");
        run(script
            .env_clear()
            .env("NO_COLOR", no_color)
            .args(["-qc", &command, "/dev/null"])
            .current_dir("/"))
        .stdout
    };
    says(&on_terminal(""), &["\u{1b}[31m1 problem"]);
    says(&on_terminal("1"), &["1 problem"]);
    omits(&on_terminal("1"), &["\u{1b}"]);
}
