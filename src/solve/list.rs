//! Lists several words of one value, shortest first.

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

/// The search for up to `count` words with one value.
pub(super) struct Listing<'l> {
    pub solver: &'l Solver<'l>,
    pub problem: &'l Problem<'l>,
    pub replayer: &'l Replayer<'l>,
    pub control: &'l Control,
    pub value: u32,
    pub count: usize,
}

impl Listing<'_> {
    /// The answer has one witness, and gets the others.
    pub fn fill(&self, answer: &mut Answer) -> Result<(), Halt> {
        let &Self { solver, problem, control, count, .. } = self;
        if let Some(rules) = solver.heap_rules(problem.simplified.target) {
            return self.add_heaps(&rules, &mut answer.witnesses);
        }
        let (stand_ins, budget) = (&problem.simplified.stand_ins, &Budget::alone(solver.thread_count(), control));
        let pairs = (0..).zip(stand_ins).filter_map(|(letter, stand_in)| Some(((*stand_in)?, letter)));
        let (alike, witnesses, mut least_length) =
            (Groups::from_pairs(stand_ins.len(), pairs), &mut answer.witnesses, None);
        let found = |found: Word| {
            if least_length.is_none() {
                witnesses.clear();
            }
            let shortest = found.len() == *least_length.get_or_insert(found.len());
            for word in spellings(&found, &alike).take(count - witnesses.len()) {
                let value = confirm(self.replayer.value(&word, control)?, self.values())?;
                witnesses.push(Witness::new(solver.subject, &Found { value, word, shortest }));
            }
            Ok(witnesses.len() < count)
        };
        // The side from which one word was found is the likelier to find more.
        if answer.found_by.as_deref() == Some(obligations::NAME) {
            obligations::frontier(problem, self.values(), count, budget)?.list(budget, found)
        } else {
            sparse::frontier(problem.slots(control)?, self.values(), count, budget)?.list(budget, found)
        }
    }

    fn values(&self) -> Capped {
        let rules = &self.problem.simplified.rules;
        Capped::all(rules.cap(rules.target)).only(self.value)
    }

    fn add_heaps(&self, rules: &HeapRules, witnesses: &mut Vec<Witness>) -> Result<(), Halt> {
        let mut heap = witnesses[0].length + 1;
        // Returns whether the list is full. After a halt it takes up the same heap again.
        let mut add_up_to = |last: u64, heaps: &Heaps<'_>| {
            while witnesses.len() < self.count && heap <= last {
                self.control.check()?;
                if heaps.value(heap) == Some(self.value) {
                    let played =
                        self.replayer.play_heap(heap, &|left, size| heaps.value_of(left, size), self.control)?;
                    let (value, word) = (confirm(played, self.values())?, Word::repeating(rules.letter, heap));
                    witnesses.push(Witness::new(self.solver.subject, &Found { value, word, shortest: false }));
                }
                heap += 1;
            }
            Ok(witnesses.len() == self.count)
        };
        let is_enough = |heaps: &Heaps<'_>| matches!(add_up_to(heaps.len(), heaps), Ok(true) | Err(Halt::Failed(_)));
        let (heaps, outcome) = self.solver.compute_heaps(rules, is_enough, self.control);
        let mut on_cycle = heaps.cycle.into_iter().flat_map(|(start, period)| start..start + period);
        let recurs = on_cycle.any(|heap| heaps.value(heap) == Some(self.value));
        outcome.and_then(|()| add_up_to(if recurs { u64::MAX } else { heaps.len() }, &heaps)).map(drop)
    }
}
