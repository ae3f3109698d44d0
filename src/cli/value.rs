//! `sdg value`.

use std::path::Path;

use sdg::{Error, Evaluation, Player, Remainder, Text, WinningMove};

use super::options::{Input, Limits, Required};
use super::{Console, Exit, Outcome};

/// A word's Grundy number, who wins, and the winning moves; takes any context-free grammar
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg value stones.rlg 'a a b'\n  sdg value kayles.rlg 'a^7' 'a^12'    # the sum of two heaps"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Terminals, with or without spaces, and runs such as a^12; on one letter, also a heap size; - is standard input. Several words are a sum of games
    #[arg(value_name = "WORD", required = true)]
    words: Vec<String>,
    #[command(flatten)]
    limits: Limits,
}

/// A word from the command line, or from standard input for `-`.
pub(super) fn read_word(argument: &str, limits: &Limits, console: &Console) -> Result<String, Error> {
    if argument != "-" {
        return Ok(argument.into());
    }
    let text = limits.hold(console, || Text::open("-"))?;
    console.assume(text.warning()).map_err(|error| text.locate(error))?;
    Ok(text.as_str().into())
}

fn describe(step: &WinningMove, is_sum: bool) -> String {
    let part = |Remainder { nonterminal, word, start, length, .. }: &Remainder| {
        format!(
            "({nonterminal}, {})",
            word.clone().unwrap_or_else(|| format!("letters {} to {}", start + 1, start + length))
        )
    };
    let parts: Vec<String> = step.leaves.iter().map(part).collect();
    let which = if is_sum { format!("in word {}: ", step.word + 1) } else { String::new() };
    format!("  {which}{}  leaves {}", step.rule, if parts.is_empty() { "nothing".into() } else { parts.join(" + ") })
}

fn lines(sum: &Evaluation, nonterminal: &str) -> Vec<String> {
    let is_sum = sum.values.len() > 1;
    let Some(value) = sum.value else {
        let place = sum.values.iter().position(Option::is_none).filter(|_| is_sum);
        let which = place.map_or("the word".into(), |place| format!("word {}", place + 1));
        return vec![format!("not a position: {nonterminal} does not derive {which}")];
    };
    let winner = if sum.winner == Some(Player::First) { "first" } else { "second" };
    let mut lines = vec![format!("value: {value}"), format!("the {winner} player wins")];
    lines.extend((!sum.winning_moves.is_empty()).then(|| "winning moves:".into()));
    lines.extend(sum.winning_moves.iter().map(|step| describe(step, is_sum)));
    lines.extend(sum.more_winning_moves.then(|| "  and more".into()));
    lines
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        let piped_words = self.words.iter().filter(|word| *word == "-").count();
        if piped_words + usize::from(self.input.file == Path::new("-")) > 1 {
            return Err(
                Error::new("standard input can be read only once").help("give the grammar or the word another way")
            );
        }
        let grammar = self.input.read(Required::Any, &self.limits, console)?;
        let words =
            self.words.iter().map(|word| read_word(word, &self.limits, console)).collect::<Result<Vec<_>, _>>()?;
        let sum = self.limits.apply(self.input.solver(&grammar), console).on_warning(|_| {}).evaluate(&words)?;
        console.assume(&sum.warnings[grammar.warnings().len()..])?;
        console.result(console.to_json(&sum), &lines(&sum, self.input.target(&grammar)?))?;
        Ok(if sum.value.is_some() { Exit::Answered } else { Exit::No })
    }
}
