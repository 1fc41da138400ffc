//! A record of what was read, from where, and with what outcome. It never holds a value.
//!
//! Pass a closure, a `Box<dyn Fn(&Event) + Send + Sync>` or one of the sinks here to
//! [`Loader::audit`](crate::Loader::audit).
//! With no hook, no event is built.
//!
//! ```
//! use envcfg::Loader;
//! use envcfg::audit::{self, EventKind};
//!
//! let (hook, mut events) = audit::channel(64);
//! let env = Loader::new().vars([("API_TOKEN", "hunter2")]).audit(hook).read()?;
//! env.get::<String>("API_TOKEN")?;
//!
//! let get = events.drain().find(|event| event.kind() == EventKind::Get).unwrap();
//! assert_eq!((get.name(), get.is_secret()), (Some("API_TOKEN"), true));
//! # Ok::<(), envcfg::Error>(())
//! ```

mod event;
mod sinks;
mod time;
mod trail;

pub use event::{Event, EventKind, Outcome};
#[cfg(feature = "log")]
pub use sinks::log;
#[cfg(feature = "tracing")]
pub use sinks::tracing;
pub use sinks::{Events, channel, json_lines};
pub(crate) use trail::{Hooks, Trail};

/// What a hook may return: `()`, or `std::io::Result<()>` if it can fail.
///
/// A failure becomes a warning, and an error under [`strict`](crate::Loader::strict).
pub trait HookResult {
    #[doc(hidden)]
    fn into_result(self) -> std::io::Result<()>;
}

impl HookResult for () {
    fn into_result(self) -> std::io::Result<()> {
        Ok(())
    }
}

impl HookResult for std::io::Result<()> {
    fn into_result(self) -> Self {
        self
    }
}
