//! Bundles the page of `pgbody serve`, with the packages that its lock file names.

use std::path::Path;
use std::process::Command;

fn npm(arguments: &[&str]) {
    let status = Command::new("npm").args(arguments).current_dir("page").status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "npm {arguments:?} failed; the page needs Node.js 18 or later"
    );
}

fn main() {
    for source in ["src", "package.json", "package-lock.json"] {
        println!("cargo::rerun-if-changed=page/{source}");
    }
    let changed = |file: &str| Path::new("page").join(file).metadata().and_then(|file| file.modified()).ok();
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        npm(&["ci", "--silent", "--ignore-scripts", "--no-audit", "--no-fund"]);
    }
    let folder = std::env::var("OUT_DIR").expect("cargo sets it");
    npm(&["run", "--silent", "bundle", "--", &format!("--outfile={folder}/page.js")]);
}
