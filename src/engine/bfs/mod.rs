//! Visits the states of the paper's automaton breadth first, on all threads. It is the core of the solver.
//!
//! The first state in which the target has a value gives a shortest word with that value. If the states run out, no
//! other value occurs, and they are the evidence. For `A -> aA | aaA | bA | a | aa | b`, the empty word has the state
//! `{E⁰}`. Level 1 has `{A¹, aE⁰}` and `{A¹}`. Level 2 has `{A², aA¹}`, so `aa` is a shortest word of value 2. There are
//! ten states in all.
//!
//! It runs on every right-linear grammar of several letters, and alone has the checkpoint, the disk and the cluster. A
//! state costs its packed bits and some ten bytes, and a successor under 100 ns of one thread. Their number can be
//! exponential in the grammar.
//!
//! It has three forms. [`packed`] is the usual one. [`sparse`] takes over where states are wide and mostly undefined, and
//! [`narrow`] where each level has only a few.

mod narrow;
mod pace;
mod packed;
pub(crate) mod sparse;

use pace::Pace;
pub(crate) use packed::{Bfs, visit_packed};

use super::{EngineSpec, Problem, Role, Schedule, Shape, Task, Tuning, Unmet};
use crate::automaton::Slots;
use crate::automaton::packed::Layout;
use crate::proof::Evidence;
use crate::run::Halt;
use crate::store::Storage;

pub(crate) const NAME: &str = "search";

inventory::submit!(EngineSpec {
    name: NAME,
    summary: "Visits the states of the paper's automaton breadth first, on all threads",
    schedule,
    run,
});

fn schedule(problem: &Problem<'_>) -> Option<Schedule> {
    let schedule = Schedule::new(Role::Leads, 12);
    match problem.shape {
        Shape::OneLetter => None,
        // Antichains settle most inclusions at once.
        Shape::Inclusion => Some(schedule.after(15)),
        // And obligations most games on a large lexicon.
        Shape::Lexicon => Some(schedule.after(problem.moves() / 100)),
        // So do short words and long chains on many a large grammar, in less time than it takes to prepare the search.
        Shape::General => Some(schedule.after(problem.moves() / 20_000 + problem.rule_letters() / 4000)),
    }
}

/// Whether states should be lists of facts. Only packed states can be saved, spilled or shared.
pub(crate) fn is_sparse(slots: &Slots, layout: &Layout, tuning: Tuning, storage: &Storage<'_>) -> bool {
    storage.is_in_memory() && tuning.sparse.unwrap_or_else(|| crate::automaton::is_sparse(slots, layout.width))
}

fn run(Task { problem, claims, budget, mut storage, .. }: Task<'_, '_>) -> Result<(), Halt> {
    let (state_bytes, share, is_in_memory) = (storage.state_bytes, storage.share.take(), storage.is_in_memory());
    let (slots, layout) = storage.prepare(budget.control, |control| problem.packed(control))?;
    if is_sparse(slots, layout, problem.tuning, &storage) {
        return sparse::search(slots, Unmet::new(claims), budget);
    }
    let mut bfs = Bfs::new(slots, layout, problem.tuning.simd, Some(Unmet::new(claims)), storage, budget)?;
    bfs.narrow_levels_left = (is_in_memory && narrow::suits(slots)).then_some(problem.tuning.narrow_levels);
    if !bfs.run()? {
        let (allowance, mut unmet) = (2 * bfs.store.len() + 1024, Unmet::new(claims));
        drop(bfs);
        budget.set_promising(true);
        if let Some(states) = narrow::search(slots, &mut unmet, allowance, budget)? {
            unmet.exhausted(Evidence::States(slots, states));
            return Ok(());
        }
        let storage = Storage { state_bytes, ..Storage::default() };
        bfs = Bfs::new(slots, layout, problem.tuning.simd, Some(unmet), storage, budget)?;
        bfs.run()?;
    }
    match (bfs.unmet.take(), bfs.into_visited(), share) {
        (Some(unmet), visited, _) => unmet.exhausted(Evidence::States(slots, Box::new(visited))),
        (None, visited, Some(share)) => *share = Some(visited.store),
        (None, _, None) => {}
    }
    Ok(())
}
