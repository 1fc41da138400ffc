use std::fmt;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::reloader::{Cause, Reloader};
use super::subscription::{Subscription, lock};
use super::trigger::Trigger;
use super::wakeup::Wakeup;
use super::worker::{self, Worker};
use crate::layer::Patterns;
use crate::{Error, FromEnv, Loader, Problem, ProblemKind};

/// A configuration that follows its files. Clones share it, and dropping the last one closes it.
///
/// ```
/// use envcfg::{FromEnv, Loader, Notice};
///
/// #[derive(FromEnv)]
/// struct Config {
///     workers: u8,
/// }
///
/// # let folder = std::env::temp_dir().join(format!("envcfg-live-{}", std::process::id()));
/// # std::fs::create_dir_all(&folder)?;
/// let path = folder.join("app.env");
/// std::fs::write(&path, "WORKERS=1")?;
/// let live = Loader::new().file(&path).watch::<Config>()?;
/// let notices = live.subscribe();
///
/// std::fs::write(&path, "WORKERS=2")?;
/// assert_eq!(notices.recv(), Some(Notice::Applied(vec!["WORKERS".into()])));
/// assert_eq!(live.current().workers, 2);
/// # std::fs::remove_dir_all(&folder)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Live<T>(Arc<Handle<T>>);

/// The worker holds the reloader but not this, so this drops with the last `Live`.
struct Handle<T> {
    reloader: Arc<Reloader<T>>,
    wakeup: Arc<Wakeup>,
    /// With a channel that it hangs up when it ends.
    worker: Mutex<Option<(JoinHandle<()>, Receiver<()>)>>,
}

impl Loader {
    /// Loads a `T`, and loads it again whenever a file that the load read, or tried to read, changes.
    ///
    /// # Errors
    /// The first load fails, or the system cannot watch files.
    pub fn watch<T: FromEnv + Send + Sync + 'static>(&self) -> Result<Live<T>, Error> {
        let reloader = Arc::new(Reloader::new(self.clone())?);
        let wakeup = Arc::new(Wakeup::default());
        let cannot = |error: &dyn fmt::Display| {
            Problem::new(ProblemKind::Io, format_args!("cannot watch files: {error}"))
        };
        let trigger = match self.poll_interval {
            Some(interval) => Trigger::Polling(interval),
            None => Trigger::events(Arc::clone(&wakeup))
                .map_err(|error| cannot(&error).hinting("`Loader::poll_every` needs no watches"))?,
        };
        let worker = Worker::new(Arc::clone(&reloader), Arc::clone(&wakeup), trigger);
        let (running, ended) = mpsc::channel();
        let worker = thread::Builder::new()
            .name("envcfg-watch".to_owned())
            .spawn(move || drop((worker.run(), running)));
        let worker = Mutex::new(Some((worker.map_err(|error| cannot(&error))?, ended)));
        Ok(Live(Arc::new(Handle { reloader, wakeup, worker })))
    }

    /// Makes [`watch`](Self::watch) read the files at an interval of at least 10 ms, instead of waiting
    /// for events. Network file systems give no events for changes made elsewhere.
    pub fn poll_every(mut self, interval: Duration) -> Self {
        self.poll_interval = Some(interval.max(Duration::from_millis(10)));
        self
    }
}

impl<T> Live<T> {
    /// The last good configuration, whole, and without taking a lock.
    ///
    /// Hold it for one request or task. Its secrets are wiped once it is replaced and no one holds it.
    pub fn current(&self) -> Arc<T> {
        self.0.reloader.current.load_full()
    }

    /// The warnings of the last good load.
    pub fn warnings(&self) -> Vec<Problem> {
        self.0.reloader.warnings()
    }

    /// Why the latest reload was rejected, if it was. A good one clears it, even if it changes nothing.
    ///
    /// It never waits for a reload, and gives an error while one has been running for more than five seconds.
    pub fn last_error(&self) -> Option<Error> {
        self.0.reloader.last_error()
    }

    /// Reloads now, as on `SIGHUP`, and returns the names that changed. Unlike a reload for a
    /// file's change, it does not wait to see whether a removed setting comes back.
    ///
    /// Do not call it from an audit hook, a parser or a validator: it would wait for itself.
    ///
    /// # Errors
    /// The problems of the sources, in which case the last good configuration stays; or it is closed.
    pub fn reload(&self) -> Result<Vec<String>, Error> {
        if self.0.wakeup.is_closed() {
            return Err(Problem::new(ProblemKind::Refused, "the live configuration is closed").into());
        }
        worker::reload(&self.0.reloader, &self.0.wakeup, Cause::Demand)
    }

    /// Notices of all later reloads. It does not keep this `Live` open.
    pub fn subscribe(&self) -> Subscription {
        self.0.reloader.subscribers.add(None)
    }

    /// Notices about these variables only, and all rejections and recoveries. A final `*` matches any ending.
    pub fn subscribe_to(&self, names: impl IntoIterator<Item = impl Into<String>>) -> Subscription {
        let mut patterns = Patterns::default();
        patterns.extend(names);
        self.0.reloader.subscribers.add(Some(patterns))
    }

    /// Ends the watching and all subscriptions, for every clone. [`current`](Self::current) still works.
    pub fn close(&self) {
        self.0.close();
    }
}

impl<T> Handle<T> {
    fn close(&self) {
        self.wakeup.close();
        let worker = lock(&self.worker).take();
        // A hook may close from the worker itself.
        if let Some((worker, ended)) =
            worker.filter(|(worker, _)| worker.thread().id() != thread::current().id())
        {
            // One that is stuck on a pipe ends when that does.
            if ended.recv_timeout(Duration::from_secs(2)) != Err(RecvTimeoutError::Timeout) {
                drop(worker.join());
            }
        }
        self.reloader.subscribers.close();
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        self.close();
    }
}

impl<T> Clone for Live<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> fmt::Debug for Live<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Live").field("loader", &self.0.reloader.loader).finish_non_exhaustive()
    }
}
