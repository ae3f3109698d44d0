//! `sdg reduce`.

use std::path::{Path, PathBuf};

use super::options::Output;
use super::{Console, Exit, Outcome};
use crate::error::{Error, Result};
use crate::grammar::read::{Text, drafts};

/// The reduction's grammar: its maximum is 1 if FILE misses a nonempty word, and otherwise 0
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg reduce nfa.mata | sdg max -                       # 0: universal\n  sdg reduce big.mata --subset small.mata | sdg max -   # 0: included"
)]
pub(super) struct Arguments {
    /// A right-linear grammar or an automaton; - is standard input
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
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        if self.file == Path::new("-") && self.subset.as_ref() == Some(&self.file) {
            return Err(Error::new("standard input can be read only once").into());
        }
        let texts: Vec<Text> =
            std::iter::once(&self.file).chain(&self.subset).map(|path| Text::open(path)).collect::<Result<_>>()?;
        let mut drafts = drafts(&texts.iter().collect::<Vec<_>>())?;
        if let Some(name) = &self.nonterminal {
            drafts[0].start = drafts[0].nonterminals.nonterminal(name).map_err(|error| texts[0].locate(error))?;
        }
        let mut languages = Vec::new();
        for (draft, text) in drafts.into_iter().zip(&texts) {
            let (grammar, has_empty_word) = draft.into_language().map_err(|error| text.locate(error))?;
            let why = "the reduction is defined for regular languages: give a right-linear grammar or an automaton";
            grammar.require_right_linear().map_err(|error| text.locate(error.help(why)))?;
            grammar.warnings().iter().for_each(|warning| console.warn(warning));
            languages.push((grammar, has_empty_word));
        }
        let (input, subset) = (&languages[0], languages.get(1));
        let grammar = crate::generate::reduce(&input.0, subset.map(|subset| &subset.0))?;
        if !input.1 && subset.is_none_or(|subset| subset.1) {
            let (wanted, verdict) =
                if subset.is_some() { ("is in the subset but not", "included") } else { ("is not", "universal") };
            console.note(format!(
                "the empty word {wanted} in the language of {}. The game has no empty word, so a maximum of 0 means {verdict} except for it",
                self.file.display()
            ));
        }
        let scope = if subset.is_some() { " of the subset" } else { "" };
        let text =
            format!("# The maximum is 1 if the input misses a nonempty word{scope}, and otherwise 0.\n{grammar}");
        self.output.write_text(console, "rlg", text)?;
        Ok(Exit::Answered)
    }
}
