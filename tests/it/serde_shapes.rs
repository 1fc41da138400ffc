//! serde's shapes, held to serde_json and toml.

use std::collections::BTreeMap;
use std::fmt::Debug;

use envcfg::{Format, FromEnv, Loader};
use fastrand::Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::*;

#[derive(Debug, FromEnv)]
struct Config<T: DeserializeOwned> {
    #[env(serde)]
    v: T,
}

macro_rules! shapes {
    ($($item:item)+) => {$(#[derive(Debug, PartialEq, Serialize, Deserialize)] $item)+};
}

shapes! {
    struct Tls { cert: String, max_age: Option<u16> }
    #[serde(rename_all = "camelCase")]
    struct Pool { max_size: u8, #[serde(alias = "title")] label: String, #[serde(default)] idle: u8, tls: Option<Tls> }
    #[serde(rename_all = "snake_case")]
    enum External { Off, Fixed(u8), Steps { first_step: u8 } }
    #[serde(tag = "type", rename_all = "lowercase", rename_all_fields = "camelCase")]
    enum Internal { S3 { bucket: String, port: u16, max_size: Option<u8>, tls: Option<Tls>, #[serde(default)] zones: Vec<String> }, Disk }
    #[serde(tag = "t", content = "c", rename_all = "lowercase")]
    enum Adjacent { Tls(Tls), Port(u16) }
    #[serde(untagged)]
    enum Untagged { N(u16), S(String), T(Tls) }
    struct Flat { name: String, #[serde(flatten)] pool: Pool }
    struct Pair(String, u8);
    struct Newtype(Vec<Tls>);
}

/// Calls a generic function with each type, and a document for it. In those, `"#"` is any text and `0` any number.
macro_rules! for_each_shape {
    ($check:ident) => {
        let tls = json!({"cert": "#", "max_age": 0});
        let pool = json!({"maxSize": 0, "label": "#", "idle": 0, "tls": tls});
        for seed in 0..cases(20) {
            let rng = &mut Rng::with_seed(seed);
            $check::<Pool>(fill(&pool, rng), rng);
            $check::<External>(fill(&json!({"steps": {"first_step": 0}}), rng), rng);
            $check::<Internal>(fill(&json!({"type": "s3", "bucket": "#", "port": 0, "maxSize": 0, "tls": tls}), rng), rng);
            $check::<Adjacent>(fill(&json!({"t": "tls", "c": tls}), rng), rng);
            $check::<BTreeMap<String, Untagged>>(fill(&json!({"A": "word", "B": {"cert": "text"}}), rng), rng);
            $check::<Flat>(fill(&json!({"name": "#", "maxSize": 0, "label": "#", "tls": tls}), rng), rng);
            $check::<Pair>(fill(&json!(["#", 0]), rng), rng);
            $check::<Newtype>(fill(&json!([tls, tls]), rng), rng);
            $check::<BTreeMap<String, Tls>>(fill(&json!({"OKTA": tls, "BIG_CORP": tls}), rng), rng);
        }
    };
}

fn fill(pattern: &Value, rng: &mut Rng) -> Value {
    match pattern {
        Value::String(text) if text == "#" => json!(rng.choice(["a", "2024", "1", "true", "1.10", "a b"])),
        Value::Number(_) => json!(rng.u8(1..4)),
        Value::Array(items) => items.iter().map(|item| fill(item, rng)).collect(),
        Value::Object(members) => {
            members.iter().map(|(key, member)| (key.clone(), fill(member, rng))).collect()
        }
        other => other.clone(),
    }
}

/// Each scalar that is no tag, by its JSON pointer.
fn leaves(value: &Value, pointer: &str) -> Vec<(String, Value)> {
    let within = |(key, inner): (String, &Value)| leaves(inner, &format!("{pointer}/{key}"));
    match value {
        Value::Array(items) => (0..).map(|index: u8| index.to_string()).zip(items).flat_map(within).collect(),
        Value::Object(members) => {
            members.iter().map(|(key, inner)| (key.clone(), inner)).flat_map(within).collect()
        }
        scalar => vec![(pointer.to_owned(), scalar.clone())],
    }
}

fn variable((pointer, value): &(String, Value)) -> (String, String) {
    let name = format!("V{pointer}").replace("maxSize", "max_size").replace('/', "_").to_uppercase();
    (name, value.as_str().map_or(value.to_string(), str::to_owned))
}

fn is_tag(pointer: &str) -> bool {
    matches!(pointer, "/type" | "/t")
}

fn file(document: &Value) -> Loader {
    text(Format::Json, &format!("{:#}", json!({"v": document})))
}

#[track_caller]
fn gives<T: DeserializeOwned + PartialEq + Debug + 'static>(loader: Loader, document: &Value) {
    assert_eq!(quiet::<Config<T>>(loader).v, T::deserialize(document).unwrap(), "{document}");
}

#[test]
fn a_document_gives_what_its_own_crate_gives() {
    fn check<T: DeserializeOwned + PartialEq + Debug + 'static>(document: Value, _: &mut Rng) {
        gives::<T>(file(&document), &document);
        let toml = toml::to_string(&json!({"v": document})).unwrap();
        let expected = toml::from_str::<BTreeMap<String, T>>(&toml).unwrap().remove("v").unwrap();
        assert_eq!(quiet::<Config<T>>(text(Format::Toml, &toml)).v, expected, "{toml}");
    }
    for_each_shape!(check);
}

#[test]
fn variables_alone_give_the_same() {
    fn check<T: DeserializeOwned + PartialEq + Debug + 'static>(document: Value, rng: &mut Rng) {
        let mut pairs: Vec<_> = leaves(&document, "").iter().map(variable).collect();
        // An untagged entry of a map gives no sign of where its key ends.
        if pairs.iter().all(|(name, _)| name != "V_B_CERT") {
            rng.shuffle(&mut pairs);
            gives::<T>(Loader::new().vars(pairs), &document);
        }
    }
    for_each_shape!(check);
}

#[test]
fn a_variable_patches_one_key_or_item() {
    fn check<T: DeserializeOwned + PartialEq + Debug + 'static>(document: Value, rng: &mut Rng) {
        let (pointer, old) = rng.choice(leaves(&document, "")).unwrap();
        let new = if is_tag(&pointer) {
            old
        } else if old.is_number() {
            json!(9)
        } else {
            json!("new")
        };
        let mut patched = document.clone();
        *patched.pointer_mut(&pointer).unwrap() = new.clone();
        let patch = [variable(&(pointer, new))];
        gives::<T>(file(&document).vars(patch.clone()), &patched);
        if !patch[0].0.starts_with("V_B_") {
            gives::<T>(vars(&[("V", &document.to_string())]).vars(patch), &patched);
        }
    }
    for_each_shape!(check);
}

#[test]
fn a_variable_that_changes_nothing_is_heard() {
    fn check<T: DeserializeOwned + PartialEq + Debug + 'static>(document: Value, rng: &mut Rng) {
        let (pointer, _) = rng.choice(leaves(&document, "")).unwrap();
        let stray = variable(&(format!("{}/bogus", pointer.rsplit_once('/').unwrap().0), json!("x")));
        let (loaded, report) =
            file(&document).vars([stray.clone()]).read().unwrap().load_with_report::<Config<T>>();
        let is_idle = loaded.is_ok_and(|config| config.v == T::deserialize(&document).unwrap());
        // A tuple has no keys, so the name is not its own.
        assert!(
            !is_idle || !report.notes().is_empty() || document.is_array() && stray.0 == "V_BOGUS",
            "{stray:?}\n{report}"
        );
    }
    for_each_shape!(check);
}

#[test]
fn an_error_has_the_path_line_and_cause_of_the_bad_part() {
    fn check<T: DeserializeOwned + PartialEq + Debug + 'static>(mut document: Value, rng: &mut Rng) {
        let numbers: Vec<_> =
            leaves(&document, "").into_iter().filter(|(_, value)| value.is_number()).collect();
        let Some((pointer, _)) = rng.choice(numbers) else { return };
        *document.pointer_mut(&pointer).unwrap() = json!(70000);
        let line =
            format!("{:#}", json!({"v": document})).lines().position(|line| line.contains("70000")).unwrap()
                + 1;
        let error = file(&document).load::<Config<T>>().unwrap_err();
        assert_eq!(lines(&error), [line], "{error}");
        says(
            &error,
            &[
                &format!("{} is wrong", pointer.rsplit('/').next().unwrap()),
                "invalid value: integer, expected u",
            ],
        );
    }
    for_each_shape!(check);
}

#[test]
fn text_reads_as_for_our_own_types() {
    fn read<T: DeserializeOwned + 'static>(pairs: Pairs<'_>) -> T {
        quiet::<Config<T>>(vars(pairs)).v
    }
    assert_eq!(read::<Pair>(&[("V", "a,1")]), Pair("a".into(), 1));
    assert_eq!(read::<BTreeMap<String, u8>>(&[("V", "a=1,b=2")]).len(), 2);
    assert!(read::<std::net::IpAddr>(&[("V", "::1\n")]).is_loopback());
    assert_eq!(read::<Untagged>(&[("V", "4")]), Untagged::N(4));
    let s3 = read::<Internal>(&[("V_TYPE", "S3"), ("V_BUCKET", "1"), ("V_PORT", "1"), ("V_ZONES", "a,b")]);
    assert_eq!(json!(s3)["zones"], json!(["a", "b"]));
    assert_eq!(read::<BTreeMap<String, Tls>>(&[("V_OKTA__CERT", "c")])["OKTA"].cert, "c");
    assert_eq!(quiet::<Config<Untagged>>(text(Format::Toml, "v = '4'")).v, Untagged::S("4".into()));
    assert_eq!(quiet::<Config<Pool>>(text(Format::Yaml, "v: {maxSize: 1, label: a, idle: }")).v.idle, 0);
    says(&fail::<Config<f32>>(&[("V", "1e39")]), &["expected f32"]);
}

#[test]
fn a_variable_wins_over_an_alias_in_a_file() {
    let file = || text(Format::Yaml, "v: {maxSize: 1, title: a}");
    assert_eq!(quiet::<Config<Pool>>(file().vars([("V_LABEL", "b")])).v.label, "b");
    let both = text(Format::Yaml, "v: {maxSize: 1, title: a, label: b}").vars([("V_IDLE", "1")]);
    says(&both.load::<Config<Pool>>().unwrap_err(), &["duplicate field `label`"]);
}

#[test]
fn json_text_gives_the_real_cause_and_tells_of_a_mistyped_key() {
    says(
        &fail::<Config<Pool>>(&[("V", r#"{"maxSize":300,"label":"a"}"#)]),
        &["maxSize is wrong", "expected u8"],
    );
    noted::<Config<Pool>>(vars(&[("V", r#"{"maxSize":3,"label":"a","idel":1}"#)]), "no field idel");
}

#[test]
fn a_scalar_that_takes_anything_has_no_parts() {
    #[derive(FromEnv)]
    struct Config {
        #[env(serde)]
        cache: Option<envcfg::ByteSize>,
    }
    assert_eq!(quiet::<Config>(vars(&[("CACHE_DIR", "data")])).cache, None);
}

#[test]
fn notes_of_unknown_keys_are_capped() {
    let keys: String = (0..3000).map(|key| format!("k{key}: 1, ")).collect();
    let report = text(Format::Yaml, &format!("v: {{{keys}cert: c}}")).read().unwrap().report::<Config<Tls>>();
    assert_eq!(report.notes().len(), 1000);
}
