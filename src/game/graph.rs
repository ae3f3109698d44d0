//! The positions that can be reached from some words, with the moves between them.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::Position;
use super::enumerate::for_each_word;
use crate::error::{Error, ErrorKind};
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// A position: the parts still to be derived, in a fixed order. The final position has none.
pub(crate) type SumOfParts = Vec<(Nonterminal, Word)>;

/// The moves from one position to another.
pub(crate) struct Moves {
    pub from: usize,
    pub to: usize,
    /// The number of each move's rule.
    pub rules: Vec<usize>,
}

pub(crate) struct GameGraph<'g> {
    pub grammar: &'g Grammar,
    control: &'g Control,
    /// Each position with its value, nearest to the first ones first.
    pub positions: IndexMap<SumOfParts, u32, foldhash::fast::RandomState>,
    pub moves: Vec<Moves>,
    /// The positions before this place have their moves.
    pub expanded: usize,
    /// How many distances from the first positions those have.
    pub levels: usize,
    most_positions: usize,
}

impl<'g> GameGraph<'g> {
    pub fn new(grammar: &'g Grammar, most_positions: usize, control: &'g Control) -> Self {
        Self {
            grammar,
            control,
            positions: IndexMap::default(),
            moves: Vec::new(),
            expanded: 0,
            levels: 0,
            most_positions,
        }
    }

    fn too_large(&self) -> Halt {
        let cause = format!("the game graph has more than {} positions", self.most_positions);
        let help = "--depth N draws only the first N moves; or choose shorter words, or raise --max-states";
        Error::of(ErrorKind::TooLarge, cause).help(help).into()
    }

    fn number(&mut self, mut parts: SumOfParts, value: u32) -> Result<usize, Halt> {
        parts.sort_by_cached_key(|(nonterminal, word)| (*nonterminal, word.len(), word.runs().collect::<Vec<_>>()));
        let (number, _) = self.positions.insert_full(parts, value);
        if self.positions.len() > self.most_positions { Err(self.too_large()) } else { Ok(number) }
    }

    /// Adds the sum of these words, unless one of them is no position.
    pub fn add(&mut self, nonterminal: Nonterminal, words: Vec<Word>) -> Result<(), Halt> {
        let mut value = 0;
        for word in &words {
            let Some(own) = Position::new(self.grammar, nonterminal, word, self.control)?.value() else {
                return Ok(());
            };
            value ^= own;
        }
        self.number(words.into_iter().map(|word| (nonterminal, word)).collect(), value).map(drop)
    }

    /// Adds every word of up to `longest` letters that the nonterminal derives.
    pub fn add_up_to(&mut self, nonterminal: Nonterminal, longest: u64) -> Result<(), Halt> {
        for_each_word(self.grammar, longest, self.control, |chart| {
            if let Some(value) = chart.value(nonterminal) {
                self.number(vec![(nonterminal, chart.letters().collect())], value)?;
            }
            Ok(true)
        })
    }

    /// Adds what up to `depth` moves lead to.
    pub fn expand(&mut self, depth: u32) -> Result<(), Halt> {
        for _ in 0..depth {
            let level = self.expanded..self.positions.len();
            if level.is_empty() {
                break;
            }
            self.expanded = level.end;
            self.levels += 1;
            level.into_iter().try_for_each(|from| self.add_moves(from))?;
        }
        Ok(())
    }

    fn add_moves(&mut self, from: usize) -> Result<(), Halt> {
        let Some((parts, &total)) = self.positions.get_index(from) else { return Ok(()) };
        let (parts, mut rules_to) = (parts.clone(), BTreeMap::<usize, Vec<usize>>::new());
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
                rules_to.entry(self.number(after, others ^ step.value)?).or_default().push(step.rule);
            }
        }
        self.moves.extend(rules_to.into_iter().map(|(to, rules)| Moves { from, to, rules }));
        Ok(())
    }
}
