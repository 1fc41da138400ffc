//! The pages, and who may see them.

use std::sync::Arc;

use argon2::password_hash::phc::PasswordHash;
use argon2::{Argon2, PasswordVerifier};
use axum::extract::{Request, State};
use axum::http::header::{COOKIE, HOST, SET_COOKIE};
use axum::http::{StatusCode, uri::Authority};
use axum::middleware::{self, Next};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::{Extension, Form, Router};
use envcfg::{Host, Live};

use crate::auth::{Revoked, Session};
use crate::config::Config;

/// The settings as they were when a request arrived. It sees no others, whatever reloads meanwhile.
type Settings = Extension<Arc<Config>>;

pub fn router(live: Live<Config>) -> Router {
    let revoked = Arc::new(Revoked::default());
    Router::new()
        .route("/profile", get(profile))
        .route("/account", get(account))
        .route_layer(middleware::from_fn_with_state(Arc::clone(&revoked), require_login))
        .route("/", get("Anyone may read this.\n"))
        .route("/login", post(log_in))
        .route("/logout", post(log_out))
        .layer(middleware::from_fn_with_state(live, admit))
        .with_state(revoked)
}

/// Takes the request's snapshot, and turns away a request for another host.
async fn admit(State(live): State<Live<Config>>, mut request: Request, next: Next) -> Response {
    let config = live.current();
    let authority =
        request.headers().get(HOST).and_then(|header| Authority::try_from(header.as_bytes()).ok());
    let host = authority.and_then(|authority| authority.host().parse::<Host>().ok());
    if config.auth.trusted_host.is_some() && host != config.auth.trusted_host {
        return StatusCode::MISDIRECTED_REQUEST.into_response();
    }
    request.extensions_mut().insert(config);
    next.run(request).await
}

fn resume(config: &Config, request: &Request, revoked: &Revoked) -> Option<(Session, Option<String>)> {
    config.auth.resume(request.headers().get(COOKIE)?.to_str().ok()?, revoked)
}

fn set_cookies(cookies: impl IntoIterator<Item = String>, page: impl IntoResponse) -> Response {
    (AppendHeaders(cookies.into_iter().map(|cookie| (SET_COOKIE, cookie))), page).into_response()
}

async fn require_login(
    State(revoked): State<Arc<Revoked>>,
    config: Settings,
    mut request: Request,
    next: Next,
) -> Response {
    let Some((session, renewed)) = resume(&config, &request, &revoked) else {
        return (StatusCode::UNAUTHORIZED, "Log in first.\n").into_response();
    };
    request.extensions_mut().insert(session);
    set_cookies(renewed, next.run(request).await)
}

async fn profile(session: Extension<Session>) -> String {
    format!("Hello, {}.\n", session.user)
}

async fn account(session: Extension<Session>) -> (StatusCode, &'static str) {
    match session.is_fresh() {
        true => (StatusCode::OK, "Here you could change your password.\n"),
        false => (StatusCode::FORBIDDEN, "Log in again for this page.\n"),
    }
}

#[derive(serde::Deserialize)]
struct Login {
    user: String,
    password: String,
}

async fn log_in(config: Settings, Form(login): Form<Login>) -> Result<Response, StatusCode> {
    // The hash is checked for any user, so that the time taken does not tell which one exists.
    let is_password = tokio::task::block_in_place(|| {
        let hash = PasswordHash::new(config.password_hash.expose());
        hash.is_ok_and(|hash| Argon2::default().verify_password(login.password.as_bytes(), &hash).is_ok())
    });
    if !is_password || login.user != config.user {
        return Err(StatusCode::UNAUTHORIZED);
    }
    let cookies = config.auth.log_in(&login.user).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(set_cookies(cookies, Redirect::to(&config.auth.landing_page)))
}

async fn log_out(State(revoked): State<Arc<Revoked>>, config: Settings, request: Request) -> Response {
    let cleared =
        resume(&config, &request, &revoked).map(|(session, _)| config.auth.log_out(&session, &revoked));
    set_cookies(cleared.into_iter().flatten(), Redirect::to("/"))
}
