//! `sdg dfa`.

use serde_json::{Value, json};

use super::options::{Budget, Input, Output};
use super::{Console, Exit, Outcome};
use crate::automaton::{Dfa, DfaRequest};
use crate::draw::Diagram;
use crate::grammar::{Grammar, write};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    #[value(alias = "txt")]
    Text,
    Json,
    Dot,
    Svg,
    Mata,
    Jff,
}

/// The paper's automaton, which reads a word from its end
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg dfa stones.rlg\n  sdg dfa stones.rlg --value 0 --minimize --forward -o losing.svg"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Accept the words with this value
    #[arg(long, value_name = "K")]
    value: Option<u32>,
    /// Give the minimal complete automaton
    #[arg(long)]
    minimize: bool,
    /// Give the minimal one that reads words in game order
    #[arg(long)]
    forward: bool,
    /// The format [default: by the extension of OUT, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Refuse to build more states than this
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    max_states: u32,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    budget: Budget,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        self.budget.watch(console);
        let (grammar, target) = self.input.read_right_linear(console)?;
        let request = DfaRequest {
            target,
            value: self.value,
            minimize: self.minimize,
            forward: self.forward,
            most_states: self.max_states as usize,
        };
        let dfa = self.budget.supervise(console, |control| Dfa::new(&grammar, &request, control))?;
        let diagram = || Diagram::of_automaton(&dfa, &grammar, self.value.is_some());
        let (format, text) =
            match self.output.format(self.format).unwrap_or(if console.json { Format::Json } else { Format::Text }) {
                Format::Json => {
                    return Ok(console
                        .write(self.output.path.as_deref(), format!("{}\n", self.to_json(&dfa, &grammar)))
                        .map(|()| Exit::Answered)?);
                }
                Format::Text => ("text", self.to_text(&dfa, &grammar)),
                Format::Dot => ("dot", diagram().to_dot()),
                Format::Svg => ("svg", diagram().to_svg()?),
                Format::Mata => ("mata", write::automaton_as_mata(&dfa.to_nfa(&grammar.letters))?),
                Format::Jff => {
                    ("jff", super::export::jff_text(write::automaton_as_jff(&dfa.to_nfa(&grammar.letters))?, console))
                }
            };
        self.output.write_text(console, format, text)?;
        Ok(Exit::Answered)
    }

    fn to_json(&self, dfa: &Dfa, grammar: &Grammar) -> Value {
        let states = 0..dfa.labels.len() as u32;
        json!({
            "states": dfa.labels.len(),
            "reads": if self.forward { "forward" } else { "backward" },
            "alphabet": grammar.letters.iter().collect::<Vec<_>>(),
            "initial": 0,
            "accepting": states.clone().filter(|&state| dfa.values[state as usize].is_some()).collect::<Vec<_>>(),
            "labels": dfa.labels,
            "values": dfa.values,
            "transitions": states.map(|state| &dfa.successors[state]).collect::<Vec<_>>(),
        })
    }

    fn to_text(&self, dfa: &Dfa, grammar: &Grammar) -> String {
        let direction = if self.forward { "in game order" } else { "from their end" };
        let mut text =
            format!("{} states, reading words {direction}; the first is the initial one\n", dfa.labels.len());
        for ((label, value), state) in dfa.labels.iter().zip(&dfa.values).zip(0..) {
            let remark = value.map_or(String::new(), |value| {
                if self.value.is_some() { "  accepting".into() } else { format!("  value {value}") }
            });
            text += &format!("{{{label}}}{remark}\n");
            for (letter, &next) in grammar.letters.iter().zip(&dfa.successors[state]) {
                text += &format!("  {letter} -> {{{}}}\n", dfa.labels[next as usize]);
            }
        }
        text
    }
}
