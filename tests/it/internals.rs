//! Private helpers that no public call can reach with every input.
//!
//! Their files are included here, since unit tests would have the whole library compiled a second time.

use std::time::{Duration, UNIX_EPOCH};

use list::CollectVec;

#[path = "../../envcfg/src/common/list.rs"]
#[allow(dead_code)]
mod list;
#[path = "../../envcfg/src/common/audit/time.rs"]
mod time;

#[test]
fn times_follow_the_calendar() {
    let at = |millis| time::rfc_3339(UNIX_EPOCH + Duration::from_millis(millis));
    assert_eq!(at(0), "1970-01-01T00:00:00.000Z");
    assert_eq!(at(951_868_799_999), "2000-02-29T23:59:59.999Z");
    assert_eq!(at(1_735_689_599_000), "2024-12-31T23:59:59.000Z");
    assert_eq!(at(4_107_542_400_000), "2100-03-01T00:00:00.000Z");
}

#[test]
fn sorts_as_the_standard_library_does() {
    // Every list of up to six of four keys, with each item's first position beside it.
    for (len, keys) in (0..=6).flat_map(|len| (0..1 << (2 * len)).map(move |keys| (len, keys))) {
        let mut ours = (0..len).map(|at| (keys >> (2 * at) & 3, at)).collect_vec();
        let mut theirs = ours.clone();
        list::sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
        theirs.sort_by_key(|item| item.0);
        assert_eq!(ours, theirs);
    }
}
