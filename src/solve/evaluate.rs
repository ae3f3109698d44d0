//! The value of given words, and the moves that win their sum.

use itertools::Itertools;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Evaluation, Player, Remainder, Solver, WinningMove};
use crate::engine::heaps::moves_to;
use crate::error::{Error, Result, shorten};
use crate::game::{Move, Position};
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// A context-free position can have a great many.
const MOST_MOVES: usize = 1000;
/// A longer word is not repeated in each move.
const MOST_SPELLED_RUNS: usize = 200;

fn describe(grammar: &Grammar, place: usize, word: &Word, step: Move) -> WinningMove {
    let is_short = word.runs().nth(MOST_SPELLED_RUNS).is_none();
    let leaves = step.parts.into_iter().map(|(nonterminal, range)| Remainder {
        nonterminal: grammar.nonterminals[nonterminal].into(),
        start: range.start,
        length: range.end - range.start,
        word: is_short.then(|| grammar.spell_word(&word.slice(range))),
    });
    WinningMove { word: place, rule: grammar.spell_rule(grammar.rule(step.rule)), leaves: leaves.collect() }
}

impl Solver<'_> {
    /// The Grundy number of a word, written as a witness is, or `None` if it is not derivable. This takes any grammar.
    pub fn value(&self, word: &str) -> Result<Option<u32>, Error> {
        Ok(self.sum(&[word], 0)?.value)
    }

    /// The value of a sum of words, its winner and the winning moves. This takes any grammar.
    pub fn evaluate(&self, words: &[impl AsRef<str>]) -> Result<Evaluation, Error> {
        let mut sum = self.sum(words, MOST_MOVES + 1)?;
        sum.more_winning_moves = sum.winning_moves.len() > MOST_MOVES;
        sum.winning_moves.truncate(MOST_MOVES);
        Ok(sum)
    }

    /// Adds to `warnings` if the word has a letter that the grammar lacks.
    pub(crate) fn read_word(&self, text: &str, warnings: &mut Vec<String>) -> Result<Word> {
        let parse = |text: &str| self.subject.parse_word(text).map_err(|error| error.in_file("the word"));
        let mut parsed = parse(text)?;
        // The letters of a word list are composed, and a word that was copied from it may not be.
        if parsed.foreign.is_some() && !is_nfc(text) {
            parsed = parse(&String::from_iter(text.nfc()))?;
        }
        if let Some(name) = &parsed.foreign {
            let warning = format!("`{}` is not a terminal of the grammar", shorten(name));
            self.settings.limits.warn.iter().for_each(|warn| warn(&warning));
            warnings.push(warning);
        }
        Ok(parsed.word)
    }

    pub(crate) fn sum(&self, words: &[impl AsRef<str>], most_moves: usize) -> Result<Evaluation> {
        let target = self.target()?;
        let words = Vec::from_iter(words.iter().map(|word| word.as_ref().to_owned()));
        Ok(self.supervise(move |solver, control| {
            let mut warnings = solver.subject.warnings.clone();
            let words: Vec<Word> = words.iter().map(|word| solver.read_word(word, &mut warnings)).try_collect()?;
            Ok(Evaluation { warnings, ..solver.play(target, &words, most_moves, control)? })
        })?)
    }

    fn play(&self, target: Nonterminal, words: &[Word], most: usize, control: &Control) -> Result<Evaluation, Halt> {
        // `moves` lists those in one word that leave a value.
        let with_moves = |values: Vec<Option<u32>>, moves: &dyn Fn(usize, u32) -> Result<Vec<Move>, Halt>| {
            let (value, mut winning_moves) = (values.iter().try_fold(0, |sum, &own| Some(sum ^ own?)), Vec::new());
            for (place, own) in values.iter().enumerate() {
                if let Some((sum, own)) = value.zip(*own).filter(|&(sum, _)| sum != 0 && winning_moves.len() < most) {
                    let described = |step| describe(self.subject, place, &words[place], step);
                    winning_moves.extend(moves(place, own ^ sum)?.into_iter().map(described));
                }
            }
            let winner = value.map(|value| if value == 0 { Player::Second } else { Player::First });
            Ok(Evaluation { value, winner, values, winning_moves, more_winning_moves: false, warnings: Vec::new() })
        };
        if let Some(rules) = self.heap_rules(target).filter(|rules| words.iter().all(|word| rules.is_heap(word))) {
            let longest = words.iter().map(Word::len).max().unwrap_or(0);
            let (heaps, outcome) = self.compute_heaps(&rules, |heaps| heaps.len() >= longest, control);
            let values = outcome.map(|()| words.iter().map(|word| heaps.value(word.len())).collect())?;
            return with_moves(values, &|place, to| {
                moves_to(self.subject, &heaps, (target, words[place].len()), to, most, control)
            });
        }
        let positions: Vec<_> =
            words.iter().map(|word| Position::new(self.subject, target, word, control)).collect::<Result<_, _>>()?;
        with_moves(positions.iter().map(Position::value).collect(), &|place, to| {
            Ok(positions[place].moves(Some(to), most))
        })
    }
}
