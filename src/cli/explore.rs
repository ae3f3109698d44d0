//! `sdg explore`.

use itertools::Itertools;

use super::options::{Input, Machine, Required};
use super::{Console, Outcome, report};

/// Visit every state of the paper's automaton: their number, and the values of each nonterminal
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg explore stones.rlg\n  sdg explore big.rlg --memory-limit 4G --spill /scratch --checkpoint big.checkpoint"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    machine: Machine,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let grammar = self.input.read(Required::Regular, &self.machine.limits, console)?;
        let found = self.machine.apply(self.input.solver(&grammar), console)?.explore()?;
        let mut lines =
            vec![report::effort(console, found.states) + if found.limit.is_some() { ", so far" } else { "" }];
        lines.extend(found.own_states.map(|own| format!("held by this process: {own}")));
        for (name, values) in &found.values {
            lines.push(format!(
                "{name}: {}",
                if values.is_empty() { "no value".into() } else { values.iter().join(" ") }
            ));
        }
        console.result(console.to_json(&found), &lines)?;
        let ending = report::Ending { limit: found.limit, remedy: found.remedy, certificate_missing: false };
        Ok(report::exit_at(ending, &self.machine, console))
    }
}
