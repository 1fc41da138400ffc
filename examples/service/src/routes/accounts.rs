//! Registering, logging in and out, and passwords.

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use axum::{Extension, Form};
use serde::Deserialize;
use tokio::task::block_in_place;

use super::{Page, ServerError, Settings, with_cookies};
use crate::app::App;
use crate::auth::{Added, Identity, Lifetime, Role, Session, User, password};
use crate::config::Config;

type Reply = Result<Response, ServerError>;

/// The session that a request has, if any.
type Current = Option<Extension<Session>>;

#[derive(Deserialize)]
pub struct Login {
    user: String,
    password: String,
    remember: Option<Checkbox>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Checkbox {
    #[serde(alias = "true", alias = "1")]
    On,
    #[serde(alias = "false", alias = "0")]
    Off,
}

impl Login {
    fn lifetime(&self) -> Lifetime {
        match self.remember {
            Some(Checkbox::On) => Lifetime::Remembered,
            Some(Checkbox::Off) | None => Lifetime::UntilBrowserCloses,
        }
    }
}

#[derive(Deserialize)]
pub struct Password {
    password: String,
}

pub(super) async fn register(
    State(app): State<Arc<App>>,
    config: Settings,
    current: Current,
    Form(form): Form<Login>,
) -> Reply {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"._-@".contains(&byte);
    if !(1..=64).contains(&form.user.len()) || !form.user.bytes().all(is_allowed) {
        return Ok(Page::Register(form.user).refusing(
            StatusCode::UNPROCESSABLE_ENTITY,
            "A name has up to 64 letters, digits and any of ._-@",
        ));
    }
    if is_short(&form.password) {
        return Ok(Page::Register(form.user).refusing(StatusCode::UNPROCESSABLE_ENTITY, TOO_SHORT));
    }
    block_in_place(|| {
        let user = User {
            name: form.user.clone(),
            password_hash: password::hash(&form.password)?,
            password_version: 0,
        };
        let added = if user.name.eq_ignore_ascii_case(&config.user) {
            Added::NameIsTaken
        } else {
            app.users.add(&user)?
        };
        match added {
            Added::Yes => {
                let identity = member(user.name, user.password_version);
                sign_in(&app, &config, current.as_deref(), identity, form.lifetime())
            }
            Added::NameIsTaken => {
                Ok(Page::Register(form.user).refusing(StatusCode::CONFLICT, "That name is taken."))
            }
        }
    })
}

pub(super) async fn log_in(
    State(app): State<Arc<App>>,
    config: Settings,
    current: Current,
    Form(form): Form<Login>,
) -> Reply {
    block_in_place(|| match identify(&app, &config, &form.user, &form.password)? {
        Some(identity) => sign_in(&app, &config, current.as_deref(), identity, form.lifetime()),
        None => {
            Ok(Page::LogIn(form.user)
                .refusing(StatusCode::UNAUTHORIZED, "The name or the password is wrong."))
        }
    })
}

/// Swaps the session for a fresh one.
pub(super) async fn reauthenticate(
    State(app): State<Arc<App>>,
    config: Settings,
    session: Extension<Session>,
    Form(form): Form<Password>,
) -> Reply {
    block_in_place(|| match identify(&app, &config, &session.identity.user, &form.password)? {
        Some(identity) => sign_in(&app, &config, Some(&session), identity, session.lifetime),
        None => Ok(Page::Reauthenticate.refusing(StatusCode::UNAUTHORIZED, "The password is wrong.")),
    })
}

/// It ends all sessions of the user, and starts a new one here.
pub(super) async fn change_password(
    State(app): State<Arc<App>>,
    config: Settings,
    session: Extension<Session>,
    Form(form): Form<Password>,
) -> Reply {
    if session.identity.role == Role::Administrator {
        return Ok(Page::Account
            .refusing(StatusCode::CONFLICT, "This password is a setting: change SERVICE_PASSWORD_HASH."));
    }
    if is_short(&form.password) {
        return Ok(Page::Account.refusing(StatusCode::UNPROCESSABLE_ENTITY, TOO_SHORT));
    }
    block_in_place(|| {
        let name = session.identity.user.clone();
        let version = app.users.set_password(&name, &password::hash(&form.password)?)?;
        sign_in(&app, &config, Some(&session), member(name, version), session.lifetime)
    })
}

pub(super) async fn log_out(State(app): State<Arc<App>>, config: Settings, current: Current) -> Reply {
    Ok(match current {
        Some(session) => {
            with_cookies(block_in_place(|| app.sessions(&config).end(&session))?, Redirect::to("/"))
        }
        None => Redirect::to("/").into_response(),
    })
}

/// Who has this name and password.
fn identify(app: &App, config: &Config, name: &str, password: &str) -> Result<Option<Identity>, ServerError> {
    let (identity, hash) = match app.users.find(name)? {
        _ if name == config.user => {
            (Some(Identity { user: name.to_owned(), role: Role::Administrator }), None)
        }
        Some(user) => (Some(member(user.name, user.password_version)), Some(user.password_hash)),
        // Some hash is checked even so, or the time taken would tell which users exist.
        None => (None, None),
    };
    let is_right = password::matches(password, hash.as_ref().unwrap_or(config.password_hash.0.expose()));
    Ok(identity.filter(|_| is_right))
}

fn member(user: String, password_version: u32) -> Identity {
    Identity { user, role: Role::Member { password_version } }
}

const TOO_SHORT: &str = "A password has at least 8 characters.";

fn is_short(password: &str) -> bool {
    password.chars().count() < 8
}

/// Starts a session in place of the one that the request has.
fn sign_in(
    app: &App,
    config: &Config,
    current: Option<&Session>,
    identity: Identity,
    lifetime: Lifetime,
) -> Reply {
    let sessions = app.sessions(config);
    if let Some(current) = current {
        sessions.end(current)?;
    }
    Ok(with_cookies(sessions.start(identity, lifetime)?, Redirect::to(&config.auth.landing_page)))
}
