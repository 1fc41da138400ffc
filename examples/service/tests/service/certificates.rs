//! Certificates from files, and by TLS-ALPN-01.

use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use crate::browser::Browser;
use crate::harness::{HOST, Service, put};

/// A variable that `.ci/pebble.sh` sets.
pub fn pebble(name: &str) -> String {
    std::env::var(name).expect(name)
}

/// pebble makes a new root at each start, and hands it out on its management port.
pub fn pebble_issuer() -> CertificateDer<'static> {
    let roots = [CertificateDer::from_pem_file(pebble("PEBBLE_ROOT")).unwrap()];
    let mut manager = Browser { name: "127.0.0.1", ..Browser::new(([127, 0, 0, 1], 15000).into(), &roots) };
    CertificateDer::from_pem_slice(manager.get("/roots/0").text.as_bytes()).unwrap()
}

#[test]
fn the_key_and_the_certificate_rotate_with_no_restart() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, content: &str| put(folder.path(), name, content);
    let [old, new] = [(); 2].map(|()| rcgen::generate_simple_self_signed([HOST.to_owned()]).unwrap());
    put("cert.pem", &old.cert.pem());
    put("key.pem", &old.signing_key.serialize_pem());
    let service = Service::start(
        folder.path(),
        &[
            ("HWSAUTH_SSL", "true"),
            ("HWSAUTH_TRUSTED_HOST", HOST),
            ("SERVICE_CERTIFICATE", "disk:cert.pem:key.pem"),
        ],
    );
    let mut browser = Browser::new(service.address, &[old.cert.der().clone()]);
    assert_eq!(browser.log_in().text.matches("Secure").count(), 2);
    assert_eq!(Browser { host: "other.test", ..browser.clone() }.get("/").status, 421);

    // Broken edits change nothing: a key that is too short, and a certificate without its key.
    put("signing-key", "short");
    service.wait_for("settings kept");
    put("cert.pem", &new.cert.pem());
    service.wait_for("certificate kept");
    let reply = browser.get("/profile");
    assert_eq!((reply.status, reply.certificate.as_ref()), (200, Some(old.cert.der())));

    put("signing-key", &"b".repeat(32));
    service.wait_for("settings reloaded: HWSAUTH_SECRET_KEY");
    put("key.pem", &new.signing_key.serialize_pem());
    service.wait_for("certificate reloaded: CERT, KEY");
    browser.roots = vec![new.cert.der().clone()];
    let reply = browser.get("/profile");
    assert_eq!((reply.status, reply.certificate.as_ref()), (401, Some(new.cert.der())));
    browser.log_in();
    assert_eq!(browser.get("/profile").status, 200);
}

#[test]
#[ignore = "needs pebble, which .ci/service starts"]
fn auto_gets_a_certificate_by_acme() {
    let [directory, root, port] = ["PEBBLE_DIRECTORY", "PEBBLE_ROOT", "PEBBLE_TLS_PORT"].map(pebble);
    let (folder, listen) = (tempfile::tempdir().unwrap(), format!("127.0.0.1:{port}"));
    let variables = [
        ("HWSAUTH_SSL", "true"),
        ("HWSAUTH_TRUSTED_HOST", HOST),
        ("SERVICE_LISTEN", &listen),
        ("SERVICE_CERTIFICATE", "auto"),
        ("SERVICE_ACME_DIRECTORY", &directory),
        ("SERVICE_ACME_ROOTS", &root),
        ("SERVICE_ACME_CACHE", "cache"),
    ];
    let service = Service::start(folder.path(), &variables);
    service.wait_for("CertCacheStore");

    let reply = Browser::new(service.address, &[pebble_issuer()]).log_in();
    assert_eq!((reply.status, std::fs::read_dir(folder.path().join("cache")).unwrap().count()), (303, 2));
}

#[test]
fn a_path_may_have_a_drive() {
    let folder = tempfile::tempdir().unwrap();
    for (cert, key) in
        [(r"C:\c.pem", r"C:\k.pem"), ("C:/c.pem", "k.pem"), ("c.pem", r"d:\k.pem"), ("c", "/no/k.pem")]
    {
        let paths = format!("disk:{cert}:{key}");
        let variables =
            [("HWSAUTH_SSL", "true"), ("HWSAUTH_TRUSTED_HOST", HOST), ("SERVICE_CERTIFICATE", &paths)];
        let text = Service::refusal(folder.path(), &variables);
        assert!(
            [cert, key].iter().all(|path| text.contains(&format!("cannot read the file {path}:"))),
            "{text}"
        );
    }
}
