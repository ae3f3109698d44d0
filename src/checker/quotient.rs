//! Claim: the grammar of the view's classes, on its fewer letters, has the same values as the real one.
//!
//! Members of a class have the same moves, up to classes, and so the same value on every word, by induction on the
//! game. A letter can be replaced by the one that stands for it, anywhere in a word, and no value changes.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::view::{Kept, Move};
use super::{Checked, mex, require};
use crate::grammar::Letter;

/// The grammar of the classes, over the letters that stand for themselves.
pub(super) struct Quotient<'a> {
    /// The moves of each class, sorted, so that its unit moves come first. Those lead to lower classes.
    pub moves: Vec<Vec<Move<'a>>>,
    pub caps: &'a [u32],
    /// Ascending.
    pub letters: Vec<Letter>,
    pub target: u32,
    /// The target's capped values that the evidence must rule out.
    pub excluded: RangeInclusive<u32>,
}

/// The moves of each class, which must be those of each of its members.
fn moves_of_classes<'a>(kept: &Kept<'a>) -> Checked<Vec<Vec<Move<'a>>>> {
    let mut classes: Vec<Option<BTreeSet<Move<'a>>>> = vec![None; kept.view.caps.len()];
    for member in kept.members() {
        let class = kept.class(member);
        let to_class = |Move { word, next }| Move { word, next: next.map(|next| kept.class(next)) };
        let moves: BTreeSet<Move<'a>> = kept.moves(member).map(to_class).collect();

        // The checks evaluate the classes in ascending order. A unit move upwards would read a value too early.
        let mut units = moves.iter().filter(|step| step.word.is_empty());
        require(units.all(|step| step.next < Some(class)), "a unit move leads to a later class")?;

        // The evidence speaks of the first member's moves. A member with others could have any value.
        let of_first_member = classes[class as usize].get_or_insert_with(|| moves.clone());
        require(*of_first_member == moves, "a class has members with different moves")?;
    }
    Ok(classes.into_iter().map(|moves| moves.into_iter().flatten().collect()).collect())
}

/// How the moves use one letter.
#[derive(Clone, Default)]
struct LetterUses {
    /// The moves that take this letter alone, each as its class and what follows, ascending.
    alone: Vec<(usize, Option<u32>)>,
    is_in_longer_word: bool,
}

fn letter_uses(moves: &[Vec<Move<'_>>], letters: usize) -> Vec<LetterUses> {
    let mut uses = vec![LetterUses::default(); letters];
    for (class, moves) in moves.iter().enumerate() {
        for &Move { word, next } in moves {
            match word {
                [only] => uses[only.number() as usize].alone.push((class, next)),
                _ => word.iter().for_each(|letter| uses[letter.number() as usize].is_in_longer_word = true),
            }
        }
    }
    uses
}

fn stands_for_itself(stand_ins: &[Option<Letter>], letter: Letter) -> bool {
    stand_ins.get(letter as usize) == Some(&Some(letter))
}

/// The evidence speaks only of words over the letters that stand for themselves. This shows that no other word has a
/// value that those lack.
fn verify_stand_ins(stand_ins: &[Option<Letter>], moves: &[Vec<Move<'_>>]) -> Checked {
    let uses = letter_uses(moves, stand_ins.len());
    for (letter, &stand_in) in (0..).zip(stand_ins) {
        if stand_in == Some(letter) {
            continue;
        }
        let own = &uses[letter as usize];
        // A longer rule word with this letter would be lost, and the words that it derives with it.
        require(!own.is_in_longer_word, "a letter that is left out stands in a longer rule word")?;
        let Some(stand_in) = stand_in else {
            // Nothing speaks for the words with this letter, so none of them may be derivable.
            require(own.alone.is_empty(), "a letter that a rule takes has none to stand for it")?;
            continue;
        };
        // Otherwise two letters could stand for each other, and the evidence would speak of neither.
        require(stands_for_itself(stand_ins, stand_in), "a letter that stands for another is left out itself")?;

        // With either difference, a word would gain or lose a move when the one letter is put for the other.
        let other = &uses[stand_in as usize];
        require(!other.is_in_longer_word, "a letter that stands for another is in a longer rule word")?;
        require(other.alone == own.alone, "a letter has other moves than the one that stands for it")?;
    }
    Ok(())
}

impl<'a> Quotient<'a> {
    /// `excluded` are the target's real values that the claim rules out.
    pub fn new(kept: &Kept<'a>, excluded: RangeInclusive<u32>) -> Checked<Self> {
        let mut moves = moves_of_classes(kept)?;
        let stand_ins = &kept.view.letters;
        verify_stand_ins(stand_ins, &moves)?;
        let is_own = |letter: Letter| stands_for_itself(stand_ins, letter);
        for moves in &mut moves {
            moves.retain(|step| step.word.iter().all(|letter| is_own(letter.number())));
        }
        let letters = kept.grammar.letters.numbers().filter(|&letter| is_own(letter)).collect();

        // An excluded value above the cap shows as the cap. If the cap itself is not excluded, the evidence would
        // pass such a word. That is harmless only where the bound shows that there is none.
        let cap = kept.cap(kept.target);
        let (least, most) = excluded.into_inner();
        require(cap >= least || cap >= kept.bound(kept.target), "the target's cap hides the claimed values")?;

        let target = kept.class(kept.target);
        Ok(Self { moves, caps: &kept.view.caps, letters, target, excluded: least..=cap.min(most) })
    }

    /// The classes that the moves of this one lead to.
    pub fn successors(&self, class: u32) -> impl Iterator<Item = u32> {
        self.moves[class as usize].iter().filter_map(|step| step.next)
    }

    /// The classes that the unit moves of this one lead to, ascending.
    pub fn units(&self, class: u32) -> impl Iterator<Item = u32> {
        self.moves[class as usize].iter().take_while(|step| step.word.is_empty()).filter_map(|step| step.next)
    }

    /// Whether the claim rules out this capped value of the target. `None` is a word that it does not derive.
    pub fn excludes(&self, value: Option<u32>) -> bool {
        value.is_some_and(|value| self.excluded.contains(&value))
    }

    /// For a quotient with one letter: the class's capped value on the word of this length.
    /// `known` gives the value of a class on a shorter word, and of a lower class on this one.
    pub fn value_at(&self, class: u32, length: u64, known: impl Fn(u32, u64) -> Option<u32>) -> Option<u32> {
        let value_after = |&Move { word, next }: &Move<'_>| {
            let rest = length.checked_sub(word.len() as u64)?;
            match next {
                None => (rest == 0).then_some(0),
                Some(_) if rest == 0 => None,
                Some(next) => known(next, rest),
            }
        };
        mex(self.moves[class as usize].iter().filter_map(value_after), self.caps[class as usize])
    }
}
