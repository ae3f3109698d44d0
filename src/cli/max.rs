//! `sdg max`.

use sdg::{Answer, Error};

use super::options::{Input, Required, Search};
use super::{Console, Exit, Outcome, report};

/// The largest Grundy number of any word, with a witness and how the upper bound was proved
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg max stones.rlg\n  sdg max big.rlg --time-limit 10m --certificate big.cert\n  sdg max palindromes.rlg --up-to 12"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// For a grammar that is neither right- nor left-linear: try all words of up to N letters
    #[arg(long, value_name = "N")]
    up_to: Option<u64>,
    #[command(flatten)]
    search: Search,
}

impl Arguments {
    fn solve(&self, console: &Console) -> Result<Answer, Error> {
        let required = if self.up_to.is_some() { Required::Any } else { Required::Solvable };
        let grammar = self.input.read(required, &self.search.machine.limits, console)?;
        let solver = self.search.apply(self.input.solver(&grammar), console)?;
        match self.up_to {
            Some(longest) if !grammar.is_regular() => return solver.max_up_to(longest),
            Some(_) => console.note("the grammar is regular, so words of every length are searched"),
            None => {}
        }
        solver.max()
    }

    pub fn run(self, console: &Console) -> Outcome {
        let answer = report::answer_or_cut(self.solve(console))?;
        let exit = if answer.status == sdg::Status::Unknown { Exit::Cut } else { Exit::Answered };
        report::finish(
            console,
            &self.search,
            &answer,
            (console.to_json(&answer), report::answer_lines(console, &answer)),
            exit,
        )
    }
}
