//! Live reload.

mod changes;
mod hold;
mod live;
mod loading;
mod places;
mod reloader;
mod restart;
mod stamp;
mod subscription;
mod trigger;
mod wakeup;
mod worker;

pub use live::Live;
pub use subscription::{Notice, Subscription};
