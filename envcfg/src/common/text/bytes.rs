//! Slices of bytes that are usually, but not always, UTF-8.

/// Drops ASCII white space and no-break spaces, which arrive by copy and paste, from both ends.
#[inline]
pub(crate) const fn trim(text: &[u8]) -> &[u8] {
    trim_end(trim_start(text))
}

#[inline]
pub(crate) const fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t'..=b'\r', rest @ ..] | [0xC2, 0xA0, rest @ ..] = text {
        text = rest;
    }
    text
}

#[inline]
pub(crate) const fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., b' ' | b'\t'..=b'\r'] | [rest @ .., 0xC2, 0xA0] = text {
        text = rest;
    }
    text
}

pub(crate) const fn starts_with(mut text: &[u8], mut prefix: &[u8]) -> bool {
    while let ([a, text_rest @ ..], [b, prefix_rest @ ..]) = (text, prefix) {
        if *a != *b {
            return false;
        }
        (text, prefix) = (text_rest, prefix_rest);
    }
    prefix.is_empty()
}

pub(crate) const fn char_count(mut text: &[u8]) -> usize {
    let mut count = 0;
    while let [byte, rest @ ..] = text {
        count += !matches!(byte, 0x80..0xC0) as usize;
        text = rest;
    }
    count
}

/// A drive letter, a colon and one backslash: the backslashes that follow are not escapes.
pub(crate) const fn is_windows_path(text: &[u8]) -> bool {
    matches!(text, [b'a'..=b'z' | b'A'..=b'Z', b':', b'\\', rest @ ..] if !matches!(rest, [b'\\', ..]))
}

/// Where `needle`, which must not be empty, first stands in `text`.
pub(crate) fn find(text: &[u8], needle: &[u8]) -> Option<usize> {
    text.windows(needle.len()).position(|window| window == needle)
}

/// How many bytes at the start of `text` are of a `class`.
#[inline]
pub(crate) fn leading(text: &[u8], class: impl Fn(u8) -> bool) -> usize {
    let mut count = 0;
    while count < text.len() && class(text[count]) {
        count += 1;
    }
    count
}

/// Any bytes where the platform's strings are bytes, and UTF-8 elsewhere.
pub(crate) fn os_str(bytes: &[u8]) -> Option<&std::ffi::OsStr> {
    #[cfg(unix)]
    return Some(std::os::unix::ffi::OsStrExt::from_bytes(bytes));
    #[cfg(not(unix))]
    return std::str::from_utf8(bytes).ok().map(std::ffi::OsStr::new);
}

/// `word` in lower case, or nothing if it does not fit `buffer` and so is no word that we know.
pub(crate) const fn lowercase<'a>(word: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
    let Some((used, _)) = buffer.split_at_mut_checked(word.len()) else {
        return &[];
    };
    let mut index = 0;
    while index < word.len() {
        used[index] = word[index].to_ascii_lowercase();
        index += 1;
    }
    used
}
