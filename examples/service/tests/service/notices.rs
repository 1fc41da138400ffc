//! Server-sent events.

use serde_json::json;

use crate::accounts::{ADA, registered};
use crate::harness::{Service, put};

#[test]
fn a_notice_goes_to_one_user_or_to_all_and_reloads_go_to_the_administrator() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    assert_eq!(service.browser().get("/events").status, 401);
    let (mut admin, mut ada) = (service.browser(), registered(&service, ADA));
    admin.log_in();
    let (mut for_admin, mut for_ada) = (admin.events(), ada.events());

    assert_eq!(ada.post("/notices", "level=info&title=a&message=b"), 403);
    assert_eq!(admin.post("/notices", "level=loud&title=a&message=b"), 422);
    admin.post("/notices", "level=warn&title=Quota&message=one%0A%0Aevent:+two&user=ada");
    let expected = json!({"level": "warn", "title": "Quota", "message": "one\n\nevent: two"});
    assert_eq!(for_ada.next(), Some(("notice".to_owned(), expected)));

    put(folder.path(), ".env", "HWSAUTH_LANDING_PAGE=/home");
    let expected =
        json!({"level": "success", "title": "settings reloaded", "message": "HWSAUTH_LANDING_PAGE"});
    assert_eq!(for_admin.next().unwrap().1, expected);
    put(folder.path(), "signing-key", "hunter2");
    let rejected = for_admin.next().unwrap().1;
    let message = rejected["message"].as_str().unwrap();
    assert!(
        rejected["level"] == "error"
            && message.contains("HWSAUTH_SECRET_KEY")
            && !message.contains("hunter2"),
        "{rejected}"
    );

    for to_all in ["", "&user=", "&user=+"] {
        let reply = admin.send("POST", "/notices", &format!("level=info&title=All&message={to_all}"));
        assert!(reply.text.ends_with("Readers reached: 2\n"), "{}", reply.text);
        for events in [&mut for_admin, &mut for_ada] {
            assert_eq!(events.next().unwrap().1["title"], "All");
        }
    }

    // A stream lasts no longer than its session.
    ada.post("/logout", "");
    admin.post("/notices", "level=info&title=Late&message=&user=ada");
    assert_eq!(for_ada.next(), None);
    put(folder.path(), "signing-key", &"b".repeat(32));
    assert_eq!(for_admin.next(), None);
}

#[test]
fn a_slow_reader_is_told_what_it_missed_and_holds_up_nobody() {
    const SENT: u64 = 100;
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[("SERVICE_NOTICE_BUFFER", "2")]);
    let mut admin = service.browser();
    admin.log_in();
    let events = admin.events();
    // In all, far more than the sockets' buffers hold.
    let message = "x".repeat(250_000);
    for number in 1..=SENT {
        assert_eq!(admin.post("/notices", &format!("level=info&title={number}&message={message}")), 200);
    }
    let (mut accounted, mut missed) = (0, 0);
    for (kind, data) in events {
        if kind == "missed" {
            missed += data.as_u64().unwrap();
        } else {
            accounted += 1;
            assert_eq!(data["title"], (accounted + missed).to_string());
        }
        if accounted + missed == SENT {
            break;
        }
    }
    assert!(missed > 0 && accounted + missed == SENT, "{accounted} read, {missed} missed");
}
