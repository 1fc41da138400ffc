//! Runs the README's commands.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::harness::{Service, put};

/// Stands in for `cargo run`, which would build the service anew under the other tests.
const CARGO: &str = r#"#!/bin/sh
[ "$1 $2 ${3:---}" = "run -q --" ] || exit 1
shift 2
[ $# = 0 ] || shift
exec "$SERVICE" "$@"
"#;

#[test]
#[ignore = "needs curl and openssl, which .ci/service installs"]
fn the_readme_gets_from_a_clone_to_a_rotated_key() {
    let blocks = include_str!("../../README.md").split("```sh\n").skip(1);
    let blocks: Vec<_> = blocks.map(|rest| rest.split_once("\n```").unwrap().0).collect();
    let [start, rotate, look] = blocks[..] else { panic!("each block of the README needs a step here") };

    let clone = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(clone.path().join("examples/service")).unwrap();
    put(clone.path(), "cargo", CARGO);
    std::fs::set_permissions(clone.path().join("cargo"), PermissionsExt::from_mode(0o700)).unwrap();
    let terminal = |folder: &str, script: &str| {
        let mut shell = Command::new("sh");
        shell.env_clear().current_dir(clone.path().join(folder)).args(["-ec", script]);
        shell.env("PATH", format!("{}:{}", clone.path().display(), std::env::var("PATH").unwrap()));
        shell.envs([("SERVICE", env!("CARGO_BIN_EXE_service")), ("SERVICE_LISTEN", "127.0.0.1:0")]);
        shell
    };

    // With `exec`, it is the service that is stopped at the end, and not just its shell.
    let (set_up, last) = start.rsplit_once('\n').unwrap();
    let service = Service::spawn(&mut terminal(".", &format!("{set_up}\nexec {last}")));
    let prints_its_comment = |folder: &str, block: &str| {
        let script = block.replace("127.0.0.1:8080", &service.address.to_string());
        let output = terminal(folder, &script).output().unwrap();
        let comment = block.lines().find_map(|line| line.split_once("# ")).unwrap().1;
        assert!(output.status.success(), "{output:?}");
        assert_eq!(String::from_utf8(output.stdout).unwrap().trim_end(), comment);
    };
    prints_its_comment(".", rotate);
    service.wait_for("settings reloaded: HWSAUTH_SECRET_KEY");
    prints_its_comment("examples/service", look);
}
