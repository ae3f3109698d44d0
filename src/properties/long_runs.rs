//! Searches that spill to disk, and searches that stop and resume, agree with unbroken ones in memory.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::Value;

use super::engines::medium_grammars;
use super::goals::suits;
use super::oracle::{Oracle, unspell};
use super::samples::{surveyed, surveyed_from, word_lists};
use crate::checker::{Claim, Ruling, check};
use crate::{Engine, Grammar, Limit, Solver, generate};

const NEVER: Duration = Duration::from_secs(1000);

fn proved_claim(grammar: &Grammar, certificate: &Path) -> Claim {
    let file = std::fs::File::open(certificate).unwrap();
    match check(grammar, file, Default::default(), &Default::default()).unwrap() {
        Ruling::Valid(claim, _) => claim,
        Ruling::Invalid(reason) => panic!("{reason}\n{grammar}"),
    }
}

/// Null if the folder has no manifest.
fn manifest(checkpoint: &Path) -> Value {
    let bytes = std::fs::read(checkpoint.join("manifest.json")).unwrap_or_default();
    serde_json::from_slice::<Value>(&bytes).unwrap_or_default()["content"].take()
}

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
        let found_max = found.values[0].1.last().copied();
        assert_eq!((found.states, found.values), (expected.states, expected.values), "{grammar}");
        assert_eq!(max_and_length(&solver), max_and_length(&packed(&grammar, u64::MAX)), "{grammar}");
        let claim = proved_claim(&grammar, &folder.path().join("certificate"));
        assert_eq!(Some(claim), found_max.map(Claim::Max), "{grammar}");
    }
}

#[test]
fn a_search_resumes_in_memory_or_on_disk_from_wherever_it_stopped() {
    for ((grammar, expected), spills) in medium_grammars(20).zip([false, true].into_iter().cycle()) {
        let folder = tempfile::tempdir().unwrap();
        let with_budget = |budget: u64, name: &str, spills: bool| {
            let mut solver = packed(&grammar, budget);
            solver.settings.long_run.checkpoint = Some((folder.path().join(name), NEVER));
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

/// Wide searches, and deep ones whose levels hold a few states.
fn wide_and_deep() -> impl Iterator<Item = Grammar> {
    let deep = [generate::cerny(25), generate::cerny(40), generate::counter(7)];
    medium_grammars(10).map(|(grammar, _)| grammar).chain(deep.map(|instance| instance.unwrap().grammar))
}

/// It begins on sparse states, or turns narrow at the first level.
fn unpacked(grammar: &Grammar, is_sparse: bool, budget: u64) -> Solver<'_> {
    let mut solver = packed(grammar, budget).engines(["search"]);
    (solver.settings.tuning.sparse, solver.settings.tuning.narrow_levels) = (Some(is_sparse), 0);
    solver
}

#[test]
fn every_form_of_the_search_ends_in_slices_with_a_whole_certificate() {
    let mut stages = BTreeSet::new();
    for (grammar, is_sparse) in wide_and_deep().flat_map(|grammar| [(grammar.clone(), false), (grammar, true)]) {
        let folder = tempfile::tempdir().unwrap();
        let [checkpoint, certificate] = ["saved", "certificate"].map(|name| folder.path().join(name));
        let expected = max_and_length(&packed(&grammar, u64::MAX));
        let mut slices = std::iter::successors(Some(4000), |bytes| Some(bytes * 3 / 2)).map(|budget| {
            let mut solver = unpacked(&grammar, is_sparse, budget).certificate(&certificate);
            solver.settings.long_run.checkpoint = Some((checkpoint.clone(), NEVER));
            let answer = solver.max().unwrap();
            assert!(answer.lower() <= expected.0 && expected.0 <= answer.upper, "{grammar}");
            stages.extend(manifest(&checkpoint)["stage"].as_str().map(str::to_owned));
            answer
        });
        let answer = slices.find(|answer| answer.limit.is_none()).unwrap();
        assert_eq!((answer.max(), answer.witnesses[0].length), expected, "{grammar}");
        assert!(answer.witnesses[0].shortest, "{grammar}");
        assert_eq!(Some(proved_claim(&grammar, &certificate)), expected.0.map(Claim::Max), "{grammar}");
    }
    assert!(["narrow", "packed", "sparse"].iter().all(|&stage| stages.contains(stage)), "{stages:?}");
}

#[test]
fn the_sparse_and_the_narrow_search_give_way_to_the_disk() {
    for (grammar, is_sparse) in wide_and_deep().flat_map(|grammar| [(grammar.clone(), false), (grammar, true)]) {
        let folder = tempfile::tempdir().unwrap();
        let mut solver = unpacked(&grammar, is_sparse, 20_000).certificate(folder.path().join("certificate"));
        solver.settings.long_run.spill = Some(folder.path().into());
        let expected = max_and_length(&packed(&grammar, u64::MAX));
        assert_eq!(max_and_length(&solver), expected, "{grammar}");
        assert_eq!(Some(proved_claim(&grammar, &folder.path().join("certificate"))), expected.0.map(Claim::Max));
    }
}

/// A run that saves at every step leaves the save from just before its end. The second run goes on from there.
#[test]
fn a_run_from_the_last_save_of_any_engine_agrees_with_the_definition() {
    let mut with_obligations = 0;
    for (sample, survey, mut random) in surveyed_from(60, word_lists).chain(surveyed(120)) {
        let (grammar, expected) = (sample.grammar(), survey.shortest[0].last_key_value());
        for engine in ["obligations", "search"].into_iter().filter(|engine| suits(engine, &grammar)) {
            let folder = tempfile::tempdir().unwrap();
            let [checkpoint, certificate] = ["saved", "certificate"].map(|name| folder.path().join(name));
            let mut solver = Solver::new(&grammar).engines([engine]);
            solver.settings.long_run.checkpoint = Some((checkpoint.clone(), Duration::ZERO));
            solver.settings.tuning.narrow_levels = [0, 64][random.below(2) as usize];
            solver.settings.tuning.sparse = Some(random.below(3) == 0);
            solver.max().unwrap();
            with_obligations += usize::from(!manifest(&checkpoint.join("obligations"))["snapshots"][1].is_null());

            let answer = solver.certificate(&certificate).max().unwrap();
            assert_eq!(answer.max(), expected.map(|(&max, _)| max), "{engine}\n{grammar}");
            for (witness, (_, &length)) in answer.witnesses.iter().zip(expected) {
                assert_eq!(Oracle::new(&sample).value(0, &unspell(&witness.text)), answer.max(), "{grammar}");
                assert!(witness.length == length || (witness.length > length && !witness.shortest), "{grammar}");
            }
            assert_eq!(proved_claim(&grammar, &certificate), answer.max().map_or(Claim::Empty, Claim::Max));
        }
    }
    assert!(with_obligations >= 30, "{with_obligations} cases are too few");
}

#[test]
fn the_recovery_of_a_witness_goes_on_from_where_it_was_interrupted() {
    let grammar = generate::counter(7).unwrap().grammar;
    let mut solver = packed(&grammar, u64::MAX).engines(["search"]);
    solver.settings.tuning.narrow_levels = u32::MAX;
    let expected = solver.witnesses(1, 1).unwrap().witnesses.remove(0);
    let is_in_recovery = |folder: &Path| manifest(folder)["snapshots"][1]["recovery"]["level"].as_u64() > Some(0);
    let interrupted = |_| {
        let (folder, flag) = (tempfile::tempdir().unwrap(), Arc::new(AtomicBool::new(false)));
        let mut solver = solver.clone();
        solver.settings.long_run.checkpoint = Some((folder.path().into(), Duration::ZERO));
        solver.settings.limits.interrupt = Some(flag.clone());
        std::thread::scope(|scope| {
            let run = scope.spawn(|| solver.witnesses(1, 1).unwrap());
            while !run.is_finished() && !is_in_recovery(folder.path()) {
                std::thread::yield_now();
            }
            flag.store(true, Ordering::Relaxed);
        });
        folder
    };
    // On a busy machine the recovery can end before the interrupt is seen.
    let folder = (0..50).map(interrupted).find(|folder| is_in_recovery(folder.path())).unwrap();
    solver.settings.long_run.checkpoint = Some((folder.path().into(), NEVER));
    let witness = solver.witnesses(1, 1).unwrap().witnesses.remove(0);
    assert_eq!((witness.text, witness.shortest), (expected.text, true));
}
