//! `sdg decide`.

use sdg::Answer;

use super::options::{Input, Search};
use super::{Console, Exit, Outcome, report};

/// Whether the maximum equals K; stops as soon as either answer is certain
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg decide stones.rlg 2 && echo 'the maximum is 2'")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The maximum in question
    #[arg(value_name = "K")]
    value: u32,
    #[command(flatten)]
    search: Search,
}

/// The word and the exit code for whether the maximum is `value`.
fn verdict(answer: &Answer, value: u32) -> (Option<bool>, &'static str, Exit) {
    match answer.equals(value).filter(|_| answer.limit.is_none()) {
        Some(true) => (Some(true), "yes", Exit::Answered),
        Some(false) => (Some(false), "no", Exit::No),
        None => (None, "unknown", Exit::Cut),
    }
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let value = self.value;
        let render = move |console: &Console, answer: &Answer| {
            let (mut json, mut lines) = (console.to_json(answer), report::answer_lines(console, answer));
            let (truth, word, _) = verdict(answer, value);
            json["answer"] = truth.into();
            lines.insert(0, word.into());
            (json, lines)
        };
        self.search.machine.budget.watch_answer(console, Box::new(render));
        let grammar = self.input.read_solvable(console)?;
        let answer = self.search.apply(self.input.solver(&grammar), console)?.decide(value)?;
        report::finish(console, &self.search, &answer, render(console, &answer), verdict(&answer, value).2)
    }
}
