//! For each struct of the program, what people write for it: the right values, and the odd ones.
//!
//! Values are in the notation of [`Value::of`]. A path that starts with `^` takes no prefix.

use std::sync::LazyLock;

use serde_json::{Value as Json, json};

use crate::input::Setting;
use crate::value::Value;

pub struct Subject {
    pub name: &'static str,
    pub prefix: &'static str,
    pub nesting: &'static str,
    pub settings: Vec<Setting>,
}

/// Files that lie in the working folder of every load.
pub const FILES: &[(&str, &[u8])] =
    &[("text.txt", b"from a file\n"), ("number.txt", b"7\n"), ("empty.txt", b""), ("jar.db", b"\xFF\0")];

fn subject(name: &'static str, prefix: &'static str, rows: &[(&'static str, &Json)]) -> Subject {
    let mut settings = Vec::new();
    for (paths, values) in rows {
        let unset = [Value::Null, Value::Omitted, Value::Quoted(String::new())];
        let values: Vec<_> = values.as_array().unwrap().iter().map(Value::of).chain(unset).collect();
        for path in paths.split(' ') {
            settings.extend(values.iter().map(|value| Setting { path, value: value.clone() }));
        }
    }
    Subject { name, prefix, nesting: "_", settings }
}

#[rustfmt::skip]
pub static SUBJECTS: LazyLock<Vec<Subject>> = LazyLock::new(|| {
    let number = &json!([1, 80, "'80", "007", "+1", "1_000", "0x1F", "0o17", "' 5 ", "5;default", "5#was 4", "#set me", "5\n"]);
    let word = &json!(["a", "b", "'c d", 1.10]);
    let text = &json!([
        "a", "two words", "' padded ", "007", "1.10", "NO", "True", "~", "null", "a;b", "a ; b", "a#b", "#set me", "#ff0000",
        ";", "\"\"\"a;b\"\"\"", "\"\"\"plain\"\"\"", "\"a\" and \"b\"", "say \"hi\"", "it's", "C:\\temp\\new", "'C:\\temp",
        "a\\tb", "\\\\nas\\share", "50%", "$5", "pa$$word", "${MISSING}", "$HOME||x", "{{ x }}", "{\"a\": 1}", "[a]", "a,b", "a=b",
        "k: v", "one\ntwo", "'one\ntwo", "!base64:aGk=", "!vault:x", "é“🦀", "'a`b", "http://h/?a=1&b=2#c", "0x10000000000000000"
    ]);
    let switch = &json!([true, false, "True", "yes", "off", 1, "Enabled", "true;always"]);
    let path = &json!(["text.txt", "number.txt", "empty.txt", "jar.db", "/no/such/file", "text.txt;old"]);
    let list = &json!([
        "a", "a,b", "a, b,", "a;b", "a b", "a\\,b", "one\ntwo", "one\ntwo\nthree", "a,\nb", "a,b\nc", "SELECT a\nFROM t",
        "SELECT a\nFROM t;", "'[\"a\", \"b\"]", "'[\"a\",\n\"b\"]", "'[a-z]", "'[::1]", "'[]", "C:\\a,D:\\b", "- a\n- b",
        [], ["a"], ["a", "b"], ["'a,b", 1], ["a", null], {"0": "a"}, {}
    ]);
    let pairs = &json!([
        "a=1", "a=1,b=2", "a = 1, b = 2", "a=1\nb=2", "a=1\na=2", "banner=Welcome\nto the site", "a=x=y", "a=1;b=2", "'[\"a=1\"]",
        {}, {"a": 1}, {"b": 2, "c": 3}, {"a": null}, {"a": "_"}, {"A": 4}, {"a": "x"}, {"a": "1;old"}, {"a-b": 1}, {"404": "x"},
        {"a": ["x", "y"]}, [], ["a=1", "b=2"]
    ]);
    let not_a_group = &json!([
        "on", "[span]=debug", "'[span]=debug", "'[::1]:80", "'[span]", "'{time} {level}", "'{{ .Values.x }}", {}, []
    ]);
    let server = &json!([{"url": "a"}, {"url": "b", "port": 1}, {"port": 2}, {"url": null}, {"url": "_"}, {}]);
    let servers = &json!([
        [], [{"url": "a"}], [{"url": "b", "port": 1}, {"url": "c"}], [{"port": 2}], [{}], [{"url": "d"}, {}], [{}, {"port": 3}],
        [null, {"url": "e"}], {}
    ]);
    let stores = &json!([
        [{"kind": "s3", "bucket": "a"}], [{"bucket": "b"}], [{"kind": "memory"}], [{"kind": "disk", "path": "p"}], [{"path": "q"}],
        [{"kind": "s3"}], [{}], []
    ]);
    let literal = &json!([
        1, -1, 1.5, "'1", true, "True", "0x1F", "0x10000000000000000", "18446744073709551616", "1e999", "1e3", "inf", "nan", ".5",
        "+4912345", "1_000", "007", "2024-12-31", "word", "5;default", [1, "a"], {"a": 1}, {}
    ]);
    let sink = &json!([
        {"type": "file", "path": "p"}, {"type": "http", "url": "u"}, {"type": "http", "url": "'1", "tries": 2}, {"tries": 3},
        {"url": "v"}, "'{\"type\": \"file\", \"path\": \"q\"}"
    ]);
    let url = &json!([
        "https://example.com", "postgres://app:pw@db:5432/main", "oci://registry.example:5000/img@sha256:abc",
        "http://dav:5232/user@example.com/cal/", "ssh://git@h:22/a@b", "https://example.com:8443/@ana", "amqp://mq:5672/prod@eu",
        "http://h:80?to=a@b", "http://h:80/#a@b", "postgres://app:12#x@db", "postgres://app:12/x@db", "postgres://app:p@ss/x@db",
        "mongodb://a,b/db", "file:///tmp/a", "mailto:a@b", "unix:/run/a.sock", "jdbc:x://h;a=b"
    ]);
    vec![
        subject("Scalars", "APP_", &[
            ("port offset mask", number),
            ("ratio", &json!([0.5, "1e3", ".5", "1_000.5", 1, "0.5;half"])),
            ("debug", switch),
            ("letter", &json!(["a", "' ", "#", "';", "\"", "\\t", "é"])),
            ("timeout delay", &json!(["5s", "1h30m", "2 days", 0, 250, "1.5s", "5s;slow"])),
            ("max_size", &json!([1500, "10MB", "512Mi", "1.5 KiB", "1G"])),
            ("level", &json!(["info", "WARNING", "read_only", "ReadOnly", "warn#loud"])),
        ]),
        subject("Texts", "", &[
            ("host banner suffix region", text),
            ("port", number),
            ("data_dir", &json!(["data", "/var/data", "./a b", "~/data", "~", "'~", "a~b", "C:\\data"])),
            ("motd", path),
            ("seal", &json!(["aGk=", "aGk", "aGVs\nbG8=", "-_8=", "aGk=;old"])),
        ]),
        subject("Addresses", "", &[
            ("site", url),
            ("ip", &json!(["127.0.0.1", "::1", "'::", "10.0.0.1;lan"])),
            ("listen", &json!(["0.0.0.0:80", "'[::1]:80"])),
            ("port", number),
            ("host domain", &json!(["db", "localhost", "Example.COM.", "bücher.example", "my_db", "'[::1]"])),
            ("email", &json!(["ops@example.com", "a+b@example.com"])),
        ]),
        subject("Times", "", &[
            ("at", &json!(["2024-12-31T23:59:00Z", "2024-12-31 23:59:00+01:00"])),
            ("day", &json!(["2024-12-31", "20241231"])),
            ("time", &json!(["23:59:00", "23:59", "T2359", "20241231T235900"])),
            ("zone", &json!(["UTC", "+01:00", "-0530", "UTC+3", "GMT0", "EST5EDT,M3.2.0,M11.1.0"])),
            ("skew", &json!(["-5s", "PT1H30M", "1h"])),
        ]),
        subject("Lists", "APP_", &[
            ("hosts tags queries zones pair globs", list),
            ("hosts.0 hosts.1 hosts.2", word),
            ("ports", &json!([80, "80,443", "80\n443", "80;443", "'[80, 443]", [80, 443], [], ["80;http"]])),
            ("seals", &json!(["aGk=", "aGk=,aG8=", "aGVs\nbG8=", "aGVsb\nG8=", "aGk=\naG8=", ["aGk="]])),
            ("workers", number),
        ]),
        subject("Maps", "", &[
            ("labels limits routes codes", pairs),
            ("labels.a labels.Team limits.a limits.z", number),
        ]),
        subject("Names", "APP_", &[
            ("url database_url name app_name ^rust_log stage", word),
            ("url", &json!([{"a": 1}, ["a"]])),
            ("port http_port listen", &json!([1, 2, "auto"])),
            ("legacy", switch),
            ("env", &json!(["dev", "production"])),
        ]),
        subject("Secrets", "", &[
            ("password cookie dbpass webhook.url", &json!(["session", "#set me", "a;b"])),
            ("max_tokens salt_rounds", &json!([12])),
            ("password_file max_tokens_file cookie_file dbpass_file salt_rounds_file webhook.url_file", path),
        ]),
        subject("Groups", "", &[
            ("log db metrics web web.tls web.log store range", not_a_group),
            ("db", server),
            ("log.level metrics.level db.url web.root web.tls.cert store.bucket store.path", word),
            ("db.port range.from", &json!([1, "2;old"])),
            ("store.kind", &json!(["s3", "disk", "memory"])),
        ]),
        subject("Members", "APP_", &[
            ("peers", servers),
            ("stores", stores),
            ("peers tenants tenants.acme logs.acme", not_a_group),
            ("peers.0 peers.1 tenants.acme tenants.Acme tenants.big_corp tenants.big-corp", server),
            ("peers.0.url peers.1.url stores.0.bucket tenants.acme.url logs.acme.level logs.Beta.level", word),
        ]),
        subject("Jsons", "", &[
            ("extra extra.id contact.phone contact.age retry.attempts retry.factor retry.label", literal),
            ("extra", &json!(["'{\"a\": 1}", "'\"text\"", "'[1, 2]", "'null", {"a": {"b": 1}}, {"a": {"c": null}}])),
            ("sink", sink),
            ("retry.backoff", &json!(["off", {"fixed": 1}, {"steps": {"first": 2}}, {"off": null}])),
            ("retry.codes", &json!([{"404": true}, {"500": false}, {}])),
        ]),
        subject("Closed", "APP_", &[
            ("port prot", &json!([1])),
            ("hosts", list),
            ("labels", pairs),
            ("db", server),
            ("db", not_a_group),
            ("labels.a db.url bucket path hosts.0", word),
            ("kind", &json!(["s3", "disk"])),
        ]),
        Subject { nesting: "__", ..subject("Doubled", "APP_", &[
            ("max_size db.port", number),
            ("hosts", list),
            ("db peers.0 tenants.acme tenants.Acme tenants.big_corp", server),
            ("peers", servers),
            ("labels", pairs),
            ("db.url db_url hosts.0 peers.0.url tenants.acme.url labels.a labels.a_b labels.a.b", word),
        ]) },
        subject("AnyCase", "APP_", &[
            ("port ^port", number),
            ("host db.url tenants.acme.url tenants.Acme.url", word),
            ("port_file host_file db.url_file", path),
            ("listen", &json!(["db:5432", "'[::1]:80"])),
            ("db tenants.acme", server),
        ]),
        subject("Defaults", "", &[
            ("port db.port peers.0.port", &json!([2])),
            ("hosts", list),
            ("db cache peers.0", server),
            ("db cache", not_a_group),
            ("peers", servers),
        ]),
        subject("Entries", "", &[
            ("labels limits", pairs),
            ("labels.a labels.Team labels.a_b labels.a.b labels_a labels_owner labels.owner labels.file", word),
            ("limits.a limits.b", number),
        ]),
        subject("Deep", "APP_", &[
            ("tenants.acme.url tenants.Acme.url tenants.big_corp.url tenants.acme.db.url tenants.acme.peers.0.url", word),
            ("tenants.acme.hosts.0 tenants.acme.labels.a tenants.acme.labels.url", word),
            ("tenants.acme tenants.acme.db", server),
            ("tenants.acme.peers", servers),
            ("tenants.acme.hosts", &json!(["a,b", ["c"], []])),
            ("tenants.acme.labels", &json!(["a=1", {"b": 2}, {}])),
            ("tenants_limit tenants.acme.db.port", &json!([1])),
        ]),
        subject("Serdes", "", &[
            ("extra extra.id amount pool.max_size pool.factor", literal),
            ("sink", sink),
            ("pool.hosts", list),
            ("pool.db peers.0", server),
            ("pool.labels", pairs),
            ("peers", servers),
            ("sink.url pool.db.url pool.labels.a", word),
        ]),
    ]
});
