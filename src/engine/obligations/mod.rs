//! Searches from the left, tracking what the rest of the word must provide. `automaton::obligations` has an example.
//!
//! It is made for games on dictionaries, where it starts at once; on other grammars it joins late. A high value needs
//! a long chain of rule words that begin each other, and each of those moves needs a chain of its own. A dictionary has
//! few, so the search runs out of states quickly: English takes some 100,000, where the search from the right
//! would take billions. It is weak where such chains abound, as among palindromes. A state costs about 60 bytes.
//!
//! First it looks for any better word, best first, since the states are many just where a word exists. A search that
//! runs out of states proves the upper bound, and its states are the evidence. Then it goes breadth first, for a
//! shortest word.

mod search;

use std::sync::Arc;

use search::{Automaton, Search};

use super::{Claims, EngineSpec, Problem, Role, Schedule, Shape, Task};
use crate::automaton::Capped;
use crate::automaton::obligations::{HIGHEST_CAP, Obligation, RuleGraph};
use crate::grammar::Word;
use crate::run::{Budget, Halt, Limit, Workers};
use crate::store::frontier::Order;

pub(crate) const NAME: &str = "obligations";

/// The search for a better word gets this many times the work of the one that lowers the upper bound from the top.
const WORK_RATIO: u64 = 8;

inventory::submit!(EngineSpec {
    name: NAME,
    summary: "Reads from the left, and tracks the values that the rest of the word must offer",
    schedule,
    run,
});

fn schedule(problem: &Problem<'_>) -> Option<Schedule> {
    let schedule = match problem.shape {
        Shape::Lexicon => Schedule::new(Role::Helps, 12),
        Shape::General => Schedule::new(Role::Helps, 2).after(300),
        Shape::OneLetter | Shape::Inclusion => Schedule::new(Role::Helps, 12).on_request(),
        Shape::Heaps => return None,
    };
    problem.simplified.rules.caps.iter().all(|&cap| cap <= HIGHEST_CAP).then_some(schedule)
}

fn automaton<'p>(problem: &Problem<'p>, budget: &Budget<'_>) -> Result<Automaton<'p>, Halt> {
    budget.poll()?;
    let rules = &problem.simplified.rules;
    let graph = Arc::new(RuleGraph::new(rules, || budget.poll())?);
    if graph.nodes().end < Obligation::MOST_NODES {
        Ok(Automaton { graph, rules })
    } else {
        Err(Halt::Limit(Limit::Memory))
    }
}

fn run(Task { problem, claims, budget, .. }: Task<'_, '_>) -> Result<(), Halt> {
    let prover = Prover { automaton: automaton(problem, budget)?, workers: budget.workers(), claims, budget };
    prover.close_the_gap()?;
    prover.find_shortest()
}

struct Prover<'t, 'p> {
    automaton: Automaton<'p>,
    workers: Workers,
    claims: &'t dyn Claims<'p>,
    budget: &'t Budget<'t>,
}

impl<'p> Prover<'_, 'p> {
    fn poll(&self, bytes: usize) -> Result<(), Halt> {
        self.budget.holds(self.automaton.graph.bytes() + bytes);
        self.budget.poll()
    }

    /// Asks for the lowest value in question, which ends the matter if no word has it. In case that takes too long,
    /// a second search refutes the values one by one from the top, where that is cheapest.
    fn close_the_gap(&self) -> Result<(), Halt> {
        let (mut searches, mut refuted_from) = (Vec::<Search<'p>>::new(), u32::MAX);
        let mut work = [0, 0];
        loop {
            let open = self.claims.in_question();
            let end = open.range().end.min(refuted_from);
            if open.range().start >= end {
                return Ok(());
            }
            let aims = [open, open.at_least(end - 1)];
            searches.retain(|search| aims.contains(&search.values));
            let turn = usize::from(work[1] * WORK_RATIO < work[0]);
            let place = match searches.iter().position(|search| search.values == aims[turn]) {
                Some(place) => place,
                None => {
                    searches.push(Search::new(&self.automaton, aims[turn], Order::ByRank, &self.workers)?);
                    searches.len() - 1
                }
            };
            self.poll(searches.iter().map(|search| search.frontier.bytes()).sum())?;

            let (search, values) = (&mut searches[place], aims[turn]);
            let before = search.frontier.work;
            let word = search.round(&self.workers, self.budget)?.next();
            work[turn] += search.frontier.work - before;
            if let Some(word) = word {
                // A search that has met a word can refute nothing.
                searches.swap_remove(place);
                self.claims.word(word, values)?;
            } else if search.frontier.is_exhausted() {
                refuted_from = values.range().start;
                self.claims.no_word(values, searches.swap_remove(place).into_evidence());
            }
        }
    }

    /// Goes breadth first until the best word is known to be a shortest one.
    fn find_shortest(&self) -> Result<(), Halt> {
        let Some(best) = self.claims.best().filter(|best| !best.shortest) else { return Ok(()) };
        let values = self.claims.wanted();
        if !values.contains(best.value) {
            return Ok(());
        }
        let mut search = Search::new(&self.automaton, values, Order::ByLength { visits: 1 }, &self.workers)?;
        while !search.frontier.is_exhausted() && self.claims.wanted() == values {
            self.poll(search.frontier.bytes())?;
            if let Some(word) = search.round(&self.workers, self.budget)?.next() {
                self.claims.no_shorter_word(word.len(), values);
                return self.claims.word(word, values).map(drop);
            }
            self.budget.control.depth.fetch_max(search.frontier.depth);
            self.claims.no_shorter_word(search.frontier.depth + 1, values);
        }
        Ok(())
    }
}

/// Gives `found` words with one of the values, shortest first, while it returns true. The first `count` are the
/// shortest of all: each has one run, which reaches its states by one of their `count` shortest beginnings.
pub(crate) fn list(
    problem: &Problem<'_>,
    values: Capped,
    count: usize,
    budget: &Budget<'_>,
    mut found: impl FnMut(Word) -> Result<bool, Halt>,
) -> Result<(), Halt> {
    let workers = budget.workers();
    let mut search = Search::new(&automaton(problem, budget)?, values, Order::ByLength { visits: count }, &workers)?;
    while !search.frontier.is_exhausted() {
        budget.holds(search.frontier.bytes());
        budget.poll()?;
        for word in search.round(&workers, budget)? {
            if !found(word)? {
                return Ok(());
            }
        }
    }
    Ok(())
}
