//! A certificate by DNS-01, for a host that the authority cannot reach.

mod api;
mod clouddns;
mod godo;
mod order;
mod renewal;

use std::sync::Arc;

use rustls::server::ResolvesServerCert;

use super::config::{DnsAccount, DnsRequest};
use super::{Acme, TlsError};
use crate::app::App;
pub use api::ApiError;
pub use clouddns::ServiceAccount;

struct TxtRecord {
    /// Whole, with no final dot.
    name: String,
    value: String,
}

/// Other values under the record's name stay as they are: another instance may be ordering too.
trait DnsProvider: Send + Sync + 'static {
    fn add(&self, record: &TxtRecord) -> impl Future<Output = Result<(), ApiError>> + Send;
    /// A record that is not there is no error.
    fn remove(&self, record: &TxtRecord) -> impl Future<Output = Result<(), ApiError>> + Send;
}

pub fn resolver(
    request: &DnsRequest,
    acme: &Acme,
    app: &Arc<App>,
) -> Result<Arc<dyn ResolvesServerCert>, TlsError> {
    let address = acme.dns_api.as_ref();
    match &request.account {
        DnsAccount::DigitalOcean { token } => {
            renewal::start(godo::DigitalOcean::new(address, token.clone())?, request, acme, app)
        }
        DnsAccount::CloudDns { zone, credentials } => {
            let account = ServiceAccount::read(credentials)?;
            renewal::start(clouddns::CloudDns::new(address, zone, account)?, request, acme, app)
        }
    }
}
