//! Every field of the answer to every goal, from each engine, against the oracle.

use std::collections::BTreeMap;

use super::oracle::{Oracle, Sample, unspell};
use super::samples::{short_cycles, surveyed, surveyed_from};
use crate::{Answer, Engine, Solver, Status};

/// What is true of one nonterminal.
struct Truth<'s> {
    sample: &'s Sample,
    /// Each value with the length of its shortest word.
    shortest: &'s BTreeMap<u32, u64>,
}

impl Truth<'_> {
    fn max(&self) -> Option<u32> {
        self.shortest.keys().last().copied()
    }

    /// What must hold whatever was asked.
    fn assert_holds(&self, answer: &Answer, context: &str) {
        assert_eq!(answer.limit, None, "{context}");
        assert_eq!(answer.status == Status::Empty, self.max().is_none(), "{context}");
        assert_eq!(answer.upper.is_some(), self.max().is_some(), "{context}");
        assert!(answer.lower() <= self.max() && self.max() <= answer.upper, "{answer:?} {context}");
        for witness in &answer.witnesses {
            let word = unspell(&witness.text);
            assert_eq!(Oracle::new(self.sample).value(0, &word), Some(witness.value), "{context}");
            assert_eq!(witness.length, word.len() as u64, "{context}");
            assert!(!witness.shortest || witness.length == self.shortest[&witness.value], "{answer:?} {context}");
        }
    }

    /// With `is_shortest`, the witness of a maximum or of a value must be known to be a shortest one.
    fn assert_answers_every_goal(&self, solver: &Solver<'_>, is_shortest: bool, context: &str) {
        let has_flag = |answer: &Answer| !is_shortest || answer.witnesses.iter().all(|witness| witness.shortest);
        let answer = solver.max().unwrap();
        self.assert_holds(&answer, context);
        assert!(answer.max() == self.max() && answer.status != Status::Unknown, "{answer:?} {context}");
        assert!(has_flag(&answer), "{answer:?} {context}");
        for value in 0..=self.max().map_or(0, |max| max + 1) {
            let (decided, context) = (solver.decide(value).unwrap(), &format!("K = {value}, {context}"));
            self.assert_holds(&decided, context);
            assert_eq!(decided.equals(value), Some(self.max() == Some(value)), "{context}");
            assert_eq!(decided.status == Status::Exact, decided.max().is_some(), "{context}");

            let found = solver.witnesses(value, 1).unwrap();
            self.assert_holds(&found, context);
            assert_eq!(found.lower(), self.shortest.contains_key(&value).then_some(value), "{context}");
            assert_eq!(found.proof.is_some(), found.status == Status::Exact && found.lower().is_none(), "{context}");
            assert!(found.status != Status::Unknown && has_flag(&found), "{found:?} {context}");
        }
    }
}

#[test]
fn every_field_of_every_answer_is_true() {
    for (sample, survey, _) in surveyed_from(150, short_cycles).chain(surveyed(300)) {
        let (grammar, truth) = (sample.grammar(), Truth { sample: &sample, shortest: &survey.shortest[0] });
        // Long rules make deep counters, on which IC3 alone takes minutes.
        let suits_ic3 = grammar.rules().all(|rule| rule.right.len() <= 6);
        for engine in [Engine::Auto, Engine::Bfs, Engine::Ic3].into_iter().take(2 + usize::from(suits_ic3)) {
            for threads in [1, 2] {
                let context = format!("{engine:?} on {threads}\n{}", sample.text());
                let solver = Solver::new(&grammar).engine(engine).threads(threads);
                truth.assert_answers_every_goal(&solver, engine != Engine::Auto, &context);
            }
        }
    }
}
