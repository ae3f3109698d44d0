//! `sdg reduce`.

use std::path::{Path, PathBuf};

use super::options::{Limits, Notation, Output, read_languages};
use super::{Console, Exit, Outcome};

/// The reduction's grammar: its maximum is 1 if FILE misses a nonempty word, and otherwise 0
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg reduce nfa.mata | sdg max -                       # 0: universal\n  sdg reduce big.mata --subset small.mata | sdg max -   # 0: included"
)]
pub(super) struct Arguments {
    /// A regular grammar, an automaton, re:PATTERN or patterns:PATH; - is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Ask only about the words of FILE2, which decides inclusion
    #[arg(long, value_name = "FILE2", value_hint = clap::ValueHint::FilePath)]
    subset: Option<PathBuf>,
    /// Take FILE's language from this nonterminal [default: the start symbol]
    #[arg(short, long, value_name = "NAME")]
    nonterminal: Option<String>,
    /// Changes nothing, since the reduction always accepts empty rules
    #[arg(long, hide = true)]
    drop_epsilon: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    notation: Notation,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let paths: Vec<&Path> = std::iter::once(&*self.file).chain(self.subset.as_deref()).collect();
        let grammar = read_languages(&self.notation, &paths, self.nonterminal.as_deref(), &Limits::default(), console)?
            .reduce()?;
        grammar.warnings().iter().for_each(|warning| console.note(warning));
        let scope = if self.subset.is_some() { " of the subset" } else { "" };
        let text =
            format!("# The maximum is 1 if the input misses a nonempty word{scope}, and otherwise 0.\n{grammar}");
        self.output.write_text(console, "rlg", text)?;
        Ok(Exit::Answered)
    }
}
