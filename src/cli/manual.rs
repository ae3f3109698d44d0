//! `sdg completions` and `sdg man`, both made from the commands' own help.

use clap::CommandFactory;
use clap_mangen::roff::{Roff, roman};
use sdg::Error;

use super::{Cli, Console, Exit, Outcome};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg completions bash > ~/.local/share/bash-completion/completions/sdg")]
pub(super) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, console: &Console) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "sdg", &mut script);
        console.write(None, script)?;
        Ok(Exit::Answered)
    }
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg man > sdg.1 && man ./sdg.1")]
pub(super) struct Man {}

/// Appends a section for the command, then for each of its subcommands.
fn render_command(command: &clap::Command, page: &mut Vec<u8>) -> std::io::Result<()> {
    let mut section = Roff::new();
    section.control("SH", [command.get_bin_name().unwrap_or_default().to_uppercase().as_str()]).control("nf", []);
    command.clone().term_width(72).render_help().to_string().lines().for_each(|line| _ = section.text([roman(line)]));
    section.control("fi", []).to_writer(page)?;
    command.get_subcommands().try_for_each(|inner| render_command(inner, page))
}

impl Man {
    pub fn run(self, console: &Console) -> Outcome {
        let (mut command, mut page) = (Cli::command().disable_help_subcommand(true), Vec::new());
        command.build();
        let man = clap_mangen::Man::new(command.clone());
        let head = man.render_title(&mut page).and_then(|()| man.render_name_section(&mut page));
        head.and_then(|()| render_command(&command, &mut page))
            .map_err(|cause| Error::new(format!("cannot make the page: {cause}")))?;
        console.write(None, page)?;
        Ok(Exit::Answered)
    }
}
