//! The keys of a ConfigMap or a Secret, also of one that a controller makes from another object.

use std::sync::Arc;

use base64ct::{Base64, Encoding};

use super::{Object, not_a_string, string};
use crate::common::secret::Buffer;
use crate::layer::format::Node;
use crate::tools::manifest::container::{Unseen, Value, Variables};
use crate::{Problem, ProblemKind};

#[derive(Default)]
pub(super) struct Data {
    pub(super) values: Arc<Variables>,
    /// With a ConfigMap's `binaryData`, which cannot be variables.
    pub(super) files: Arc<Variables>,
    /// It has no other keys.
    pub(super) is_whole: bool,
    /// What the API server would refuse.
    pub(super) problems: Vec<Problem>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Plain,
    Base64,
}

impl Data {
    pub(super) fn of_config_map(object: &Object<'_>) -> Self {
        let mut problems = Vec::new();
        let values = section(object, "data", Spelling::Plain, &mut problems);
        let mut files = section(object, "binaryData", Spelling::Base64, &mut problems);
        files.extend(values.clone());
        let is_whole = !is_filled_in_later(object, files.is_empty());
        Self { values: values.into(), files: files.into(), is_whole, problems }
    }

    pub(super) fn of_secret(object: &Object<'_>) -> Self {
        let mut problems = Vec::new();
        let mut values = section(object, "data", Spelling::Base64, &mut problems);
        values.extend(section(object, "stringData", Spelling::Plain, &mut problems));
        let is_whole = !is_filled_in_later(object, values.is_empty());
        Self { problems, ..Self::secret(values, is_whole) }
    }

    /// The Secret that an ExternalSecret or a SealedSecret gives. A `stub` of that name has its values.
    pub(super) fn of_maker(maker: &Object<'_>, stub: Option<Self>) -> Self {
        let (keys, is_whole) =
            maker.node.get("spec").map_or((Vec::new(), false), |spec| match maker.kind() {
                "SealedSecret" => (sealed_keys(spec), true),
                _ => external_keys(spec),
            });
        let unseen = Unseen::new(format!("the {} {}", maker.kind(), maker.name())).fixed_by(STUB);
        let mut values: Variables = keys
            .iter()
            .map(|(key, node)| ((*key).to_owned(), Value::unseen(unseen.clone(), maker.origin(node))))
            .collect();
        let Some(stub) = stub else { return Self::secret(values, is_whole) };
        for (key, value) in stub.values.iter() {
            if !is_whole || values.contains_key(key) {
                values.insert(key.clone(), value.clone());
            }
        }
        Self { problems: stub.problems, ..Self::secret(values, is_whole || stub.is_whole) }
    }

    fn secret(mut values: Variables, is_whole: bool) -> Self {
        values.values_mut().for_each(|value| value.secret = true);
        let values = Arc::new(values);
        Self { files: Arc::clone(&values), values, is_whole, problems: Vec::new() }
    }
}

pub(super) const STUB: &str = "add a stub of it, with its keys, in another --manifest";

/// The name of the Secret that `maker` gives.
pub(super) fn made_name<'n>(maker: &Object<'n>) -> &'n str {
    let target = maker.node.get("spec").and_then(|spec| spec.get("target")?.text_at("name"));
    target.filter(|name| !name.is_empty()).unwrap_or(maker.name())
}

type Keys<'n> = Vec<(&'n str, &'n Node<'n>)>;

fn template_keys<'n>(template: Option<&'n Node<'n>>) -> Keys<'n> {
    template.and_then(|template| template.get("data")).into_iter().flat_map(Node::members).collect()
}

fn sealed_keys<'n>(spec: &'n Node<'n>) -> Keys<'n> {
    spec.get("encryptedData")
        .into_iter()
        .flat_map(Node::members)
        .chain(template_keys(spec.get("template")))
        .collect()
}

/// The keys, and whether those are all.
fn external_keys<'n>(spec: &'n Node<'n>) -> (Keys<'n>, bool) {
    let target = spec.get("target");
    let template = target.and_then(|target| target.get("template"));
    let mut keys = template_keys(template);
    let mut is_whole = template.is_none_or(|template| template.items_at("templateFrom").is_empty())
        && target.and_then(|target| target.text_at("creationPolicy")) != Some("Merge");
    // A template's keys take the place of the fetched ones.
    if keys.is_empty() || template.and_then(|template| template.text_at("mergePolicy")) == Some("Merge") {
        keys.extend(spec.items_at("data").iter().filter_map(|item| Some((item.text_at("secretKey")?, item))));
        is_whole &= spec.items_at("dataFrom").is_empty();
    }
    (keys, is_whole)
}

/// Whether a controller adds keys to it. Those are told by annotations what to do.
fn is_filled_in_later(object: &Object<'_>, is_empty: bool) -> bool {
    const WORDS: [&str; 6] = ["generat", "reflect", "replicat", "inject", "cert-manager", "service-account"];
    let mut annotations = object
        .node
        .get("metadata")
        .and_then(|metadata| metadata.get("annotations"))
        .into_iter()
        .flat_map(Node::members);
    object.node.text_at("type") == Some("kubernetes.io/service-account-token")
        || annotations.any(|(key, _)| is_empty || WORDS.iter().any(|word| key.contains(word)))
}

fn section(object: &Object<'_>, name: &str, spelling: Spelling, problems: &mut Vec<Problem>) -> Variables {
    let value = |(key, node): (&str, &Node<'_>)| {
        let origin = object.origin(node);
        let value = match string(node).map_err(not_a_string) {
            // Of SOPS, and of Argo CD's vault plugin.
            Ok(text) if text.starts_with("ENC[") || text.starts_with("<path:") => Ok(Value::unseen(
                Unseen::new("a value that is filled in when it is applied").fixed_by(STUB),
                origin.clone(),
            )),
            Ok(text) if spelling == Spelling::Base64 => {
                decode(text).map(|bytes| Value::known(&bytes, origin.clone()))
            }
            text => text.map(|text| Value::known(text.as_bytes(), origin.clone())),
        };
        let value = value.unwrap_or_else(|reason| {
            problems.push(
                Problem::new(ProblemKind::Invalid, reason)
                    .named(&crate::common::secret::shown_name(key))
                    .at(origin.clone()),
            );
            Value::refused(origin)
        });
        (key.to_owned(), value)
    };
    object.node.get(name).into_iter().flat_map(Node::members).map(value).collect()
}

/// As Go does: with padding, in the standard alphabet, and with no white space but line breaks.
fn decode(text: &str) -> Result<Buffer, String> {
    let mut compact = Buffer::with_capacity(text.len());
    text.bytes().filter(|byte| !b"\r\n".contains(byte)).for_each(|byte| compact.push(byte));
    let mut decoded = Buffer::zeroed(compact.len());
    let len = Base64::decode(&*compact, &mut decoded).map(<[u8]>::len);
    decoded.truncate(len.map_err(
        |_| "the value is not valid base64, with its padding; plain text belongs in `stringData`",
    )?);
    Ok(decoded)
}
