//! Takes one question from the grammar to its answer and certificate.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::bounds::{Bounds, Event};
use super::findings::{Findings, Found};
use super::portfolio::Portfolio;
use super::{Answer, Goal, Solver, Status, Witness, certify};
use crate::automaton::{Passes, Simplified};

use crate::engine::{Problem, Shape, Tuning};
use crate::error::{Error, ErrorKind, Result};
use crate::game::{Replayer, best_up_to, move_bound};
use crate::grammar::Nonterminal;
use crate::proof::Proof;
use crate::run::{Control, Halt, Scheduler};
use crate::store::Storage;
use crate::store::cluster::Cluster;

fn sizes(Simplified { grammar, rules, bound, .. }: &Simplified<'_>) -> String {
    let size = |nonterminals: usize, rules: usize, letters: usize| {
        format!("{nonterminals} nonterminals, {rules} rules, {letters} letters")
    };
    let before = size(grammar.nonterminals.len(), grammar.rules().len(), grammar.letters.len());
    let after = size(rules.len(), rules.moves.items().len(), rules.letters.len());
    format!("simplified from {before} to {after}; no value is above {bound}")
}

impl Solver<'_> {
    pub(super) fn answer(&self, goal: Goal, count: usize) -> Result<Answer> {
        let (began, target) = (Instant::now(), self.target()?);
        self.choice.require_known()?;
        self.certificate
            .as_deref()
            .filter(|_| self.long_run.is_leader())
            .map(crate::files::require_writable)
            .transpose()?;
        if let Some(rules) = self.heap_rules(target) {
            return self.answer_on_heaps(&rules, goal, target, count);
        }
        let solver = self.on_right_linear()?;
        let mut answer = solver.bound_by_counting(target);
        let outcome =
            Control::supervise(&self.limits, |control| solver.fill(&mut answer, goal, target, count, control));
        // The chosen engines may all end with the question open, and then no limit is to blame.
        let limit = outcome.err().filter(|halt| !matches!(halt, Halt::Settled)).map(Halt::into_limit).transpose()?;
        Ok(Answer { limit, elapsed: began.elapsed(), ..answer })
    }

    /// The best word of up to `longest` letters, for any grammar.
    pub fn max_up_to(&self, longest: u64) -> Result<Answer, Error> {
        if self.certificate.is_some() || !self.long_run.is_in_memory() {
            let cause = "--certificate, --spill, --checkpoint and --cluster do not serve --up-to";
            return Err(Error::of(ErrorKind::Unsupported, cause));
        }
        let (began, target, mut best) = (Instant::now(), self.target()?, None);
        let search =
            |control: &Control| (best_up_to(self.subject, target, longest, &mut best, control), control.states.load());
        let (outcome, states) = Control::supervise(&self.limits, search);
        let witnesses = best
            .into_iter()
            .map(|(value, word)| Witness::new(self.subject, &Found { value, word, shortest: true }))
            .collect();
        let limit = outcome.err().map(Halt::into_limit).transpose()?;
        let answer = Answer { witnesses, limit, states, elapsed: began.elapsed(), ..self.bound_by_counting(target) };
        Ok(Answer { status: if answer.max().is_some() { Status::Exact } else { Status::Unknown }, ..answer })
    }

    /// What is known before any search.
    fn bound_by_counting(&self, target: Nonterminal) -> Answer {
        let upper = move_bound(self.subject, target);
        Answer { upper, proof: upper.map(|_| Proof::Counting), ..Answer::default() }
    }

    /// The findings as an answer that is not yet called exact.
    fn describe(&self, goal: Goal, findings: &Findings, simplified: &Simplified<'_>, control: &Control) -> Answer {
        let (upper, proof) = match goal {
            _ if simplified.is_empty => (None, None),
            Goal::Value(value) => {
                (Some(simplified.bound), findings.excluded.contains(&value).then_some(findings.proof))
            }
            _ => (findings.upper(), Some(findings.proof)),
        };
        Answer {
            witnesses: findings.best.iter().map(|best| Witness::new(self.subject, best)).collect(),
            upper,
            proof,
            found_by: findings.found_by.clone(),
            proved_by: proof.and(findings.proved_by.clone()),
            states: control.states.load(),
            ..Answer::default()
        }
    }

    fn listen(&self, event: Event<'_, '_>, goal: Goal, simplified: &Simplified<'_>, control: &Control) {
        if let (Event::NoShorterWord(values, length), Goal::Value(value), Some(least)) =
            (&event, goal, &self.least_length)
            && values.contains(&value)
        {
            least.fetch_max(*length, Relaxed);
        }
        match (event, &self.interim) {
            // Spelling a very long word each time would slow the run.
            (Event::Improved(findings), Some(interim))
                if findings.best.as_ref().is_none_or(|best| best.word.runs().nth(1 << 16).is_none()) =>
            {
                interim(&self.describe(goal, findings, simplified, control))
            }
            #[cfg(test)]
            (event, _) => self.audit(event, simplified),
            #[cfg(not(test))]
            _ => {}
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
        // Saved states must keep their meaning from one release to the next.
        let passes = match self.long_run.checkpoint {
            Some(_) => Passes { narrow: false, suffixes: false, ..self.tuning.passes },
            None => self.tuning.passes,
        };
        let simplified = &Simplified::new(self.subject, target, goal.ceiling(), passes, control)?;
        let (replayer, question) = (&Replayer::new(self.subject, target), goal.to_string());
        control.log(|| sizes(simplified));
        let problem = Problem::new(simplified, Tuning { passes, ..self.tuning });
        let entrants = self.choice.entrants(&problem, !self.long_run.is_in_memory())?;
        let mut cluster = self.join_cluster(&question, control)?;
        let listener = Box::new(move |event: Event<'_, '_>| self.listen(event, goal, simplified, control));
        let bounds = Bounds::new(goal, self.grace, simplified, replayer, listener, control);
        let scheduler = self.scheduler.clone().unwrap_or_else(|| Arc::new(Scheduler::new(self.thread_count())));
        let (portfolio, mut share) = (Portfolio::new(&problem, &bounds, scheduler, control), None);
        let mut limit = match (problem.shape, cluster.as_mut()) {
            (Shape::OneLetter, Some(cluster)) => {
                let alone = || portfolio.run(&entrants, self.storage(&question, None)?);
                cluster.delegate(control, alone)?.transpose()?.flatten()
            }
            (_, cluster) => {
                portfolio.run(&entrants, Storage { share: Some(&mut share), ..self.storage(&question, cluster)? })?
            }
        };
        let (mut findings, evidence) = bounds.into_findings();
        if let Some(cluster) = &mut cluster {
            (findings, limit) = cluster.gather(&(findings, limit))?.swap_remove(0);
        }
        if findings.best.as_ref().is_some_and(|best| findings.excluded.contains(&best.value)) {
            return Err(Error::internal("a witness has a value that was proved impossible").into());
        }
        *answer = self.describe(goal, &findings, simplified, control);
        control.reopen();
        let outcome = match (findings.answer(goal), &self.certificate, cluster.as_mut()) {
            (None, ..) => Err(limit.map_or(Halt::Settled, Halt::Limit)),
            (_, None, _) => Ok(()),
            (_, _, Some(cluster)) if cluster.rank() > 0 => certify::serve(cluster, share.as_ref()),
            (Some(claim), Some(path), cluster) => {
                let witness = findings.best.as_ref().map(|best| &best.word);
                certify::write(path, &problem, (claim, witness, &evidence), cluster, control)
            }
        };
        cluster.into_iter().for_each(Cluster::leave);
        outcome?;
        drop((evidence, share));
        if let (Goal::Value(value), Some(_), 2..) = (goal, &findings.best, count) {
            self.list(value, count, &problem, replayer, answer, control)?;
        }
        answer.status = match goal {
            _ if simplified.is_empty => Status::Empty,
            Goal::Decide(_) if answer.max().is_none() => Status::Unknown,
            _ => Status::Exact,
        };
        Ok(())
    }
}
