//! `fastmpn generate`: the man page and the completions, for packagers.

use clap_complete::Shell;
use std::io::{self, Write};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Kind {
    Man,
    Bash,
    Zsh,
    Fish,
}

pub fn print(out: &mut impl Write, kind: Kind, mut command: clap::Command) -> io::Result<()> {
    let shell = match kind {
        Kind::Man => return man(out, command),
        Kind::Bash => Shell::Bash,
        Kind::Zsh => Shell::Zsh,
        Kind::Fish => Shell::Fish,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "fastmpn", &mut script);
    out.write_all(&script)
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
    for subcommand in command.get_subcommands_mut().filter(|subcommand| !subcommand.is_hide_set()) {
        let help = subcommand.render_long_help().to_string();
        section(subcommand.get_name(), help)?;
    }
    let variables = fastmpn::internals::Settings::variables()
        .map(|(name, values)| format!("{name:<16} {values}\n"));
    section("environment", variables.collect())
}
