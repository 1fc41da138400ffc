//! Registration, sessions and passwords.

use crate::browser::Browser;
use crate::harness::{Service, hash, put};

pub const ADA: &str = "user=Ada&password=correct+horse";

pub fn registered(service: &Service, form: &str) -> Browser {
    let mut browser = service.browser();
    assert_eq!(browser.post("/register", form), 303);
    browser
}

#[test]
fn registration_logs_in_and_a_signed_in_user_is_sent_away_from_it() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let mut ada = registered(&service, ADA);
    assert!(ada.get("/profile").text.ends_with("Hello, Ada.\n"));
    for path in ["/login", "/register"] {
        assert!(ada.get(path).text.contains("location: /profile"), "{path}");
    }

    let mut guest = service.browser();
    assert_eq!(["/login", "/register"].map(|path| guest.get(path).status), [200, 200]);
    let forms = [
        "user=ADA&password=12345678",
        "user=Admin&password=12345678",
        "user=bob&password=short",
        "user=%3Cb%3E&password=12345678",
    ];
    assert_eq!(forms.map(|form| guest.post("/register", form)), [409, 409, 422, 422]);
    let forms = [
        "user=ada&password=open+sesame",
        "user=bob&password=correct+horse",
        "user=ada&password=correct+horse",
    ];
    assert_eq!(forms.map(|form| guest.post("/login", form)), [401, 401, 303]);
}

#[test]
fn a_form_means_the_same_with_a_login_as_without() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let mut browser = registered(&service, ADA);
    let mut first = browser.clone();
    assert_eq!(
        [browser.post("/login", "user=Ada&password=guess"), browser.post("/register", ADA)],
        [401, 409]
    );
    assert!(browser.get("/profile").text.ends_with("Hello, Ada.\n"));

    assert_eq!(browser.log_in().status, 303);
    assert!(browser.get("/profile").text.ends_with("Hello, admin.\n"));
    assert_eq!(first.get("/profile").status, 401);
    assert_eq!(browser.post("/register", "user=bob&password=correct+horse"), 303);
    assert!(browser.get("/profile").text.ends_with("Hello, bob.\n"));
}

#[test]
fn only_a_remembered_login_outlives_the_browser_also_when_renewed() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[("HWSAUTH_ACCESS_TOKEN_EXPIRY", "0")]);
    for (remember, lasting) in [("", 0), ("&remember=off", 0), ("&remember=on", 2)] {
        let mut browser = service.browser();
        let login = browser.send("POST", "/login", &format!("user=admin&password=open+sesame{remember}"));
        for text in [login.text, browser.get("/profile").text] {
            assert_eq!(
                (text.matches("set-cookie").count(), text.matches("Max-Age").count()),
                (2, lasting),
                "{text}"
            );
        }
    }
}

#[test]
fn users_and_revocations_survive_a_restart() {
    for (database, after_restart) in [("sqlite", [200, 401, 303]), ("memory", [401, 401, 401])] {
        let folder = tempfile::tempdir().unwrap();
        // A keyword works as a name only if it is quoted.
        let start = || {
            Service::start(
                folder.path(),
                &[("HWSAUTH_DATABASE_TYPE", database), ("HWSAUTH_JWT_TABLE_NAME", "order")],
            )
        };
        let service = start();
        let (staying, mut leaving) = (registered(&service, ADA), service.browser());
        leaving.post("/login", ADA);
        let thief = leaving.clone();
        leaving.post("/logout", "");
        drop(service);

        let service = start();
        let [staying, thief] =
            [staying, thief].map(|old| Browser { address: service.address, ..old }.get("/profile").status);
        assert_eq!([staying, thief, service.browser().post("/login", ADA)], after_restart);
        let file = folder.path().join("accounts.db");
        assert_eq!(file.exists(), database == "sqlite");
        if file.exists() {
            let count = rusqlite::Connection::open(&file).unwrap().query_row(
                "SELECT count(*) FROM \"order\"",
                [],
                |row| row.get(0),
            );
            assert_eq!(count, Ok(1));
            #[cfg(unix)]
            assert_eq!(std::os::unix::fs::MetadataExt::mode(&file.metadata().unwrap()) & 0o777, 0o600);
        }
    }
}

#[test]
fn a_password_change_needs_a_fresh_login_and_ends_the_other_sessions() {
    let folder = tempfile::tempdir().unwrap();
    put(folder.path(), ".env", "HWSAUTH_TOKEN_FRESH_TIME=0");
    let service = Service::start(folder.path(), &[]);
    let (mut ada, mut elsewhere) = (registered(&service, ADA), service.browser());
    elsewhere.post("/login", ADA);
    put(folder.path(), ".env", "HWSAUTH_TOKEN_FRESH_TIME=5");
    service.wait_for("settings reloaded");

    let mut stale = ada.clone();
    assert_eq!(ada.post("/password", "password=battery+staple"), 403);
    assert_eq!(service.browser().post("/reauthenticate", "password=correct+horse"), 401);
    assert_eq!(
        ["password=guess", "password=correct+horse"].map(|form| ada.post("/reauthenticate", form)),
        [401, 303]
    );
    assert_eq!([stale.get("/profile").status, elsewhere.get("/profile").status], [401, 200]);
    assert_eq!(
        ["password=short", "password=battery+staple"].map(|form| ada.post("/password", form)),
        [422, 303]
    );
    assert_eq!([ada.get("/profile").status, elsewhere.get("/profile").status], [200, 401]);
    assert_eq!(
        [ADA, "user=Ada&password=battery+staple"].map(|form| elsewhere.post("/login", form)),
        [401, 303]
    );

    let mut admin = service.browser();
    admin.log_in();
    assert!(
        admin.send("POST", "/password", "password=battery+staple").text.contains("SERVICE_PASSWORD_HASH")
    );
}

#[test]
fn a_refresh_token_works_once_and_a_late_copy_ends_the_session() {
    for (grace, statuses) in [("0s", [401, 401]), ("1h", [200, 200])] {
        let folder = tempfile::tempdir().unwrap();
        let service = Service::start(
            folder.path(),
            &[("HWSAUTH_ACCESS_TOKEN_EXPIRY", "0"), ("HWSAUTH_REFRESH_GRACE", grace)],
        );
        let mut owner = service.browser();
        owner.log_in();
        let mut copy = owner.clone();
        assert_eq!([(); 3].map(|()| owner.get("/profile").status), [200; 3]);
        assert!(owner.cookies.iter().all(|cookie| !copy.cookies.contains(cookie)));
        let replayed = copy.get("/profile");
        assert!(!replayed.text.contains("set-cookie"));
        assert_eq!([replayed.status, owner.get("/profile").status], statuses);
    }
}

#[test]
fn a_token_of_the_first_release_still_signs_in() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let ends = jsonwebtoken::get_current_timestamp() + 3600;
    let session = serde_json::json!({"user": "admin", "id": u64::MAX - 1, "fresh_until": 0, "ends": ends});
    let claims = serde_json::json!({"aud": "refresh", "exp": ends, "session": session});
    let key = jsonwebtoken::EncodingKey::from_secret(&[b'a'; 32]).unwrap();
    let token = jsonwebtoken::encode(&jsonwebtoken::Header::default(), &claims, &key).unwrap();
    let mut browser = Browser { cookies: vec![format!("refresh={token}")], ..service.browser() };
    assert_eq!([(); 2].map(|()| browser.get("/profile").status), [200, 200]);

    put(folder.path(), "password-hash", &hash("another"));
    service.wait_for("settings reloaded");
    assert_eq!(browser.get("/profile").status, 401);
}

#[test]
fn a_new_name_or_password_ends_the_administrators_sessions() {
    for (file, content) in [("password-hash", hash("another")), (".env", "SERVICE_USER=root".to_owned())] {
        let folder = tempfile::tempdir().unwrap();
        let service = Service::start(folder.path(), &[]);
        let mut admin = service.browser();
        admin.log_in();
        let ada = registered(&service, ADA);
        let statuses = |service: &Service| {
            [&admin, &ada]
                .map(|old| Browser { address: service.address, ..old.clone() }.get("/profile").status)
        };
        drop(service);

        let service = Service::start(folder.path(), &[]);
        assert_eq!(statuses(&service), [200, 200], "a restart alone ends nothing");
        put(folder.path(), file, &content);
        service.wait_for("settings reloaded");
        assert_eq!(statuses(&service), [401, 200], "{file}");
        drop(service);
        assert_eq!(statuses(&Service::start(folder.path(), &[])), [401, 200], "{file}");
    }
}

#[test]
fn a_form_of_another_origin_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let ada = registered(&service, ADA);
    let foreign: [&[&str]; 6] = [
        &["Sec-Fetch-Site: cross-site", "Origin: https://other.test"],
        &["Sec-Fetch-Site: same-site", "Origin: http://service.test:81"],
        &["Origin: https://other.test"],
        &["Origin: http://service.test:81"],
        &["Origin: http://service.test.other.test"],
        &["Origin: null"],
    ];
    for headers in foreign {
        let mut tricked = Browser { headers, ..ada.clone() };
        for path in ["/login", "/register", "/reauthenticate", "/password", "/logout", "/notices"] {
            assert_eq!(tricked.post(path, ADA), 403, "{path} {headers:?}");
        }
        assert_eq!(tricked.get("/profile").status, 200, "a link from elsewhere works");
    }
    let own: [&[&str]; 3] = [
        &["Origin: http://service.test"],
        &["Sec-Fetch-Site: none"],
        // A proxy has changed the host.
        &["Sec-Fetch-Site: same-origin", "Origin: https://public.test"],
    ];
    for headers in own {
        assert_eq!(Browser { headers, ..service.browser() }.post("/login", ADA), 303, "{headers:?}");
    }
}
