//! `sdg witness`.

use serde_json::{Value, json};

use super::options::{Input, Search};
use super::{Console, Exit, Outcome, report};

/// A shortest word whose value is exactly K, or that there is none
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg witness stones.rlg 2 --count 5")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The value wanted
    #[arg(value_name = "K")]
    value: u32,
    /// List this many words, shortest first
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    #[command(flatten)]
    search: Search,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let (grammar, target) = self.input.read_right_linear(console)?;
        let answer = self.search.solver(&grammar, target, console)?.witnesses(self.value, self.count as usize)?;
        let (value, found) = (self.value, answer.witnesses.len());
        let mut lines: Vec<String> = answer.witnesses.iter().map(|witness| witness.text.clone()).collect();
        let mut json = report::answer_json(console, &answer);
        json["max"] = Value::Null;
        json["value"] = value.into();
        json["witnesses"] = json!(lines);
        match (found, answer.limit, answer.proof) {
            (0, Some(_), _) => lines.push(format!("unknown: no word with the value {value} was found so far")),
            (0, None, Some(proof)) => {
                lines.push(format!("none: no word has the value {value}, by {}", report::grounds(proof)))
            }
            (0, None, None) => lines.push("none: the nonterminal derives no word".into()),
            (_, None, _) if found < self.count as usize => console.note(format!("no other word has the value {value}")),
            _ => {}
        }
        if !console.json && answer.witnesses.first().is_some_and(|witness| !witness.shortest) {
            console.caveat("the word is not known to be shortest");
        }
        Ok(report::finish(
            console,
            &self.search,
            &answer,
            json,
            &lines,
            if found > 0 { Exit::Answered } else { Exit::No },
        )?)
    }
}
