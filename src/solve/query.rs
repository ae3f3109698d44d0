//! Takes one question from the grammar to its answer and certificate.

use std::time::{Duration, Instant};

use super::automaton::Automaton;
use super::portfolio::Portfolio;
use super::{Answer, Solver, Status, Witness};
use crate::automaton::{Simplified, Slots};
use crate::engine::sparse::SparseSearch;
use crate::engine::{Board, Findings, Found, Goal};
use crate::error::{Error, Result};
use crate::game::{best_up_to, move_bound};
use crate::grammar::Nonterminal;
use crate::proof::{self, Claim, Evidence, Proof};
use crate::run::{Budget, Control, Halt, Limit};

/// The goal as a command.
fn question(goal: Goal) -> String {
    match goal {
        Goal::Max => "max".into(),
        Goal::Decide(value) => format!("decide {value}"),
        Goal::Value(value) => format!("witness {value}"),
    }
}

/// The strongest claim that findings which answer the goal support.
fn claim(goal: Goal, findings: &Findings, is_empty: bool) -> Claim {
    match (goal, findings.best.as_ref().map(|best| best.value)) {
        _ if is_empty => Claim::Empty,
        (Goal::Value(value), Some(_)) => Claim::Value(value),
        (Goal::Value(value), None) => Claim::NoValue(value),
        (_, Some(best)) if best + 1 == findings.impossible => Claim::Max(best),
        (Goal::Decide(value), Some(best)) if best > value => Claim::AtLeast(best),
        _ => Claim::AtMost(findings.impossible.saturating_sub(1)),
    }
}

impl Solver<'_> {
    pub(super) fn answer(&self, goal: Goal, count: usize) -> Result<Answer> {
        let (began, target) = (Instant::now(), self.target()?);
        self.grammar.require_right_linear()?;
        self.certificate.as_deref().map(crate::files::require_writable).transpose()?;
        let mut answer = self.bound_by_counting(target);
        let outcome = Control::supervise(&self.limits, |control| self.fill(&mut answer, goal, target, count, control));
        Ok(Answer { limit: outcome.err().map(Halt::into_limit).transpose()?, elapsed: began.elapsed(), ..answer })
    }

    /// The best word of up to `longest` letters, for any grammar.
    pub(crate) fn max_up_to(&self, longest: u64) -> Result<Answer> {
        let (began, target, mut best) = (Instant::now(), self.target()?, None);
        let search =
            |control: &Control| (best_up_to(self.grammar, target, longest, &mut best, control), control.states.load());
        let (outcome, states) = Control::supervise(&self.limits, search);
        let witnesses = best
            .into_iter()
            .map(|(value, word)| Witness::new(self.grammar, &Found { value, word, shortest: true }))
            .collect();
        let limit = outcome.err().map(Halt::into_limit).transpose()?;
        let answer = Answer { witnesses, limit, states, elapsed: began.elapsed(), ..self.bound_by_counting(target) };
        Ok(Answer { status: if answer.max().is_some() { Status::Exact } else { Status::Unknown }, ..answer })
    }

    /// What is known before any search.
    fn bound_by_counting(&self, target: Nonterminal) -> Answer {
        let upper = move_bound(self.grammar, target);
        let proof = upper.map(|_| Proof::Counting);
        Answer {
            status: Status::Unknown,
            witnesses: Vec::new(),
            upper,
            proof,
            limit: None,
            states: 0,
            elapsed: Duration::ZERO,
        }
    }

    /// Improves `answer` as far as the limits allow.
    fn fill(
        &self,
        answer: &mut Answer,
        goal: Goal,
        target: Nonterminal,
        count: usize,
        control: &Control,
    ) -> Result<(), Halt> {
        let simplified = Simplified::new(self.grammar, target, goal.ceiling(), self.tuning.passes, control)?;
        let automaton = Automaton::new(self, &simplified.rules, control)?;
        let question = question(goal);
        let mut cluster = self.join_cluster(&question, control)?;
        let checkpoint = self.open_checkpoint(&question, || automaton.digest())?;
        let board = Board::new(goal, self.grammar, target, &simplified, control);
        let portfolio = Portfolio::new(self, &simplified, &automaton, &board, control);
        let (evidence, mut limit) = match (&automaton, cluster.as_mut()) {
            (Automaton::OneLetter(_), Some(cluster)) => {
                cluster.delegate(control, || portfolio.run(checkpoint, None))?.transpose()?.unwrap_or_default()
            }
            (_, cluster) => portfolio.run(checkpoint, cluster)?,
        };
        let (mut findings, mut is_leader) = (board.findings(), true);
        if let Some(mut cluster) = cluster {
            is_leader = cluster.rank() == 0;
            (findings, limit) = cluster.gather(&(findings, limit))?.swap_remove(0);
            cluster.leave();
        }
        if findings.best.as_ref().is_some_and(|best| best.value >= findings.impossible) {
            return Err(Error::internal("a witness exceeds a proved bound").into());
        }
        let is_answered = findings.answers(goal);
        answer.states = control.states.load();
        answer.witnesses = findings.best.iter().map(|best| Witness::new(self.grammar, best)).collect();
        (answer.upper, answer.proof) = match goal {
            _ if simplified.is_empty => (None, None),
            Goal::Value(_) => {
                (Some(simplified.bound), (is_answered && findings.best.is_none()).then_some(findings.proof))
            }
            _ => (findings.impossible.checked_sub(1), Some(findings.proof)),
        };
        if !is_answered {
            return Err(limit.map_or(Halt::Settled, Halt::Limit));
        }
        if let Some(path) = self.certificate.as_ref().filter(|_| is_leader) {
            let evidence =
                evidence.into_iter().chain([Evidence::Counting]).find(|evidence| evidence.proof() == findings.proof);
            let evidence = evidence.ok_or_else(|| Error::internal("the evidence for the upper bound is missing"))?;
            let (claim, witness) =
                (claim(goal, &findings, simplified.is_empty), findings.best.as_ref().map(|best| &best.word));
            match proof::write(path, (self.grammar, target), &simplified, claim, witness, evidence, control) {
                Err(_) if control.is_interrupted() => return Err(Halt::Limit(Limit::Interrupt)),
                written => written.map_err(|error| error.help(format!("the answer itself is certain: {claim}")))?,
            }
        } else {
            drop(evidence);
        }
        if let (Goal::Value(value), Some(_), 2..) = (goal, &findings.best, count) {
            let mut found = Vec::new();
            let outcome = self.list(value, count, &simplified, &board, &mut found, control);
            if !found.is_empty() {
                answer.witnesses = found.iter().map(|found| Witness::new(self.grammar, found)).collect();
            }
            outcome?;
        }
        answer.status = match goal {
            _ if simplified.is_empty => Status::Empty,
            Goal::Decide(_) if answer.max().is_none() => Status::Unknown,
            _ => Status::Exact,
        };
        Ok(())
    }

    fn list(
        &self,
        value: u32,
        count: usize,
        simplified: &Simplified<'_>,
        board: &Board<'_>,
        found: &mut Vec<Found>,
        control: &Control,
    ) -> Result<(), Halt> {
        control.reopen();
        let slots = Slots::new(&simplified.rules, control)?;
        let budget = Budget::alone(self.thread_count(), control);
        SparseSearch::new(&slots, self.thread_count())?.list(value, count, &simplified.stand_ins, found, board, &budget)
    }
}
