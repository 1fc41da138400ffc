//! Each limit, just below and just above, and the inputs that limits exist for.

use std::collections::BTreeMap;

use envcfg::{Format, FromEnv, Limits, Loader, ProblemKind};

use crate::support::*;

const MIB: usize = 1 << 20;

#[track_caller]
fn is_over(loader: Loader, limit: &str) {
    let error = loader.read().expect_err(limit);
    assert_eq!(error.problems()[0].kind(), ProblemKind::Limit, "{error}");
    says(&error, &[&format!("Limits::{limit}")]);
}

/// The tests run with less memory than their inputs would need if a limit failed.
fn is_capped() -> bool {
    is_child(if cfg!(target_os = "linux") { "ulimit -v 524288" } else { "" }, &[])
}

#[test]
fn the_defaults_hold_exactly() {
    if !is_capped() {
        return;
    }
    let lines =
        |count: usize, value: &str| (0..count).map(|index| format!("K{index}={value}\n")).collect::<String>();
    let nested = |depth: usize| format!("A={}x{}", "${U:-".repeat(depth), "}".repeat(depth));
    let copies =
        |extra: usize| format!("A={}\nB=${{U:-{}}}\n{}", "x".repeat(MIB), "x".repeat(extra), lines(64, "$A"));
    let makers: [(&str, &dyn Fn(usize) -> String); 5] = [
        ("file_size", &|extra| "#".repeat(16 * MIB + extra)),
        ("value_size", &|extra| format!("A={}", "x".repeat(MIB + extra))),
        ("variables", &|extra| lines(100_000 + extra, "")),
        ("depth", &|extra| nested(64 + extra)),
        ("expanded_size", &copies),
    ];
    let folder = Folder::new();
    for (limit, make) in makers {
        Loader::new().file(folder.write(".env", make(0))).read().expect(limit);
        is_over(Loader::new().file(folder.write(".env", make(1))), limit);
    }
}

fn nested(format: Format, depth: usize) -> Vec<String> {
    let (inner, brackets) = (depth - 1, format!("{}1{}", "[".repeat(depth - 1), "]".repeat(depth - 1)));
    match format {
        Format::Json => vec![
            format!("{{\"a\": {brackets}}}"),
            format!("{}1{}", "{\"a\":".repeat(depth), "}".repeat(depth)),
        ],
        Format::Yaml => vec![
            format!("a: {brackets}"),
            format!("a:\n{}1", "- ".repeat(inner)),
            (1..=inner).fold("k0: &k0 1\n".to_owned(), |text, level| {
                text + &format!("k{level}: &k{level} [*k{}]\n", level - 1)
            }),
        ],
        Format::Toml => vec![
            format!("a = {brackets}"),
            format!("{}a = 1", "a.".repeat(inner)),
            format!("a = {}1{}", "{a=".repeat(inner), "}".repeat(inner)),
        ],
        _ => vec![format!("[{}a]\na = 1", "a.".repeat(inner - 1))],
    }
}

#[test]
fn nesting_is_refused_in_every_format() {
    if !is_capped() {
        return;
    }
    for format in [Format::Json, Format::Yaml, Format::Toml, Format::Ini] {
        nested(format, 64).iter().for_each(|source| drop(text(format, source).read().expect(source)));
        for source in [nested(format, 65), nested(format, 100_000)].concat() {
            is_over(text(format, &source), "depth");
        }
    }
    let dotted_within_inline =
        format!("a = {}1{}", format!("{{{}a=", "a.".repeat(78)).repeat(78), "}".repeat(78));
    is_over(text(Format::Toml, &dotted_within_inline), "depth");
    is_over(text(Format::Dotenv, &format!("A={}", "${A:-".repeat(100_000))), "depth");
}

#[test]
fn bombs_are_refused() {
    if !is_capped() {
        return;
    }
    let chain = |first: &str, link: &dyn Fn(usize, usize) -> String| {
        (1..40).fold(first.to_owned(), |text, level| text + &link(level, level - 1))
    };
    is_over(text(Format::Dotenv, &chain("A0=x\n", &|a, b| format!("A{a}=$A{b}$A{b}\n"))), "value_size");
    for seed in ["[x]", "[]", "{}"] {
        let aliases = |a, b| format!("k{a}: &k{a} [{}]\n", vec![format!("*k{b}"); 9].join(","));
        is_over(text(Format::Yaml, &chain(&format!("k0: &k0 {seed}\n"), &aliases)), "variables");
    }
    is_over(
        text(Format::Yaml, &format!("a: &a {}\nb: [{}]", "x".repeat(MIB), "*a,".repeat(1000))),
        "expanded_size",
    );
    let wide: String = (0..1000).map(|key| format!("k{key}: 1,")).collect();
    is_over(
        text(Format::Yaml, &format!("a: &a {{{wide}}}\nb: [{}]", "{<<: *a},".repeat(100_000))),
        "variables",
    );
    is_over(
        text(Format::Json, &format!("{{\"{}\": [{}]}}", "k".repeat(MIB), "1,".repeat(1000))),
        "expanded_size",
    );
    assert_eq!(text(Format::Dotenv, &"a b\n".repeat(MIB)).read().unwrap_err().problems().len(), 1001);
    assert_eq!(text(Format::Dotenv, &"a\n".repeat(MIB)).read().unwrap().warnings().len(), 1001);
}

#[test]
fn tiny_values_tables_and_lists_all_count() {
    too_many_parts_are_refused(100);
}

/// Each input would need more memory than there is, if it were counted only once it is a tree.
#[test]
#[ignore = "it parses 150 MB; .ci/soak runs it"]
fn parts_count_as_they_are_parsed() {
    if is_capped() {
        too_many_parts_are_refused(1);
    }
}

/// The inputs and the limit are both `shrink` times smaller than by default.
fn too_many_parts_are_refused(shrink: usize) {
    let mib = MIB / shrink;
    let items = "1,".repeat(8 * mib - 10);
    let repeat =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count / shrink).map(line).collect::<String>();
    let (dots, open, close) = (".a".repeat(59), "[".repeat(60), "]".repeat(60));
    for (format, source) in [
        (Format::Json, format!("{{\"a\":[{items}]}}")),
        (Format::Yaml, format!("a: [{items}]")),
        (Format::Toml, format!("a=[{items}]")),
        (Format::Ini, "a\n".repeat(8 * mib)),
        (Format::Toml, repeat(15_000, &|key| format!("k{key}{dots}=1\n"))),
        (Format::Toml, repeat(15_000, &|_| format!("[[k]]\n[k{dots}]\n"))),
        (Format::Toml, repeat(15_000, &|key| format!("k{key}={{a{dots}=1}}\n"))),
        (Format::Toml, format!("a=[{}]", "{a=1},".repeat(mib))),
        (Format::Toml, "[[a]]\n".repeat(2 * mib)),
        (Format::Ini, repeat(25_000, &|key| format!("[k{key}{dots}]\n"))),
        (Format::Ini, repeat(MIB, &|key| format!("[{key}]\n"))),
        (Format::Json, format!(r#"{{"a":[{}]}}"#, format!("{open}{close},").repeat(100_000 / shrink))),
        (Format::Json, format!(r#"{{"a":[{}]}}"#, "{},".repeat(5 * mib))),
        (Format::Yaml, repeat(100_000, &|key| format!("k{key}: {open}{close}\n"))),
        (Format::Yaml, format!("a:\n{}", "- {}\n".repeat(3 * mib))),
    ] {
        is_over(text(format, &source).limits(Limits::default().variables(100_000 / shrink)), "variables");
    }
    let widest = repeat(99_000, &|key| format!("k{key}.a={key}\n"));
    let last = 99_000 / shrink - 1;
    assert_eq!(text(Format::Toml, &widest).read().unwrap().get(&format!("k{last}.a")), Ok(last));
    let shared_tables = repeat(99_000, &|key| format!("a.b.c.k{key}=1\n"));
    assert_eq!(text(Format::Toml, &shared_tables).read().unwrap().keys().count(), 99_000 / shrink);
}

#[test]
fn the_depth_that_toml_cannot_pass_is_named() {
    for source in nested(Format::Toml, 101) {
        let error = text(Format::Toml, &source).limits(Limits::default().depth(250)).read().unwrap_err();
        says(&error, &["80 levels", "TOML parser"]);
        omits(&error, &["250"]);
    }
}

#[test]
fn lists_of_problems_are_capped() {
    #[derive(Debug, FromEnv)]
    struct Entry {
        size: u8,
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        map: BTreeMap<String, Entry>,
        #[env(nested)]
        list: Vec<Entry>,
        values: BTreeMap<String, u8>,
    }
    let count = cases(4000) as usize;
    let file = |head: &str, line: &dyn Fn(usize) -> String| {
        text(Format::Yaml, &(0..count).map(line).fold(head.to_owned(), |text, line| text + &line))
    };
    let unread = file("", &|key| format!("k{key}: 1\n")).read().unwrap().report::<Config>();
    assert_eq!((unread.warnings().len(), unread.unknown().len()), (1000, 1000));
    says(&unread, &[&format!("{} more", count - 1000)]);
    for bad in [
        file("map:\n", &|key| format!("  k{key}: {{size: x}}\n")),
        file("list:\n", &|_| "  - {other: 1}\n".to_owned()),
        file("values:\n", &|key| format!("  k{key}: x\n")),
    ] {
        assert_eq!(bad.load::<Config>().unwrap_err().problems().len(), 10);
    }
}

#[test]
#[cfg(unix)]
fn an_endless_stream_ends() {
    is_over(Loader::new().file_as("/dev/zero", Format::Dotenv), "file_size");
    says(
        &Loader::new()
            .vars([("TOKEN_FILE", "/dev/zero")])
            .read()
            .unwrap()
            .get::<String>("TOKEN")
            .unwrap_err(),
        &["Limits::value_size"],
    );
}

#[test]
fn limits_can_be_changed_and_span_all_sources() {
    let limits = Limits::default();
    is_over(
        text(Format::Dotenv, "A=1").text(Format::Yaml, "b: 1").vars([("C", "1")]).limits(limits.variables(2)),
        "variables",
    );
    is_over(Loader::new().vars([("A", "123")]).limits(limits.value_size(2)), "value_size");
    is_over(text(Format::Json, "{} ").limits(limits.file_size(2)), "file_size");
    let large = format!("A={}", "x".repeat(2 * MIB));
    assert_eq!(
        text(Format::Dotenv, &large)
            .limits(limits.value_size(usize::MAX))
            .read()
            .unwrap()
            .get::<String>("A")
            .unwrap()
            .len(),
        2 * MIB
    );
}
