//! The positions that can be reached from some words, with the moves between them.

use indexmap::IndexMap;
use itertools::Itertools;

use super::Position;
use super::enumerate::for_each_word;
use crate::error::{Error, ErrorKind};
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// A position: the parts still to be derived, in a fixed order. The final position has none.
pub(crate) type Parts = Vec<(Nonterminal, Word)>;

pub(crate) struct GameGraph<'g> {
    pub grammar: &'g Grammar,
    control: &'g Control,
    /// Each position with its value.
    pub positions: IndexMap<Parts, u32, foldhash::fast::RandomState>,
    /// Distinct pairs of position numbers.
    pub moves: Vec<(usize, usize)>,

    most_positions: usize,
}

impl<'g> GameGraph<'g> {
    pub fn new(grammar: &'g Grammar, most_positions: usize, control: &'g Control) -> Self {
        Self { grammar, control, positions: IndexMap::default(), moves: Vec::new(), most_positions }
    }

    fn too_large(&self) -> Halt {
        let cause = format!("the game graph has more than {} positions", self.most_positions);
        Error::of(ErrorKind::TooLarge, cause).help("choose shorter words, or raise --max-states").into()
    }

    fn number(&mut self, mut parts: Parts, value: u32) -> Result<usize, Halt> {
        parts.sort_by_cached_key(|(nonterminal, word)| (*nonterminal, word.len(), word.runs().collect::<Vec<_>>()));
        let (number, _) = self.positions.insert_full(parts, value);
        if self.positions.len() > self.most_positions { Err(self.too_large()) } else { Ok(number) }
    }

    /// Adds the sum of these words and all that follows from it, unless one of them is no position.
    pub fn add(&mut self, nonterminal: Nonterminal, words: Vec<Word>) -> Result<(), Halt> {
        let mut value = 0;
        for word in &words {
            let Some(own) = Position::new(self.grammar, nonterminal, word, self.control)?.value() else {
                return Ok(());
            };
            value ^= own;
        }
        let mut from = self.positions.len();
        self.number(words.into_iter().map(|word| (nonterminal, word)).collect(), value)?;
        while let Some((parts, total)) = self.positions.get_index(from).map(|(parts, &total)| (parts.clone(), total)) {
            let mut targets = Vec::new();
            for (place, (nonterminal, word)) in parts.iter().enumerate() {
                let position = Position::new(self.grammar, *nonterminal, word, self.control)?;
                let others = total ^ position.value().unwrap_or(0);
                let most_moves = self.most_positions.saturating_mul(16);
                let moves = position.moves(None, most_moves);
                if moves.len() == most_moves {
                    return Err(self.too_large());
                }
                for step in moves {
                    let mut after = parts.clone();
                    after.splice(place..=place, step.parts.into_iter().map(|(part, range)| (part, word.slice(range))));
                    targets.push(self.number(after, others ^ step.value)?);
                }
            }

            self.moves.extend(targets.into_iter().sorted_unstable().dedup().map(|to| (from, to)));
            from += 1;
        }
        Ok(())
    }

    /// Adds every word of up to `longest` letters that the nonterminal derives.
    pub fn add_up_to(&mut self, nonterminal: Nonterminal, longest: u64) -> Result<(), Halt> {
        for_each_word(self.grammar, longest, self.control, |chart| {
            if chart.value(nonterminal).is_some() {
                self.add(nonterminal, vec![chart.letters().collect()])?;
            }
            Ok(true)
        })
    }
}
