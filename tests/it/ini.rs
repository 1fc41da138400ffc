//! INI as people write it, and git's dialect against git itself.

use std::collections::BTreeMap;
use std::process::Command;

use envcfg::{Format, Loader};
use proptest::prelude::*;

use crate::support::*;

/// What git and we read, by flattened name. `None` is a refusal.
fn both(source: &str) -> [Option<BTreeMap<String, String>>; 2] {
    let folder = Folder::new();
    let path = folder.write("x.gitconfig", source);
    let git = run(Command::new("git").args(["config", "--list", "--null", "-f"]).arg(&path));
    let mut lists = BTreeMap::<String, Vec<&str>>::new();
    for entry in git.stdout.split_terminator('\0') {
        let (key, value) = entry.split_once('\n').unwrap_or((entry, "true"));
        lists.entry(key.to_uppercase().replace(['.', '-', ' '], "_")).or_default().push(value);
    }
    let flat = lists.iter().flat_map(|(name, values)| {
        values.iter().enumerate().map(move |(index, value)| {
            (if values.len() > 1 { format!("{name}_{index}") } else { name.clone() }, (*value).to_owned())
        })
    });
    let theirs = (git.status == Some(0)).then(|| flat.filter(|(_, value)| !value.is_empty()).collect());
    [theirs, Loader::new().file(path).read().ok().map(|env| values(&env).into_iter().collect())]
}

#[test]
fn a_whole_file_against_git() {
    let source = "# note\n[core]\n\tbare\n\tname = a b ; note\n\tquoted = \" a;#\\\"\\\\\" b\\t\\n\n\tlong = one \\\n  two\n\tempty =\n\
                  [service \"my \\\"one\"] port = 1\n[remote.origin]\nfetch = a\n[CORE]\n\tx = 1\n[remote \"origin\"]\nFETCH = b,c\n\
                  [color]\ndiff = auto\n[color \"diff\"]\nmeta = blue\n";
    let [git, ours] = both(source);
    assert_eq!(ours, git);
    assert_eq!(ours.unwrap().len(), 10);
}

#[test]
fn values_are_read_as_typed() {
    for typed in [
        r"C:\temp\new",
        r"\\nas\backup",
        r"\\nas\temp",
        r"\\nas",
        r"D:\",
        r"C:\Users",
        r"logs\new",
        r"logs\",
        r"CORP\tom",
        r"^\d+\t$",
        r"C:\Program Files\new",
        "abc#123",
        "Server=db;Database=app",
        "Server=db; Database=app",
        "#ff0000",
        ";",
        "#",
        r#"{"a": "b"}"#,
        r#"{"a": "b #c", "d": "\"e\""}"#,
        r#""a", "b""#,
        r#""C:\bin\x.exe" --fast"#,
        r#"5""#,
        "'single'",
    ] {
        let comment = if typed.len() > 1 { " ; a comment" } else { "" };
        for source in [format!("k = {typed}\nnext = 1"), format!("  k: {typed}{comment}\n  next: 1")] {
            let env = text(Format::Ini, &source).read().unwrap();
            assert_eq!(values(&env), [("K".into(), typed.into()), ("NEXT".into(), "1".into())], "{source}");
        }
    }
}

#[test]
fn quotes_comments_and_plain_escapes_keep_their_meaning() {
    for (typed, meant) in [
        (r#"" a ; b " # c"#, " a ; b "),
        (r#""a";c"#, "a"),
        (r#""a\tb\"""#, "a\tb\""),
        (r#""C:\new\" ; c"#, r"C:\new\"),
        (r#""\d+""#, r"\d+"),
        (r"C:\\temp\\new", r"C:\temp\new"),
        (r"line one\nline two", "line one\nline two"),
        ("one \\\ntwo", "one two"),
        ("a,\\\nb=1,\\\nc", "a,b=1,c"),
        (
            "\"quoted; with \\\"escapes\\\"\" and a \\\ncontinued line",
            "quoted; with \"escapes\" and a continued line",
        ),
        ("; nothing", ""),
        ("# nothing", ""),
    ] {
        let env = text(Format::Ini, &format!("k = {typed}\n")).read().unwrap();
        assert_eq!(env.get_or("k", String::new()).as_deref(), Ok(meant), "{typed}");
    }
    let env = text(Format::Ini, "a = \"x\nb = “x”\nc = 1").read().unwrap();
    says(&env.get::<String>("a").unwrap_err(), &["never closed"]);
    says(&env.get::<String>("b").unwrap_err(), &["curly"]);
    assert_eq!(env.get("c"), Ok(1));
}

#[test]
fn sections_and_keys_take_the_forms_of_other_programs() {
    let source = "[program:Web.1]\nread only = no\nport: 8080\n[mail function] ; PHP\next[] = a\nlimit[Soft] = 1\nquiet ; a=b\n[print$]\n[*.{a,b}]";
    let env = text(Format::Ini, source).read().unwrap();
    let names = "MAIL_FUNCTION_EXT_0 MAIL_FUNCTION_LIMIT_SOFT MAIL_FUNCTION_QUIET PROGRAM_WEB_1_PORT PROGRAM_WEB_1_READ_ONLY";
    assert_eq!(env.keys().collect::<Vec<_>>().join(" "), names);
    let programs: BTreeMap<String, BTreeMap<String, String>> = env.get("program").unwrap();
    assert_eq!(
        (programs["Web.1"]["read only"].as_str(), env.get("mail.function.ext")),
        ("no", Ok(vec!['a']))
    );
}

#[test]
fn indented_lines_are_a_list_or_lines_of_text() {
    let source = "hosts =\n  alpha\n  # not this\n\n  http://beta?a=1 ; two\nmotd = one\n  two words\nenv =\n  A = 1\n  B=2\nragged = 1\n  key = 2\n  [s]\n  k =\n\tgit = 3";
    let env = text(Format::Ini, source).read().unwrap();
    assert_eq!(env.get::<Vec<String>>("hosts").unwrap(), ["alpha", "http://beta?a=1"]);
    assert_eq!(env.get::<String>("motd").unwrap(), "one\ntwo words");
    assert_eq!(env.get("env"), Ok(BTreeMap::from([('A', "1".to_owned()), ('B', "2".to_owned())])));
    assert_eq!(env.get_opt::<String>("env"), Ok(None));
    assert_eq!(["ragged", "key", "s.git"].map(|name| env.get::<u8>(name).unwrap()), [1, 2, 3]);
    assert_eq!(env.get_opt::<bool>("alpha"), Ok(None));
}

#[test]
fn a_bare_key_may_have_a_comment_in_gits_dialect_too() {
    assert_eq!(text(Format::GitConfig, "[s]\na ; on").read().unwrap().get("s.a"), Ok(true));
}

#[test]
fn an_include_is_not_followed_and_says_so() {
    let env = text(Format::Ini, "a = 1\n!includedir /etc/x\nb = 2").read().unwrap();
    assert_eq!((values(&env).len(), env.warnings().len()), (2, 1));
    says(&env.warnings()[0], &["text:2", "not followed"]);
}

#[test]
fn every_bad_line_is_listed() {
    assert_eq!(
        lines(&text(Format::Ini, "[a\nok = 1\n= 1\nsome words\n[]").read().unwrap_err()),
        [1, 3, 4, 5]
    );
    let error =
        text(Format::GitConfig, "[a\nb: 1\nc = \"x\nd = C:\\dir\nok = 1\n= 1\ne = “x”").read().unwrap_err();
    assert_eq!(lines(&error), [1, 2, 3, 4, 6, 7]);
    says(
        &text(Format::Ini, "a = 1\na = 2").read().unwrap().get::<u8>("a").unwrap_err(),
        &["a key that is repeated"],
    );
}

#[test]
fn a_value_can_read_a_variable_with_a_default_and_an_encoding() {
    let folder = Folder::new();
    let key = folder.write("conf/key.txt", "from file\n");
    let source = format!(
        "unset = x\n[s]\na = $SET||default\nb = $UNSET||default\nc = $UNSET||aGk=||base64\nd = $UNSET||key.txt||relfile\ne = $UNSET||{}||file\nf = $SET\n\
         bad = $UNSET||x||rot13\ngone = $UNSET||gone.txt||relfile\nnone = $UNSET||||file",
        key.display().to_string().replace('\\', "/"),
    );
    let env = Loader::new().file(folder.write("conf/app.ini", source)).vars([("SET", "set")]).read().unwrap();
    let read = ["s.a", "s.b", "s.c", "s.d", "s.e", "s.f"].map(|name| env.get::<String>(name).unwrap());
    assert_eq!(read, ["set", "default", "hi", "from file", "from file", "$SET"]);
    assert_eq!(env.get_opt::<String>("s.none"), Ok(None));
    says(&env.get::<String>("s.bad").unwrap_err(), &["base64, file or relfile"]);
    says(&env.get::<String>("s.gone").unwrap_err(), &["gone.txt"]);
}

proptest! {
    #![proptest_config(seeded(100))]

    // Tabs within a value are left out: git turned them into spaces before version 2.45.
    #[test]
    fn values_against_git(value in r#"([ab =;#"]|\\[nt"\\x]|\\\n){0,10}"#) {
        let [git, ours] = both(&format!("[s]\nk = {value}\n"));
        // A later line may be a bare key with a comment, which git refuses and which is true here.
        prop_assume!(git.is_some() || !value.lines().skip(1).any(|line| line.contains([';', '#'])));
        prop_assert_eq!(ours, git);
    }

    #[test]
    fn both_dialects_against_git_as_the_writer(value in r#"[ant =;#"\\\t\n:,\[\]]{1,8}"#) {
        // What git writes for these is a Windows path to everyone else.
        prop_assume!(!matches!(value.as_bytes(), [b'a'..=b'z', b':', b'\t' | b'\n', ..] | [b'\\', b'a'..=b'z', b'a'..=b'z', ..]));
        let folder = Folder::new();
        let path = folder.write("x", "[s]\nempty =\n");
        for (key, value) in [("s.k", value.as_str()), ("s.next", "1")] {
            assert_eq!(run(Command::new("git").args(["config", "-f"]).arg(&path).args([key, value])).status, Some(0));
        }
        let [common, exact] = [Format::Ini, Format::GitConfig].map(|format| values(&Loader::new().file_as(&path, format).read().unwrap()));
        prop_assert_eq!(&common, &exact, "{}", std::fs::read_to_string(&path).unwrap());
        prop_assert_eq!(&exact[0].1, &value);
    }
}
