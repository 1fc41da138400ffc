//! What a client that asks for HTML gets.

use crate::accounts::{ADA, registered};
use crate::browser::Browser;
use crate::harness::Service;

const HTML: &[&str] = &["Accept: text/html,*/*;q=0.8"];

#[test]
fn a_browser_gets_a_page_with_the_status_that_curl_gets() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[("HWSAUTH_TOKEN_FRESH_TIME", "0")]);
    let (guest, ada) = (service.browser(), registered(&service, ADA));
    for (client, method, path, title) in [
        (&guest, "GET", "/", "Welcome"),
        (&guest, "GET", "/login", "Log in"),
        (&guest, "GET", "/register", "Register"),
        (&guest, "GET", "/profile", "Log in"),
        (&guest, "POST", "/login", "Log in"),
        (&guest, "POST", "/register", "Register"),
        (&ada, "GET", "/profile", "Notices"),
        (&ada, "GET", "/account", "Confirm your password"),
        (&ada, "POST", "/reauthenticate", "Confirm your password"),
    ] {
        let [text, page] = [&["Accept: */*"], HTML].map(|headers| {
            Browser { headers, ..client.clone() }.send(method, path, "user=Ada&password=guess")
        });
        assert_eq!(text.status, page.status, "{path}");
        assert!(text.text.contains("content-type: text/plain"), "{}", text.text);
        assert!(page.text.contains("content-type: text/html"), "{}", page.text);
        assert!(page.text.contains(&format!("<h1>{title}</h1>")), "{}", page.text);
    }
}

#[test]
fn no_reply_is_stored_or_sniffed() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let mut ada = registered(&service, ADA);
    for path in ["/", "/profile", "/login", "/style.css", "/nowhere"] {
        let text = ada.get(path).text;
        assert!(
            text.contains("cache-control: no-store") && text.contains("x-content-type-options: nosniff"),
            "{text}"
        );
    }
}

#[test]
fn a_name_comes_back_as_text_and_a_password_never() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(folder.path(), &[]);
    let mut browser = Browser { headers: HTML, ..service.browser() };
    for path in ["/login", "/register"] {
        let page = browser.send("POST", path, "user=%22%3E%3Cb%3E&password=hunter2hunter2").text;
        assert!(page.contains(r#"value="&#34;&#62;&#60;b&#62;""#) && !page.contains("hunter2"), "{page}");
    }
}
