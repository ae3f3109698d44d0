//! Finds out whether one slot simulates another, and looks only at the pairs that the answer needs.
//!
//! Every pair is assumed to hold until it is refuted. Each edge of its first slot relies on one answering edge at a
//! time, and moves on to the next when the pair behind that one falls. Once nothing is left to look at, the pairs
//! that still stand support each other, and so are a simulation.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::automaton::Slot;
use crate::automaton::acceptor::{Acceptor, Edge};
use crate::run::{Budget, Footprint, Halt};

/// Work between two polls of the budget.
const BATCH: usize = 2048;

/// The work that one kind of query may still take. The whole relation is quadratic, and so can one query be.
pub(super) struct Credit {
    pub left: usize,
    /// No query starts with less credit than this. It is twice the credit of the last query that ran out.
    least: usize,
}

impl Credit {
    pub fn new(left: usize) -> Self {
        Self { left, least: 1 }
    }
}

pub(super) struct Relation<'a> {
    acceptor: &'a Acceptor<'a>,
    /// Whether the second slot simulates the first, where that is known.
    verdicts: HashMap<(Slot, Slot), bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum PairStatus {
    /// Not expanded, and nothing that stands relies on it.
    Idle,
    Queued,
    Expanded,
    Refuted,
}

struct SlotPair<'a> {
    slots: (Slot, Slot),
    state: PairStatus,
    /// The edges that rely on it.
    needs: Vec<Need<'a>>,
}

/// An edge of a pair's first slot.
#[derive(Clone, Copy)]
struct Need<'a> {
    owner: usize,
    next: Slot,
    /// The edges of the second slot on the same letter that have not been tried.
    answers: &'a [Edge],
}

/// The pairs of one query. The first is the one asked about.
struct PairQuery<'q, 'a> {
    relation: &'q Relation<'a>,
    pairs: Vec<SlotPair<'a>>,
    numbers: HashMap<(Slot, Slot), usize>,
    queue: VecDeque<usize>,
    /// The edges that have no answer yet, or whose answer was refuted.
    unanswered: Vec<Need<'a>>,
    work: usize,
}

impl<'a> Relation<'a> {
    pub fn new(acceptor: &'a Acceptor<'a>) -> Self {
        Self { acceptor, verdicts: HashMap::default() }
    }

    pub fn bytes(&self) -> u64 {
        self.verdicts.footprint()
    }

    /// Each `(p, q)` where q was found to simulate p.
    pub fn pairs(&self) -> impl Iterator<Item = (Slot, Slot)> {
        self.verdicts.iter().filter(|(_, holds)| **holds).map(|(&pair, _)| pair)
    }

    fn known(&self, small: Slot, big: Slot) -> Option<bool> {
        let end = self.acceptor.slots.end;
        if small == big || small == end || big == end {
            Some(small == big)
        } else {
            self.verdicts.get(&(small, big)).copied()
        }
    }

    /// Whether `big` simulates `small`. False too where the credit does not reach to find out.
    pub fn holds(&mut self, small: Slot, big: Slot, credit: &mut Credit, budget: &Budget<'_>) -> Result<bool, Halt> {
        if let Some(verdict) = self.known(small, big) {
            return Ok(verdict);
        }
        if credit.left < credit.least {
            return Ok(false);
        }
        let (numbers, queue) = (HashMap::default(), VecDeque::from([0]));
        let pairs = vec![SlotPair { slots: (small, big), state: PairStatus::Queued, needs: Vec::new() }];
        let mut query = PairQuery { relation: self, pairs, numbers, queue, unanswered: Vec::new(), work: 8 };
        query.numbers.insert((small, big), 0);
        let is_decided = query.run(credit.left, budget)?;
        let (holds, PairQuery { pairs, work, .. }) = (is_decided && query.pairs[0].state != PairStatus::Refuted, query);
        if !is_decided {
            credit.least = credit.left.saturating_mul(2);
        }
        credit.left = credit.left.saturating_sub(work);
        // A refutation rests on no assumption, so it stays whatever became of the query.
        let decided = pairs
            .iter()
            .filter(|pair| pair.state == PairStatus::Refuted || (holds && pair.state == PairStatus::Expanded));
        self.verdicts.extend(decided.map(|pair| (pair.slots, pair.state == PairStatus::Expanded)));
        Ok(holds)
    }
}

impl<'a> PairQuery<'_, 'a> {
    /// False if the work ran out.
    fn run(&mut self, most_work: usize, budget: &Budget<'_>) -> Result<bool, Halt> {
        let mut next_poll = BATCH;
        while self.pairs[0].state != PairStatus::Refuted {
            if let Some(need) = self.unanswered.pop() {
                self.answer(need);
            } else if let Some(pair) = self.queue.pop_front() {
                self.expand(pair);
            } else {
                break;
            }
            if self.work > most_work {
                return Ok(false);
            } else if self.work > next_poll {
                budget.poll()?;
                next_poll = self.work + BATCH;
            }
        }
        Ok(true)
    }

    fn refute(&mut self, pair: usize) {
        self.pairs[pair].state = PairStatus::Refuted;
        self.unanswered.append(&mut self.pairs[pair].needs);
    }

    fn expand(&mut self, pair: usize) {
        if pair > 0 && self.pairs[pair].needs.iter().all(|need| self.pairs[need.owner].state == PairStatus::Refuted) {
            self.pairs[pair].state = PairStatus::Idle;
            return;
        }
        self.pairs[pair].state = PairStatus::Expanded;
        let (acceptor, (small, big)) = (self.relation.acceptor, self.pairs[pair].slots);
        let (mut rest, waiting) = (acceptor.edges(big), self.unanswered.len());
        self.work += 8;
        for alike in acceptor.edges(small).chunk_by(|a, b| a.0 == b.0) {
            let letter = alike[0].0;
            rest = &rest[rest.partition_point(|edge| edge.0 < letter)..];
            let answers = &rest[..rest.partition_point(|edge| edge.0 == letter)];
            self.work += alike.len();
            for &(_, next) in alike.iter().filter(|edge| answers.binary_search(edge).is_err()) {
                if answers.is_empty() || next == acceptor.slots.end {
                    self.unanswered.truncate(waiting);
                    return self.refute(pair);
                }
                // The letters of a class mostly ask for the same.
                let targets = |edges: &'a [Edge]| edges.iter().map(|edge| edge.1);
                let is_same = |need: &Need<'a>| need.next == next && targets(need.answers).eq(targets(answers));
                if !self.unanswered[waiting..].iter().rev().take(4).any(is_same) {
                    self.unanswered.push(Need { owner: pair, next, answers });
                }
            }
        }
    }

    /// Lets the edge rely on its next answer that is not refuted, and refutes its pair if there is none.
    fn answer(&mut self, mut need: Need<'a>) {
        while self.pairs[need.owner].state != PairStatus::Refuted {
            let Some(&(_, answer)) = need.answers.split_off_first() else { return self.refute(need.owner) };
            self.work += 2;
            let pair = match self.relation.known(need.next, answer) {
                Some(true) => return,
                Some(false) => continue,
                None => *self.numbers.entry((need.next, answer)).or_insert(self.pairs.len()),
            };
            if pair == self.pairs.len() {
                self.pairs.push(SlotPair { slots: (need.next, answer), state: PairStatus::Idle, needs: Vec::new() });
            }
            if self.pairs[pair].state == PairStatus::Idle {
                self.pairs[pair].state = PairStatus::Queued;
                self.queue.push_back(pair);
            }
            if self.pairs[pair].state != PairStatus::Refuted {
                return self.pairs[pair].needs.push(need);
            }
        }
    }
}
