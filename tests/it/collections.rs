//! Lists, sets, arrays and maps of values.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

use envcfg::ProblemKind::{Invalid, Missing};
use envcfg::{Format, FromEnv};

use crate::support::*;

fn strings(items: &[&str]) -> Vec<String> {
    items.iter().map(|item| (*item).to_owned()).collect()
}

#[test]
fn lists() {
    let cases: &[(&str, &[&str])] = &[
        ("a, b,", &["a", "b"]),
        ("", &[]),
        (" , ", &[]),
        ("[]", &[]),
        (r"a\,b,c\d", &["a,b", r"c\d"]),
        (r"C:\a\,D:\b", &[r"C:\a\", r"D:\b"]),
        (r#"["a,b", " c\"\u00e9\ud83e\udd80", '', 'd\',]"#, &["a,b", " c\"é🦀", "", r"d\"]),
        ("[a, b]", &["a", "b"]),
        ("[::1]", &["[::1]"]),
        ("[::1],[::2]", &["[::1]", "[::2]"]),
        ("[::1]:80, it's", &["[::1]:80", "it's"]),
    ];
    for (text, items) in cases {
        reads(&[(text, strings(items))]);
    }
    refuses::<Vec<String>>(&[
        (r#"["a", "b""#, "brackets"),
        (r#"["a" "b"]"#, "brackets"),
        ("[a-z]", "a list or text"),
        ("\"a,b\"", "keeps quotes"),
        (r#"["\d"]"#, "escape"),
        ("[[1],[2]]", "brackets"),
    ]);
    reads(&[("[1]", vec![1_u16])]);
}

#[test]
fn sets_arrays_and_maps() {
    reads(&[("2,1,2", BTreeSet::from([1, 2]))]);
    reads(&[("2,1", HashSet::from([1, 2]))]);
    reads(&[("2,1", VecDeque::from([2, 1]))]);
    reads(&[("2,1", [2_u16, 1])]);
    refuses::<[u16; 2]>(&[("1", "a list of 2 items"), ("1,2,3", "a list of 2 items")]);
    reads(&[(
        "dev=https://a.example:8443/?x=1",
        HashMap::from([("dev".to_owned(), "https://a.example:8443/?x=1".to_owned())]),
    )]);
    reads(&[(r"1 = a\,b, 2=", BTreeMap::from([(1_u8, strings(&["a", "b"])), (2, vec![])]))]);
    refuses::<BTreeMap<u8, u8>>(&[
        ("1=1,1=2", "key is repeated"),
        ("1", "no ="),
        ("=1", "empty"),
        ("x=1", "key is not valid"),
        (r#"{"1":2}"#, "`json`"),
    ]);
}

#[test]
fn every_bad_item_is_named_by_position() {
    let error = parse::<Vec<u16>>("1,x,3,70000").unwrap_err();
    says(&error, &[r#"item 2 ("x")"#, r#"item 4 ("70000")"#]);
    assert_eq!(parse::<Vec<u16>>(&"x,".repeat(1000)).unwrap_err().problems().len(), 10);
}

#[derive(Debug, FromEnv)]
struct Config {
    #[env(required, separator = "::")]
    hosts: Vec<String>,
}

#[test]
fn separator_and_required() {
    assert_eq!(load::<Config>(&[("HOSTS", r"a,b::c\::d")]).hosts, ["a,b", "c::d"]);
    assert_eq!(problems(&fail::<Config>(&[("HOSTS", "")])), [("HOSTS", Missing)]);
}

#[test]
fn indexed_names() {
    let twelve: Vec<_> = (0..12).map(|index| (format!("HOSTS_{index}"), format!("{index}::"))).collect();
    assert_eq!(
        Config::from_vars(twelve.clone()).unwrap().hosts,
        twelve.into_iter().map(|(_, host)| host).collect::<Vec<_>>()
    );
    for (second, gap) in [
        ("HOSTS_2", "HOSTS_1 is not"),
        ("HOSTS_99999999999999999999999", "HOSTS_1 is not"),
        ("HOSTS_01", "leading zeros"),
    ] {
        let error = fail::<Config>(&[("HOSTS_0", "a"), (second, "b")]);
        assert_eq!(problems(&error), [(second, Invalid)]);
        says(&error, &[gap]);
    }
}

#[test]
fn a_higher_source_replaces_a_list_whole() {
    for (format, lower) in [
        (Format::Dotenv, "HOSTS=a::b"),
        (Format::Dotenv, "HOSTS_0=a\nHOSTS_1=b"),
        (Format::Yaml, "hosts: [a, b]"),
    ] {
        assert_eq!(text(format, lower).strict().load::<Config>().unwrap().hosts, ["a", "b"]);
        for name in ["HOSTS", "HOSTS_0"] {
            assert_eq!(text(format, lower).vars([(name, "z")]).load::<Config>().unwrap().hosts, ["z"]);
        }
        says(
            &text(format, lower).vars([("HOSTS", "z")]).read().unwrap().report::<Config>(),
            &["shadowed  text:1"],
        );
        says(
            &text(format, lower).vars([("HOSTS_1", "z")]).load::<Config>().unwrap_err(),
            &["replaced whole"],
        );
        assert!(
            text(format, lower)
                .text(Format::Json, r#"{"hosts": []}"#)
                .load::<Config>()
                .unwrap()
                .hosts
                .is_empty()
        );
    }
}
