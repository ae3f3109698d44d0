//! Values of all parts of a word under any context-free grammar, in cubic time.

use smallvec::SmallVec;

use super::{Move, Options};
use crate::error::Result;
use crate::grammar::{Grammar, Letter, Nonterminal, Symbol, limits};
use crate::run::{Control, Halt};

/// The chart has a cell for each pair of places.
const LONGEST_WORD: u64 = 20_000;

pub(super) fn require_short(length: u64) -> Result<()> {
    limits::at_most(length, LONGEST_WORD, "letters in a word of a grammar that is not right-linear")
}

/// Sorted and distinct.
type ValueList = SmallVec<[u32; 4]>;

/// A part of the word: it begins `suffix` letters before the end.
#[derive(Clone, Copy)]
struct Span {
    suffix: usize,
    length: usize,
}

impl Span {
    fn split(self, head: usize) -> (Self, Self) {
        (Self { length: head, ..self }, Self { suffix: self.suffix - head, length: self.length - head })
    }
}

/// A right side from some symbol on.
#[derive(Clone, Copy)]
struct RuleTail<'g> {
    symbols: &'g [Symbol],
    /// Its place among a cell's stored tails, which are those of two symbols or more.
    number: usize,
    /// How many letters end the rule.
    final_letters: usize,
}

impl RuleTail<'_> {
    fn rest(self) -> Self {
        Self { symbols: &self.symbols[1..], number: self.number + 1, ..self }
    }

    /// The lengths that the first symbol can take of a span.
    fn head_lengths(self, span: Span) -> std::ops::RangeInclusive<usize> {
        let longest = (span.length + 1).saturating_sub(self.symbols.len());
        match self.symbols[0].as_letter() {
            Some(_) => 1..=longest.min(1),
            None if self.final_letters + 1 >= self.symbols.len() => longest.max(1)..=longest,
            None => 1..=longest,
        }
    }
}

/// Grows at the word's front. Equal parts share a cell, so a one-letter word needs one cell a length.
pub(crate) struct Chart<'g> {
    grammar: &'g Grammar,
    /// For each rule that is not too long to apply, its whole right side.
    right_sides: Vec<Option<RuleTail<'g>>>,
    stored_tails: Vec<RuleTail<'g>>,
    /// The word, last letter first.
    reversed: Vec<Letter>,
    /// `rows[suffix - 1][length - 1]` is the span's cell.
    rows: Vec<Vec<u32>>,
    /// The number of cells before each row was added.
    cells_before: Vec<usize>,
    /// For each cell, the value of each nonterminal.
    values: Vec<Option<u32>>,
    /// For each cell, the XORs that each stored tail can have.
    sums: Vec<ValueList>,
}

impl<'g> Chart<'g> {
    pub(super) fn new(grammar: &'g Grammar, longest_word: usize) -> Self {
        let mut stored_tails = Vec::new();
        let whole = |rule: crate::grammar::Rule<'g>| {
            let final_letters = rule.right.iter().rev().take_while(|symbol| symbol.as_letter().is_some()).count();
            let tail = (rule.right.len() <= longest_word).then_some(RuleTail {
                symbols: rule.right,
                number: stored_tails.len(),
                final_letters,
            })?;
            stored_tails.extend(std::iter::successors(Some(tail), |tail| Some(tail.rest())).take(rule.right.len() - 1));
            Some(tail)
        };
        let right_sides = grammar.rules().map(whole).collect();
        Self {
            grammar,
            right_sides,
            stored_tails,
            reversed: Vec::new(),
            rows: Vec::new(),
            cells_before: Vec::new(),
            values: Vec::new(),
            sums: Vec::new(),
        }
    }

    fn cell(&self, span: Span) -> usize {
        self.rows[span.suffix - 1][span.length - 1] as usize
    }

    fn whole(&self) -> Span {
        Span { suffix: self.reversed.len(), length: self.reversed.len() }
    }

    pub(super) fn letters(&self) -> impl Iterator<Item = Letter> {
        self.reversed.iter().rev().copied()
    }

    pub(super) fn value(&self, nonterminal: Nonterminal) -> Option<u32> {
        if self.reversed.is_empty() { None } else { self.symbol_value(Symbol::nonterminal(nonterminal), self.whole()) }
    }

    /// A letter that spells the span adds nothing to a sum, so it counts as 0.
    #[inline]
    fn symbol_value(&self, symbol: Symbol, span: Span) -> Option<u32> {
        match symbol.as_letter() {
            Some(letter) => (span.length == 1 && self.reversed[span.suffix - 1] == letter).then_some(0),
            None => self.values[self.cell(span) * self.grammar.nonterminals.len() + symbol.number() as usize],
        }
    }

    #[inline]
    fn for_each_sum(&self, tail: RuleTail<'_>, span: Span, visit: impl FnMut(u32)) {
        match tail.symbols {
            &[only] => self.symbol_value(only, span).into_iter().for_each(visit),
            _ => self.sums[self.cell(span) * self.stored_tails.len() + tail.number].iter().copied().for_each(visit),
        }
    }

    pub(super) fn prepend(&mut self, letter: Letter, control: &Control) -> Result<(), Halt> {
        self.reversed.push(letter);
        let suffix = self.reversed.len();
        self.cells_before.push(self.values.len() / self.grammar.nonterminals.len());
        self.rows.push(self.shared_cells());
        for length in self.rows[suffix - 1].len() + 1..=suffix {
            control.check()?;
            self.add_cell(Span { suffix, length });
        }
        Ok(())
    }

    /// The cells of the longest beginning of the word that occurs again further on.
    fn shared_cells(&self) -> Vec<u32> {
        let (word, mut best) = (&self.reversed, &[][..]);
        for (row, suffix) in self.rows.iter().zip(1..word.len()).rev() {
            if suffix <= best.len() {
                break;
            }
            let common = word[..suffix].iter().rev().zip(word.iter().rev()).take_while(|(a, b)| a == b).count();
            best = if common > best.len() { &row[..common] } else { best };
        }
        let mut row = Vec::with_capacity(word.len());
        row.extend(best);
        row
    }

    fn add_cell(&mut self, span: Span) {
        let first_value = self.values.len();
        self.rows[span.suffix - 1].push((first_value / self.grammar.nonterminals.len()) as u32);
        for number in 0..self.stored_tails.len() {
            let (tail, mut sums) = (self.stored_tails[number], ValueList::new());
            for (head, rest) in tail.head_lengths(span).map(|length| span.split(length)) {
                let Some(value) = self.symbol_value(tail.symbols[0], head) else { continue };
                self.for_each_sum(tail.rest(), rest, |sum| {
                    if let Err(place) = sums.binary_search(&(sum ^ value)) {
                        sums.insert(place, sum ^ value);
                    }
                });
            }
            self.sums.push(sums);
        }
        self.values.resize(first_value + self.grammar.nonterminals.len(), None);
        let mut options = Options::default();
        for &left in self.grammar.unit_order.iter() {
            for &right in self.right_sides[self.grammar.rule_numbers(left)].iter().flatten() {
                self.for_each_sum(right, span, |sum| options.add(sum));
            }
            self.values[first_value + left as usize] = options.take_mex();
        }
    }

    /// Undoes the last `prepend`, and returns its letter.
    pub(super) fn remove_first(&mut self) -> Option<Letter> {
        let cells = self.cells_before.pop()?;
        self.rows.pop();
        self.values.truncate(cells * self.grammar.nonterminals.len());
        self.sums.truncate(cells * self.stored_tails.len());
        self.reversed.pop()
    }

    /// Follows only splits that can still end well, so the time is proportional to the moves listed.
    pub(super) fn moves(&self, nonterminal: Nonterminal, to: Option<u32>, most: usize) -> Vec<Move> {
        let can_finish = |tail: RuleTail<'_>, span: Span, so_far: u32| {
            let mut can = false;
            self.for_each_sum(tail, span, |sum| can |= to.is_none_or(|to| sum ^ so_far == to));
            can
        };
        let rules = self.grammar.rule_numbers(nonterminal).rev().filter(|_| !self.reversed.is_empty());
        let mut open: Vec<(RuleTail<'_>, Span, Move)> = rules
            .filter_map(|rule| {
                Some((self.right_sides[rule]?, self.whole(), Move { rule, parts: Vec::new(), value: 0 }))
            })
            .filter(|&(tail, span, _)| can_finish(tail, span, 0))
            .collect();
        let mut moves = Vec::new();
        while let Some((tail, span, partial)) = open.pop().filter(|_| moves.len() < most) {
            for (head, rest) in tail.head_lengths(span).rev().map(|length| span.split(length)) {
                let Some(value) = self.symbol_value(tail.symbols[0], head) else { continue };
                let is_last = tail.symbols.len() == 1;
                if is_last || can_finish(tail.rest(), rest, partial.value ^ value) {
                    let start = (self.reversed.len() - head.suffix) as u64;
                    let mut longer = Move { value: partial.value ^ value, ..partial.clone() };
                    longer
                        .parts
                        .extend(tail.symbols[0].as_nonterminal().map(|part| (part, start..start + head.length as u64)));
                    if is_last { moves.push(longer) } else { open.push((tail.rest(), rest, longer)) }
                }
            }
        }
        moves
    }
}
