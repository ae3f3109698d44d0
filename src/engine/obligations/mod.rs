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
use crate::proof::Evidence;
use crate::run::{Budget, Halt, Limit};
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
    };
    problem.simplified.rules.caps.iter().all(|&cap| cap <= HIGHEST_CAP).then_some(schedule)
}

fn automaton<'p>(problem: &Problem<'p>, budget: &Budget<'_>) -> Result<Automaton<'p>, Halt> {
    budget.poll()?;
    let rules = &problem.simplified.rules;
    let graph = Arc::new(RuleGraph::new(rules, || budget.poll())?);
    if graph.nodes().end >= Obligation::MOST_NODES {
        return Err(Halt::Limit(Limit::Memory));
    }
    Ok(Automaton { graph, rules, values: Capped::NONE })
}

fn run(Task { problem, claims, budget, .. }: Task<'_, '_>) -> Result<(), Halt> {
    let automaton = &automaton(problem, budget)?;
    close_the_gap(automaton, claims, budget)?;
    find_shortest(automaton, claims, budget)
}

/// Asks for the lowest value in question, which ends the matter if no word has it. In case that takes too long,
/// a second search refutes the values one by one from the top, where that is cheapest.
fn close_the_gap<'p>(automaton: &Automaton<'p>, claims: &dyn Claims<'p>, budget: &Budget<'_>) -> Result<(), Halt> {
    let (mut searches, mut refuted_from) = (Vec::<Search<'p>>::new(), u32::MAX);
    let mut work = [0, 0];
    loop {
        let open = claims.in_question();
        let end = open.range().end.min(refuted_from);
        if open.range().start >= end {
            return Ok(());
        }
        let aims = [open, open.at_least(end - 1)];
        searches.retain(|search| aims.contains(&search.space.values));
        let turn = usize::from(work[1] * WORK_RATIO < work[0]);
        let place = match searches.iter().position(|search| search.space.values == aims[turn]) {
            Some(place) => place,
            None => {
                searches.push(automaton.search(aims[turn], Order::ByRank, budget)?);
                searches.len() - 1
            }
        };
        let bytes = automaton.graph.bytes() + searches.iter().map(Search::bytes).sum::<usize>();

        let (search, values) = (&mut searches[place], aims[turn]);
        let before = search.work;
        let word = search.round(bytes - search.bytes(), budget)?.first().map(|&hit| search.word(hit));
        work[turn] += search.work - before;
        if let Some(word) = word {
            // A search that has met a word can refute nothing.
            searches.swap_remove(place);
            claims.word(word, values)?;
        } else if search.is_exhausted() {
            refuted_from = values.range().start;
            claims
                .no_word(values, Evidence::Obligations(automaton.graph.clone(), Box::new(searches.swap_remove(place))));
        }
    }
}

/// Goes breadth first until the best word is known to be a shortest one.
fn find_shortest(automaton: &Automaton<'_>, claims: &dyn Claims<'_>, budget: &Budget<'_>) -> Result<(), Halt> {
    let Some(best) = claims.best().filter(|best| !best.shortest) else { return Ok(()) };
    let values = claims.wanted();
    if !values.contains(best.value) {
        return Ok(());
    }
    let mut search = automaton.search(values, Order::ByLength { visits: 1 }, budget)?;
    while !search.is_exhausted() && claims.wanted() == values {
        if let Some(word) = search.round(automaton.graph.bytes(), budget)?.first().map(|&hit| search.word(hit)) {
            claims.no_shorter_word(word.len(), values);
            return claims.word(word, values).map(drop);
        }

        claims.no_shorter_word(search.depth + 1, values);
    }
    Ok(())
}

/// Its first `visits` words are the shortest of all: each has one run, which reaches its states by one of their `visits`
/// shortest beginnings.
pub(crate) fn frontier<'p>(
    problem: &Problem<'p>,
    values: Capped,
    visits: usize,
    budget: &Budget<'_>,
) -> Result<Search<'p>, Halt> {
    automaton(problem, budget)?.search(values, Order::ByLength { visits }, budget)
}
