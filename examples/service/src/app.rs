//! What all requests and background tasks share.

use std::sync::Arc;

use envcfg::Live;

use crate::auth::{Revocations, Sessions, Stamp, Users};
use crate::config::Config;
use crate::notices::{Audience, Level, Notice, Notices};

pub struct App {
    pub settings: Live<Config>,
    pub users: Arc<dyn Users>,
    pub revocations: Arc<dyn Revocations>,
    pub notices: Notices,
    pub stamp_at_start: Stamp,
}

impl App {
    pub fn sessions<'a>(&'a self, config: &'a Config) -> Sessions<'a> {
        Sessions {
            config: &config.auth,
            users: &*self.users,
            revocations: &*self.revocations,
            stamp: config.stamp(),
            stamp_at_start: &self.stamp_at_start,
        }
    }

    /// Tells the administrator, and the log.
    pub fn announce(&self, level: Level, title: String, message: String) {
        let line = format!("{title}: {message}");
        self.notices
            .send(&Audience::Administrator(&self.settings.current().user), Notice { level, title, message });
        eprintln!("{line}");
    }
}
