//! Answers questions about a context-free grammar on one letter.

use std::time::Instant;

use super::findings::{Findings, Found};
use super::{Answer, Goal, Solver, Status, Witness};
use crate::engine::heaps::{HeapRules, Heaps};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::{Nonterminal, Word};
use crate::proof::{self, Claim, Proof};
use crate::run::{Control, Halt};

fn found(heaps: &Heaps<'_>, value: u32, heap: u64) -> Found {
    let mut word = Word::default();
    word.push(heaps.rules.letter, heap);
    Found { value, word, shortest: heaps.first_heaps.get(&value) == Some(&heap) }
}

/// Until a period is proved, nothing is excluded but a value that no heap can have.
fn findings(heaps: &Heaps<'_>, goal: Goal) -> Findings {
    let highest = heaps.first_heaps.last_key_value();
    let (best, excluded) = match goal {
        Goal::Value(value) if !heaps.first_heaps.contains_key(&value) => (None, value..=value),
        Goal::Value(value) => (heaps.first_heaps.get_key_value(&value), u32::MAX..=u32::MAX),
        _ => (highest, highest.map_or(0, |(value, _)| value + 1)..=u32::MAX),
    };
    let excluded = match heaps.cycle {
        None => u32::MAX..=u32::MAX,
        Some(_) if highest.is_none() => 0..=u32::MAX,
        Some(_) => excluded,
    };
    Findings {
        best: best.map(|(&value, &heap)| found(heaps, value, heap)),
        excluded,
        proof: Proof::Cycle,
        found_by: None,
        proved_by: None,
    }
}

impl Solver<'_> {
    /// Computes heaps until a period is proved or it `is_enough`. Every question shares one checkpoint.
    pub(super) fn compute_heaps<'r>(
        &self,
        rules: &'r HeapRules,
        is_enough: impl Fn(&Heaps<'_>) -> bool,
        control: &Control,
    ) -> (Heaps<'r>, Result<(), Halt>) {
        let mut heaps = Heaps::new(rules, self.thread_count());
        let outcome = match self.storage("heaps", None) {
            Ok(storage) if storage.spill.is_none() && self.long_run.hosts.is_none() => {
                heaps.run(storage.checkpoint, is_enough, control)
            }
            Ok(_) => Err(Error::of(ErrorKind::Unsupported, "--spill and --cluster need a right-linear grammar").into()),
            Err(error) => Err(error.into()),
        };
        (heaps, outcome)
    }

    pub(super) fn answer_on_heaps(
        &self,
        rules: &HeapRules,
        goal: Goal,
        target: Nonterminal,
        count: usize,
    ) -> Result<Answer> {
        let (began, mut answer) = (Instant::now(), Answer::default());
        let is_enough = |heaps: &Heaps<'_>| match goal {
            Goal::Max => false,
            Goal::Decide(value) => heaps.first_heaps.keys().last() > Some(&value),
            Goal::Value(value) if count == 1 => heaps.first_heaps.contains_key(&value),
            Goal::Value(value) => {
                heaps.len().is_power_of_two()
                    && (1..=heaps.len()).filter(|&heap| heaps.value(heap) == Some(value)).count() >= count
            }
        };
        let outcome = Control::supervise(&self.limits, |control| {
            let (heaps, outcome) = self.compute_heaps(rules, is_enough, control);
            let findings = findings(&heaps, goal);
            answer.states = heaps.len();
            answer.upper = heaps.cycle.and(heaps.first_heaps.keys().last().copied());
            answer.witnesses = findings.best.iter().map(|best| Witness::new(self.subject, best)).collect();
            if let (Goal::Value(value), 2..) = (goal, count) {
                let has_value = |&heap: &u64| heaps.value(heap) == Some(value);
                let recurs =
                    heaps.cycle.is_some_and(|(start, period)| (start..start + period).any(|heap| has_value(&heap)));
                let listed = (1..if recurs { u64::MAX } else { heaps.len() + 1 })
                    .take_while(|_| control.check_overtime().is_ok())
                    .filter(has_value);
                answer.witnesses =
                    listed.take(count).map(|heap| Witness::new(self.subject, &found(&heaps, value, heap))).collect();
                control.check_overtime()?;
            }
            outcome?;
            let claim = findings.answer(goal).ok_or(Halt::Settled)?;
            answer.proof = answer.upper.filter(|_| !matches!(claim, Claim::Value(_))).map(|_| Proof::Cycle);
            if let Some(path) = &self.certificate {
                let witness = findings.best.as_ref().map(|best| &best.word);
                crate::files::replace(path, |file| {
                    proof::write_for_heaps(file, self.subject, target, claim, witness, heaps.cycle)
                })?;
            }
            answer.status = match claim {
                Claim::Empty => Status::Empty,
                Claim::AtLeast(_) | Claim::AtMost(_) => Status::Unknown,
                _ => Status::Exact,
            };
            Ok(())
        });
        Ok(Answer { limit: outcome.err().map(Halt::into_limit).transpose()?, elapsed: began.elapsed(), ..answer })
    }
}
