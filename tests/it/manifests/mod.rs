//! Kubernetes and Compose manifests, held against a configuration.

mod compose;
mod gate;
mod kubernetes;

use envcfg::{Error, FromEnv, Loader, ManifestCheck, Secret};

use crate::support::*;

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    #[env(default = 80)]
    port: u16,
    url: String,
    token: Option<Secret<String>>,
    /// No text passes, so its error shows what the container would see.
    echo: Option<std::net::IpAddr>,
}

fn check_with(loader: Loader, manifest: &str, container: Option<&str>) -> Result<ManifestCheck, Error> {
    let folder = Folder::new();
    folder.write(".env", "A=a\nEMPTY=\nDB_PASSWORD=hunter2\n");
    folder.write("one.env", "APP_URL=u\nAPP_ECHO=\"$A-$$\\t${APP_URL}\"\n");
    folder.write("token.txt", "hunter2\n");
    loader.check_manifest::<Config>(folder.write("m.yaml", manifest), container)
}

fn check(manifest: &str) -> Result<ManifestCheck, Error> {
    check_with(Loader::standard().optional_secrets_dir("/run/secrets"), manifest, None)
}

/// Its container's `body` starts on line 6.
fn pod(body: &str, rest: &str) -> String {
    format!(
        "kind: Pod\nmetadata: {{name: web}}\nspec:\n  containers:\n  - name: app\n    {}\n{rest}",
        body.replace('\n', "\n    ")
    )
}

fn unchecked(check: &ManifestCheck) -> Vec<&str> {
    check.unchecked().iter().filter_map(|item| item.name()).collect()
}

#[test]
fn every_kind_of_workload_is_checked_with_its_lines() {
    let spec = "{containers: [{name: app, env: [{name: APP_PORT, value: x}]}]}";
    let template = format!("{{template: {{spec: {spec}}}}}");
    let job = format!("{{jobTemplate: {{spec: {template}}}}}");
    let kinds = [
        ("Pod", spec),
        ("Deployment", &template),
        ("StatefulSet", &template),
        ("DaemonSet", &template),
        ("Job", &template),
        ("CronJob", &job),
    ];
    for (kind, spec) in kinds {
        let error = check(&format!("---\n# nothing\n---\nkind: {kind}\nspec: {spec}\n")).unwrap_err();
        assert_eq!(lines(&error), [5, 5], "{kind}");
        says(&error, &["APP_PORT=\"x\"", "APP_URL is not set"]);
    }
}

#[test]
fn variables_come_from_env_env_from_and_references() {
    let objects = "---\nkind: ConfigMap\nmetadata: {name: c}\ndata: {URL: u, ECHO: low, HOST: h}\n\
        ---\nkind: Secret\nmetadata: {name: s}\ndata: {pw: aHVudGVyMg==}";
    let with = |env: &str| {
        check(&pod(&format!("envFrom: [{{prefix: APP_, configMapRef: {{name: c}}}}]\nenv: [{env}]"), objects))
            .unwrap_err()
    };
    assert_eq!(lines(&with("")), [11]);
    says(
        &with("{name: APP_ECHO, value: '$(APP_HOST) $$(APP_HOST) $(LATER) $x $('}, {name: LATER}"),
        &["\"h $(APP_HOST) $(LATER) $x $(\""],
    );
    let secret =
        with("{name: P, valueFrom: {secretKeyRef: {name: s, key: pw}}}, {name: APP_ECHO, value: 'a$(P)'}");
    says(&secret, &["1 problem", "APP_ECHO=[redacted]"]);
    says(
        &with("{name: MY_TOKEN, value: hunter2}, {name: APP_ECHO, value: $(MY_TOKEN)}"),
        &["APP_ECHO=[redacted]"],
    );
    says(
        &with("{name: APP_ECHO, valueFrom: {configMapKeyRef: {name: c, key: none}}}"),
        &["1 problem", "has no key none"],
    );
}

#[test]
fn a_value_that_is_not_a_string_is_refused() {
    let with = |value: &str| {
        check(&pod(&format!("env:\n- {{name: APP_URL, value: u}}\n- name: OTHER\n  value: {value}"), ""))
    };
    for value in ["8080", "true", "yes", "off", "1.5", "0x1F", "1_000", "010", "[a]"] {
        let error = with(value).unwrap_err();
        says(&error, &["OTHER", "put it in quotes"]);
        assert_eq!(lines(&error), [9]);
    }
    for value in ["'8080'", "1.2.3", "30s", "", "null", "inf", "!!str 1"] {
        with(value).expect(value);
    }
}

#[test]
fn services_inject_their_links() {
    let service = |spec: &str| {
        format!("---\nkind: Service\nmetadata: {{name: app}}\nspec: {{ports: [{{port: 80}}]{spec}}}")
    };
    let with = |rest: &str| check(&pod("env: [{name: APP_URL, value: u}]", rest));
    says(&with(&service("")).unwrap_err(), &["APP_PORT=\"tcp://", "enableServiceLinks"]);
    with(&format!("  enableServiceLinks: false\n{}", service(""))).unwrap();
    with(&service(", clusterIP: None")).unwrap();
}

#[test]
fn what_is_not_in_the_manifest_is_listed_and_never_called() {
    let env = "env:\n- {name: APP_URL, valueFrom: {secretKeyRef: {name: outside, key: k}}}\n- {name: APP_TOKEN_FILE, value: /etc/token}\n\
        - {name: APP_ECHO, valueFrom: {fieldRef: {fieldPath: status.podIP}}}\n- {name: APP_PORT, value: '!vault:x'}";
    let loader =
        Loader::production().translator("vault", |_| -> Result<String, String> { panic!("it was called") });
    let checked = check_with(loader, &pod(env, ""), None).unwrap();
    assert_eq!(unchecked(&checked), ["APP_PORT", "APP_URL", "APP_TOKEN", "APP_ECHO"]);
    says(&checked, &["the Secret outside", "no problem in what could be checked"]);

    let outside = |prefix: &str| {
        check(&pod(&format!("envFrom: [{{prefix: '{prefix}', secretRef: {{name: outside}}}}]"), ""))
    };
    says(&outside("").unwrap(), &["APP_URL", "but the Secret outside might"]);
    says(&outside("OTHER_").unwrap_err(), &["APP_URL is not set"]);
    let never = |_: &str| -> Option<String> { panic!("it was called") };
    for loader in [Loader::new().lookup("vault", never), Loader::new().file("Cargo.toml")] {
        assert_eq!(unchecked(&check_with(loader.env(), &pod("", ""), None).unwrap()), ["APP_URL"]);
    }
}

#[test]
fn mounted_files_are_read_where_the_loader_looks() {
    let manifest = pod(
        "workingDir: /app\nvolumeMounts:\n- {name: c, mountPath: /app/app.yaml, subPath: a}\n- {name: s, mountPath: /etc/secrets/}",
        "  volumes:\n  - {name: c, configMap: {name: c}}\n  - {name: s, secret: {secretName: s, items: [{key: k, path: echo}]}}\n\
         ---\nkind: ConfigMap\nmetadata: {name: c}\ndata:\n  a: |\n    url: u\n    port: x\n\
         ---\nkind: Secret\nmetadata: {name: s}\nstringData: {k: hunter2}",
    );
    let loader = Loader::new()
        .file("app.yaml")
        .secrets_dir("/etc/secrets")
        .vars([("APP_TOKEN_FILE", "/etc/secrets/none")]);
    let error = check_with(loader, &manifest, None).unwrap_err();
    says(
        &error,
        &[
            "APP_PORT=\"x\"",
            "m.yaml:19",
            "that is app.yaml:2",
            "mounts nothing there",
            "APP_ECHO=[redacted]",
            "m.yaml:23",
        ],
    );
    omits(&error, &["hunter2"]);
}

#[test]
fn of_several_containers_ours_are_checked() {
    let three = |name: &str| {
        pod(
            &format!("env: [{{name: {name}, value: u}}]"),
            "  - {name: proxy}\n  initContainers: [{name: setup}]",
        )
    };
    let checked = check(&three("APP_URL")).unwrap();
    assert_eq!(checked.containers(), ["Pod/web/app"]);
    says(&checked, &["skipped", "Pod/web/proxy"]);
    says(&check(&three("OTHER")).unwrap_err(), &["no container sets any", "--container"]);
    says(
        &check_with(Loader::standard(), &three("APP_URL"), Some("proxy")).unwrap_err(),
        &["APP_URL is not set"],
    );
    says(
        &check_with(Loader::standard(), &three("APP_URL"), Some("roxy")).unwrap_err(),
        &["no container is called roxy"],
    );
    says(&check("kind: Namespace").unwrap_err(), &["there is no Pod"]);
}

#[test]
fn compose_variables_are_what_compose_would_give() {
    // Compose reads the shell too, so this runs where that is empty.
    if !is_child("", &[("FROM_SHELL", "s"), ("APP_PORT", "not passed on")]) {
        return;
    }
    let cases = [
        (
            "environment: {APP_URL: u, APP_ECHO: '${A:-d}/${EMPTY:-d}/${EMPTY-d}/${NONE-${A}}/${A:+p}/${NONE:+p}'}",
            "\"a/d//a/p/\"",
        ),
        ("environment: [APP_URL=u, 'APP_ECHO=$$A $A=$FROM_SHELL $1 $NONE.']", "\"$A a=s $1 .\""),
        ("environment: {APP_URL: u, APP_ECHO: 1.10}", "\"1.1\""),
        ("environment: {APP_URL: u, APP_ECHO: 010}", "\"8\""),
        ("environment: {APP_URL: u, APP_ECHO: 2.5e6}", "\"2.5e+06\""),
        ("environment: {APP_URL: u, APP_ECHO: $DB_PASSWORD}", "[redacted]"),
        ("environment: {APP_URL: '${NONE:?set it}'}", "Compose would stop"),
        ("env_file: [one.env, {path: no.env, required: false}]", "one.env:2"),
        ("env_file: one.env", "\"a-$\\tu\""),
        ("env_file: one.env, environment: [APP_ECHO=high]", "\"high\""),
        ("env_file: no.env, environment: [APP_URL=u]", "cannot read the file"),
        ("environment: [APP_URL=u], secrets: [{source: s, target: echo}]", "APP_ECHO=[redacted]"),
        ("environment: [APP_URL=u, APP_TOKEN_FILE=/run/secrets/none]", "mounts nothing there"),
    ];
    let compose = |service: &str| {
        check(&format!(
            "services:\n  db: {{image: x}}\n  app: {{{service}}}\nsecrets:\n  s: {{file: token.txt}}\n  e: {{external: true}}"
        ))
    };
    for (service, words) in cases {
        let error = compose(service).unwrap_err();
        says(&error, &["1 problem", words]);
        omits(&error, &["hunter2"]);
    }
    let checked = compose("environment: [APP_URL, APP_TOKEN_FILE=/run/secrets/e], secrets: [e]").unwrap();
    assert_eq!(
        (checked.containers(), unchecked(&checked)),
        (&["app".to_owned()][..], vec!["APP_URL", "APP_TOKEN"])
    );
}

#[test]
fn the_command_reads_standard_input_and_nothing_of_its_own() {
    let folder = Folder::new();
    folder.write(".env", "APP_PORT=x");
    let check = |manifest: &str| {
        let input = std::fs::File::open(folder.write("input", manifest)).unwrap();
        run(fixture(&folder, &["env", "check", "--manifest", "-", "--container=app"]).stdin(input))
    };
    let ran = check(&pod("env: [{name: APP_PRIMARY_URL, value: 'postgres://db/x'}]", ""));
    assert_eq!(
        (ran.status, &*ran.stdout),
        (Some(0), "checked: Pod/web/app\n\nthe configuration in the manifest is valid\n")
    );
    let ran = check(&pod("", ""));
    assert_eq!(ran.status, Some(78));
    says(&ran.stderr, &["1 problem", "APP_PRIMARY_URL is not set (stdin:5)"]);
    assert_eq!(check("a: [").status, Some(78));
}

#[test]
fn a_manifest_that_is_too_large_is_over_a_limit() {
    let error = check(&"#".repeat((16 << 20) + 1)).unwrap_err();
    assert_eq!(error.problems()[0].kind(), envcfg::ProblemKind::Limit);
}
