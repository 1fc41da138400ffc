//! Every way in which the working tree may differ from a release, each with its words in the changelog.

use crate::builds::in_repository;
use crate::input::{Format, Input, Layer, Setting, Style};
use crate::value::Value;

/// Inputs that a release loaded, and that give another result now.
pub struct Exception {
    pub changelog: &'static str,
    pub now: &'static [Now],
    /// Whether a setting is one of those.
    pub covers: fn(&Input, &Layer, &Setting) -> bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Now {
    Refused,
    /// The newest release that loaded it gave another value.
    AsInAnEarlierRelease,
    /// No release gave this value.
    Corrected,
}

pub const EXCEPTIONS: &[Exception] = &[
    Exception {
        changelog: "`postgres://app:12#x@db` had the host `app`",
        now: &[Now::Refused],
        covers: |_, _, setting| {
            has_text(
                setting,
                &["postgres://app:12#x@db", "postgres://app:12/x@db", "postgres://app:p@ss/x@db"],
            )
        },
    },
    Exception {
        changelog: "`UTC+3` was three hours west",
        now: &[Now::Refused],
        covers: |_, _, setting| has_text(setting, &["UTC+3"]),
    },
    Exception {
        changelog: "A `Time` dropped the date",
        now: &[Now::Refused],
        covers: |_, _, setting| has_text(setting, &["20241231T235900"]),
    },
    Exception {
        changelog: "`TLS={…}` or `PEERS=[…]` for a group was ignored",
        now: &[Now::Refused, Now::Corrected],
        covers: |_, layer, setting| {
            !layer.format.is_structured() && layer.style == Style::JsonText && setting.value.text().is_none()
        },
    },
    Exception {
        changelog: "`null`, and a custom format's `Node::null`, fell through",
        now: &[Now::Refused],
        // It clears a list that needs an item.
        covers: |_, _, setting| setting.path == "zones" && setting.value == Value::Null,
    },
    Exception {
        changelog: "A higher table replaced a map of values or a `json` field",
        now: &[Now::Corrected],
        // 0.1.1 merged these too, and then refused a number for a string.
        covers: |_, _, setting| setting.path == "contact.phone",
    },
    Exception {
        changelog: "A key with the Rust name of a field that has `name` was not read",
        now: &[Now::Refused],
        covers: |input, layer, setting| {
            input.subject.name == "Names"
                && layer.format.is_structured()
                && matches!(setting.path, "url" | "port")
        },
    },
    Exception {
        changelog: "`NAME_FILE` is read",
        now: &[Now::Refused, Now::Corrected],
        covers: |_, layer, setting| {
            // It switches a group on, or INI's rule for comments meets it.
            setting.path == "webhook.url_file"
                || setting.path.ends_with("_file") && layer.format == Format::Ini
        },
    },
    Exception {
        changelog: "`Format::Ini` was git's dialect",
        now: &[Now::Refused, Now::Corrected],
        covers: |_, layer, setting| {
            let has_several_lines = |value: &Value| value.text().is_some_and(|text| text.contains('\n'));
            layer.format == Format::Ini
                && (has_text(setting, &["\\t", "http://h:80/#a@b"]) || setting.value.any(&has_several_lines))
        },
    },
    Exception {
        changelog: "An INI key with no value took the indented keys below it",
        now: &[Now::Refused, Now::AsInAnEarlierRelease, Now::Corrected],
        covers: |_, layer, setting| {
            let is_empty = matches!(setting.value, Value::Null | Value::Omitted);
            layer.format == Format::Ini && layer.style == Style::Indented && is_empty
        },
    },
    Exception {
        changelog: "`\"\"\"a;b\"\"\"` kept its quotes",
        now: &[Now::AsInAnEarlierRelease, Now::Corrected],
        covers: |_, layer, setting| {
            layer.format == Format::Ini && setting.value.text().is_some_and(|text| text.starts_with(r#"""""#))
        },
    },
    Exception {
        changelog: "was `false`, and `1e999` or `inf` was `null`",
        now: &[Now::AsInAnEarlierRelease, Now::Corrected],
        covers: |_, _, setting| has_text(setting, &["0x10000000000000000", "1e999", "inf", "nan"]),
    },
    Exception {
        changelog: "took the default variant, and lost its fields",
        now: &[Now::AsInAnEarlierRelease],
        covers: |_, _, setting| {
            let lacks_tag = |item: &Value| matches!(item, Value::Table(keys) if keys.iter().all(|(key, _)| key != "kind"));
            setting.path == "stores" && setting.value.any(&lacks_tag)
        },
    },
    Exception {
        changelog: "`tenants_Acme_url` and `tenants_acme_port` made two entries",
        now: &[Now::Corrected],
        covers: |input, _, setting| input.subject.name == "AnyCase" && setting.field() == "tenants",
    },
    Exception {
        changelog: "`T_ACME_LABELS_URL` was dropped",
        now: &[Now::Corrected],
        covers: |_, _, setting| setting.path == "tenants.acme.labels.url",
    },
    Exception {
        changelog: "the secret file `APP_T__ACME__TOKEN` gave the key `_ACME_`",
        now: &[Now::Refused, Now::Corrected],
        covers: |input, layer, _| input.subject.nesting == "__" && layer.format == Format::SecretsDir,
    },
    Exception {
        changelog: "`KAFKA_A` came back from under `kafka: null`",
        now: &[Now::Corrected],
        covers: |input, layer, setting| {
            let is_removal = layer.style == Style::DottedKeys && setting.value == Value::Null;
            let has_entries = matches!(input.subject.name, "Entries" | "Doubled" | "Deep" | "Serdes");
            is_removal
                || has_entries
                    && matches!(setting.path.rsplit('.').next(), Some("labels" | "limits" | "extra" | "pool"))
        },
    },
    Exception {
        changelog: "An untagged enum took a file's `'4'` for a number",
        now: &[Now::Corrected],
        covers: |_, layer, setting| setting.path == "amount" && layer.format.is_structured(),
    },
];

fn has_text(setting: &Setting, texts: &[&str]) -> bool {
    setting.value.any(&|value| value.text().is_some_and(|text| texts.contains(&text)))
}

/// Outputs that were corrected: the release, how the command ends, and the changelog's words.
const CORRECTED_OUTPUTS: &[(&str, &str, &str)] = &[
    ("0.1.0", "json-schema", "The JSON Schema rejected files that load"),
    ("0.1.1", "Lists template --format=yaml", "default as an escaped string"),
    ("0.1.1", "Lists template --format=toml", "default as an escaped string"),
    ("0.1.1", "Maps template --format=yaml", "default as an escaped string"),
    ("0.1.1", "Maps template --format=toml", "default as an escaped string"),
    ("0.1.1", "Defaults template --format=yaml", "default as an escaped string"),
    ("0.1.1", "Defaults template --format=toml", "default as an escaped string"),
    ("0.1.0", "Secrets markdown", "These change generated documents too"),
    ("0.1.0", "Secrets template", "These change generated documents too"),
    ("0.1.0", "Secrets json", "These change generated documents too"),
];

pub fn is_corrected(release: &str, command: &str) -> bool {
    CORRECTED_OUTPUTS.iter().any(|(version, ending, _)| *version == release && command.ends_with(ending))
}

#[test]
fn the_changelog_lists_each() {
    let changelog = std::fs::read_to_string(in_repository("CHANGELOG.md")).unwrap();
    let of_inputs = EXCEPTIONS.iter().map(|exception| exception.changelog);
    for words in of_inputs.chain(CORRECTED_OUTPUTS.iter().map(|(.., words)| *words)) {
        assert!(changelog.contains(words), "the changelog lacks {words:?}");
    }
}
