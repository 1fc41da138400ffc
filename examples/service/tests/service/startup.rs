//! The command line, and what stops a start.

use crate::harness::{HOST, Service, command, put};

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
