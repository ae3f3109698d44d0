//! Verifies that the grammar of the view's classes has the values of the real one.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::view::{Kept, Move};
use super::{Checked, mex, require};
use crate::grammar::Letter;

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
