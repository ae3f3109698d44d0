//! `sdg max`.

use sdg::Answer;

use super::options::{Input, Search};
use super::report::Report;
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

fn render(console: &Console, answer: &Answer) -> Report {
    (console.to_json(answer), report::answer_lines(console, answer))
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        self.search.machine.budget.watch_answer(console, Box::new(render));
        let grammar = if self.up_to.is_some() { self.input.read(console) } else { self.input.read_solvable(console) }?;
        let solver = self.search.apply(self.input.solver(&grammar), console)?;
        let up_to = self.up_to.filter(|_| !grammar.is_regular());
        if up_to != self.up_to {
            console.note("the grammar is regular, so words of every length are searched");
        }
        let answer = up_to.map_or_else(|| solver.max(), |longest| solver.max_up_to(longest))?;
        let exit = if answer.status == sdg::Status::Unknown { Exit::Cut } else { Exit::Answered };
        report::finish(console, &self.search, &answer, render(console, &answer), exit)
    }
}
