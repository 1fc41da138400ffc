//! The pages, and who may see them.

mod accounts;
mod events;
mod guards;
mod pages;

use std::sync::Arc;

use axum::http::StatusCode;
use axum::http::header::SET_COOKIE;
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use axum::response::{AppendHeaders, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};

use crate::app::App;
use crate::auth::{Cookies, Session, SessionError, StoreError, password};
use crate::config::Config;
use pages::Page;

/// The settings as they were when a request arrived. It sees no others, whatever reloads meanwhile.
type Settings = Extension<Arc<Config>>;

pub fn router(app: Arc<App>) -> Router {
    let fresh = Router::new()
        .route(
            "/account",
            get(async || Page::Account.or_text("POST a `password` to /password to change yours.\n")),
        )
        .route("/password", post(accounts::change_password))
        .route_layer(from_fn(guards::require_fresh));
    let signed_in = Router::new()
        .route("/profile", get(profile))
        .route("/reauthenticate", post(accounts::reauthenticate))
        .route("/events", get(events::stream))
        .route("/notices", post(events::send))
        .merge(fresh)
        .route_layer(from_fn(guards::require_login));
    const FORM: &str = "POST a `user` and a `password` here, and `remember=on` to stay signed in.\n";
    let signed_out = Router::new()
        .route("/login", get(async || Page::LogIn(String::new()).or_text(FORM)))
        .route("/register", get(async || Page::Register(String::new()).or_text(FORM)))
        .route_layer(from_fn(guards::require_guest));
    Router::new()
        .route("/", get(async || Page::Home.or_text("Anyone may read this.\n")))
        .route("/login", post(accounts::log_in))
        .route("/register", post(accounts::register))
        .route("/logout", post(accounts::log_out))
        .merge(signed_in)
        .merge(signed_out)
        .route_layer(from_fn(pages::render))
        .route_layer(from_fn_with_state(Arc::clone(&app), guards::resume_session))
        .route("/style.css", get(pages::style))
        .route("/notices.js", get(pages::script))
        .layer(from_fn_with_state(Arc::clone(&app), guards::admit))
        .layer(map_response(guards::protect))
        .with_state(app)
}

async fn profile(session: Extension<Session>) -> Response {
    Page::Profile.or_text(format!("Hello, {}.\n", session.identity.user))
}

fn with_cookies(cookies: Cookies, page: impl IntoResponse) -> Response {
    (AppendHeaders(cookies.map(|cookie| (SET_COOKIE, cookie))), page).into_response()
}

/// A failure of the service's own. The log gets its cause, and the client does not.
#[derive(Debug, thiserror::Error)]
enum ServerError {
    #[error(transparent)]
    Session(#[from] SessionError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("cannot hash a password: {0}")]
    Hash(#[from] password::HashError),
    #[error("cannot write a page: {0}")]
    Template(#[from] askama::Error),
}

impl IntoResponse for ServerError {
    fn into_response(self) -> Response {
        eprintln!("a request failed: {self}");
        StatusCode::INTERNAL_SERVER_ERROR.into_response()
    }
}
