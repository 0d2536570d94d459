//! The pieces that the files of an archive are made of.

use pgbody_words::escaped;

pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Two,
    Three,
}

impl Version {
    /// Version 3 puts each list into an element of its own.
    pub(super) fn list(self, name: &str, items: &str) -> String {
        if self == Self::Three { tag(name, items) } else { items.to_owned() }
    }
}

pub fn tag(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

/// Nothing for a text that is missing or blank, which version 3 forbids.
pub fn text_tag(name: &str, text: Option<&str>) -> String {
    text.map(escaped).filter(|text| !text.trim().is_empty()).map(|text| tag(name, &text)).unwrap_or_default()
}
