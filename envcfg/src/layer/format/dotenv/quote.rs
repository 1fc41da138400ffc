//! Writing a value so that it reads back the same.

use crate::common::secret::Buffer;
use crate::common::text::is_windows_path;

/// Writes `value` with no more quoting than it needs, and says whether it needed any.
///
/// Bare and single-quoted values mean the same to a shell. Double quotes are the last resort, for a
/// value with a single quote, a carriage return or a final backslash.
pub(crate) fn write_value(out: &mut Buffer, value: &str) -> bool {
    let bytes = value.as_bytes();
    if bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-.,:/@%+=".contains(byte)) {
        out.extend(bytes);
        return false;
    }
    if !value.contains(['\'', '\r']) && (!value.ends_with('\\') || is_windows_path(bytes)) {
        [b"'", bytes, b"'"].into_iter().for_each(|part| out.extend(part));
        return true;
    }
    out.push(b'"');
    // An escape after `C:` would make the value a Windows path. This reference is always empty.
    if let [b'a'..=b'z' | b'A'..=b'Z', b':', b'"' | b'$' | b'`' | b'\r', ..] = bytes {
        out.extend(b"${_:+}");
    }
    for &byte in bytes {
        match byte {
            b'"' | b'\\' | b'$' | b'`' => out.extend(&[b'\\', byte]),
            b'\r' => out.extend(b"\\r"),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
    true
}
