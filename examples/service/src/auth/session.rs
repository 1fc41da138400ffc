//! Sessions in two signed cookies: a short access token, and a refresh token that works once.

use std::time::Duration;

use aws_lc_rs::digest::{SHA256, digest};
use cookie::{Cookie, SameSite};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation, get_current_timestamp as now};
use serde::{Deserialize, Serialize};

use super::{AuthConfig, Revocations, StoreError, Users};

/// The values of two `Set-Cookie` headers.
pub type Cookies = [String; 2];

#[derive(Clone, Copy)]
enum Token {
    Access,
    Refresh,
}

impl Token {
    /// The name of its cookie, and its audience, so that one cannot stand in for the other.
    fn name(self) -> &'static str {
        match self {
            Self::Access => "access",
            Self::Refresh => "refresh",
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    pub user: String,
    #[serde(default)]
    pub role: Role,
}

/// The defaults here and below are what a token of 0.1.0 meant, which lacks these claims.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Role {
    /// The user whom the settings name.
    #[default]
    Administrator,
    /// A user in the store.
    Member { password_version: u32 },
}

/// A digest of the administrator's name and password hash. A session from before a change of either is over.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Stamp(String);

impl Stamp {
    pub fn new(name: &str, password_hash: &str) -> Self {
        // The hash holds a random salt, so whoever reads a token cannot test guesses against this.
        let digest = digest(&SHA256, format!("{name}\0{password_hash}").as_bytes());
        Self(digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

/// How long a browser keeps the cookies. The tokens in them expire as the settings say, either way.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub enum Lifetime {
    #[default]
    Remembered,
    UntilBrowserCloses,
}

/// What both tokens say. Times are seconds since 1970.
#[derive(Clone, Serialize, Deserialize)]
pub struct Session {
    #[serde(flatten)]
    pub identity: Identity,
    #[serde(default)]
    pub lifetime: Lifetime,
    /// `None` for a member, and in a token from before 0.1.2.
    stamp: Option<Stamp>,
    id: u64,
    fresh_until: u64,
    ends: u64,
}

impl Session {
    pub fn is_fresh(&self) -> bool {
        now() < self.fresh_until
    }
}

#[derive(Serialize, Deserialize)]
struct Claims {
    aud: String,
    exp: u64,
    /// The token's own number.
    serial: Option<u64>,
    session: Session,
}

#[derive(Debug, thiserror::Error)]
pub enum SessionError {
    #[error("no random number for a token: {0}")]
    Random(#[from] getrandom::Error),
    #[error("cannot sign a token: {0}")]
    Signing(#[from] jsonwebtoken::errors::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
}

fn after(duration: Duration) -> u64 {
    now().saturating_add(duration.as_secs())
}

/// Starts, resumes and ends sessions. It may block on the stores.
pub struct Sessions<'a> {
    pub config: &'a AuthConfig,
    pub users: &'a dyn Users,
    pub revocations: &'a dyn Revocations,
    pub stamp: Stamp,
    /// What an administrator's token stands for if it has no stamp of its own.
    pub stamp_at_start: &'a Stamp,
}

impl Sessions<'_> {
    pub fn start(&self, identity: Identity, lifetime: Lifetime) -> Result<Cookies, SessionError> {
        self.issue_both(&Session {
            stamp: (identity.role == Role::Administrator).then(|| self.stamp.clone()),
            identity,
            lifetime,
            id: getrandom::u64()?,
            fresh_until: after(self.config.token_fresh_time),
            ends: after(self.config.refresh_token_expiry),
        })
    }

    /// The session in a `Cookie` header and, if its access token had run out, two new tokens.
    pub fn resume(&self, cookies: &str) -> Result<Option<(Session, Option<Cookies>)>, SessionError> {
        if let Some(Claims { session, .. }) = self.verify(Token::Access, cookies) {
            return Ok(self.is_alive(&session)?.then_some((session, None)));
        }
        let Some(Claims { session, serial, .. }) = self.verify(Token::Refresh, cookies) else {
            return Ok(None);
        };
        if !self.is_alive(&session)? {
            return Ok(None);
        }
        match self.revocations.revoke(serial.unwrap_or(!session.id), now(), session.ends)? {
            None => self.issue_both(&session).map(|cookies| Some((session, Some(cookies)))),
            Some(used) if now().saturating_sub(used) < self.config.refresh_grace.as_secs() => {
                Ok(Some((session, None)))
            }
            // Two parties hold the token, and there is no telling which is the thief.
            Some(_) => self.end(&session).map(|_| None),
        }
    }

    pub fn is_alive(&self, session: &Session) -> Result<bool, SessionError> {
        let has_same_password = match session.identity.role {
            Role::Administrator => *session.stamp.as_ref().unwrap_or(self.stamp_at_start) == self.stamp,
            Role::Member { password_version } => self
                .users
                .find(&session.identity.user)?
                .is_some_and(|user| user.password_version == password_version),
        };
        Ok(has_same_password && now() < session.ends && !self.revocations.is_revoked(session.id)?)
    }

    /// Revokes every token of a session, and returns the cookies that clear them.
    pub fn end(&self, session: &Session) -> Result<Cookies, SessionError> {
        self.revocations.revoke(session.id, now(), session.ends)?;
        Ok([Token::Access, Token::Refresh].map(|token| self.cookie(token, String::new(), Some(0))))
    }

    fn issue_both(&self, session: &Session) -> Result<Cookies, SessionError> {
        Ok([self.issue(Token::Access, session)?, self.issue(Token::Refresh, session)?])
    }

    fn issue(&self, token: Token, session: &Session) -> Result<String, SessionError> {
        let exp = match token {
            Token::Access => after(self.config.access_token_expiry).min(session.ends),
            Token::Refresh => session.ends,
        };
        let claims = Claims {
            aud: token.name().to_owned(),
            exp,
            serial: Some(getrandom::u64()?),
            session: session.clone(),
        };
        let key = EncodingKey::from_secret(self.config.secret_key.expose().as_bytes())?;
        let max_age = match session.lifetime {
            Lifetime::Remembered => Some(exp.saturating_sub(now())),
            Lifetime::UntilBrowserCloses => None,
        };
        Ok(self.cookie(token, jsonwebtoken::encode(&Header::new(Algorithm::HS256), &claims, &key)?, max_age))
    }

    fn verify(&self, token: Token, cookies: &str) -> Option<Claims> {
        let cookie = Cookie::split_parse(cookies).flatten().find(|cookie| cookie.name() == token.name())?;
        let mut rules = Validation::new(Algorithm::HS256);
        rules.set_audience(&[token.name()]);
        (rules.leeway, rules.reject_tokens_expiring_in_less_than) = (0, 1);
        let key = DecodingKey::from_secret(self.config.secret_key.expose().as_bytes()).ok()?;
        Some(jsonwebtoken::decode(cookie.value(), &key, &rules).ok()?.claims)
    }

    fn cookie(&self, token: Token, value: String, max_age: Option<u64>) -> String {
        let cookie =
            Cookie::build((token.name(), value)).path("/").http_only(true).same_site(SameSite::Strict);
        let mut cookie = cookie.secure(self.config.ssl).build();
        cookie.set_max_age(
            max_age.map(|seconds| cookie::time::Duration::seconds(seconds.try_into().unwrap_or(i64::MAX))),
        );
        cookie.to_string()
    }
}
