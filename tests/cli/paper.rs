//! The examples, tables and figures of Takata, Inoue and Seki.

use std::collections::HashMap;

use sdg::{Grammar, Solver};
use serde_json::{Value, json};

use crate::common::{Folder, assert_has, project};

/// For each state, from the initial one: whether it accepts, and its successors on a and on b.
type Figure = &'static [(bool, [usize; 2])];

fn accepts(dfa: &Value, state: usize) -> bool {
    dfa["accepting"].as_array().unwrap().contains(&state.into())
}

fn successor(dfa: &Value, state: usize, letter: usize) -> usize {
    dfa["transitions"][state][letter].as_u64().unwrap() as usize
}

#[test]
fn both_examples_have_10_states_and_the_maximum_2() {
    let folder = Folder::new();
    assert_has(&folder.json("explore stones.rlg"), json!({ "states": 10, "values": { "A": [0, 1, 2] } }));
    assert_has(
        &folder.json("explore stones-unit.rlg"),
        json!({ "states": 10, "values": { "A": [0, 1, 2], "B": [0, 1] } }),
    );
    for file in ["stones.rlg", "stones-unit.rlg"] {
        assert_has(&folder.json(&format!("max {file}")), json!({ "max": 2, "witness": "a a", "shortest": true }));
    }
}

#[test]
fn every_word_in_the_tables_has_its_value() {
    // The tables list reversed words.
    let tables = [
        ("stones", "A", 0, "ab ba bb aaa aab abab abba abbb baab baba babb bbab bbba bbbb"),
        ("stones", "A", 1, "a b aba abb bab bba bbb aaaa aaab aaba aabb baaa"),
        ("stones", "A", 2, "aa baa abaa bbaa"),
        ("stones-unit", "A", 0, "b bb aaa aba bbb aaab aaba abab abba baaa baba bbbb"),
        ("stones-unit", "A", 1, "a ab ba aab abb bab bba aaaa aabb abbb baab babb bbab bbba"),
        ("stones-unit", "A", 2, "aa baa abaa bbaa"),
        ("stones-unit", "B", 0, "ab aab abb bab aabb abbb baab babb bbab"),
        ("stones-unit", "B", 1, "b bb bbb aaab abab bbbb"),
    ];
    for (file, nonterminal, value, words) in tables {
        let grammar = Grammar::read(project(&format!("instances/{file}.rlg"))).unwrap();
        for word in words.split(' ').map(|word| word.chars().rev().collect::<String>()) {
            let found = Solver::new(&grammar).nonterminal(nonterminal).value(&word).unwrap();
            assert_eq!(found, Some(value), "({nonterminal}, {word}) in {file}");
        }
    }
}

#[test]
fn states_have_the_papers_labels() {
    let dfa = Folder::new().json("dfa stones.rlg");
    let label = |letters: &[usize]| {
        dfa["labels"][letters.iter().fold(0, |state, &letter| successor(&dfa, state, letter))].clone()
    };
    assert_eq!(
        [&[][..], &[0], &[1], &[0, 0], &[1, 0, 0]].map(label),
        ["E^0", "A^1, aE^0", "A^1", "A^2, aA^1", "A^2, aA^0"]
    );
}

#[test]
fn the_minimal_automata_are_those_of_the_figures() {
    const Y: bool = true;
    const N: bool = false;
    #[rustfmt::skip]
    let figures: [(&str, Figure); 4] = [
        ("stones.rlg --minimize", &[(N, [1, 2]), (N, [2, 3]), (N, [3, 3]), (Y, [1, 2])]),
        ("stones-unit.rlg --minimize", &[(N, [2, 1]), (Y, [2, 1]), (N, [3, 3]), (N, [1, 3])]),
        ("stones.rlg --forward", &[
            (N, [2, 5]), (Y, [2, 5]), (N, [3, 1]), (N, [1, 4]), (N, [4, 4]), (N, [6, 1]), (Y, [7, 5]), (Y, [5, 8]), (Y, [8, 8]),
        ]),
        ("stones-unit.rlg --forward", &[
            (N, [2, 1]), (Y, [2, 1]), (N, [3, 5]), (N, [1, 4]), (N, [4, 4]), (N, [6, 5]), (Y, [7, 1]), (Y, [5, 8]), (Y, [8, 8]),
        ]),
    ];
    for (arguments, figure) in figures {
        let dfa = Folder::new().json(&format!("dfa {arguments} --value 0"));
        let (mut renaming, mut open) = (HashMap::new(), vec![(0, 0)]);
        while let Some((own, drawn)) = open.pop() {
            assert_eq!(accepts(&dfa, own), figure[drawn].0, "{arguments}");
            match renaming.insert(own, drawn) {
                Some(earlier) => assert_eq!(earlier, drawn, "{arguments}"),
                None => open.extend([0, 1].map(|letter| (successor(&dfa, own, letter), figure[drawn].1[letter]))),
            }
        }
        assert_eq!((renaming.len(), &dfa["states"]), (figure.len(), &figure.len().into()), "{arguments}");
    }
}

/// Runs of a count modulo 3. If one leaves 2, the sum before the first such must be odd; otherwise the whole sum even.
fn is_losing_by_the_closed_form(word: &[usize]) -> bool {
    let mut sum = 0;
    for run in word.chunk_by(|a, b| a == b) {
        match (run[0], run.len() % 3) {
            (0, 2) => return sum % 2 == 1,
            (0, rest) => sum += rest,
            _ => sum += run.len(),
        }
    }
    sum % 2 == 0
}

#[test]
fn the_forward_automaton_agrees_with_the_closed_form() {
    let dfa = Folder::new().json("dfa stones.rlg --value 0 --forward");
    for length in 1..=14 {
        for bits in 0..1usize << length {
            let word: Vec<usize> = (0..length).map(|place| bits >> place & 1).collect();
            let state = word.iter().fold(0, |state, &letter| successor(&dfa, state, letter));
            assert_eq!(accepts(&dfa, state), is_losing_by_the_closed_form(&word), "{word:?}");
        }
    }
}
