//! What all HTML reports share. A page needs no other file.

use base64::prelude::{BASE64_STANDARD, Engine};
use pgbody_words::escaped;

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn head(title: &str) -> String {
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title}</title>
<style>
{}</style>
<h1>{title}</h1>
"#,
        include_str!("page.css")
    )
}

pub fn image(png: &[u8], [width, height]: [u32; 2]) -> String {
    let data = BASE64_STANDARD.encode(png);
    format!(
        r#"<img width="{width}" height="{height}" alt="The two elements at the clash" src="data:image/png;base64,{data}">"#
    )
}

/// `doubt` is why its shape cannot be fully trusted.
pub fn element_cell(name: &str, details: &[&str], doubt: Option<&str>) -> String {
    let warning = doubt.map(|doubt| format!("⚠ {doubt}")).unwrap_or_default();
    let details = details.iter().copied().chain([&*warning]).filter(|detail| !detail.is_empty());
    format!("<td><b>{}</b><br>\n<small>{}</small>", escaped(name), details.map(escaped).collect::<Vec<_>>().join(" · "))
}
