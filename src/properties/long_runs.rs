//! Searches that spill to disk, and searches that stop and resume, agree with unbroken ones in memory.

use std::time::Duration;

use super::engines::medium_grammars;
use crate::{Engine, Grammar, Limit, Solver};

fn packed(grammar: &Grammar, budget: u64) -> Solver<'_> {
    let mut solver = Solver::new(grammar).engine(Engine::Bfs).threads(2);
    (solver.settings.tuning.sparse, solver.settings.tuning.state_bytes) = (Some(false), Some(budget));
    // Without the tighter bound, most maxima need every state.
    solver.settings.tuning.passes.tighten = false;
    solver
}

fn max_and_length(solver: &Solver<'_>) -> (Option<u32>, u64) {
    let answer = solver.max().unwrap();
    (answer.max(), answer.witnesses[0].length)
}

#[test]
fn spilling_changes_no_answer() {
    for (grammar, expected) in medium_grammars(20) {
        let folder = tempfile::tempdir().unwrap();
        let mut solver = packed(&grammar, 4 * expected.states).certificate(folder.path().join("certificate"));
        assert_eq!(solver.explore().unwrap().limit, Some(Limit::Memory));
        solver.settings.long_run.spill = Some(folder.path().into());
        let found = solver.explore().unwrap();
        assert!(found.spilled_bytes > 0);
        assert_eq!((found.states, found.values), (expected.states, expected.values), "{grammar}");
        assert_eq!(max_and_length(&solver), max_and_length(&packed(&grammar, u64::MAX)), "{grammar}");
        let certificate = std::fs::File::open(folder.path().join("certificate")).unwrap();
        let verdict = crate::checker::check(&grammar, certificate, Default::default(), &Default::default()).unwrap();
        assert!(matches!(verdict, crate::checker::Ruling::Valid(..)), "{grammar}");
    }
}

#[test]
fn a_search_resumes_in_memory_or_on_disk_from_wherever_it_stopped() {
    for ((grammar, expected), spills) in medium_grammars(20).zip([false, true].into_iter().cycle()) {
        let folder = tempfile::tempdir().unwrap();
        let with_budget = |budget: u64, name: &str, spills: bool| {
            let mut solver = packed(&grammar, budget);
            solver.settings.long_run.checkpoint = Some((folder.path().join(name), Duration::from_secs(1000)));
            solver.settings.long_run.spill = spills.then(|| folder.path().into());
            solver
        };
        for budget in [1, 3, 7].map(|bytes| bytes * expected.states) {
            assert_eq!(with_budget(budget, "explore", false).explore().unwrap().limit, Some(Limit::Memory));
            with_budget(budget, "max", false).max().unwrap();
        }
        let budget = if spills { 4 * expected.states } else { u64::MAX };
        let found = with_budget(budget, "explore", spills).explore().unwrap();
        assert_eq!((found.states, found.values), (expected.states, expected.values), "{grammar}");
        assert_eq!(
            max_and_length(&with_budget(budget, "max", spills)),
            max_and_length(&packed(&grammar, u64::MAX)),
            "{grammar}"
        );
    }
}
