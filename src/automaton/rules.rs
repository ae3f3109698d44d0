//! A right-linear grammar in the form that the engines take.

use foldhash::HashMap;

use crate::grammar::{Grammar, Letter, Symbol};
use crate::groups::Groups;

/// Stands after the letters of a terminal rule: the paper's E.
pub(crate) const END: u32 = u32::MAX;

/// Takes a word, which is empty for a unit rule, and goes on with `next`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Move {
    /// A number in [`Rules::words`].
    pub word: u32,
    pub next: u32,
}

/// Nonterminals are numbered so that unit rules lead to lower numbers.
/// The value of one is the mex of its moves' values, or its cap if that is less.
#[derive(Clone)]
pub(crate) struct Rules<'g> {
    /// Sorted and distinct within a nonterminal.
    pub moves: Groups<Move>,
    /// The distinct words in lexicographic order, the empty one first.
    pub words: Vec<&'g [Symbol]>,
    pub caps: Vec<u32>,
    pub target: u32,
    /// The letters that a search must try, ascending.
    pub letters: Vec<Letter>,
}

impl Move {
    pub fn is_unit(self) -> bool {
        self.word == 0
    }

    pub(super) fn renamed(self, names: &[u32]) -> Self {
        Self { next: if self.next == END { END } else { names[self.next as usize] }, ..self }
    }
}

impl<'g> Rules<'g> {
    /// The rules among the nonterminals that have a number, with no caps yet.
    pub(super) fn new(grammar: &'g Grammar, numbers: &[Option<u32>], target: u32) -> Self {
        let letters: Vec<Letter> = grammar.letters.numbers().collect();
        // Words are first numbered by arrival, those of one letter without a look-up.
        let mut words: Vec<Option<&[Symbol]>> = vec![None; letters.len() + 1];
        words[0] = Some(&[]);
        let mut longer: HashMap<&[Symbol], u32> = HashMap::default();
        let mut unsorted = Groups::default();
        for &left in grammar.unit_order.iter().filter(|&&left| numbers[left as usize].is_some()) {
            unsorted.push(grammar.rules_of(left).filter_map(|rule| {
                let (letters, next) = rule.split();
                let next = next.map_or(Some(END), |next| numbers[next as usize])?;
                let word = match letters {
                    [] => 0,
                    [only] => {
                        words[only.number() as usize + 1] = Some(letters);
                        only.number() + 1
                    }
                    _ => *longer.entry(letters).or_insert_with(|| {
                        words.push(Some(letters));
                        words.len() as u32 - 1
                    }),
                };
                Some(Move { word, next })
            }));
        }
        let mut sorted: Vec<(&[Symbol], usize)> =
            words.iter().enumerate().filter_map(|(arrival, word)| Some(((*word)?, arrival))).collect();
        sorted.sort_unstable();
        let mut rank = vec![0; words.len()];
        sorted.iter().zip(0..).for_each(|(&(_, arrival), place)| rank[arrival] = place);
        let nonterminals = 0..unsorted.len() as u32;
        let moves = rewritten(&unsorted, nonterminals, |step| Some(Move { word: rank[step.word as usize], ..step }));
        let words = sorted.into_iter().map(|(word, _)| word).collect();
        Self { caps: vec![u32::MAX; moves.len()], moves, words, target, letters }
    }

    pub fn len(&self) -> usize {
        self.caps.len()
    }

    pub fn nonterminals(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn word(&self, step: Move) -> &'g [Symbol] {
        self.words[step.word as usize]
    }

    pub fn cap(&self, nonterminal: u32) -> u32 {
        if nonterminal == END { 0 } else { self.caps[nonterminal as usize] }
    }

    pub fn successors(&self, nonterminal: u32) -> impl Iterator<Item = u32> + Clone {
        self.moves[nonterminal].iter().map(|step| step.next).filter(|&next| next != END)
    }

    /// Visits each set of moves to nonterminals that one word can offer together: their words begin each other.
    /// Where a terminal rule applies too, the set comes with that rule's length, since the word is then the rule's.
    pub fn for_each_chain(&self, nonterminal: u32, mut visit: impl FnMut(&[Move], Option<usize>)) {
        let mut chain = smallvec::SmallVec::<[Move; 32]>::new();
        for alike in self.moves[nonterminal].chunk_by(|a, b| a.word == b.word) {
            let word = self.word(alike[0]);
            while chain.last().is_some_and(|&last| !word.starts_with(self.word(last))) {
                chain.pop();
            }
            let going_on = &alike[..alike.partition_point(|step| step.next != END)];
            if going_on.len() < alike.len() {
                visit(&chain, Some(word.len()));
            }
            if !going_on.is_empty() {
                chain.extend_from_slice(going_on);
                visit(&chain, None);
            }
        }
    }

    /// A letter's place in `letters`.
    pub fn letter_number(&self, letter: Symbol) -> u32 {
        self.letters.partition_point(|&other| other < letter.number()) as u32
    }
}

/// The moves of the nonterminals `kept`, changed or dropped by `rewrite`, sorted and distinct.
pub(super) fn rewritten(
    moves: &Groups<Move>,
    kept: impl Iterator<Item = u32>,
    rewrite: impl Fn(Move) -> Option<Move>,
) -> Groups<Move> {
    let (mut result, mut group) = (Groups::default(), Vec::new());
    for nonterminal in kept {
        group.extend(moves[nonterminal].iter().filter_map(|&step| rewrite(step)));
        group.sort_unstable();
        group.dedup();
        result.push(group.drain(..));
    }
    result
}
