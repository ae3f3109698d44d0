//! Verifies that the certificate's smaller grammar has the values of the real one.

use itertools::Itertools;

use super::format::View;
use super::{Checked, require};
use crate::grammar::{Grammar, Nonterminal, Symbol};
use crate::run::Control;

/// A rule's letters, and what follows them.
pub(super) type Move<'g> = (&'g [Symbol], Option<u32>);

/// Which nonterminals of a right-linear grammar derive some word.
pub(crate) fn productive(grammar: &Grammar) -> Vec<bool> {
    let (mut users, mut found) = (vec![Vec::new(); grammar.nonterminals.len()], Vec::new());
    for rule in grammar.rules() {
        rule.split().1.map_or(&mut found, |next| &mut users[next as usize]).push(rule.left);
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
pub(super) struct Case<'c, 'g> {
    /// The letters of the longest of those rules.
    pub word: &'g [Symbol],
    /// Whether that is a terminal rule, so that the case is this one word.
    pub is_whole: bool,
    /// The moves to nonterminals that fit, each with the number of letters that it takes.
    pub moves: &'c [(usize, Nonterminal)],
}

/// The nonterminals that the view keeps. No legal move leads out of them.
pub(super) struct Kept<'a> {
    pub grammar: &'a Grammar,
    pub target: Nonterminal,
    pub view: &'a View,
}

impl<'a> Kept<'a> {
    pub fn new(grammar: &'a Grammar, view: &'a View, target: Nonterminal) -> Checked<Self> {
        let fits = view.nonterminals.len() == grammar.nonterminals.len()
            && view.letters.len() == grammar.letters.len()
            && view.nonterminals.iter().flatten().all(|&(class, _)| (class as usize) < view.caps.len())
            && view.caps.iter().all(|&cap| cap as usize <= grammar.rules().len());
        require(fits, "the view does not fit the grammar")?;
        let (kept, productive) = (Self { grammar, target, view }, productive(grammar));
        let successors =
            || kept.members().flat_map(|member| grammar.rules_of(member)).filter_map(|rule| rule.split().1);
        require(
            kept.has(target) && successors().all(|next| kept.has(next) || !productive[next as usize]),
            "the view drops a nonterminal that matters",
        )?;
        Ok(kept)
    }

    fn has(&self, nonterminal: Nonterminal) -> bool {
        self.view.nonterminals[nonterminal as usize].is_some()
    }

    /// In unit order.
    pub fn members(&self) -> impl Iterator<Item = Nonterminal> {
        self.grammar.unit_order.iter().copied().filter(|&nonterminal| self.has(nonterminal))
    }

    pub fn class(&self, member: Nonterminal) -> u32 {
        self.view.nonterminals[member as usize].map_or(0, |(class, _)| class)
    }

    pub fn bound(&self, member: Nonterminal) -> u32 {
        self.view.nonterminals[member as usize].map_or(0, |(_, bound)| bound)
    }

    pub fn cap(&self, member: Nonterminal) -> u32 {
        self.view.caps[self.class(member) as usize]
    }

    pub fn moves(&self, member: Nonterminal) -> impl Iterator<Item = Move<'a>> {
        self.grammar
            .rules_of(member)
            .map(|rule| rule.split())
            .filter(|(_, next)| next.is_none_or(|next| self.has(next)))
    }

    /// Splits all words into cases by the rules of the member that apply to them, and visits each case that has one.
    pub fn for_each_case(
        &self,
        member: Nonterminal,
        control: &Control,
        mut visit: impl FnMut(Case<'_, 'a>) -> Checked,
    ) -> Checked {
        let moves: Vec<Move<'a>> = self.moves(member).sorted_unstable().collect();
        // In this order a word comes after all that begin it, so those are the moves that stay on this stack.
        let mut fitting: Vec<(usize, Nonterminal)> = Vec::new();
        let mut last_word: &[Symbol] = &[];
        for alike in moves.chunk_by(|a, b| a.0 == b.0) {
            control.check()?;
            let (word, _) = alike[0];
            let shared_letters = word.iter().zip(last_word).take_while(|(a, b)| a == b).count();
            fitting.truncate(fitting.partition_point(|&(length, _)| length <= shared_letters));
            last_word = word;
            // A move to a nonterminal must leave a letter, so those with this very word do not fit the whole word.
            if alike.iter().any(|(_, next)| next.is_none()) {
                visit(Case { word, is_whole: true, moves: &fitting })?;
            }
            if alike.iter().any(|(_, next)| next.is_some()) {
                fitting.extend(alike.iter().filter_map(|&(_, next)| Some((word.len(), next?))));
                visit(Case { word, is_whole: false, moves: &fitting })?;
            }
        }
        Ok(())
    }

    /// Whether the member's capped value tells apart all its values below `needed`.
    pub fn shows(&self, member: Nonterminal, needed: u32) -> bool {
        self.cap(member) >= needed.min(self.bound(member))
    }

    /// Whether each capped value follows from the capped values of its successors.
    pub fn caps_suffice(&self) -> bool {
        self.members().all(|member| {
            self.moves(member).filter_map(|(_, next)| next).all(|next| self.shows(next, self.cap(member)))
        })
    }
}
