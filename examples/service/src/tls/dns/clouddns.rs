//! TXT records at Google Cloud DNS, by version 1 of its API, as a service account.

use std::path::Path;
use std::time::Duration;

use envcfg::{Format, FromEnv, Loader, Secret, Url};
use jsonwebtoken::{Algorithm, EncodingKey, Header, get_current_timestamp as now};
use reqwest::{RequestBuilder, StatusCode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::sync::Mutex;

use super::api::{Api, ApiError, Complaint};
use super::{DnsProvider, TxtRecord};
use crate::tls::config::keeps_secrets;

const SCOPE: &str = "https://www.googleapis.com/auth/ndev.clouddns.readwrite";

/// The key file that Google hands out. Loading it with envcfg gives errors that name its lines and quote no key.
#[derive(FromEnv)]
pub struct ServiceAccount {
    project_id: String,
    client_email: String,
    private_key_id: Option<String>,
    #[env(validate = can_sign)]
    private_key: Secret<String>,
    #[env(secret = false, validate = keeps_secrets)]
    token_uri: Url,
}

/// A bad key stops the start, and not a renewal two months on.
fn can_sign(pem: &Secret<String>) -> Result<(), jsonwebtoken::errors::Error> {
    let key = EncodingKey::from_rsa_pem(pem.expose().as_bytes())?;
    jsonwebtoken::encode(&Header::new(Algorithm::RS256), &json!({}), &key).map(drop)
}

impl ServiceAccount {
    pub fn read(path: &Path) -> Result<Self, envcfg::Error> {
        Loader::new().file_as(path, Format::Json).references(false).load()
    }

    /// What is traded for an access token, as in RFC 7523.
    fn assertion(&self) -> Result<Secret<String>, ApiError> {
        let mut header = Header::new(Algorithm::RS256);
        header.kid.clone_from(&self.private_key_id);
        let (audience, time) = (self.token_uri.as_str(), now());
        let claims = json!({"iss": self.client_email, "scope": SCOPE, "aud": audience, "iat": time, "exp": time + 3600});
        let key = EncodingKey::from_rsa_pem(self.private_key.expose().as_bytes())?;
        Ok(Secret::new(jsonwebtoken::encode(&header, &claims, &key)?))
    }
}

pub struct CloudDns {
    api: Api,
    zone_url: String,
    account: ServiceAccount,
    /// With the time at which to get another.
    token: Mutex<Option<(Secret<String>, u64)>>,
}

/// All values of one name. A deletion must give the set exactly as it is.
#[derive(Clone, Serialize, Deserialize)]
struct RecordSet {
    name: String,
    r#type: String,
    ttl: u32,
    rrdatas: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    #[serde(default)]
    rrsets: Vec<RecordSet>,
    next_page_token: Option<String>,
}

#[derive(Deserialize)]
struct Change {
    id: String,
    status: ChangeStatus,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ChangeStatus {
    Pending,
    Done,
}

#[derive(Deserialize)]
struct Grant {
    access_token: String,
    expires_in: u64,
}

/// The DNS API and the token service word their errors differently.
fn complaint(body: &Value) -> Complaint {
    let message = [&body["error"]["message"], &body["error_description"], &body["error"]]
        .into_iter()
        .find_map(Value::as_str);
    let reason = body["error"]["errors"][0]["reason"].as_str();
    Complaint {
        message: message.unwrap_or_default().to_owned(),
        is_rate_limit: matches!(reason, Some("rateLimitExceeded" | "userRateLimitExceeded")),
    }
}

impl CloudDns {
    pub fn new(address: Option<&Url>, zone: &str, account: ServiceAccount) -> Result<Self, ApiError> {
        let api = Api::new(address, "https://dns.googleapis.com", complaint)?;
        let zone_url = api.url(&format!("/dns/v1/projects/{}/managedZones/{zone}", account.project_id));
        Ok(Self { api, zone_url, account, token: Mutex::new(None) })
    }

    async fn token(&self) -> Result<Secret<String>, ApiError> {
        let mut kept = self.token.lock().await;
        if let Some((token, _)) = kept.as_ref().filter(|(_, until)| now() < *until) {
            return Ok(token.clone());
        }
        let assertion = self.account.assertion()?;
        let form = [
            ("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"),
            ("assertion", assertion.expose()),
        ];
        let request = || self.api.client.post(self.account.token_uri.as_str()).form(&form);
        let grant: Grant = self.api.send(&assertion, request).await?;
        let until = now().saturating_add(grant.expires_in.saturating_sub(60));
        Ok(kept.insert((Secret::new(grant.access_token), until)).0.clone())
    }

    /// A token may be revoked early, so a refused one is replaced once.
    async fn send<T: DeserializeOwned>(&self, request: impl Fn() -> RequestBuilder) -> Result<T, ApiError> {
        let token = self.token().await?;
        match self.api.send(&token, || request().bearer_auth(token.expose())).await {
            Err(ApiError::Refused { status: StatusCode::UNAUTHORIZED, .. }) => {}
            outcome => return outcome,
        }
        *self.token.lock().await = None;
        let token = self.token().await?;
        self.api.send(&token, || request().bearer_auth(token.expose())).await
    }

    async fn find(&self, name: &str) -> Result<Option<RecordSet>, ApiError> {
        let (url, mut page_token) = (format!("{}/rrsets", self.zone_url), None);
        loop {
            let query = [("name", Some(name)), ("type", Some("TXT")), ("pageToken", page_token.as_deref())];
            let page: Page = self.send(|| self.api.client.get(&url).query(&query)).await?;
            match (page.rrsets.into_iter().next(), page.next_page_token) {
                (None, Some(next)) if !next.is_empty() => page_token = Some(next),
                (set, _) => return Ok(set),
            }
        }
    }

    /// Replaces the set with one whose values `edit` has changed, and waits until that is done.
    async fn try_edit(&self, name: &str, edit: &(impl Fn(&mut Vec<String>) + Sync)) -> Result<(), ApiError> {
        let old = self.find(name).await?;
        let empty =
            || RecordSet { name: name.to_owned(), r#type: "TXT".to_owned(), ttl: 30, rrdatas: Vec::new() };
        let mut new = old.clone().unwrap_or_else(empty);
        let before = new.rrdatas.clone();
        edit(&mut new.rrdatas);
        if new.rrdatas == before {
            return Ok(());
        }
        let new = Some(new).filter(|set| !set.rrdatas.is_empty());
        let (url, body) = (
            format!("{}/changes", self.zone_url),
            json!({"deletions": old.as_slice(), "additions": new.as_slice()}),
        );
        let mut change: Change = self.send(|| self.api.client.post(&url).json(&body)).await?;
        while let ChangeStatus::Pending = change.status {
            tokio::time::sleep(Duration::from_secs(1)).await;
            change = self.send(|| self.api.client.get(format!("{url}/{}", change.id))).await?;
        }
        Ok(())
    }

    /// Starts over if someone else changed the set after it was read.
    async fn edit(&self, record: &TxtRecord, edit: impl Fn(&mut Vec<String>) + Sync) -> Result<(), ApiError> {
        let name = format!("{}.", record.name);
        for _ in 0..3 {
            match self.try_edit(&name, &edit).await {
                Err(ApiError::Refused {
                    status: StatusCode::CONFLICT | StatusCode::PRECONDITION_FAILED | StatusCode::NOT_FOUND,
                    ..
                }) => {}
                outcome => return outcome,
            }
        }
        self.try_edit(&name, &edit).await
    }
}

impl DnsProvider for CloudDns {
    async fn add(&self, record: &TxtRecord) -> Result<(), ApiError> {
        self.edit(record, |values| {
            if !values.iter().any(|value| value.trim_matches('"') == record.value) {
                values.push(format!("\"{}\"", record.value));
            }
        })
        .await
    }

    async fn remove(&self, record: &TxtRecord) -> Result<(), ApiError> {
        self.edit(record, |values| values.retain(|value| value.trim_matches('"') != record.value)).await
    }
}
