//! How near two names are, for "did you mean".

/// The number of slips (a letter added, dropped, changed or swapped) between two names, if it is
/// small enough to be a typo. Letter case costs nothing.
pub(crate) fn typo_distance(typed: &str, wanted: &str) -> Option<usize> {
    // In a short name two slips make another word, and a shared prefix does not make it longer.
    let own_part = wanted.split_once('_').map_or(wanted, |(_, rest)| rest);
    let most = if own_part.len() <= 4 { 1 } else { 2 };
    (0..=most).find(|&slips| is_within(typed.as_bytes(), wanted.as_bytes(), slips))
}

/// The candidate that `typed` is most likely a typo of.
pub(crate) fn nearest<'a>(typed: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.filter_map(|name| Some((typo_distance(typed, name)?, name)));
    scored.min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

/// Tries each kind of slip at the first difference. With at most two slips this is linear.
pub(crate) fn is_within(a: &[u8], b: &[u8], slips: usize) -> bool {
    if a.len().abs_diff(b.len()) > slips {
        return false;
    }
    let same = a.iter().zip(b).take_while(|(x, y)| x.eq_ignore_ascii_case(y)).count();
    match (&a[same..], &b[same..]) {
        ([], _) | (_, []) => true,
        _ if slips == 0 => false,
        (a, b) => {
            let swapped = matches!((a, b), ([p, q, ..], [r, s, ..])
                if p.eq_ignore_ascii_case(s) && q.eq_ignore_ascii_case(r));
            let skips = [(1, 1), (1, 0), (0, 1), (2, 2)];
            let tried = &skips[..3 + usize::from(swapped)];
            tried.iter().any(|&(i, j)| is_within(&a[i..], &b[j..], slips - 1))
        }
    }
}
