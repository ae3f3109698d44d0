//! What the targets in tests/fuzz call. Only `cargo fuzz` builds this module.

use std::time::Duration;

use crate::grammar::Grammar;
use crate::grammar::read::{Text, drafts};
use crate::prove::certificate::{self, Claim, Verdict};
use crate::run::{Control, Limits};
use crate::search::cluster::Hosts;
use crate::solve::Solver;

/// Reads the bytes as every command does. A grammar that is read must print as text that reads the same.
pub fn grammar(bytes: &[u8]) {
    let text = match Text::decode(bytes.to_vec(), None) {
        Ok(text) => text,
        Err(error) => return drop(error.to_string()),
    };
    let _ = drafts(&[&text, &text]);
    match text.to_game(false).or_else(|_| text.to_game(true)) {
        Ok(grammar) => {
            let again: Grammar = grammar.to_string().parse().expect("a printed grammar reads back");
            assert_eq!(again.fingerprint(), grammar.fingerprint(), "{grammar}");
        }
        Err(error) => drop(error.to_string()),
    }
}

/// Checks the bytes as a certificate. If they pass, the claim must agree with the full automaton.
pub fn certificate(grammar: &Grammar, bytes: &[u8]) {
    let limits = Limits { time: Some(Duration::from_secs(1)), ..Limits::default() };
    let verdict = Control::supervise(&limits, |control| certificate::check(grammar, bytes, control));
    let Ok(Verdict::Valid(claim, name)) = verdict else { return };
    let explored = Solver::new(grammar).threads(1).explore().expect("the grammar is right-linear");
    let (_, values) = explored.values.iter().find(|(other, _)| *other == name).expect("the nonterminal exists");
    let max = values.last().copied();
    assert!(match claim {
        Claim::Max(value) => max == Some(value),
        Claim::AtLeast(value) => max >= Some(value),
        Claim::AtMost(value) => max <= Some(value),
        Claim::Value(value) => values.contains(&value),
        Claim::NoValue(value) => !values.contains(&value),
        Claim::Empty => max.is_none(),
    });
}

/// Reads the text as a suite, as results and as a host file.
pub fn lists(text: &str) {
    crate::cli::batch::parse_lists(text);
    let _ = Hosts::parse(text, 0);
}
