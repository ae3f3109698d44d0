//! Evaluates a word from the target down, visiting only the positions that play can reach.
//!
//! On a chain of a million nonterminals that is one position for each letter, where reading from the end would
//! evaluate every nonterminal at every letter. Where play reaches most positions, the descent gives up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;
use itertools::Itertools;

use super::{Move, Options, Played};
use crate::grammar::{Grammar, Nonterminal, Symbol, Word};
use crate::run::{Control, Halt};

/// Up to this many rules of a nonterminal are tried one by one.
const FEW_RULES: usize = 8;
/// The places that one descent may remember, of 16 bytes each.
const MOST_PLACES: usize = 1 << 23;
/// The word is copied, and play mostly reaches a place or two at each letter.
const BYTES_FOR_A_LETTER: u64 = size_of::<(Symbol, [Subposition; 2])>() as u64;

/// A position that play can reach: a nonterminal, and the rest of the word from some letter on. In the derived order,
/// every move leads to a greater one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subposition {
    /// The letters before its part.
    start: u32,
    /// Where its nonterminal stands in the grammar's unit order.
    rank: Reverse<u32>,
}

/// How much work a descent may do: some at first, and more for each letter that it has come. Visiting one position
/// counts about 1.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub at_first: u64,
    pub for_a_letter: u64,
}

/// Packs the first letters of a word into a number, as many as fit. Words sort as their numbers do.
#[derive(Clone, Copy)]
struct Openings {
    /// The bits of a letter. It stands as its number plus one, since 0 is a missing one.
    width: u32,
}

impl Openings {
    /// There is room for one letter that the grammar lacks.
    fn new(letters: usize) -> Self {
        Self { width: (letters + 1).ilog2() + 1 }
    }

    fn most_letters(self) -> usize {
        (u64::BITS / self.width) as usize
    }

    /// How far from the right the letter at this place stands.
    fn shift(self, place: usize) -> u32 {
        u64::BITS - self.width * (place as u32 + 1)
    }

    fn of(self, letters: &[Symbol]) -> u64 {
        let codes = letters.iter().take(self.most_letters()).map(|letter| u64::from(letter.number()) + 1);
        codes.enumerate().map(|(place, code)| code << self.shift(place)).sum()
    }
}

pub(super) struct Descent<'g> {
    grammar: &'g Grammar,
    ranks: Vec<u32>,
    openings: Openings,
    /// For each nonterminal with many rules, their openings and numbers, ascending.
    index: HashMap<Nonterminal, Vec<(u64, u32)>>,
}

impl<'g> Descent<'g> {
    pub fn new(grammar: &'g Grammar, control: &Control) -> Result<Self, Halt> {
        let (mut index, openings) = (HashMap::default(), Openings::new(grammar.letters.len()));
        for left in grammar.nonterminals.numbers().filter(|&left| grammar.rule_numbers(left).len() > FEW_RULES) {
            control.check()?;
            let keyed = |number: usize| (openings.of(grammar.rule(number).split().0), number as u32);
            index.insert(left, grammar.rule_numbers(left).map(keyed).sorted_unstable().collect());
        }
        let mut ranks = vec![0; grammar.unit_order.len()];
        grammar.unit_order.iter().zip(0..).for_each(|(&nonterminal, rank)| ranks[nonterminal as usize] = rank);
        Ok(Self { grammar, ranks, openings, index })
    }

    fn place(&self, nonterminal: Nonterminal, start: u32) -> Subposition {
        Subposition { start, rank: Reverse(self.ranks[nonterminal as usize]) }
    }

    fn nonterminal(&self, place: Subposition) -> Nonterminal {
        self.grammar.unit_order[place.rank.0 as usize]
    }

    /// Gives `visit` each rule that fits the word here, with the place that it leads to, or none if it ends the game.
    /// Returns about how many letters were compared.
    fn moves(&self, place: Subposition, word: &[Symbol], mut visit: impl FnMut(usize, Option<Subposition>)) -> u64 {
        let (left, rest, mut work) = (self.nonterminal(place), &word[place.start as usize..], 0);
        let mut try_rule = |number: usize| {
            let (letters, next) = self.grammar.rule(number).split();
            work += 1 + letters.len() as u64 / 32;
            let fits = if next.is_some() { letters.len() < rest.len() } else { letters.len() == rest.len() };
            if fits && letters.first().is_none_or(|first| *first == rest[0]) && rest.starts_with(letters) {
                visit(number, next.map(|next| self.place(next, place.start + letters.len() as u32)));
            }
        };
        if self.grammar.rule_numbers(left).len() <= FEW_RULES {
            self.grammar.rule_numbers(left).for_each(try_rule);
            return work;
        }
        // The rules that are left begin with the letters passed so far, and those that have no more come first.
        let (mut rules, mut opening) = (&self.index[&left][..], 0);
        for place in 0.. {
            rules.iter().take_while(|rule| rule.0 == opening).for_each(|&(_, number)| try_rule(number as usize));
            if rules.is_empty() || place == rest.len().min(self.openings.most_letters()) {
                break;
            }
            let shift = self.openings.shift(place);
            opening |= (u64::from(rest[place].number()) + 1) << shift;
            rules = &rules[rules.partition_point(|rule| rule.0 < opening)..];
            rules = &rules[..rules.partition_point(|rule| rule.0 >> shift == opening >> shift)];
        }
        work
    }

    /// The places that play reaches, ascending, unless that takes more than `allowance` work at some point.
    fn reach(
        &self,
        first: Subposition,
        word: &[Symbol],
        allowance: Allowance,
        control: &Control,
    ) -> Result<Option<Vec<Subposition>>, Halt> {
        let (mut open, mut places, mut work) = (BinaryHeap::from([Reverse(first)]), Vec::new(), 0);
        while let Some(Reverse(place)) = open.pop() {
            if places.last() == Some(&place) {
                continue;
            }
            control.check()?;
            places.push(place);
            let waiting = open.len();
            work += 1
                + self.moves(place, word, |_, next| open.extend(next.map(Reverse))) / 8
                + (open.len() - waiting) as u64 / 2;
            if work > allowance.at_first + allowance.for_a_letter * u64::from(place.start)
                || places.len() + open.len() > MOST_PLACES
            {
                return Ok(None);
            }
        }
        Ok(Some(places))
    }

    /// The value of `(target, word)` and all its moves, unless the descent gives up.
    pub fn play(
        &self,
        target: Nonterminal,
        word: &Word,
        allowance: Allowance,
        control: &Control,
    ) -> Result<Option<Played>, Halt> {
        let could_end = allowance.for_a_letter > 0 || word.len() <= allowance.at_first;
        if !could_end
            || !(1..=MOST_PLACES as u64).contains(&word.len())
            || control.afford(BYTES_FOR_A_LETTER * word.len()).is_err()
        {
            return Ok(None);
        }
        // A letter that the grammar lacks stays one that no rule has.
        let letters = self.grammar.letters.len() as u32;
        let word: Vec<Symbol> = word.letters().map(|letter| Symbol::letter(letter.min(letters))).collect();
        let Some(places) = self.reach(self.place(target, 0), &word, allowance, control)? else { return Ok(None) };

        // Every move leads to a later place, so going backwards finds its value known.
        let (mut values, mut options) = (vec![None; places.len()], Options::default());
        let value_at = |values: &[Option<u32>], next: Option<Subposition>| {
            next.map_or(Some(0), |next| values[places.partition_point(|&place| place < next)])
        };
        for (number, &place) in places.iter().enumerate().rev() {
            control.check()?;
            self.moves(place, &word, |_, next| {
                if let Some(value) = value_at(&values, next) {
                    options.add(value);
                }
            });
            values[number] = options.take_mex();
        }
        let mut moves = Vec::new();
        self.moves(places[0], &word, |rule, next| {
            let parts =
                next.iter().map(|&next| (self.nonterminal(next), u64::from(next.start)..word.len() as u64)).collect();
            moves.extend(value_at(&values, next).map(|value| Move { rule, parts, value }));
        });
        moves.sort_unstable_by_key(|step| step.rule);
        Ok(Some((values[0], moves)))
    }
}
