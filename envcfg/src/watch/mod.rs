//! Live reload.

mod changes;
mod live;
mod places;
mod reloader;
mod subscription;
mod worker;

pub use live::Live;
pub use subscription::{Notice, Subscription};
