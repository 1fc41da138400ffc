//! Ready-made hooks.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};

use super::Event;
use super::time::rfc_3339;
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
