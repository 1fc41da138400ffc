//! Picking containers, and getting to a check that leaves nothing out.

use envcfg::Manifests;

use super::*;

#[derive(FromEnv)]
#[env(prefix = "APP_", validate = |config: &Self| if config.min > config.max { Err("MIN is above MAX") } else { Ok(()) })]
struct Checked {
    #[env(default = 0)]
    min: u8,
    #[env(default = 9)]
    max: u8,
    token: Secret<String>,
    #[env(example = "https://a")]
    site: Option<String>,
    #[env(no_prefix)]
    rust_log: Option<String>,
}

fn outside(name: &str) -> String {
    format!("{{name: {name}, valueFrom: {{secretKeyRef: {{name: outside, key: k}}}}}}")
}

#[test]
fn containers_are_picked_by_their_image() {
    let folder = Folder::new();
    let token = "env: [{name: APP_TOKEN, value: t}]";
    let others = format!(
        "  - {{name: proxy, image: proxy, env: [{{name: RUST_LOG, value: a}}]}}\n  initContainers: [{{name: wait, image: busybox, {token}}}]"
    );
    folder.write("a/web.yaml", pod(&format!("image: ghcr.io:443/org/app:1\n{token}"), &others));
    folder.write("a/b/worker.yml", pod("image: ghcr.io:443/org/app@sha256:0", "").replace("web", "worker"));
    folder.write("a/README.md", "a: [");
    let check = |manifests: Manifests| manifests.check::<Checked>(&Loader::production());
    let all = || Manifests::from(folder.join("a"));
    for checked in [check(all()), check(all().image("org/app"))] {
        assert_eq!(checked.containers(), ["Pod/worker/app", "Pod/web/app"]);
        says(
            &checked,
            &["1 problem", "APP_TOKEN is not set", "in Pod/worker/app", "Pod/web/wait, Pod/web/proxy"],
        );
    }
    assert_eq!(check(all().image("app:1")).containers(), ["Pod/web/app"]);
    says(&check(all().image("pp")), &["no container has the image pp", "busybox"]);
}

#[test]
fn strict_fails_until_each_outside_value_has_a_stand_in() {
    let folder = Folder::new();
    let env =
        format!("env: [{{name: APP_MIN, value: '10'}}, {}, {}]", outside("APP_TOKEN"), outside("APP_SITE"));
    let broken = Manifests::from(folder.write("broken.yaml", pod(&env, "")));
    let mended = Manifests::from(folder.write("mended.yaml", pod(&env.replace("10", "1"), ""))).strict();
    let loader = Loader::production();
    let check = |manifests: &Manifests| manifests.check::<Checked>(&loader);

    says(
        &check(&broken),
        &["the validator of Checked did not run", "it needs APP_TOKEN", "--assume APP_TOKEN=VALUE"],
    );
    omits(&check(&broken), &["is valid"]);
    says(&check(&broken.assume("APP_TOKEN", "hunter2")), &["MIN is above MAX"]);
    assert_eq!(check(&mended).problems().len(), 2);

    let assumed = check(&mended.clone().assume("APP_TOKEN", "hunter2").assume("APP_MAX", "0"));
    says(
        &assumed,
        &["assumed: APP_SITE (its example), APP_TOKEN", "valid with the assumed values", "is not used"],
    );
    omits(&format!("{assumed}{}", assumed.to_json()), &["hunter2"]);
    let stub = folder.write("stub.yaml", "kind: Secret\nmetadata: {name: outside}\nstringData: {k: x}");
    assert!(check(&mended.path(stub)).to_string().ends_with("is valid\n"));
}

#[test]
fn the_images_files_the_flags_and_a_store_can_be_checked_too() {
    let folder = Folder::new();
    folder.write("image/etc/app.yaml", "max: 3");
    let flags = clap::Command::new("app").args(Checked::schema().to_flags()).get_matches_from(["app"]);
    let loader = Loader::new().optional_file("/etc/app.yaml").optional_file("/etc/local.yaml");
    let loader = loader.lookup("vault", |_| None::<String>).env().flags(&flags);
    let check = |arguments: &str| {
        let manifests = Manifests::from(folder.write("m.yaml", pod(&format!("args: {arguments}"), "")));
        assert!(manifests.check::<Checked>(&loader).unchecked().len() >= 3);
        manifests.image_root(folder.join("image")).assume("APP_TOKEN", "t").strict().check::<Checked>(&loader)
    };
    says(&check("[serve, --verbose, --min=3]"), &["is valid"]);
    says(&check("[--min, '4']"), &["MIN is above MAX"]);
    says(&check("[sh, -c, 'app --min 4']"), &["1 problem", "the command line"]);
}

#[test]
fn findings_for_tools() {
    let folder = Folder::new();
    let env =
        format!("env:\n- {{name: APP_PORT, value: \"100%\\n::error::x\"}}\n- {}", outside("APP_TIMEOUT"));
    folder.write("a,b.yaml", pod(&env, ""));
    let check = |more: &[&str]| run(fixture(&folder, &["env", "check"]).args(more).env("APP_PROT", "1"));

    let ran = check(&["--manifest", ".", "--format=github"]);
    assert!(
        ran.status == Some(78)
            && ran.stdout.lines().all(|line| line.starts_with("::") && line.contains(" title="))
    );
    says(
        &ran.stdout,
        &[
            "::error title=Problem,file=a%2Cb.yaml,line=7::APP_PORT=\"100%25",
            "::warning title=Unchecked,file=a%2Cb.yaml,line=8",
        ],
    );
    let json = |ran: Ran| serde_json::from_str::<serde_json::Value>(&ran.stdout).unwrap();
    let found = json(check(&["--format", "json", "--manifest", "a,b.yaml", "--assume", "APP_TIMEOUT=5s"]));
    assert_eq!((&found["version"], &found["ok"]), (&1.into(), &false.into()));
    assert_eq!(
        (&found["problems"][0]["origin"]["line"], &found["assumed"][0]["name"]),
        (&7.into(), &"APP_TIMEOUT".into())
    );

    assert_eq!(json(check(&["--format", "json"]))["notes"][0]["name"], "APP_PROT");
    says(&check(&["--format", "github"]).stdout, &["::notice title=Note::APP_PROT"]);
    for misuse in
        [&["--strict"][..], &["--manifest"], &["--manifest", ".", "--assume", "hunter2"], &["hunter2"]]
    {
        let ran = check(misuse);
        assert_eq!(ran.status, Some(64));
        omits(&ran.stderr, &["hunter2"]);
    }
}

#[test]
fn an_outside_entry_is_assumed_by_its_own_name() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_")]
    struct Config {
        #[env(nested, min_len = 2)]
        limits: std::collections::BTreeMap<String, u8>,
    }
    let folder = Folder::new();
    let env = format!("env: [{}, {}]", outside("APP_LIMITS_A"), outside("APP_LIMITS_B"));
    let manifests = Manifests::from(folder.write("m.yaml", pod(&env, ""))).strict();
    let check = |manifests: &Manifests| manifests.check::<Config>(&Loader::production());

    says(&check(&manifests), &["--assume APP_LIMITS_A=VALUE"]);
    let manifests = manifests.assume("APP_LIMITS_A", "1");
    says(&check(&manifests), &["--assume APP_LIMITS_B=VALUE"]);
    says(&check(&manifests.assume("APP_LIMITS_B", "2")), &["valid with the assumed values"]);
}
