//! The man page and the completions.

use crate::arguments::Command;
use clap::CommandFactory;
use clap_complete::Shell;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub fn write(folder: &Path) -> io::Result<()> {
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        clap_complete::generate_to(shell, &mut Command::command(), "fastmpn", folder)?;
    }
    man(&mut File::create(folder.join("fastmpn.1"))?, Command::command())
}

/// One page, with a section for each subcommand.
fn man(out: &mut impl Write, command: clap::Command) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    let mut section = |title: &str, text: String| {
        writeln!(out, ".SH {}\n.nf\n{}\n.fi", title.to_uppercase(), text.trim().replace('-', "\\-"))
    };
    for subcommand in command.get_subcommands_mut() {
        let help = subcommand.render_long_help().to_string();
        section(subcommand.get_name(), help)?;
    }
    let variables = fastmpn::internals::Settings::variables()
        .map(|(name, values)| format!("{name:<16} {values}\n"));
    section("environment", variables.collect())
}
