//! What runs around a page.

use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, COOKIE, HOST, ORIGIN, SET_COOKIE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, StatusCode, uri::Authority};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use tokio::task::block_in_place;

use super::{Page, ServerError, Settings, with_cookies};
use crate::app::App;
use crate::auth::Session;

/// Takes the request's snapshot. It turns away a request for another host, and a form of another site.
pub async fn admit(State(app): State<Arc<App>>, mut request: Request, next: Next) -> Response {
    let config = app.settings.current();
    let named = request.headers().get(HOST).and_then(|header| Authority::try_from(header.as_bytes()).ok());
    if let Some(trusted) = &config.auth.trusted_host
        && !named.is_some_and(|named| trusted.admits(named.host(), named.port_u16()))
    {
        return StatusCode::MISDIRECTED_REQUEST.into_response();
    }
    if !request.method().is_safe() && is_from_another_origin(request.headers()) {
        return (StatusCode::FORBIDDEN, "This form was sent from another site.\n").into_response();
    }
    request.extensions_mut().insert(config);
    next.run(request).await
}

/// `SameSite` is not enough: a login needs no cookie, and another port counts as the same site.
fn is_from_another_origin(headers: &HeaderMap) -> bool {
    if let Some(site) = headers.get("sec-fetch-site") {
        // `none` is the user's own doing, such as a bookmark.
        return site != "same-origin" && site != "none";
    }
    // Over plain HTTP a browser sends only `Origin`, and curl sends neither.
    let Some(origin) = headers.get(ORIGIN) else { return false };
    let host_and_port = origin.to_str().ok().and_then(|origin| Some(origin.split_once("://")?.1));
    match (host_and_port, headers.get(HOST)) {
        (Some(theirs), Some(ours)) => !theirs.as_bytes().eq_ignore_ascii_case(ours.as_bytes()),
        _ => true,
    }
}

pub async fn protect(response: Response) -> impl IntoResponse {
    let headers = [
        // Or Back would show a page after the logout.
        (CACHE_CONTROL, "no-store"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CONTENT_SECURITY_POLICY, "default-src 'self'; frame-ancestors 'none'"),
    ];
    (headers, response)
}

/// Gives the request its `Session`, if it has one.
pub(super) async fn resume_session(
    State(app): State<Arc<App>>,
    config: Settings,
    mut request: Request,
    next: Next,
) -> Result<Response, ServerError> {
    let cookies = request.headers().get(COOKIE).and_then(|header| header.to_str().ok()).unwrap_or_default();
    let Some((session, renewed)) = block_in_place(|| app.sessions(&config).resume(cookies))? else {
        return Ok(next.run(request).await);
    };
    request.extensions_mut().insert(session);
    let response = next.run(request).await;
    // A page that sets cookies has started or ended a session, and the renewed ones must not undo that.
    Ok(match renewed.filter(|_| !response.headers().contains_key(SET_COOKIE)) {
        Some(cookies) => with_cookies(cookies, response),
        None => response,
    })
}

pub async fn require_login(session: Option<Extension<Session>>, request: Request, next: Next) -> Response {
    match session {
        Some(_) => next.run(request).await,
        None => Page::LogIn(String::new()).refusing(StatusCode::UNAUTHORIZED, "Log in first."),
    }
}

pub async fn require_fresh(session: Extension<Session>, request: Request, next: Next) -> Response {
    match session.is_fresh() {
        true => next.run(request).await,
        false => Page::Reauthenticate
            .or_text((StatusCode::FORBIDDEN, "POST your `password` to /reauthenticate first.\n")),
    }
}

pub async fn require_guest(
    config: Settings,
    session: Option<Extension<Session>>,
    request: Request,
    next: Next,
) -> Response {
    match session {
        Some(_) => Redirect::to(&config.auth.landing_page).into_response(),
        None => next.run(request).await,
    }
}
