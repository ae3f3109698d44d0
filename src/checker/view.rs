//! Verifies that the certificate's smaller grammar has the values of the real one.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::format::View;
use super::mex;
use super::{Checked, require};
use crate::grammar::{Grammar, Letter, Nonterminal, Symbol};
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
    view: &'a View,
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

/// The grammar of the classes, over the letters that stand for themselves.
pub(super) struct Quotient<'a> {
    /// Unit moves lead to lower classes.
    pub moves: Vec<Vec<Move<'a>>>,
    pub caps: &'a [u32],
    pub letters: Vec<Letter>,
    pub target: u32,
    /// The target's capped values that the evidence must rule out.
    pub excluded: RangeInclusive<u32>,
}

impl<'a> Quotient<'a> {
    pub fn new(kept: &Kept<'a>, excluded: RangeInclusive<u32>) -> Checked<Self> {
        let view = kept.view;
        let mut classes: Vec<Option<BTreeSet<Move<'a>>>> = vec![None; view.caps.len()];
        for member in kept.members() {
            let moves: BTreeSet<_> =
                kept.moves(member).map(|(word, next)| (word, next.map(|next| kept.class(next)))).collect();
            let class = kept.class(member);
            require(
                moves.iter().all(|&(word, next)| !word.is_empty() || next < Some(class)),
                "a unit move leads to a later class",
            )?;
            require(
                *classes[class as usize].get_or_insert_with(|| moves.clone()) == moves,
                "a class has members with different moves",
            )?;
        }
        let mut moves: Vec<Vec<Move<'a>>> =
            classes.into_iter().map(|moves| moves.into_iter().flatten().collect()).collect();
        let (mut uses, mut in_longer_word) = (vec![Vec::new(); view.letters.len()], vec![false; view.letters.len()]);
        for (class, moves) in moves.iter().enumerate() {
            for &(word, next) in moves {
                match word {
                    [only] => uses[only.number() as usize].push((class, next)),
                    _ => word.iter().for_each(|letter| in_longer_word[letter.number() as usize] = true),
                }
            }
        }
        let is_own = |letter: Letter| view.letters.get(letter as usize) == Some(&Some(letter));
        for (letter, stand_in) in view.letters.iter().enumerate().filter(|&(letter, _)| !is_own(letter as Letter)) {
            let alike = match *stand_in {
                Some(other) => is_own(other) && !in_longer_word[other as usize] && uses[other as usize] == uses[letter],
                None => uses[letter].is_empty(),
            };
            require(alike && !in_longer_word[letter], "a letter does not behave like the one that stands for it")?;
        }
        moves.iter_mut().for_each(|moves| moves.retain(|(word, _)| word.iter().all(|letter| is_own(letter.number()))));
        let letters = kept.grammar.letters.numbers().filter(|&letter| is_own(letter)).collect();
        let (cap, (least, most)) = (kept.cap(kept.target), excluded.into_inner());
        // The cap stands for all higher values, so it must count as excluded if any of them is.
        require(cap >= kept.bound(kept.target) || cap >= least, "the target's cap hides the claimed values")?;
        Ok(Self { moves, caps: &view.caps, letters, target: kept.class(kept.target), excluded: least..=cap.min(most) })
    }

    /// The class's capped value on a word of one letter, given that of each class on the shorter ones and of each lower class
    /// on this one.
    pub fn value_at(&self, class: u32, length: u64, known: impl Fn(u32, u64) -> Option<u32>) -> Option<u32> {
        let after = |&(word, next): &Move<'_>| match (length.checked_sub(word.len() as u64)?, next) {
            (0, next) => next.is_none().then_some(0),
            (rest, next) => known(next?, rest),
        };
        mex(self.moves[class as usize].iter().filter_map(after), self.caps[class as usize])
    }
}
