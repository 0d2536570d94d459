//! `pgbody completions` and `pgbody manual`: the program's own commands and options, for shells and for `man`.

use crate::output::say;
use anyhow::{Context, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Completions {
    /// The shell that will read them
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
pub struct Manual {
    /// Where the pages go, one for each command
    folder: PathBuf,
}

pub fn completions(arguments: &Completions, mut program: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "pgbody", &mut script);
    say(String::from_utf8(script)?.trim_end())
}

pub fn manual(Manual { folder }: &Manual, program: clap::Command) -> Result<()> {
    let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(program, folder));
    written.with_context(|| format!("cannot write to {}", folder.display()))
}
