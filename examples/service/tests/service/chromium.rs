//! The pages in a real browser. The screenshots go to `target/tmp/screenshots`.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;

use crate::harness::{DEADLINE, Service, put};

struct Chromium {
    driver: Child,
    tab: Client,
}

impl Chromium {
    /// `profile` is a new folder of this user's.
    async fn start(profile: &Path) -> Self {
        let mut command = Command::new("chromedriver");
        let mut driver = command.arg("--port=0").process_group(0).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let started = lines.find(|line| line.contains("started successfully on port")).unwrap();
        let port = started.trim_end_matches('.').rsplit(' ').next().unwrap();

        let user_data = format!("--user-data-dir={}", profile.display());
        let mut arguments = vec![
            &user_data,
            "--headless",
            "--window-size=800,900",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--no-first-run",
            // Nothing leaves loopback.
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--no-proxy-server",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-quic",
            "--disable-sync",
        ];
        // Its sandbox does not start as root.
        if profile.metadata().unwrap().uid() == 0 {
            arguments.push("--no-sandbox");
        }
        let capabilities = [("goog:chromeOptions".to_owned(), json!({"args": arguments}))];
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities(capabilities.into_iter().collect());
        Self { tab: builder.connect(&format!("http://127.0.0.1:{port}")).await.unwrap(), driver }
    }

    /// Clicks the link or the button with these words.
    async fn click(&self, words: &str) {
        let path = format!("//button[.='{words}'] | //a[.='{words}']");
        self.tab.find_all(Locator::XPath(&path)).await.unwrap().last().expect(words).click().await.unwrap();
    }

    async fn submit(&self, fields: &[(&str, &str)], button: &str) {
        for (name, text) in fields {
            let field = self.tab.find(Locator::Css(&format!("form [name={name}]"))).await.unwrap();
            field.clear().await.unwrap();
            field.send_keys(text).await.unwrap();
        }
        self.click(button).await;
    }

    /// Waits until the page has these words.
    async fn sees(&self, words: &str) {
        let path = format!("//body[contains(., '{words}')]");
        let found = self.tab.wait().at_most(DEADLINE).for_element(Locator::XPath(&path)).await;
        assert!(found.is_ok(), "no {words:?} in {:?}", self.tab.source().await);
    }

    async fn screenshot(&self, name: &str) {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join(format!("{name}.png")), self.tab.screenshot().await.unwrap()).unwrap();
    }
}

impl Drop for Chromium {
    /// Its whole group, or a failed test would leave the browser running.
    fn drop(&mut self) {
        drop(Command::new("sh").args(["-c", &format!("kill -KILL -{}", self.driver.id())]).status());
        drop(self.driver.wait());
    }
}

const LISTENING: &str = "Notices appear here";

#[tokio::test]
#[ignore = "needs chromium and chromedriver, which .ci/service installs"]
async fn register_log_in_see_a_notice_and_log_out() {
    let [folder, profile] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let service = Service::start(folder.path(), &[]);
    let site = format!("http://{}", service.address);
    let browser = Chromium::start(profile.path()).await;

    browser.tab.goto(&site).await.unwrap();
    browser.click("Register").await;
    browser.sees("Stay logged in").await;
    browser.submit(&[("user", "Ada"), ("password", "short")], "Register").await;
    browser.sees("at least 8 characters").await;
    browser.screenshot("1-register").await;
    browser.submit(&[("password", "correct horse")], "Register").await;
    browser.sees("Hello, Ada.").await;
    browser.click("Account").await;
    browser.sees("New password").await;
    browser.screenshot("2-account").await;
    browser.submit(&[("password", "battery staple")], "Change it, and end my other sessions").await;
    browser.sees("Hello, Ada.").await;
    browser.click("Log out").await;
    browser.sees("Anyone may read this").await;

    browser.click("Log in").await;
    browser.sees("Stay logged in").await;
    browser.submit(&[("user", "Ada"), ("password", "battery staple")], "Log in").await;
    browser.sees(LISTENING).await;
    let mut admin = service.browser();
    admin.log_in();
    admin.post("/notices", "level=warn&title=<i>Quota</i>&message=<img+src=x>+is+nearly+full&user=");
    browser.sees("<i>Quota</i><img src=x> is nearly full").await;
    browser.screenshot("3-notice").await;

    browser.click("Log out").await;
    browser.sees("Anyone may read this").await;
    browser.tab.back().await.unwrap();
    browser.sees("Log in first.").await;
    browser.screenshot("4-back-after-logout").await;

    // The administrator sends a notice, and hears of reloads until a new key ends the session.
    browser.submit(&[("user", "admin"), ("password", "open sesame")], "Log in").await;
    browser.sees(LISTENING).await;
    browser.submit(&[("title", "Lunch"), ("message", "at noon")], "Send").await;
    browser.sees("Lunchat noon").await;
    browser.sees("Readers reached").await;
    put(folder.path(), "signing-key", "short");
    browser.sees("the value is too short").await;
    put(folder.path(), "signing-key", &"b".repeat(32));
    browser.sees("Your session has ended").await;
    browser.screenshot("5-administrator").await;

    let foreign =
        format!("<form method=post action={site}/login><input name=user><input name=password><button>Go");
    browser.tab.goto(&format!("data:text/html,{foreign}</button>")).await.unwrap();
    browser.submit(&[("user", "admin"), ("password", "open sesame")], "Go").await;
    browser.sees("sent from another site").await;
}
