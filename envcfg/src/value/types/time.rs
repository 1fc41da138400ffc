//! Dates, times and zones, as jiff's types.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use crate::value::grammar::Reason;
use crate::value::grammar::duration;
use crate::value::grammar::number::Number;
use crate::value::input::utf8;
use crate::value::ty::TimeWords;
use crate::value::{Input, Leaf, ParseErrors, Type};

type Parsed<T> = Result<T, jiff::Error>;

/// ISO 8601 unless the field has a `format`. Nothing else is guessed at.
fn read_time<T: std::str::FromStr<Err = jiff::Error>>(
    input: &Input<'_>,
    from_parts: fn(&BrokenDownTime) -> Parsed<T>,
    has_excess: fn(&str) -> bool,
) -> Result<T, ParseErrors> {
    input.word(|text| {
        if let Some(format) = input.rules.format {
            return BrokenDownTime::parse(format, text)
                .and_then(|parts| from_parts(&parts))
                .map_err(|error| ParseErrors::saying(&error));
        }
        let parts =
            text.split(['/', '.', '-', ' ']).take(3).map(|part| part.parse::<u16>().map(|_| part.len()));
        if let Ok([1..=2, 1..=2, _]) = parts.collect::<Result<Vec<_>, _>>().as_deref() {
            return Err(Reason::Stated("the order of day and month is ambiguous").into());
        }
        let value = text.parse().map_err(|error| ParseErrors::saying(&error))?;
        // jiff reads a date out of a whole timestamp and drops the rest.
        if has_excess(text) {
            return Err(
                Reason::Stated("part of the value, such as a time or an offset, would be lost").into()
            );
        }
        Ok(value)
    })
}

fn has_zone(text: &str) -> bool {
    let time = text.split_once(['T', 't', ' ']).map_or(text, |(_, time)| time);
    text.contains('[') || (time.contains(':') || time.len() < text.len()) && time.contains(['+', '-'])
}

macro_rules! time {
    ($ty:ty, $noun:literal, $example:literal, $from_parts:ident, $has_excess:expr) => {
        built_in!($ty, Type::of(Leaf::Time(&TimeWords { noun: $noun, example: $example })), |input| {
            read_time(&input, BrokenDownTime::$from_parts, $has_excess)
        });
    };
}

time!(Timestamp, "a timestamp", "2024-12-31T23:59:00Z", to_timestamp, |_| false);
time!(ZonedDateTime, "a time in a zone", "2024-12-31T23:59[Europe/Paris]", to_zoned_datetime, |_| false);
time!(DateTime, "a date and time", "2024-12-31T23:59:00", to_datetime, has_zone);
time!(Date, "a date", "2024-12-31", to_date, |text| text.contains(['T', 't', ' ', '[']));
time!(Time, "a time of day", "23:59:00", to_time, |text| {
    text.contains(['-', '+', '[']) || text.trim_start_matches(['T', 't']).contains(['T', 't', ' '])
});

built_in!(TimeZone, Type::of(Leaf::Described("a time zone such as Europe/Paris, UTC or +01:00")), |input| {
    input.word(|text| match offset_from_utc(text) {
        Some(offset) => Err(ParseErrors::saying(&format_args!(
            "POSIX reads that sign the other way round; write {offset}"
        ))),
        None => DateTimeParser::new().parse_time_zone(text).map_err(|error| ParseErrors::saying(&error)),
    })
});

/// What people mean by `UTC+3` or `GMT-0530`, unless it is no offset at all.
fn offset_from_utc(text: &str) -> Option<String> {
    let (zone, rest) = text.split_at(text.find(['+', '-'])?);
    ["UTC", "GMT", "UT"].iter().find(|name| name.eq_ignore_ascii_case(zone.trim_end()))?;
    let sign = &rest[..1];
    let digits = rest[1..].trim_start();
    let without_colon = || digits.split_at_checked(digits.len().checked_sub(2).filter(|&hours| hours > 0)?);
    let (hours, minutes) = digits.split_once(':').or_else(without_colon).unwrap_or((digits, "0"));
    let hours = hours.parse::<u8>().ok()?;
    let minutes = minutes.parse::<u8>().ok()?;
    (hours > 0 || minutes > 0).then(|| format!("{sign}{hours:02}:{minutes:02}"))
}

built_in!(SignedDuration, Type::of(Leaf::SignedDuration), |input| {
    let parse = |text: &[u8]| match text {
        [b'P' | b'p', ..] | [b'-' | b'+', b'P' | b'p', ..] => {
            let nanos = utf8(text)?.parse::<Self>().map_err(|_| Reason::Malformed)?.as_nanos();
            Ok(Number::new(nanos < 0, nanos.unsigned_abs()))
        }
        _ => duration::signed(text, input.rules.unit),
    };
    let nanos = input.token(|text| input.rules.check_number(parse(text)?, &parse))?.bits() as i128;
    let second = i128::from(duration::SECOND);
    Ok(Self::new((nanos / second) as i64, (nanos % second) as i32))
});
