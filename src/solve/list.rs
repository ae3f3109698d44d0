//! Lists several words of one value, shortest first.

use std::ops::RangeInclusive;

use super::bounds::confirm;
use super::{Answer, Solver, Witness};
use crate::automaton::Capped;
use crate::engine::bfs::sparse;
use crate::engine::heaps::{HeapRules, Heaps};
use crate::engine::{Problem, obligations};
use crate::game::Replayer;
use crate::grammar::{Letter, Word};
use crate::groups::Groups;
use crate::run::{Budget, Control, Halt};
use crate::store::checkpoint::Found;

/// The words that `word` stands for, where `alike` gives the letters that each of its own stands for.
fn spellings<'a>(word: &'a Word, alike: &'a Groups<Letter>) -> impl Iterator<Item = Word> + 'a {
    // Each number, written with one digit for each letter, chooses one spelling.
    (0usize..).map_while(move |mut number| {
        let choose = |letter: Letter| {
            let choices = &alike[letter];
            let chosen = choices[number % choices.len()];
            number /= choices.len();
            chosen
        };
        let spelled: Word = word.letters().map(choose).collect();
        (number == 0).then_some(spelled)
    })
}

impl Solver<'_> {
    /// As [`Solver::list`] for a heap game.
    pub(super) fn list_heaps(
        &self,
        value: u32,
        count: usize,
        rules: &HeapRules,
        answer: &mut Answer,
        control: &Control,
    ) -> Result<(), Halt> {
        let with_value = |heaps: &Heaps<'_>, sizes: RangeInclusive<u64>| {
            sizes.filter(|&heap| heaps.value(heap) == Some(value)).count()
        };
        let is_enough =
            |heaps: &Heaps<'_>| heaps.len().is_power_of_two() && with_value(heaps, 1..=heaps.len()) >= count;
        let (heaps, outcome) = self.compute_heaps(rules, is_enough, control);
        let recurs = heaps.cycle.is_some_and(|(start, period)| with_value(&heaps, start..=start + period) > 0);
        let sizes = (1..=if recurs { u64::MAX } else { heaps.len() }).take_while(|_| control.check_overtime().is_ok());
        let later = sizes.filter(|&heap| heaps.value(heap) == Some(value)).take(count).skip(1);
        answer.witnesses.extend(later.map(|heap| {
            Witness::new(self.subject, &Found { value, word: Word::repeating(rules.letter, heap), shortest: false })
        }));
        outcome.and(control.check_overtime())
    }

    /// Replaces the answer's witness by up to `count` words with the value.
    pub(super) fn list(
        &self,
        value: u32,
        count: usize,
        problem: &Problem<'_>,
        replayer: &Replayer<'_>,
        answer: &mut Answer,
        control: &Control,
    ) -> Result<(), Halt> {
        let (rules, stand_ins) = (&problem.simplified.rules, &problem.simplified.stand_ins);
        let pairs = (0..).zip(stand_ins).filter_map(|(letter, stand_in)| Some(((*stand_in)?, letter)));
        let alike = Groups::from_pairs(stand_ins.len(), pairs);
        let (values, budget) =
            (Capped::all(rules.cap(rules.target)).only(value), Budget::alone(self.thread_count(), control));
        let is_from_the_left = answer.found_by.as_deref() == Some(obligations::NAME);
        let (witnesses, mut least_length) = (&mut answer.witnesses, None);
        let found = |found: Word| {
            if least_length.is_none() {
                witnesses.clear();
            }
            let shortest = found.len() == *least_length.get_or_insert(found.len());
            for word in spellings(&found, &alike).take(count - witnesses.len()) {
                let value = confirm(replayer.play(&word, control)?.0, values)?;
                witnesses.push(Witness::new(self.subject, &Found { value, word, shortest }));
            }
            Ok(witnesses.len() < count)
        };
        // The side from which one word was found is the likelier to find more.
        if is_from_the_left {
            obligations::frontier(problem, values, count, &budget)?.list(&budget, found)
        } else {
            sparse::frontier(problem.slots(control)?, values, count, &budget)?.list(&budget, found)
        }
    }
}
