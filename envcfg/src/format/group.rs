//! The JSON text of a variable that stands for a whole group.

use crate::layer::Builder;
use crate::schema::WholeGroup;

/// Fills the builder's layer as a file with `text` at the group's keys would, or says why it cannot.
#[cfg(feature = "json")]
pub(crate) fn read_group(text: &[u8], group: &WholeGroup, builder: &mut Builder<'_>) -> Result<(), String> {
    use super::node::{Content, Node};
    use crate::schema::Arity;

    let decoded =
        super::decode::decode(crate::secret::Buffer::copy_of(text).into()).map_err(|_| "is not text")?;
    let node = super::json::parse(decoded.text.as_str(), builder.context.limits)
        .map_err(|error| format!("is not JSON: {}", crate::Problem::from(error).message()))?;
    let is_table = |node: &Node<'_>| matches!(*node.content, Content::Table(_));
    let is_entry = |(_, node): &(_, Node<'_>)| is_table(node) || matches!(*node.content, Content::Null);
    match (group.arity, &*node.content) {
        (Arity::List, Content::List(items)) if items.iter().all(is_table) => {}
        (Arity::List, _) => return Err("must be a JSON array of objects".to_owned()),
        (Arity::Map, Content::Table(entries)) if entries.iter().all(is_entry) => {}
        (Arity::Map, _) => return Err("must be a JSON object of objects".to_owned()),
        (_, Content::Table(_)) => {}
        _ => return Err("must be a JSON object".to_owned()),
    }
    let root = group.keys.iter().rev().fold(node, |node, key| Node::table([(key.as_str(), node)], 1));
    super::tree::fill(&root, &decoded, super::Format::Json, builder)
        .map_err(|limit| format!("is too large: {}", limit.message()))
}

#[cfg(not(feature = "json"))]
pub(crate) fn read_group(_: &[u8], _: &WholeGroup, _: &mut Builder<'_>) -> Result<(), String> {
    Err(WholeGroup::NEEDS_JSON.to_owned())
}
