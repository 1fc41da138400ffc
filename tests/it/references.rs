//! `Loader::references`.

use envcfg::{Format, Loader};

use crate::support::{omits, says, text};

fn with(format: Format, file: &str, references: bool) -> envcfg::Env {
    text(format, file).vars([("PG_PASSWORD", "hunter2"), ("N", "5")]).references(references).read().unwrap()
}

#[test]
fn structured_files_follow_the_dotenv_rules_on_request() {
    let files = [
        (Format::Yaml, "a: ${PG_PASSWORD}\nb: \"x$N\"\nc:\n- ${NONE:-7}\nd: ${NONE}\ne: '$N'\nf: \\$N"),
        (
            Format::Toml,
            "a = \"${PG_PASSWORD}\"\nb = \"x$N\"\nc = [\"${NONE:-7}\"]\nd = \"${NONE}\"\ne = '$N'\nf = \"\\\\$N\"",
        ),
        (
            Format::Json,
            r#"{"a": "${PG_PASSWORD}", "b": "x$N", "c": ["${NONE:-7}"], "d": "${NONE}", "e": "\\$N", "f": "\\$N"}"#,
        ),
    ];
    for (format, file) in files {
        let env = with(format, file, true);
        let all = ["A", "B", "D", "E", "F"].map(|name| env.get_or(name, "unset".to_owned()).unwrap());
        assert_eq!(all, ["hunter2", "x5", "unset", "$N", "$N"], "{format:?}");
        assert_eq!(env.get::<Vec<u8>>("A").unwrap(), b"hunter2");
        assert_eq!(env.get::<Vec<u16>>("C").unwrap(), [7]);
        // What is built from a secret is one.
        omits(&env.get::<u16>("A").unwrap_err(), &["hunter2"]);
        assert_eq!(text(format, file).read().unwrap().get::<String>("A").unwrap(), "${PG_PASSWORD}");
    }
}

#[test]
fn a_bad_reference_is_a_fault_of_its_value_alone() {
    let env = with(Format::Yaml, "a: pa$word\nb: ${X:?set it}\nc: 1", true);
    says(&env.get::<String>("A").unwrap_err(), &["text:1", "not defined", "backslash"]);
    says(&env.get::<String>("B").unwrap_err(), &["X is not set: set it"]);
    assert_eq!(env.get::<u8>("C").unwrap(), 1);
}

#[test]
fn without_references_a_dollar_is_as_typed() {
    let file = "A=pa$word\nB=${N}\nC=\"a$$b\\n\"\nD=a\\$b$(c)";
    let env = with(Format::Dotenv, file, false);
    let all = ["A", "B", "C", "D"].map(|name| env.get::<String>(name).unwrap());
    assert_eq!(all, ["pa$word", "${N}", "a$$b\n", "a\\$b$(c)"]);
    assert_eq!(env.warnings(), []);
    assert_eq!(with(Format::Ini, "a = $N||1", false).get::<String>("A").unwrap(), "$N||1");
    let by_default = Loader::new().text(Format::Dotenv, file).read().unwrap();
    says(&by_default.get::<String>("A").unwrap_err(), &["single quotes"]);
}
