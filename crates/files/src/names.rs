//! What the name of a file says.

use std::path::Path;

/// The file name's ending, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The name without its folder and its ending, which may have two parts.
pub fn stem(file: &str) -> &str {
    let name = file.rsplit('/').next().unwrap_or(file);
    let endings = [".ifc.gz", ".city.json", ".city.jsonl"];
    let ending = endings.iter().find(|ending| name.to_ascii_lowercase().ends_with(**ending));
    ending
        .map(|ending| name.len() - ending.len())
        .or_else(|| name.rfind('.'))
        .filter(|&end| end > 0)
        .map_or(name, |end| &name[..end])
}

/// That of the model in a file, unless it is an archive of several.
pub fn model_name(path: &Path) -> String {
    stem(&path.file_name().unwrap_or_default().to_string_lossy()).to_owned()
}
