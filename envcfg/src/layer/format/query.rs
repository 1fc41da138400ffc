//! Reading a tree whose layout is fixed, such as a stored schema or a manifest.

use super::node::{Content, Node};

impl<'a> Node<'a> {
    pub(crate) fn line(&self) -> u32 {
        self.line
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        let members = if let Content::Table(members) = &*self.content { &members[..] } else { &[] };
        members.iter().map(|(key, node)| (&**key, node))
    }

    /// The last member with this key, unless it is `null`.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.members()
            .filter(|(own, _)| *own == key)
            .last()
            .map(|(_, node)| node)
            .filter(|node| !node.is_null())
    }

    pub(crate) fn items(&self) -> Option<&[Self]> {
        if let Content::List(items) = &*self.content { Some(items) } else { None }
    }

    pub(crate) fn items_at(&self, key: &str) -> &[Self] {
        self.get(key).and_then(Self::items).unwrap_or_default()
    }

    /// A scalar, as typed.
    pub(crate) fn as_text(&self) -> Option<&str> {
        let (Content::Text(text) | Content::Literal(text)) = &*self.content else { return None };
        std::str::from_utf8(text).ok()
    }

    pub(crate) fn text_at(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_text()
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(*self.content, Content::Null | Content::Omitted)
    }

    /// A YAML scalar with no quotes and no tag.
    #[cfg(feature = "yaml")]
    pub(crate) fn as_plain(&self) -> Option<&str> {
        self.as_text().filter(|_| self.quoting == super::node::Quoting::Plain)
    }

    /// Why the value cannot be used.
    #[cfg(feature = "yaml")]
    pub(crate) fn fault(&self) -> Option<&'static str> {
        self.fault
    }
}
