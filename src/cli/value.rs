//! `sdg value`.

use std::path::Path;

use serde_json::{Value, json};

use super::options::{Budget, Input};
use super::{Console, Exit, Outcome};
use crate::Solver;
use crate::engine::heaps::moves_to;
use crate::error::{Error, Result, shorten};
use crate::game::{Move, Position};
use crate::grammar::read::Text;
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// A context-free position can have a great many.
const MOST_MOVES: usize = 1000;
/// A longer word is not repeated in each move.
const MOST_SPELLED_RUNS: usize = 200;

/// A word's Grundy number, who wins, and the winning moves; takes any context-free grammar
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg value stones.rlg 'a a b'\n  sdg value kayles.rlg 'a^7' 'a^12'    # the sum of two heaps"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Terminals, with or without spaces, and runs such as a^12; - is standard input. Several words are a sum of games
    #[arg(value_name = "WORD", required = true)]
    words: Vec<String>,
    #[command(flatten)]
    budget: Budget,
}

/// A word from the command line, or from standard input for `-`.
pub(super) fn read_word(grammar: &Grammar, argument: &str, console: &Console) -> Result<Word> {
    let parsed = match argument {
        "-" => grammar.parse_word(&Text::open(Path::new("-"))?.content),
        _ => grammar.parse_word(argument),
    };
    let parsed = parsed.map_err(|error| error.in_file("the word"))?;
    parsed.foreign.inspect(|name| console.warn(format!("`{}` is not a terminal of the grammar", shorten(name))));
    Ok(parsed.word)
}

/// A winning move in the word at `place`, as JSON and as a line.
fn describe(grammar: &Grammar, words: &[Word], place: usize, step: &Move) -> (Value, String) {
    let rule = grammar.spell_rule(grammar.rule(step.rule));
    let is_short = words[place].runs().nth(MOST_SPELLED_RUNS).is_none();
    let part = |(nonterminal, range): &(u32, std::ops::Range<u64>)| {
        let (name, word) = (
            &grammar.nonterminals[*nonterminal],
            is_short.then(|| grammar.spell_word(&words[place].slice(range.clone()))),
        );
        let text = format!(
            "({name}, {})",
            word.clone().unwrap_or_else(|| format!("letters {} to {}", range.start + 1, range.end))
        );
        (json!({ "nonterminal": name, "word": word, "start": range.start, "length": range.end - range.start }), text)
    };
    let (parts, texts): (Vec<Value>, Vec<String>) = step.parts.iter().map(part).unzip();
    let which = if words.len() > 1 { format!("in word {}: ", place + 1) } else { String::new() };
    let line =
        format!("  {which}{rule}  leaves {}", if texts.is_empty() { "nothing".into() } else { texts.join(" + ") });
    (json!({ "word": place, "rule": rule, "leaves": parts }), line)
}

fn total(values: &[Option<u32>]) -> Option<u32> {
    values.iter().try_fold(0, |total, &value| Some(total ^ value?))
}

/// Each word's value, and some more than [`MOST_MOVES`] winning moves, each with the place of its word.
type Evaluation = (Vec<Option<u32>>, Vec<(usize, Move)>);

fn evaluate(grammar: &Grammar, target: Nonterminal, words: &[Word], control: &Control) -> Result<Evaluation, Halt> {
    let solver = Solver::new(grammar);
    if let Some(rules) = solver.heap_rules(target).filter(|rules| words.iter().all(|word| rules.is_heap(word))) {
        let longest = words.iter().map(Word::len).max().unwrap_or(0);
        let (heaps, outcome) = solver.compute_heaps(&rules, |heaps| heaps.len() >= longest, control);
        let values = outcome.map(|()| words.iter().map(|word| heaps.value(word.len())).collect())?;
        return with_moves(values, |place, to| {
            moves_to(grammar, &heaps, (target, words[place].len()), to, MOST_MOVES + 1, control)
        });
    }
    let positions: Vec<_> =
        words.iter().map(|word| Position::new(grammar, target, word, control)).collect::<Result<_, _>>()?;
    with_moves(positions.iter().map(Position::value).collect(), |place, to| {
        Ok(positions[place].moves(Some(to), MOST_MOVES + 1))
    })
}

/// `moves` lists those in one word that leave a value.
fn with_moves(
    values: Vec<Option<u32>>,
    moves: impl Fn(usize, u32) -> Result<Vec<Move>, Halt>,
) -> Result<Evaluation, Halt> {
    let mut winning = Vec::new();
    for (place, own) in values.iter().enumerate() {
        if let Some((total, own)) =
            total(&values).zip(*own).filter(|&(total, _)| total != 0 && winning.len() <= MOST_MOVES)
        {
            winning.extend(moves(place, own ^ total)?.into_iter().map(|step| (place, step)));
        }
    }
    Ok((values, winning))
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        self.budget.watch(console);
        if self.words.iter().filter(|word| *word == "-").count() + usize::from(self.input.source.file == Path::new("-"))
            > 1
        {
            return Err(Error::new("standard input can be read only once")
                .help("give the grammar or the word another way")
                .into());
        }
        let (grammar, target) = self.input.read(console)?;
        let words: Vec<Word> =
            self.words.iter().map(|word| read_word(&grammar, word, console)).collect::<Result<_>>()?;
        let (values, mut winning) =
            self.budget.supervise(console, |control| evaluate(&grammar, target, &words, control))?;
        let total = total(&values);
        let has_more = winning.drain(winning.len().min(MOST_MOVES)..).count() > 0;
        let (moves, move_lines): (Vec<Value>, Vec<String>) =
            winning.iter().map(|(place, step)| describe(&grammar, &words, *place, step)).unzip();
        let winner = total.map(|total| if total == 0 { "second" } else { "first" });
        let mut lines = match total.zip(winner) {
            Some((total, winner)) => vec![format!("value: {total}"), format!("the {winner} player wins")],
            None => {
                let which = values
                    .iter()
                    .position(Option::is_none)
                    .filter(|_| words.len() > 1)
                    .map_or("the word".into(), |place| format!("word {}", place + 1));
                vec![format!("not a position: {} does not derive {which}", &grammar.nonterminals[target])]
            }
        };
        lines.extend(
            (!moves.is_empty())
                .then(|| "winning moves:".into())
                .into_iter()
                .chain(move_lines)
                .chain(has_more.then(|| "  and more".into())),
        );
        console.result(json!({ "value": total, "winner": winner, "values": values, "winning_moves": moves, "more_winning_moves": has_more }), &lines)?;
        Ok(if total.is_some() { Exit::Answered } else { Exit::No })
    }
}
