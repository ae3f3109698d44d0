//! Claim: play from the target never leaves the nonterminals that the view keeps.
//!
//! Every later check may therefore forget the others. Here the view's bounds and caps are only looked up.
//! `counting.rs` verifies the bounds, and `quotient.rs` the classes.

use itertools::Itertools;

use super::format::{Placement, View};
use super::{Checked, require};
use crate::grammar::{Grammar, Nonterminal, Symbol};
use crate::run::Control;

/// A rule of a right-linear grammar, without its left side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Move<'g> {
    /// The letters that it takes. A unit move takes none.
    pub word: &'g [Symbol],
    /// The nonterminal, or in the quotient the class, that derives the rest. A terminal rule has none.
    pub next: Option<u32>,
}

/// Which nonterminals of a right-linear grammar derive some word.
pub(crate) fn productive(grammar: &Grammar) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.nonterminals.len()];
    let mut found = Vec::new();
    for rule in grammar.rules() {
        match rule.split() {
            (_, Some(next)) => users[next as usize].push(rule.left),
            (_, None) => found.push(rule.left),
        }
    }
    let mut productive = vec![false; users.len()];
    while let Some(nonterminal) = found.pop() {
        productive[nonterminal as usize] = true;
        found.append(&mut users[nonterminal as usize]);
    }
    productive
}

/// Words to which the same rules of a nonterminal apply.
///
/// `S -> aS | abS | ab` has three cases: the word `ab`, longer words that begin with `ab`, and the other words of two
/// letters or more that begin with `a`.
pub(super) struct WordCase<'c, 'g> {
    /// The letters of the longest of those rules.
    pub word: &'g [Symbol],
    /// Whether that is a terminal rule, so that the case is this one word.
    pub is_whole: bool,
    /// The moves to nonterminals that fit these words, the shortest first.
    pub moves: &'c [FittingMove],
}

/// A move to a nonterminal, of whose letters only the number still matters.
#[derive(Clone, Copy)]
pub(super) struct FittingMove {
    pub length: usize,
    pub next: Nonterminal,
}

/// The nonterminals that the view keeps, which are called its *members*. No legal move leads out of them.
pub(super) struct Kept<'a> {
    pub grammar: &'a Grammar,
    pub target: Nonterminal,
    pub view: &'a View,
}

impl<'a> Kept<'a> {
    pub fn new(grammar: &'a Grammar, view: &'a View, target: Nonterminal) -> Checked<Self> {
        // Without these three, a later look-up in the view would pass the end of a list.
        require(view.nonterminals.len() == grammar.nonterminals.len(), "the view does not list every nonterminal")?;
        require(view.letters.len() == grammar.letters.len(), "the view does not list every letter")?;
        let has_cap = |placement: &Placement| (placement.class as usize) < view.caps.len();
        require(view.nonterminals.iter().flatten().all(has_cap), "the view has a class without a cap")?;

        // The checks make tables with an entry for each value up to a cap, so a short file could ask for any amount
        // of memory. No value is above the number of rules, so no true proof needs such a cap.
        let is_possible = |&cap: &u32| cap as usize <= grammar.rules().len();
        require(view.caps.iter().all(is_possible), "the view has a cap above every possible value")?;

        // A dropped target would have no position, and so no value to exclude.
        let kept = Self { grammar, target, view };
        require(kept.has(target), "the view drops the target")?;

        // Moves to a dropped nonterminal are forgotten. That changes the game, unless it derives nothing.
        let productive = productive(grammar);
        for rule in kept.members().flat_map(|member| grammar.rules_of(member)) {
            if let (_, Some(next)) = rule.split() {
                require(kept.has(next) || !productive[next as usize], "the view drops a nonterminal that matters")?;
            }
        }
        Ok(kept)
    }

    fn has(&self, nonterminal: Nonterminal) -> bool {
        self.view.nonterminals[nonterminal as usize].is_some()
    }

    /// Each member comes after those that its unit moves lead to.
    pub fn members(&self) -> impl Iterator<Item = Nonterminal> {
        self.grammar.unit_order.iter().copied().filter(|&nonterminal| self.has(nonterminal))
    }

    pub fn class(&self, member: Nonterminal) -> u32 {
        self.view.nonterminals[member as usize].map_or(0, |placement| placement.class)
    }

    pub fn bound(&self, member: Nonterminal) -> u32 {
        self.view.nonterminals[member as usize].map_or(0, |placement| placement.bound)
    }

    pub fn cap(&self, member: Nonterminal) -> u32 {
        self.view.caps[self.class(member) as usize]
    }

    /// The member's moves, without those to dropped nonterminals, which are never legal.
    pub fn moves(&self, member: Nonterminal) -> impl Iterator<Item = Move<'a>> {
        self.grammar
            .rules_of(member)
            .map(|rule| rule.split())
            .map(|(word, next)| Move { word, next })
            .filter(|step| step.next.is_none_or(|next| self.has(next)))
    }

    /// The nonterminals that the member's moves lead to.
    pub fn successors(&self, member: Nonterminal) -> impl Iterator<Item = Nonterminal> {
        self.moves(member).filter_map(|step| step.next)
    }

    /// Splits all words into cases by the rules of the member that apply to them, and visits each case that has one.
    pub fn for_each_case(
        &self,
        member: Nonterminal,
        control: &Control,
        mut visit: impl FnMut(WordCase<'_, 'a>) -> Checked,
    ) -> Checked {
        let moves: Vec<Move<'a>> = self.moves(member).sorted_unstable().collect();
        // In this order a word comes after all that begin it, so those are the moves that stay on this stack.
        let mut fitting: Vec<FittingMove> = Vec::new();
        let mut last_word: &[Symbol] = &[];
        for alike in moves.chunk_by(|a, b| a.word == b.word) {
            control.check()?;
            let word = alike[0].word;
            let shared_letters = word.iter().zip(last_word).take_while(|(a, b)| a == b).count();
            fitting.truncate(fitting.partition_point(|step| step.length <= shared_letters));
            last_word = word;

            // A move to a nonterminal must leave a letter, so those with this very word do not fit the whole word.
            if alike.iter().any(|step| step.next.is_none()) {
                visit(WordCase { word, is_whole: true, moves: &fitting })?;
            }
            if alike.iter().any(|step| step.next.is_some()) {
                let nexts = alike.iter().filter_map(|step| step.next);
                fitting.extend(nexts.map(|next| FittingMove { length: word.len(), next }));
                visit(WordCase { word, is_whole: false, moves: &fitting })?;
            }
        }
        Ok(())
    }

    /// Whether the member's capped value says which of the values below `needed` it has, if any.
    ///
    /// It does if the cap is that high. It also does if the cap reaches the bound, since then nothing is ever capped.
    pub fn shows(&self, member: Nonterminal, needed: u32) -> bool {
        self.cap(member) >= needed.min(self.bound(member))
    }

    /// Whether each capped value follows from the capped values of its successors. A mex that is capped at c depends
    /// only on which values below c are on offer.
    pub fn caps_suffice(&self) -> bool {
        self.members().all(|member| self.successors(member).all(|next| self.shows(next, self.cap(member))))
    }
}
