//! Names, counts and figures as text for a terminal, a page or a spreadsheet.

/// Is told what is being done, and how many of how many are done.
pub type Progress<'a> = &'a (dyn Fn(&str, usize, usize) + Sync);

/// For work that cannot be counted.
pub fn during<T>(progress: Progress<'_>, name: &str, work: impl FnOnce() -> T) -> T {
    progress(name, 0, 1);
    let outcome = work();
    progress(name, 1, 1);
    outcome
}

/// A name from a model, without the characters that would steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// "1 element", "2 elements".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// How an element is named in a message.
pub fn label(class: Option<&String>, global_id: Option<&String>, name: Option<&String>) -> String {
    let words: Vec<String> =
        [class.cloned(), global_id.cloned(), name.map(|name| format!("\"{name}\""))].into_iter().flatten().collect();
    if words.is_empty() { "a body without a name".to_owned() } else { printable(&words.join(" ")) }
}

/// A spreadsheet would run a cell that starts like a formula. The apostrophe keeps it text.
pub fn as_text(cell: &str) -> String {
    if cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r', '\n']) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

pub fn css_color([red, green, blue, alpha]: [u8; 4]) -> String {
    let opacity = if alpha == u8::MAX { String::new() } else { format!("{alpha:02x}") };
    format!("#{red:02x}{green:02x}{blue:02x}{opacity}")
}

/// For HTML and XML, which cannot hold most control characters at all.
pub fn escaped(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter.is_control() && !"\n\t".contains(letter) || "\u{fffe}\u{ffff}".contains(letter);
    let text = text.replace(is_forbidden, " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// Rounded, and never "-0".
pub fn figure(value: f64, decimals: usize) -> String {
    let unit = 10_f64.powi(decimals as i32);
    format!("{:.decimals$}", (value * unit).round() / unit + 0.0)
}
/// Whether it has the form of IFC's identifiers: 128 bits in 22 letters.
pub fn is_global_id(text: &str) -> bool {
    let is_letter = |letter: u8| letter.is_ascii_alphanumeric() || b"_$".contains(&letter);
    text.len() == 22 && text.starts_with(['0', '1', '2', '3']) && text.bytes().all(is_letter)
}
