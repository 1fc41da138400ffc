//! HTML for a browser. Every handler answers in plain text, for curl, and names the page that goes with it.

use askama::Template;
use axum::Extension;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::{ACCEPT, CONTENT_LENGTH, CONTENT_TYPE};
use axum::middleware::Next;
use axum::response::{Html, IntoResponse, Response};

use super::ServerError;
use crate::auth::{Identity, Role, Session};

#[derive(Clone)]
pub enum Page {
    Home,
    /// With the name that was typed, if the form comes back.
    LogIn(String),
    Register(String),
    Profile,
    Reauthenticate,
    Account,
}

/// Why the form was refused.
#[derive(Clone)]
struct Problem(&'static str);

impl Page {
    pub fn or_text(self, text: impl IntoResponse) -> Response {
        (Extension(self), text).into_response()
    }

    pub fn refusing(self, status: StatusCode, reason: &'static str) -> Response {
        self.or_text((status, Extension(Problem(reason)), format!("{reason}\n")))
    }
}

/// askama escapes every value in it.
#[derive(Template)]
#[template(path = "page.html")]
struct Document<'a> {
    page: &'a Page,
    problem: Option<&'a str>,
    identity: Option<&'a Identity>,
}

impl Document<'_> {
    fn title(&self) -> &'static str {
        match self.page {
            Page::Home => "Welcome",
            Page::LogIn(_) => "Log in",
            Page::Register(_) => "Register",
            Page::Profile => "Notices",
            Page::Reauthenticate => "Confirm your password",
            Page::Account => "Account",
        }
    }

    fn is_for_administrator(&self) -> bool {
        self.identity.is_some_and(|identity| identity.role == Role::Administrator)
    }
}

/// Puts the page in place of the text if the client asks for HTML. The status and the cookies stay.
pub(super) async fn render(
    session: Option<Extension<Session>>,
    request: Request,
    next: Next,
) -> Result<Response, ServerError> {
    let accept = request.headers().get(ACCEPT).and_then(|header| header.to_str().ok());
    let wants_html = accept.is_some_and(|types| types.contains("text/html"));
    let response = next.run(request).await;
    let Some(page) = response.extensions().get::<Page>().filter(|_| wants_html) else { return Ok(response) };
    let problem = response.extensions().get::<Problem>().map(|problem| problem.0);
    let html =
        Document { page, problem, identity: session.as_ref().map(|session| &session.identity) }.render()?;

    let (mut head, _text) = response.into_parts();
    head.headers.remove(CONTENT_TYPE);
    head.headers.remove(CONTENT_LENGTH);
    Ok((head, Html(html)).into_response())
}

pub async fn style() -> impl IntoResponse {
    ([(CONTENT_TYPE, "text/css")], include_str!("../../assets/style.css"))
}

pub async fn script() -> impl IntoResponse {
    ([(CONTENT_TYPE, "text/javascript")], include_str!("../../assets/notices.js"))
}
