//! `sdg export`.

use std::io::IsTerminal;

use sdg::{Error, Jff};

use super::options::{Input, Limits, Output, Required};
use super::{Console, Exit, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Grammar text; keeps the game
    Rlg,
    /// An explicit automaton; keeps the language
    Mata,
    /// A JFLAP grammar, or past 26 nonterminals an automaton
    Jff,
    /// A binary AIGER circuit for model checkers; needs --at-least
    #[value(alias = "aig")]
    Aiger,
}

/// Write the grammar in another tool's format
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg export nfa.jff --format rlg\n  sdg export stones.rlg --format aiger --at-least 3 -o stones.aig"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The format [default: by the extension of OUT, or else rlg]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The circuit's output is true once the word read has a value of at least K
    #[arg(long, value_name = "K")]
    at_least: Option<u32>,
    #[command(flatten)]
    output: Output,
}

/// The file's text. It warns if letters had to be renamed for JFLAP.
pub(super) fn jff_text(jff: Jff, console: &Console) -> String {
    if let Some(warning) = jff.warning() {
        console.warn(warning);
    }
    jff.text
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let format = self.output.format(self.format).unwrap_or(Format::Rlg);
        if (format == Format::Aiger) != self.at_least.is_some() {
            return Err(Error::new("--format aiger and --at-least K go together"));
        }
        let required = if matches!(format, Format::Rlg | Format::Jff) { Required::Any } else { Required::Regular };
        let grammar = self.input.read(required, &Limits::default(), console)?;
        let target = self.input.target(&grammar)?.to_owned();
        let grammar = grammar.with_start(&target)?;
        match (format, self.at_least) {
            (_, Some(_)) if self.output.path.is_none() && (console.json || std::io::stdout().is_terminal()) => {
                Err(Error::new("an AIGER circuit is binary").help("give -o FILE, or redirect the output"))
            }
            (_, Some(least)) => console.write(self.output.path.as_deref(), grammar.to_aiger(least)?),
            (Format::Mata, _) => self.output.write_text(console, "mata", grammar.to_mata()?),
            (Format::Jff, _) => self.output.write_text(console, "jff", jff_text(grammar.to_jff()?, console)),
            _ => {
                // Grammar text keeps the game, so a file may be tidied in place.
                console.allow_replacing_inputs();
                self.output.write_text(console, "rlg", grammar.to_string())
            }
        }?;
        Ok(Exit::Answered)
    }
}
