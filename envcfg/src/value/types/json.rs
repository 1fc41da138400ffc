//! The `json` attribute.

use serde_core::de::DeserializeOwned;

use crate::common::secret::Bytes;
use crate::common::text::trim_start;
use crate::value::deserialize::{Spelling, deserialize, explain};
use crate::value::input::Content;
use crate::value::{Input, ParseErrors, inline};

/// Reads JSON text, bare text such as the name of a variant, or a structured file's subtree.
pub fn read_json<T: DeserializeOwned>(input: Input<'_>) -> Result<T, ParseErrors> {
    if !matches!(input.content, Content::Text(_) | Content::Movable(_)) {
        return deserialize(&input, Spelling::Exact);
    }
    let text = input.bytes()?;
    let text = inline::to_json(&text).map_or(text, Bytes::Owned);
    serde_json::from_slice(&text).or_else(|error| match trim_start(&text) {
        [b'{' | b'[' | b'"', ..] if error.is_data() => {
            // Our own reading names the bad part. It may also be more lenient, which JSON text is not.
            let own = deserialize::<T>(&input, Spelling::Loose).err().filter(|own| own.0[0].part.is_some());
            Err(own.unwrap_or_else(|| explain(&error)))
        }
        // Syntax errors have fixed words, and a position.
        [b'{' | b'[' | b'"', ..] => Err(ParseErrors::stating(&error)),
        _ => deserialize(&input, Spelling::Loose),
    })
}
