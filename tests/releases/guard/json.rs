//! Stored JSON may only gain keys.

use std::mem::discriminant;

use serde_json::{Value, json};

pub fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

/// Whether `now` has all that `old` has. Wording and times are not part of the promise.
pub fn keeps(old: &Value, now: &Value) -> Result<(), String> {
    match (old, now) {
        (Value::Object(old), Value::Object(now)) => old.iter().try_for_each(|(key, old)| {
            let now = now.get(key).ok_or(format!(".{key} is gone"))?;
            let may_differ = matches!(key.as_str(), "message" | "hints" | "time");
            if may_differ && discriminant(old) == discriminant(now) {
                return Ok(());
            }
            keeps(old, now).map_err(|change| format!(".{key}{change}"))
        }),
        (Value::Array(old), Value::Array(now)) if old.len() == now.len() => {
            let mut items = old.iter().zip(now).enumerate();
            items.try_for_each(|(at, (old, now))| keeps(old, now).map_err(|change| format!("[{at}]{change}")))
        }
        _ if old == now => Ok(()),
        _ => Err(format!(" was {old} and is {now}")),
    }
}

#[test]
fn a_lost_key_is_noticed() {
    let old = json!({"variables": [{"name": "A", "secret": true}]});
    let now = json!({"variables": [{"name": "A", "new": 1}]});
    assert_eq!(keeps(&old, &now), Err(".variables[0].secret is gone".to_owned()));
}
