//! `sdg decide`.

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

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let (grammar, target) = self.input.read_right_linear(console)?;
        let answer = self.search.solver(&grammar, target, console)?.decide(self.value)?;
        let verdict = answer.equals(self.value).filter(|_| answer.limit.is_none());
        let (word, exit) = match verdict {
            Some(true) => ("yes", Exit::Answered),
            Some(false) => ("no", Exit::No),
            None => ("unknown", Exit::Cut),
        };
        let (mut json, mut lines) = (report::answer_json(console, &answer), report::answer_lines(console, &answer));
        json["answer"] = verdict.into();
        lines.insert(0, word.into());
        Ok(report::finish(console, &self.search, &answer, json, &lines, exit)?)
    }
}
