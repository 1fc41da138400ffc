//! Notices as server-sent events.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::sse::{Event, Sse};
use axum::{Extension, Form};
use futures_util::{Stream, stream};
use serde::Deserialize;
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::RecvError;

use super::Settings;
use crate::app::App;
use crate::auth::Session;
use crate::notices::{Audience, Level, Notice};

/// Proxies close a connection that stays silent for long.
const HEARTBEAT: Duration = Duration::from_secs(15);

pub async fn stream(
    State(app): State<Arc<App>>,
    config: Settings,
    Extension(session): Extension<Session>,
) -> Sse<impl Stream<Item = Result<Event, axum::Error>>> {
    let queue = app.notices.subscribe(session.identity.clone(), config.notice_buffer);
    let reader = Reader { app, session, key: config.auth.key_fingerprint(), queue };
    Sse::new(stream::unfold(reader, async |mut reader| Some((reader.next().await?, reader))))
}

struct Reader {
    app: Arc<App>,
    session: Session,
    /// Of the key that signed the session. A new key ends it.
    key: u64,
    queue: Receiver<Arc<Notice>>,
}

impl Reader {
    /// `None` once the session is over.
    async fn next(&mut self) -> Option<Result<Event, axum::Error>> {
        let event = match tokio::time::timeout(HEARTBEAT, self.queue.recv()).await {
            Ok(Ok(notice)) => Event::default().event("notice").json_data(&*notice),
            Ok(Err(RecvError::Lagged(count))) => Event::default().event("missed").json_data(count),
            Ok(Err(RecvError::Closed)) => return None,
            Err(_) => Ok(Event::default().comment("")),
        };
        let config = self.app.settings.current();
        let is_alive = tokio::task::block_in_place(|| self.app.sessions(&config).is_alive(&self.session));
        let is_alive = is_alive.inspect_err(|error| eprintln!("an event stream failed: {error}")).ok()?;
        (is_alive && config.auth.key_fingerprint() == self.key).then_some(event)
    }
}

#[derive(Deserialize)]
pub struct Draft {
    level: Level,
    title: String,
    message: String,
    /// Blank for all, which is what a form sends for an empty field.
    #[serde(default)]
    user: String,
}

pub async fn send(
    State(app): State<Arc<App>>,
    config: Settings,
    session: Extension<Session>,
    Form(Draft { level, title, message, user }): Form<Draft>,
) -> (StatusCode, String) {
    if !Audience::Administrator(&config.user).includes(&session.identity) {
        return (StatusCode::FORBIDDEN, "Only the administrator may send notices.\n".to_owned());
    }
    let audience = match user.trim() {
        "" => Audience::All,
        name => Audience::User(name),
    };
    let readers = app.notices.send(&audience, Notice { level, title, message });
    (StatusCode::OK, format!("Readers reached: {readers}\n"))
}
