//! The time of an event as text.

use std::time::{SystemTime, UNIX_EPOCH};

/// In UTC, to the millisecond.
pub(super) fn rfc_3339(time: SystemTime) -> String {
    let elapsed = time.duration_since(UNIX_EPOCH).unwrap_or_default();
    let mut days = elapsed.as_secs() / 86_400;
    let second = elapsed.as_secs() % 86_400;
    let leap_days = |year: u64| u64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let mut year = 1970;
    let mut month = 0;
    while let Some(rest) = days.checked_sub(365 + leap_days(year)) {
        (days, year) = (rest, year + 1);
    }
    let month_lengths = [31, 28 + leap_days(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    while let Some(rest) = days.checked_sub(month_lengths[month]) {
        (days, month) = (rest, month + 1);
    }
    let hour = second / 3600;
    let minute = second / 60 % 60;
    let second = second % 60;
    let milli = elapsed.subsec_millis();
    format!("{year}-{:02}-{:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}Z", month + 1, days + 1)
}
