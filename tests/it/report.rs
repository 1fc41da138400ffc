//! Reports.

use envcfg::Format;

use crate::realistic::Config;
use crate::support::*;

#[test]
fn a_report_explains_a_failed_load() {
    let dotenv = "APP_PORT=80\nAPP_PRIMARY_URL=postgres://app:old@db/x\nAPP_THREADS=4\nAPP_UPSTREAMS_0_URL=http://u:pw@a";
    let variables = [
        ("APP_PORT", "9000"),
        ("APP_PRIMARY_URL", "postgres://app:new@db/x"),
        ("APP_TIMEOUT", "9m"),
        ("APP_LOG_LEVLE", "warn"),
        ("HOME", "/"),
    ];
    let loader = text(Format::Yaml, "origins: [https://a]\nbody_limt: 1\ntls: {cert: c}")
        .text(Format::Dotenv, dotenv)
        .optional_file("absent.env")
        .vars(variables);
    let env = loader.read().unwrap();
    let (config, report) = env.load_with_report::<Config>();
    assert_eq!(config.unwrap_err().problems(), report.problems());
    assert_eq!(report.to_string(), env.report::<Config>().to_string());
    insta::assert_snapshot!("table", report);
    insta::assert_snapshot!("json", report.to_json());
    assert_eq!(serde_json::from_str::<serde_json::Value>(&report.to_json()).unwrap()["ok"], false);
}
