//! What games on word lists need: obligations, merged slots and the mirror.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::engines::solvers;
use super::oracle::{Oracle, unspell};
use super::samples::{surveyed, surveyed_from, word_lists};
use crate::checker::{Ruling, check};
use crate::{Grammar, Solver};

fn is_valid(grammar: &Grammar, certificate: &Value) -> bool {
    let verdict = check(grammar, certificate.to_string().as_bytes(), Default::default(), &Default::default());
    matches!(verdict.unwrap(), Ruling::Valid(..))
}

fn certificate_of_max(solver: Solver<'_>) -> (crate::Answer, Value) {
    let folder = tempfile::tempdir().unwrap();
    let answer = solver.certificate(folder.path().join("c")).max().unwrap();
    (answer, serde_json::from_slice(&std::fs::read(folder.path().join("c")).unwrap()).unwrap())
}

#[test]
fn merged_slots_keep_every_value_and_its_shortest_length() {
    let mut merged = 0;
    for (sample, survey, _) in surveyed_from(300, word_lists) {
        let grammar = sample.grammar();
        for sparse in [false, true] {
            let mut solver = Solver::new(&grammar).engines(["search"]);
            solver.settings.tuning.sparse = Some(sparse);
            for (&value, &length) in &survey.shortest[0] {
                assert_eq!(solver.witnesses(value, 1).unwrap().witnesses[0].length, length, "{grammar}");
            }
            let (answer, certificate) = certificate_of_max(solver);
            assert_eq!(answer.max(), survey.shortest[0].keys().last().copied(), "{grammar}");
            assert!(is_valid(&grammar, &certificate), "{certificate}\n{grammar}");
            let joins = certificate.pointer("/upper_bound/evidence/states/joins").and_then(Value::as_array);
            merged += usize::from(joins.is_some_and(|joins| !joins.is_empty()));
        }
    }
    assert!(merged >= 20, "only {merged} proofs had merged slots");
}

#[test]
fn a_left_linear_grammar_has_the_values_of_its_mirror_on_reversed_words() {
    for (sample, survey, mut random) in surveyed(300).chain(surveyed_from(100, word_lists)) {
        let mirror = sample.mirrored();
        let (grammar, expected) = (mirror.grammar(), survey.shortest[0].last_key_value());
        for solver in solvers(&grammar, &mut random) {
            let (answer, certificate) = certificate_of_max(solver);
            assert_eq!(answer.max(), expected.map(|(&max, _)| max), "{grammar}");
            for (witness, (_, &length)) in answer.witnesses.iter().zip(expected) {
                // The oracle plays the left-linear rules as they stand.
                assert_eq!(Oracle::new(&mirror).value(0, &unspell(&witness.text)), answer.max(), "{grammar}");
                assert!(witness.length == length || (witness.length > length && !witness.shortest), "{grammar}");
            }
            assert!(is_valid(&grammar, &certificate), "{certificate}\n{grammar}");
        }
    }
}

#[test]
fn obligations_list_the_shortest_words_of_a_value() {
    for (sample, _, mut random) in surveyed_from(100, word_lists).chain(surveyed(100)) {
        let (grammar, value, longest) = (sample.grammar(), random.below(3), if sample.letters > 2 { 4 } else { 7 });
        if !super::goals::suits("obligations", &grammar) {
            continue;
        }
        let answer = Solver::new(&grammar).engines(["obligations"]).witnesses(value, 10).unwrap();
        let listed: Vec<Vec<u8>> = answer.witnesses.iter().map(|witness| unspell(&witness.text)).collect();
        let mut oracle = Oracle::new(&sample);
        assert!(listed.iter().all(|word| oracle.value(0, word) == Some(value)), "{grammar}");
        assert_eq!(BTreeSet::from_iter(&listed).len(), listed.len(), "{grammar}");
        let mut expected = sample.words(longest);
        expected.retain(|word| oracle.value(0, word) == Some(value));
        let lengths =
            |words: &[Vec<u8>]| Vec::from_iter(words.iter().map(Vec::len).filter(|&length| length <= longest).take(10));
        assert_eq!(lengths(&listed), lengths(&expected), "{grammar}");
    }
}

fn english(min_length: u32) -> Grammar {
    crate::generate::words(include_str!("../../instances/english-words.txt").lines(), min_length).unwrap().grammar
}

#[test]
fn forged_obligations_are_rejected() {
    let grammar = english(3);
    let (answer, genuine) = certificate_of_max(Solver::new(&grammar).engines(["obligations"]));
    const STATES: &str = "/upper_bound/evidence/obligations/states";
    let states = genuine.pointer(STATES).unwrap().as_array().unwrap().clone();
    assert!(is_valid(&grammar, &genuine) && states.len() >= 5, "{genuine}");
    let with_states = |states: Vec<Value>| {
        let mut forged = genuine.clone();
        *forged.pointer_mut(STATES).unwrap() = states.into();
        forged
    };
    for place in 0..states.len() {
        let mut dropped = states.clone();
        let state = dropped.remove(place);
        assert!(!is_valid(&grammar, &with_states(dropped.clone())), "without {state}");
        // A value that was owed no longer is.
        let weakened = state.as_str().unwrap().replacen('y', "-", 1);
        if weakened != state {
            dropped.push(json!(weakened));
            assert!(!is_valid(&grammar, &with_states(dropped)), "with {weakened} for {state}");
        }
    }

    let richer = english(2);
    assert!(Solver::new(&richer).max().unwrap().max() > answer.max());
    let mut forged = genuine.clone();
    forged["claim"] = json!({ "at_most": answer.max() });
    forged["witness"] = Value::Null;
    assert!(is_valid(&grammar, &forged) && !is_valid(&richer, &forged));
    forged["grammar"] = richer.fingerprint().into();
    assert!(!is_valid(&richer, &forged));
}
