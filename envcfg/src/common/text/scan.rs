//! Searching eight bytes at a time. `memchr` does this faster, but would add to every user's build.

/// The first position at or after `from` that holds one of `needles`, or the length of `text`.
#[inline]
pub(crate) fn find_any<const N: usize>(text: &[u8], mut from: usize, needles: [u8; N]) -> usize {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x01; 8]);
    const HIGH_BITS: u64 = u64::from_ne_bytes([0x80; 8]);
    while let Some(chunk) = text.get(from..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        // A byte that equals the needle becomes zero, and only the lowest zero byte is sure to borrow.
        let hits = needles.iter().fold(0, |hits, &needle| {
            let zeroed = word ^ (LOW_BITS * u64::from(needle));
            hits | (zeroed.wrapping_sub(LOW_BITS) & !zeroed)
        }) & HIGH_BITS;
        if hits != 0 {
            return from + hits.trailing_zeros() as usize / 8;
        }
        from += 8;
    }
    (from..text.len()).find(|&at| needles.contains(&text[at])).unwrap_or(text.len())
}
