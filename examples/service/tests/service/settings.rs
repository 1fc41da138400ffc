//! What each setting does, and which ones are refused.

use crate::browser::Browser;
use crate::harness::{Service, put};

#[test]
fn each_auth_setting_does_its_job() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let set = |settings: &str| {
        put(folder.path(), ".env", settings);
        service.wait_for("settings reloaded");
    };
    let mut browser = service.browser();
    let statuses = |browser: &mut Browser| ["/", "/profile", "/account"].map(|path| browser.get(path).status);
    assert_eq!(statuses(&mut browser), [200, 401, 401]);
    for wrong in ["user=admin&password=guess", "user=other&password=open+sesame"] {
        assert_eq!(browser.send("POST", "/login", wrong).status, 401);
    }

    let login = browser.send("POST", "/login", "user=admin&password=open+sesame&remember=on").text;
    assert!(
        login.contains("location: /profile")
            && login.matches("HttpOnly").count() == 2
            && !login.contains("Secure"),
        "{login}"
    );
    let lifetimes: Vec<u32> =
        login.lines().filter_map(|line| line.split_once("Max-Age=")?.1.parse().ok()).collect();
    assert!(matches!(lifetimes[..], [290..=300, 86390..=86400]), "{login}");
    assert_eq!(statuses(&mut browser), [200, 200, 200]);
    assert!(!browser.get("/profile").text.contains("set-cookie"));

    let mut thief = browser.clone();
    browser.send("POST", "/logout", "");
    assert_eq!((statuses(&mut browser), statuses(&mut thief)), ([200, 401, 401], [200, 401, 401]));

    set("HWSAUTH_ACCESS_TOKEN_EXPIRY=0\nHWSAUTH_TOKEN_FRESH_TIME=0\nHWSAUTH_LANDING_PAGE=/home");
    assert!(browser.log_in().text.contains("location: /home"));
    assert!(browser.get("/profile").text.contains("set-cookie: access="));
    assert_eq!(statuses(&mut browser), [200, 200, 403]);
    browser.cookies.retain(|cookie| cookie.starts_with("access="));
    assert_eq!(statuses(&mut browser), [200, 401, 401]);

    set("HWSAUTH_REFRESH_TOKEN_EXPIRY=1s");
    browser.log_in();
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert_eq!(statuses(&mut browser), [200, 401, 401]);
}

#[test]
fn a_bad_start_lists_every_problem() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_service"));
    let output = command
        .env_clear()
        .current_dir(folder.path())
        .envs([("HWSAUTH_SSL", "on"), ("SERVICE_CERTIFICATE", "disk:one")])
        .output()
        .unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    for words in [
        "4 problems",
        "SERVICE_PASSWORD_HASH",
        "two paths",
        "HWSAUTH_SECRET_KEY",
        "needed because HWSAUTH_SSL is true",
    ] {
        assert!(stderr.contains(words), "{stderr}");
    }
}

#[test]
fn the_trusted_host_may_be_an_origin() {
    for (trusted, admitted, refused) in [
        ("https://Service.test/", "service.test:8443", "other.test"),
        ("https://service.test:8443", "service.test:8443", "service.test"),
        ("http://[::1]", "[::1]:80", "service.test"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let service = Service::start(folder.path(), &[("HWSAUTH_TRUSTED_HOST", trusted)]);
        let statuses = [admitted, refused].map(|host| Browser { host, ..service.browser() }.get("/").status);
        assert_eq!(statuses, [200, 421], "{trusted}");
    }
}

#[test]
fn a_setting_that_could_never_work_is_refused_with_its_cause() {
    const HASH: &str = "SERVICE_PASSWORD_HASH";
    let (salt, output) = ("c29tZXNhbHQ", "RdescudvJCsgt3ub+b+dWRWJTmaaJObG");
    for (name, value, cause) in [
        (HASH, "$argon2id", "a whole Argon2 hash"),
        (HASH, "$argon2id$v=19$m=8,t=1,p=1", "a whole Argon2 hash"),
        (HASH, &format!("$argon2id$v=19$m=8,t=1,p=1${salt}"), "a whole Argon2 hash"),
        (HASH, &format!("$scrypt$ln=4,r=8,p=1${salt}${output}"), "a whole Argon2 hash"),
        (HASH, &format!("$argon2id$v=7$m=8,t=1,p=1${salt}${output}"), "a whole Argon2 hash"),
        (HASH, &format!("$argon2id$v=19$m=8,t=0,p=1${salt}${output}"), "a whole Argon2 hash"),
        (HASH, &format!("$argon2id$v=19$m=8,t=1,p=1$c2FsdA${output}"), "a whole Argon2 hash"),
        ("HWSAUTH_TRUSTED_HOST", "https://example.com/app", "nothing more"),
        ("HWSAUTH_TRUSTED_HOST", "ftp://example.com", "http:// or https://"),
        ("HWSAUTH_REFRESH_TOKEN_EXPIRY", "0", "at least 1s"),
        ("HWSAUTH_DATABASE_TYPE", "postgres", "sqlite"),
        ("HWSAUTH_JWT_TABLE_NAME", "a\"; DROP TABLE users", "other characters"),
        ("HWSAUTH_JWT_TABLE_NAME", "Users", "taken"),
        ("SERVICE_CERTIFICATE", "dns:godo:example.com:hunter2", "DOMAIN:EMAIL:TOKEN"),
        ("SERVICE_CERTIFICATE", "dns:godo:example.com:ops:hunter2", "DOMAIN:EMAIL:TOKEN"),
        ("SERVICE_CERTIFICATE", "dns:godo:com:ops@example.com:hunter2", "DOMAIN:EMAIL:TOKEN"),
        (
            "SERVICE_CERTIFICATE",
            "dns:clouddns:example.com:ops@example.com:example.com:hunter2",
            "managed zone",
        ),
    ] {
        let text = Service::refusal(tempfile::tempdir().unwrap().path(), &[(name, value)]);
        assert!(text.contains(name) && text.contains(cause) && !text.contains("hunter2"), "{value}: {text}");
    }
}

#[test]
fn a_local_authority_is_never_paired_with_a_real_provider() {
    let text = Service::refusal(
        tempfile::tempdir().unwrap().path(),
        &[
            ("HWSAUTH_SSL", "true"),
            ("HWSAUTH_TRUSTED_HOST", "service.test"),
            ("SERVICE_CERTIFICATE", "dns:godo:service.test:ops@service.test:hunter2"),
            ("SERVICE_ACME_DIRECTORY", "https://127.0.0.1:14000/dir"),
        ],
    );
    assert!(text.contains("SERVICE_ACME_DNS_API") && !text.contains("hunter2"), "{text}");
}

#[test]
fn a_setting_of_the_start_waits_for_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let https =
        "HWSAUTH_SSL=true\nHWSAUTH_TRUSTED_HOST=service.test\nSERVICE_CERTIFICATE=disk:cert.pem:key.pem";
    for (settings, name) in [
        ("HWSAUTH_DATABASE_PATH=other.db", "HWSAUTH_DATABASE_PATH"),
        ("HWSAUTH_DATABASE_TYPE=memory", "HWSAUTH_DATABASE_TYPE"),
        ("HWSAUTH_JWT_TABLE_NAME=revoked", "HWSAUTH_JWT_TABLE_NAME"),
        (https, "HWSAUTH_SSL"),
    ] {
        put(folder.path(), ".env", settings);
        let [line, reason] = [name, ""].map(|words| service.wait_for(words));
        assert!(!line.contains("reloaded") && reason.contains("restart"), "{line} {reason}");
    }
    // Over plain HTTP, a browser would drop a `Secure` cookie.
    let login = service.browser().log_in();
    assert!(login.status == 303 && !login.text.contains("Secure"), "{}", login.text);
}

#[test]
fn the_log_tells_when_a_broken_edit_is_undone() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    put(folder.path(), "signing-key", "short");
    assert!(service.wait_for("settings").starts_with("settings kept"));
    put(folder.path(), "signing-key", &"a".repeat(32));
    assert!(service.wait_for("settings").starts_with("settings recovered"));
}
