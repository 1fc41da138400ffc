//! What Kubernetes would give a container, and what it would refuse.

use super::*;

const URL: &str = "{name: APP_URL, value: u}";

fn with_env(items: &str, rest: &str) -> Result<ManifestCheck, Error> {
    check(&pod(&format!("env: [{items}]"), rest))
}

#[test]
fn any_pod_template_is_checked() {
    for (kind, way) in [
        ("Rollout", "{template: {spec: _}}"),
        ("ScaledJob", "{jobTargetRef: {template: {spec: _}}}"),
        ("Service", "{template: {spec: _}}"),
    ] {
        let spec = way.replace('_', "{containers: [{image: app, env: [{name: APP_PORT, value: x}]}]}");
        says(
            &check(&format!("apiVersion: a/v1\nkind: {kind}\nspec: {spec}")).unwrap_err(),
            &["APP_PORT=\"x\""],
        );
    }
}

#[test]
fn what_the_api_server_refuses() {
    let secret = |data: &str| format!("---\nkind: Secret\nmetadata: {{name: s}}\ndata: {{k: '{data}'}}");
    let from_secret = "{name: APP_URL, valueFrom: {secretKeyRef: {name: s, key: k}}}";
    for (error, words) in [
        (with_env("{name: APP_URL, vaule: u}", ""), "did you mean `value`?"),
        (with_env("{name: APP_URL, valueFrom: {secretRef: {name: s}}}", ""), "`valueFrom` needs one of"),
        (with_env("{name: APP_URL, valueFrom: {}}", ""), "`valueFrom` needs one of"),
        (with_env(from_secret, &secret("YQ")), "with its padding"),
        (with_env(URL, "    volumeMounts: [{name: none, mountPath: /x}]"), "no volume called none"),
        (with_env(URL, "    envs: []"), "did you mean `env`?"),
        (with_env(URL, &pod("", "")), "the key kind is repeated"),
    ] {
        says(&error.unwrap_err(), &[words]);
    }
    assert!(with_env(from_secret, &secret("YQ==")).unwrap().unchecked().is_empty());
}

#[test]
fn what_the_platform_sets() {
    #[derive(FromEnv)]
    struct Platform {
        kubernetes_port_443_tcp_port: u16,
        job_completion_index: u8,
        db_port: envcfg::Url,
        cache_service_host: String,
    }
    let manifest = "kind: Job\nspec: {completionMode: Indexed, template: {spec: {containers: [{name: a}]}}}\n\
        ---\nkind: Service\nmetadata: {name: db}\nspec: {clusterIP: 'fd00::1', ports: [{port: 1}]}";
    let checked = Loader::new()
        .env()
        .check_manifest::<Platform>(Folder::new().write("m.yaml", manifest), None)
        .unwrap();
    assert_eq!(unchecked(&checked), ["CACHE_SERVICE_HOST"]);
    says(
        &with_env(&format!("{URL}, {{name: APP_ECHO, value: $(HOSTNAME)}}"), "").unwrap_err(),
        &["\"$(HOSTNAME)\""],
    );
}

#[test]
fn secrets_that_controllers_make_or_fill() {
    let with = |object: &str| {
        with_env("{name: APP_URL, valueFrom: {secretKeyRef: {name: s, key: k}}}", &format!("---\n{object}"))
    };
    for maker in [
        "kind: ExternalSecret\nmetadata: {name: e}\nspec: {target: {name: s}, data: [{secretKey: KEY}]}",
        "kind: SealedSecret\nmetadata: {name: s}\nspec: {encryptedData: {KEY: AgB}}",
        "kind: Secret\nmetadata: {name: s}\ndata: {KEY: 'ENC[AES256_GCM,data:x]'}",
    ] {
        assert_eq!(unchecked(&with(&maker.replace("KEY", "k")).unwrap()), ["APP_URL"]);
        says(&with(maker).unwrap_err(), &["has no key k"]);
    }
    for open in [
        "kind: ExternalSecret\nmetadata: {name: s}\nspec: {dataFrom: [{extract: {key: a}}]}",
        "kind: Secret\nmetadata: {name: s, annotations: {secret-generator/autogenerate: k}}",
    ] {
        assert_eq!(unchecked(&with(open).unwrap()), ["APP_URL"]);
    }
}

#[test]
fn an_outside_source_gets_a_hint_and_may_override() {
    let with = |sources: &str, metadata: &str| {
        let config = format!("---\nkind: ConfigMap\nmetadata: {metadata}\ndata: {{APP_URL: u, APP_PORT: x}}");
        check(
            &pod(&format!("envFrom: [{sources}]"), &config)
                .replace("{name: web}", "{name: web, namespace: a}"),
        )
    };
    says(
        &with("{configMapRef: {name: app-confg}}", "{name: app-config}").unwrap(),
        &["did you mean app-config?"],
    );
    says(&with("{configMapRef: {name: c}}", "{name: c, namespace: b}").unwrap(), &["in the namespace b"]);
    let (own, outside) = ("{configMapRef: {name: c}}", "{secretRef: {name: outside}}");
    says(
        &with(&format!("{own}, {outside}"), "{name: c}").unwrap(),
        &["unless the Secret outside replaces it"],
    );
    says(&with(&format!("{outside}, {own}"), "{name: c}").unwrap_err(), &["APP_PORT=\"x\""]);
}

#[test]
fn one_file_in_a_secrets_folder() {
    let with = |path: &str, name: &str| {
        let volumes = format!(
            "  volumes: [{{name: v, secret: {{secretName: {name}}}}}]\n---\nkind: Secret\nmetadata: {{name: s}}\nstringData: {{pw: u}}"
        );
        check(&pod(&format!("volumeMounts: [{{name: v, mountPath: {path}, subPath: ./pw}}]"), &volumes))
            .unwrap()
    };
    assert!(with("/var/run/secrets/url", "s").unchecked().is_empty());
    assert_eq!(unchecked(&with("/run/secrets/url", "outside")), ["APP_URL"]);
}

#[test]
fn references_that_multiply_are_within_the_limits() {
    let chain: String = (0..1000).map(|at| format!("{{name: A{}, value: $(A{at})}}, ", at + 1)).collect();
    with_env(&format!("{{name: A0, value: u}}, {chain}{{name: APP_URL, value: $(A1000)}}"), "").unwrap();
    let copies: String = (0..100).map(|at| format!(", {{name: A{at}, value: $(BIG)}}")).collect();
    let loader = Loader::new().env().limits(envcfg::Limits::default().expanded_size(50_000));
    let manifest = pod(&format!("env: [{{name: BIG, value: {}}}{copies}]", "x".repeat(1000)), "");
    says(&check_with(loader, &manifest, None).unwrap_err(), &["1 problem", "Limits::expanded_size"]);
}
