//! Users, passwords and sessions. It knows nothing of the service, as a library would not.

mod config;
pub mod password;
mod session;
mod sqlite;
mod store;

pub use config::AuthConfig;
pub use session::{Cookies, Identity, Lifetime, Role, Session, SessionError, Sessions, Stamp};
pub use sqlite::Sqlite;
pub use store::{Added, Revocations, StoreError, User, Users};
