//! Bounded queues of notices, one for each subscriber.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::task::{Poll, Waker};
use std::time::Duration;
use std::{fmt, future, mem};

use crate::layer::Patterns;
use crate::{Error, Problem};

const DEFAULT_CAPACITY: usize = 64;

/// What a reload did. It holds names, and never values.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A new configuration is current. These variables changed.
    Applied(Vec<String>),
    /// The sources gave these warnings and notes, which they did not before.
    Warned(Vec<Problem>),
    /// The sources have problems, so the last good configuration stays.
    Rejected(Error),
    /// The subscriber fell behind, and this many notices before the next were dropped.
    Missed(u64),
    /// A load succeeded after a rejected one, even if nothing changed. It follows that load's other notices.
    Recovered,
}

/// Receives the [`Notice`]s of a [`Live`](crate::Live), which see for an example. Dropping it ends it.
///
/// Up to 64 notices wait in it, or as many as [`with_capacity`](Self::with_capacity) says. It never holds up a reload or another subscriber.
pub struct Subscription(Arc<Queue>);

struct Queue {
    /// `None` for all variables.
    names: Option<Patterns>,
    state: Mutex<State>,
    arrived: Condvar,
}

#[derive(Default)]
struct State {
    notices: VecDeque<Notice>,
    capacity: usize,
    missed: u64,
    is_closed: bool,
    waker: Option<Waker>,
}

impl State {
    fn is_pending(&mut self) -> bool {
        self.notices.is_empty() && self.missed == 0 && !self.is_closed
    }

    /// The oldest notices make way for the newest.
    fn trim(&mut self) {
        while self.notices.len() > self.capacity {
            self.notices.pop_front();
            self.missed += 1;
        }
    }

    fn take(&mut self) -> Option<Notice> {
        if self.missed > 0 {
            Some(Notice::Missed(mem::take(&mut self.missed)))
        } else {
            self.notices.pop_front()
        }
    }
}

/// No code that can panic runs under these locks, or it leaves the data whole.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Subscription {
    /// Lets this many notices wait. With zero, the subscriber gets only [`Notice::Missed`], which says that
    /// something happened.
    #[must_use]
    pub fn with_capacity(self, capacity: usize) -> Self {
        self.0.update(|state| {
            state.capacity = capacity;
            state.trim();
        });
        self
    }

    /// Waits for the next notice. `None` means that the `Live` is closed and all notices are taken.
    pub fn recv(&self) -> Option<Notice> {
        self.0
            .arrived
            .wait_while(lock(&self.0.state), State::is_pending)
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }

    /// Like [`recv`](Self::recv), for at most `timeout`. With zero it does not wait.
    ///
    /// # Errors
    /// The time ran out, or the `Live` is closed and all notices are taken.
    pub fn recv_timeout(&self, timeout: Duration) -> Result<Notice, RecvTimeoutError> {
        let waited = self.0.arrived.wait_timeout_while(lock(&self.0.state), timeout, State::is_pending);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.take().ok_or(if state.is_closed {
            RecvTimeoutError::Disconnected
        } else {
            RecvTimeoutError::Timeout
        })
    }

    /// Like [`recv`](Self::recv), on any async runtime. Cancelling it loses no notice.
    pub async fn recv_async(&mut self) -> Option<Notice> {
        future::poll_fn(|context| {
            let mut state = lock(&self.0.state);
            if state.is_pending() {
                state.waker = Some(context.waker().clone());
                return Poll::Pending;
            }
            Poll::Ready(state.take())
        })
        .await
    }
}

impl fmt::Debug for Subscription {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subscription").finish_non_exhaustive()
    }
}

impl Queue {
    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = lock(&self.state);
        change(&mut state);
        let waker = state.waker.take();
        drop(state);
        self.arrived.notify_all();
        // An executor's panic is its own task's trouble, and must not end the reloading.
        drop(panic::catch_unwind(AssertUnwindSafe(|| waker.map(Waker::wake))));
    }

    /// The part of `notice` that concerns this subscriber. A rejection holds back every variable.
    fn share_of(&self, notice: &Notice) -> Option<Notice> {
        fn some<T: Clone>(items: &[T], keep: impl Fn(&&T) -> bool) -> Option<Vec<T>> {
            Some(items.iter().filter(keep).cloned().collect::<Vec<_>>()).filter(|kept| !kept.is_empty())
        }
        match (notice, &self.names) {
            (Notice::Applied(changed), Some(names)) => {
                some(changed, |name| names.matches(name)).map(Notice::Applied)
            }
            (Notice::Warned(warnings), Some(names)) => {
                some(warnings, |warning| warning.name().is_some_and(|name| names.matches(name)))
                    .map(Notice::Warned)
            }
            _ => Some(notice.clone()),
        }
    }
}

/// All subscribers of one `Live`. It is `None` once closed.
pub(super) struct Subscribers(Mutex<Option<Vec<Weak<Queue>>>>);

impl Subscribers {
    pub(super) fn new() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }

    pub(super) fn add(&self, names: Option<Patterns>) -> Subscription {
        let mut queues = lock(&self.0);
        let state =
            Mutex::new(State { is_closed: queues.is_none(), capacity: DEFAULT_CAPACITY, ..State::default() });
        let queue = Arc::new(Queue { names, state, arrived: Condvar::new() });
        if let Some(queues) = &mut *queues {
            queues.retain(|queue| queue.strong_count() > 0);
            queues.push(Arc::downgrade(&queue));
        }
        Subscription(queue)
    }

    pub(super) fn publish(&self, notice: &Notice) {
        let queues: Vec<_> = lock(&self.0).iter().flatten().filter_map(Weak::upgrade).collect();
        for (queue, notice) in queues.iter().filter_map(|queue| Some((queue, queue.share_of(notice)?))) {
            queue.update(|state| {
                state.notices.push_back(notice);
                state.trim();
            });
        }
    }

    pub(super) fn close(&self) {
        let queues = lock(&self.0).take().unwrap_or_default();
        queues
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|queue| queue.update(|state| state.is_closed = true));
    }
}
