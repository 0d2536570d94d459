//! `pgbody completions` and `pgbody manual`: the program's own commands and options, for shells and for `man`.

use crate::output::say;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

const SEE_ALSO: &str = ".SH SEE ALSO
The manual begins at README.md, in the source or in /usr/share/doc/postgresql\\-*\\-pgbody.
";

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
    let mut program = program.disable_help_subcommand(true);
    program.build();
    let written = std::fs::create_dir_all(folder).and_then(|()| write_pages(&program, folder));
    written.with_context(|| format!("cannot write to {}", folder.display()))
}

/// That of a command, and those of the commands under it.
fn write_pages(command: &clap::Command, folder: &Path) -> std::io::Result<()> {
    for own in command.get_subcommands().filter(|own| !own.is_hide_set()) {
        write_pages(own, folder)?;
    }
    let page = clap_mangen::Man::new(command.clone()).source(concat!("pgbody ", env!("CARGO_PKG_VERSION")));
    let mut text = Vec::new();
    page.render(&mut text)?;
    let text = String::from_utf8_lossy(&text).replace(".SH EXTRA", ".SH NOTES");
    std::fs::write(folder.join(page.get_filename()), text + SEE_ALSO)
}
