//! The public interface, as a program outside the crate sees it. It needs no feature.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sdg::Symbol::{Nonterminal, Terminal};
use sdg::{
    Check, Claim, DfaOptions, ErrorKind, Grammar, GrammarBuilder, Languages, Limit, Question, Solver, Text, generate,
};

fn stones() -> Grammar {
    "A -> aA | aaA | bA | a | aa | b".parse().unwrap()
}

#[test]
fn any_name_survives_building_writing_and_reading() {
    for name in ["A", "a b", "ε", "lambda", "#", "|", "->", "\"", "^2", "\n", "\r", "%start", "<x>", "é", "//"] {
        let mut rules = GrammarBuilder::new();
        rules.rule(name, [Terminal(name), Nonterminal(name)]).rule(name, [Terminal(name)]);
        rules.rule(name, [Terminal(name), Terminal(name)]).rule(name, [Nonterminal("without rules")]);
        let built = rules.build().unwrap();
        for grammar in [&built, &Text::from(&built).to_grammar().unwrap(), &built.to_string().parse().unwrap()] {
            let solver = Solver::new(grammar);
            let witness = solver.max().unwrap().witnesses.remove(0);
            assert_eq!(grammar.alphabet().collect::<Vec<_>>(), [name]);
            assert_eq!(
                (witness.value, witness.length, solver.value(&witness.text).unwrap()),
                (2, 2, Some(2)),
                "{name}"
            );
        }
    }
}

#[test]
fn each_fault_has_its_kind() {
    let build = |right: &[sdg::Symbol<'_>]| GrammarBuilder::new().rule("S", right.iter().copied()).clone().build();
    let (stones, linear): (_, Grammar) = (stones(), "S -> aSb | ab".parse().unwrap());
    let faults = [
        (ErrorKind::Input, GrammarBuilder::new().build().err()),
        (ErrorKind::Input, build(&[]).err()),
        (ErrorKind::Input, build(&[Terminal("")]).err()),
        (ErrorKind::Input, build(&[Terminal("\0")]).err()),
        (ErrorKind::Input, build(&[Nonterminal("S")]).err()),
        (ErrorKind::Input, Solver::new(&stones).nonterminal("B").max().err()),
        (ErrorKind::Input, Languages::read(&[], None).err()),
        (ErrorKind::Input, Languages::read(&[Text::pattern("a")], None).unwrap().solver().ask(Question::Equal).err()),
        (ErrorKind::Input, generate::random(1, 0, 1, 1, 1).err()),
        (ErrorKind::Input, generate::tabakov_vardi(3, 1, f64::NAN, 0.5, 1).err()),
        (ErrorKind::Input, generate::subtraction([0]).err()),
        (ErrorKind::Input, generate::counter(0).err()),
        (ErrorKind::Io, Grammar::read("no such file").err()),
        (ErrorKind::TooLarge, generate::subtraction(1..).err()),
        (ErrorKind::Unsupported, Solver::new(&linear).max().err()),
        (ErrorKind::Unsupported, Solver::new(&linear).explore().err()),
        (ErrorKind::Unsupported, Solver::new(&linear).period(None).err()),
        (ErrorKind::Unsupported, Solver::new(&linear).dfa(&DfaOptions::default()).err()),
        (ErrorKind::Unsupported, linear.to_mata().err()),
        (ErrorKind::Unsupported, linear.to_aiger(1).err()),
        (
            ErrorKind::Limit(Limit::Time),
            Solver::new(&stones).time_limit(Duration::ZERO).dfa(&DfaOptions::default()).err(),
        ),
    ];
    for (place, (kind, error)) in faults.into_iter().enumerate() {
        assert_eq!(error.as_ref().map(sdg::Error::kind), Some(kind), "{place}: {error:?}");
    }
}

#[test]
fn a_certificate_proves_its_claim_and_no_other() {
    let (folder, grammar) = (tempfile::tempdir().unwrap(), stones());
    let (path, solver) = (folder.path().join("proof"), Solver::new(&grammar));
    solver.clone().certificate(&path).max().unwrap();
    assert!(matches!(solver.check(&path, None), Ok(Check::Game { claim: Claim::Max(2), .. })));
    assert!(!solver.check(&path, Some(1)).unwrap().is_valid());
}

#[test]
fn progress_is_reported_until_the_caller_has_seen_enough() {
    let (grammar, flag) = (generate::counter(40).unwrap().grammar, Arc::new(AtomicBool::new(false)));
    let lower = Arc::new(Mutex::new(None));
    let (enough, heard) = (flag.clone(), lower.clone());
    let solver = Solver::new(&grammar)
        .interrupt(flag)
        .time_limit(Duration::from_secs(60))
        .on_progress(move |progress| {
            _ = enough.fetch_or(progress.states > 100 && progress.lower.is_some(), Ordering::Relaxed)
        })
        .on_improvement(move |answer| *heard.lock().unwrap() = answer.lower());
    let answer = solver.max().unwrap();
    assert_eq!((answer.limit, answer.lower(), *lower.lock().unwrap()), (Some(Limit::Interrupt), Some(0), Some(0)));
}
