//! Ready-made hooks.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use super::Event;
use crate::common::text::Json;
use crate::{Origin, ProblemKind};

/// The `version` of each line. It changes only if a key changes its meaning or goes away.
const FORMAT_VERSION: usize = 1;

/// A hook that writes each event as one line of JSON, in one write, and flushes.
///
/// ```no_run
/// let log = std::fs::File::options().create(true).append(true).open("audit.jsonl")?;
/// let loader = envcfg::Loader::production().audit(envcfg::audit::json_lines(log));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn json_lines(
    writer: impl Write + Send + 'static,
) -> impl Fn(&Event) -> io::Result<()> + Send + Sync + 'static {
    let writer = Mutex::new(writer);
    move |event| {
        let line = Json::object()
            .with("version", FORMAT_VERSION)
            .with("time", &rfc_3339(event.time()))
            .with("event", event.kind().word())
            .with("outcome", event.outcome().word())
            .with_some("name", event.name())
            .with_some("origin", event.origin().map(Origin::to_json))
            .with_some("referent", event.referent())
            .with_some("problem", event.problem().map(ProblemKind::word))
            .with("default", event.is_default())
            .with("secret", event.is_secret());
        let mut writer = writer.lock().unwrap_or_else(PoisonError::into_inner);
        writer.write_all(line.to_line().as_bytes())?;
        writer.flush()
    }
}

/// In UTC, to the millisecond.
fn rfc_3339(time: SystemTime) -> String {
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

/// A hook that queues up to `capacity` events (at least one) and never blocks, and the queue's other end.
///
/// See the [module](super) for an example.
pub fn channel(capacity: usize) -> (impl Fn(&Event) + Send + Sync + 'static, Events) {
    let (sender, receiver) = mpsc::sync_channel(capacity.max(1));
    let dropped = Arc::new(AtomicU64::new(0));
    let events = Events { receiver: Mutex::new(receiver), dropped: Arc::clone(&dropped) };
    let hook = move |event: &Event| {
        if sender.try_send(event.clone()).is_err() {
            dropped.fetch_add(1, Ordering::Relaxed);
        }
    };
    (hook, events)
}

/// The receiving end of [`channel`].
#[derive(Debug)]
pub struct Events {
    /// Never locked. The mutex only makes this `Sync`.
    receiver: Mutex<Receiver<Event>>,
    dropped: Arc<AtomicU64>,
}

impl Events {
    /// Takes the events that are queued, without waiting.
    pub fn drain(&mut self) -> impl Iterator<Item = Event> {
        self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner).try_iter()
    }

    /// Waits for the next event. `None` means that all are taken, and the loader and its `Env`s are gone.
    pub fn recv(&mut self) -> Option<Event> {
        self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner).recv().ok()
    }

    /// How many events found the queue full.
    pub fn dropped(&self) -> u64 {
        self.dropped.load(Ordering::Relaxed)
    }
}

#[cfg(any(feature = "log", feature = "tracing"))]
fn needs_attention(event: &Event) -> bool {
    event.problem().is_some() || matches!(event.outcome(), super::Outcome::Refused | super::Outcome::Failed)
}

/// A hook for the `log` crate, with the target `envcfg`: `warn` for trouble, and otherwise `info`.
///
/// ```
/// let loader = envcfg::Loader::standard().audit(envcfg::audit::log);
/// ```
#[cfg(feature = "log")]
pub fn log(event: &Event) {
    ::log::log!(target: "envcfg", if needs_attention(event) { ::log::Level::Warn } else { ::log::Level::Info }, "{event}");
}

/// A hook for `tracing`, with the target `envcfg`: `WARN` for trouble, and otherwise `INFO`.
///
/// Its fields are `event`, `outcome`, `variable`, `default` and `secret`.
///
/// ```
/// let loader = envcfg::Loader::standard().audit(envcfg::audit::tracing);
/// ```
#[cfg(feature = "tracing")]
pub fn tracing(event: &Event) {
    macro_rules! emit {
        ($level:ident) => {
            ::tracing::$level!(
                target: "envcfg",
                event = event.kind().word(),
                outcome = event.outcome().word(),
                variable = event.name(),
                default = event.is_default(),
                secret = event.is_secret(),
                "{event}",
            )
        };
    }
    if needs_attention(event) { emit!(warn) } else { emit!(info) }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn times_follow_the_calendar() {
        let at = |millis| rfc_3339(UNIX_EPOCH + Duration::from_millis(millis));
        assert_eq!(at(0), "1970-01-01T00:00:00.000Z");
        assert_eq!(at(951_868_799_999), "2000-02-29T23:59:59.999Z");
        assert_eq!(at(1_735_689_599_000), "2024-12-31T23:59:59.000Z");
        assert_eq!(at(4_107_542_400_000), "2100-03-01T00:00:00.000Z");
    }
}
