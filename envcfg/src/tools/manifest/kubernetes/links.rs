//! The variables that every pod of a namespace gets for one Service.

use super::objects::metadata;
use crate::Origin;
use crate::layer::format::Node;
use crate::tools::manifest::container::Value;

/// Stands for the address that the cluster will pick. It is reserved for documentation.
const SOME_ADDRESS: &str = "192.0.2.1";

pub(super) fn of(service: &Node<'_>, origin: &Origin) -> Vec<(String, Value)> {
    let as_name = |name: &str| name.replace('-', "_").to_ascii_uppercase();
    let (Some(name), Some(spec)) = (metadata(service, "name").map(as_name), service.get("spec")) else {
        return Vec::new();
    };
    let address = spec.text_at("clusterIP").filter(|address| !address.is_empty()).unwrap_or(SOME_ADDRESS);
    if address == "None" || spec.text_at("type") == Some("ExternalName") {
        return Vec::new();
    }
    let mut links = vec![(format!("{name}_SERVICE_HOST"), address.to_owned())];
    for (index, port) in spec.items_at("ports").iter().enumerate() {
        let (number, protocol) =
            (port.text_at("port").unwrap_or_default(), port.text_at("protocol").unwrap_or("TCP"));
        let (scheme, own) = (protocol.to_ascii_lowercase(), format!("{name}_PORT_{number}_{protocol}"));
        let url = format!("{scheme}://{address}:{number}");
        if index == 0 {
            links.extend([
                (format!("{name}_SERVICE_PORT"), number.to_owned()),
                (format!("{name}_PORT"), url.clone()),
            ]);
        }
        links.extend(
            port.text_at("name")
                .map(|port| (format!("{name}_SERVICE_PORT_{}", as_name(port)), number.to_owned())),
        );
        let details =
            [("", url), ("_PROTO", scheme), ("_PORT", number.to_owned()), ("_ADDR", address.to_owned())];
        links.extend(details.map(|(suffix, text)| (format!("{own}{suffix}"), text)));
    }
    let value = |text: String| Value { is_injected: true, ..Value::known(text.as_bytes(), origin.clone()) };
    links.into_iter().map(|(name, text)| (name, value(text))).collect()
}
