//! What Compose would give a service, and what it would merge.

use super::*;

/// `files` lie beside the Compose file.
fn service(body: &str, files: Pairs<'_>) -> Result<ManifestCheck, Error> {
    let folder = Folder::new();
    files.iter().for_each(|(name, content)| _ = folder.write(name, content));
    let loader = Loader::new().optional_file("/etc/app/app.yaml").optional_secrets_dir("/run/secrets").env();
    let compose =
        folder.write("compose.yaml", format!("name: shop\nservices:\n  app: {{image: app, {body}}}"));
    loader.check_manifest::<Config>(envcfg::Manifests::from(compose).image_root(folder.path()), None)
}

#[test]
fn bound_files_beside_it_are_read() {
    for volume in [
        "./conf/app.yaml:/etc/app/app.yaml:ro",
        "./conf:/etc/app",
        "{type: bind, source: conf, target: /etc/app}",
    ] {
        let error =
            service(&format!("volumes: [{volume}]"), &[("conf/app.yaml", "url: u\nport: x")]).unwrap_err();
        says(&error, &["1 problem", "app.yaml:2)", "that is /etc/app/app.yaml:2"]);
    }
    assert!(service("volumes: [./pw:/run/secrets/url]", &[("pw", "u")]).unwrap().unchecked().is_empty());
    assert_eq!(unchecked(&service("volumes: [./absent:/run/secrets/url]", &[]).unwrap()), ["APP_URL"]);
}

#[test]
fn what_compose_would_merge_is_unchecked() {
    for (body, files) in [
        ("extends: {file: base.yaml, service: a}", &[][..]),
        ("environment: {APP_PORT: x}", &[("compose.override.yml", "")]),
        ("", &[(".env", "COMPOSE_FILE=compose.yaml:prod.yaml")]),
        ("volumes_from: [other], environment: [APP_URL_X=1, APP_TOKEN_FILE=/run/secrets/t]", &[]),
        ("environment: {APP_PORT: !reset null}", &[]),
        ("environment: !override {}", &[]),
        ("environment: [APP_URL=u]}\ninclude: [other.yaml]\nx-end: {", &[]),
    ] {
        let checked = service(body, files).expect(body);
        says(&checked, &["docker compose config", "no problem in what could be checked"]);
    }
    says(&service("enviroment: {APP_URL: u}", &[]).unwrap_err(), &["did you mean `environment`?"]);
}

#[test]
fn env_files_are_read_as_compose_does() {
    for (second, value) in [
        ("APP_ECHO= # comment", "# comment"),
        ("APP_ECHO=${OWN_X}", "own"),
        ("TWICE_X=second\nAPP_ECHO=${TWICE_X}", "second"),
        ("APP_ECHO=${COMPOSE_PROJECT_NAME}", "shop"),
    ] {
        let files = [("a.env", "TWICE_X=first"), ("b.env", second)];
        let error =
            service("environment: [APP_URL=u, OWN_X=own], env_file: [a.env, b.env]", &files).unwrap_err();
        says(&error, &[&format!("APP_ECHO=\"{value}\"")]);
    }
}

#[test]
fn a_reference_that_is_not_set_here_is_named() {
    says(
        &service("environment: ['APP_URL=${DEPLOY_URL}']", &[]).unwrap_err(),
        &["--assume DEPLOY_URL=VALUE"],
    );
    let checked =
        service("environment: ['APP_URL=db://a:${DEPLOY_PW}@h', 'APP_TOKEN=x7$Kq9fTz']", &[]).unwrap();
    assert_eq!(unchecked(&checked), ["APP_TOKEN", "APP_URL"]);
    omits(&checked, &["Kq9fTz"]);
}
