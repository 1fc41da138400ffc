//! The command line, and what stops a start.

use std::process::Output;

use crate::harness::{HOST, Service, command, put};

fn status_and_text(output: Output) -> (i32, String) {
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn help_and_unknown_arguments_start_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (argument, expected) in [("--help", 0), ("-h", 0), ("--port=80", 64), ("hsah", 64)] {
        let (status, text) = status_and_text(command(folder.path(), &[]).arg(argument).output().unwrap());
        assert!(status == expected && text.starts_with("Usage: service"), "{argument}: {status} {text}");
    }
}

#[test]
fn a_blank_password_gets_no_hash() {
    let folder = tempfile::tempdir().unwrap();
    for (input, is_hashed) in [("", false), ("\n", false), (" \r\n", false), ("open sesame\n", true)] {
        put(folder.path(), "input", input);
        let stdin = std::fs::File::open(folder.path().join("input")).unwrap();
        let (status, text) =
            status_and_text(command(folder.path(), &[]).arg("hash").stdin(stdin).output().unwrap());
        assert_eq!([status == 0, text.starts_with("$argon2id$")], [is_hashed; 2], "{input:?}: {text}");
    }
}

#[test]
fn a_port_in_use_is_named_and_does_not_fail_the_check() {
    let folder = tempfile::tempdir().unwrap();
    let running = Service::start(folder.path(), &[]);
    let address = running.address.to_string();
    let mut second = command(folder.path(), &[("SERVICE_LISTEN", &address)]);
    let (status, text) = status_and_text(second.output().unwrap());
    assert!(status == 1 && text.starts_with(&format!("cannot listen on {address}: ")), "{status} {text}");
    assert!(second.args(["env", "check"]).output().unwrap().status.success());
}

#[test]
fn env_check_fails_as_the_start_does() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, content: &str| put(folder.path(), name, content);
    let [one, other] = [(); 2].map(|()| rcgen::generate_simple_self_signed([HOST.to_owned()]).unwrap());
    put("cert.pem", &one.cert.pem());
    put("key.pem", &one.signing_key.serialize_pem());
    put("other-key.pem", &other.signing_key.serialize_pem());
    put("bad-root.pem", "-----BEGIN CERTIFICATE-----\nMAA=\n-----END CERTIFICATE-----\n");
    put("text.db", &"not a database ".repeat(20));
    let account = r#"{"project_id": "p", "client_email": "a@p.test", "private_key": "hunter2", "token_uri": "http://127.0.0.1/"}"#;
    put("google.json", account);
    let shop = rusqlite::Connection::open(folder.path().join("shop.db")).unwrap();
    shop.execute("CREATE TABLE jwtblacklist (price)", []).unwrap();

    const CERTIFICATE: &str = "SERVICE_CERTIFICATE";
    const DATABASE: &str = "HWSAUTH_DATABASE_PATH";
    let sound = [
        ("HWSAUTH_SSL", "true"),
        ("HWSAUTH_TRUSTED_HOST", HOST),
        (CERTIFICATE, "auto"),
        ("SERVICE_ACME_DIRECTORY", "https://127.0.0.1:1/dir"),
        ("SERVICE_ACME_DNS_API", "http://127.0.0.1:1"),
    ];
    for (name, value, cause) in [
        (CERTIFICATE, "disk:cert.pem:missing.pem", "missing.pem"),
        (CERTIFICATE, "disk:key.pem:cert.pem", "CERT"),
        (CERTIFICATE, "disk:cert.pem:other-key.pem", "KeyMismatch"),
        (CERTIFICATE, "dns:clouddns:service.test:ops@service.test:main:missing.json", "missing.json"),
        (CERTIFICATE, "dns:clouddns:service.test:ops@service.test:main:google.json", "PRIVATE_KEY"),
        (CERTIFICATE, &format!("dns:clouddns:service.test:ops@service.test:main:{account}"), "JSON_PATH"),
        ("HWSAUTH_TRUSTED_HOST", "127.0.0.1", "not an IP address"),
        ("SERVICE_ACME_ROOTS", "bad-root.pem", "certificate"),
        ("SERVICE_ACME_CACHE", "cert.pem/cache", "cannot write"),
        (DATABASE, "missing/accounts.db", "cannot open"),
        (DATABASE, "text.db", "not a database"),
        (DATABASE, "shop.db", "no such column"),
    ] {
        let text = Service::refusal(folder.path(), &[&sound[..], &[(name, value)]].concat());
        assert!(text.contains(name) && text.contains(cause) && !text.contains("hunter2"), "{value}: {text}");
    }

    // The checks left nothing behind.
    assert!(command(folder.path(), &sound).args(["env", "check"]).output().unwrap().status.success());
    assert!(["accounts.db", "acme-cache"].iter().all(|name| !folder.path().join(name).exists()));
    assert_eq!(shop.table_exists(None, "users"), Ok(false));
}
