//! Inputs: ordinary settings in three layers, and at most one that is written in an odd way.

use fastrand::Rng;

/// Keys, and a value that TOML, YAML and a variable all spell alike but for its quotes.
const ORDINARY: &[(&str, &str)] = &[
    ("port", "81"),
    ("debug", "true"),
    ("ratio", "0.5"),
    ("motd", "\"hello there\""),
    ("level", "\"debug\""),
    ("hosts", "[\"a\", \"b\"]"),
    ("labels.team", "\"core\""),
    ("labels.cost_center", "\"x1\""),
    ("database.url", "\"postgres://other/app\""),
    ("database.pool", "5"),
    ("cache.url", "\"redis://cache\""),
    ("tenants.acme.url", "\"https://acme\""),
    ("tenants.big_corp.url", "\"https://big\""),
];

const TEXT: &[&str] = &["name", "motd", "labels.team", "database.url", "cache.url", "tenants.acme.url"];
const INTEGERS: &[&str] = &["port", "database.pool"];
const GROUPS: &[&str] = &["database", "cache", "tenants.acme"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Toml,
    Yaml,
    Variables,
}

/// Ways to write some fields that are alike.
pub struct Oddity {
    pub name: &'static str,
    layers: &'static [Layer],
    keys: &'static [&'static str],
    values: &'static [&'static str],
}

const fn odd(
    name: &'static str,
    layers: &'static [Layer],
    keys: &'static [&'static str],
    values: &'static [&'static str],
) -> Oddity {
    Oddity { name, layers, keys, values }
}

pub const ODDITIES: &[Oddity] = {
    use Layer::*;
    &[
        odd("empty text", &[Variables], TEXT, &[""]),
        odd("empty text", &[Toml, Yaml], TEXT, &["\"\""]),
        odd("empty others", &[Variables], &["port", "debug", "ratio", "hosts", "level"], &[""]),
        odd("spaces", &[Variables], TEXT, &[" a", "a "]),
        odd("spaces around a number", &[Variables], INTEGERS, &[" 5", "5 "]),
        odd("quoted text", &[Variables], TEXT, &["\"a\"", "\"007\"", "\"a\\tb\""]),
        odd(
            "text with signs",
            &[Variables],
            TEXT,
            &["a,b", "a=b", "a#b", "$HOME", "${X}", "é", "a\nb", "null"],
        ),
        odd("text like a literal", &[Variables], TEXT, &["007", "1.10", "true", "TRUE", "-1", "1e3"]),
        odd("a literal for text", &[Toml, Yaml], TEXT, &["1.10", "1e3", "0x10"]),
        odd("a plain literal for text", &[Toml, Yaml], TEXT, &["7", "true"]),
        odd("a translator", &[Variables], TEXT, &["!base64:YQ=="]),
        odd("integers", &[Variables], INTEGERS, &["007", "+5", "0", "1_000", "0x10", "70000", "-1"]),
        odd("integers", &[Toml, Yaml], INTEGERS, &["\"5\"", "0x10", "0o17", "+5"]),
        odd("a fraction for an integer", &[Toml, Yaml, Variables], INTEGERS, &["5.0", "5.5"]),
        odd("a switch for a number", &[Toml, Yaml, Variables], &["port", "ratio"], &["true", "false"]),
        odd("numbers", &[Toml, Yaml, Variables], &["ratio"], &["1", "1e3", "-0.5"]),
        odd("infinity", &[Toml, Variables], &["ratio"], &["inf", "nan"]),
        odd("switches", &[Yaml, Variables], &["debug"], &["TRUE", "False", "1", "0", "yes", "off"]),
        odd("a number for a switch", &[Toml, Yaml, Variables], &["debug"], &["2"]),
        odd("variants", &[Yaml, Variables], &["level"], &["Info", "DEBUG", "info"]),
        odd(
            "lists",
            &[Variables],
            &["hosts"],
            &["[]", "[a]", "[a, b]", "[\"a,b\"]", "[my-host]", "[a:1, b:2]", "a,b", "['a']", "[a,]"],
        ),
        odd("lists", &[Toml, Yaml], &["hosts"], &["[]", "[\"\"]", "[\"a,b\"]", "\"a\""]),
        odd("one item with a colon", &[Variables], &["hosts"], &["[a:1]", "[https://a]"]),
        odd("a class of characters", &[Variables], &["hosts"], &["[a-z]"]),
        odd("a subscript", &[Variables], &["hosts[0]", "peers[0].url"], &["x"]),
        odd(
            "tables",
            &[Variables],
            GROUPS,
            &["{url=a}", "{url=\"a,b\", pool=2}", "{ url = a }", "{\"url\"=a}"],
        ),
        odd("tables", &[Variables], &["labels"], &["{team=a}", "{Other=b}", "{a=\"\"}"]),
        odd("tables", &[Variables], &["tenants"], &["{new={url=a}}"]),
        odd("tables", &[Variables], &["peers"], &["[]", "[{url=a}]", "[{url=a, pool=1}, {url=b}]"]),
        odd("an empty table", &[Toml, Yaml, Variables], &["labels", "tenants", "database"], &["{}"]),
        odd("null for an option", &[Yaml], &["motd", "ratio", "level", "cache", "peers"], &["null", "~"]),
        odd("null for a default", &[Yaml], &["port", "debug", "hosts", "labels"], &["null"]),
        odd("a bare key", &[Yaml], &["motd", "ratio", "cache"], &[""]),
        odd("a key in capitals", &[Toml, Yaml], &["MOTD", "Ratio", "Database.Pool"], &["1"]),
        odd("a map's key in capitals", &[Toml, Yaml], &["labels.Zone", "tenants.North.url"], &["\"a\""]),
        odd(
            "a map's key in two spellings",
            &[Toml, Yaml],
            &["labels.Team", "tenants.big-corp.url"],
            &["\"a\""],
        ),
        odd("an alias", &[Toml, Yaml, Variables], &["listen"], &["82"]),
        odd("an unknown name", &[Toml, Yaml, Variables], &["other", "database.other"], &["1"]),
        odd("a flat key", &[Toml, Yaml], &["database_pool", "labels_zone"], &["9"]),
        odd("a flat name", &[Variables], &["database_pool", "labels_zone"], &["9"]),
    ]
};

#[derive(Debug)]
pub struct Input {
    pub oddity: Option<&'static str>,
    pub toml: String,
    pub yaml: String,
    pub variables: Vec<(String, String)>,
}

impl Input {
    pub fn draw(rng: &mut Rng) -> Self {
        let mut settings =
            vec![(Layer::Toml, "name", "\"shop\""), (Layer::Toml, "database.url", "\"postgres://db\"")];
        for &(key, value) in ORDINARY {
            for layer in [Layer::Toml, Layer::Yaml, Layer::Variables] {
                // config has no way to write a list in a variable that does not split all other values too.
                if rng.u8(..5) == 0 && (layer, key) != (Layer::Variables, "hosts") {
                    settings.retain(|other| (other.0, other.1) != (layer, key));
                    settings.push((
                        layer,
                        key,
                        if layer == Layer::Variables { value.trim_matches('"') } else { value },
                    ));
                }
            }
        }
        let oddity = ODDITIES.get(rng.usize(..ODDITIES.len() + 4));
        if let Some(Oddity { layers, keys, values, .. }) = oddity {
            let (layer, key) = (*rng.choice(*layers).unwrap(), *rng.choice(*keys).unwrap());
            settings.retain(|other| {
                other.0 != layer || other.1 != key && !other.1.starts_with(&format!("{key}."))
            });
            settings.push((layer, key, rng.choice(*values).unwrap()));
        }
        settings.sort();
        let of = |wanted| {
            settings.iter().filter(move |setting| setting.0 == wanted).map(|setting| (setting.1, setting.2))
        };
        let variable = |(key, value): (&str, &str)| {
            let name = format!("APP_{}", key.replace('.', "__"));
            (if rng.u8(..8) == 0 { name.to_lowercase() } else { name.to_uppercase() }, value.to_owned())
        };
        Self {
            oddity: oddity.map(|oddity| oddity.name),
            toml: of(Layer::Toml).map(|(key, value)| format!("{key} = {value}\n")).collect(),
            yaml: yaml(of(Layer::Yaml)),
            variables: of(Layer::Variables).map(variable).collect(),
        }
    }
}

/// The settings come in the order of their keys.
fn yaml<'a>(settings: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let (mut text, mut open) = (String::new(), Vec::new());
    for (path, value) in settings {
        let keys: Vec<_> = path.split('.').collect();
        let shared = keys.iter().zip(&open).take_while(|(new, old)| new == old).count();
        for (depth, key) in keys.iter().enumerate().skip(shared) {
            text += &format!(
                "{}{key}: {}\n",
                "  ".repeat(depth),
                if depth + 1 == keys.len() { value } else { "" }
            );
        }
        open = keys;
    }
    if text.is_empty() { "{}".to_owned() } else { text }
}
