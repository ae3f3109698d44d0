//! Takes one question from the grammar to its answer: simplify, run the engines, write the certificate.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use parking_lot::Mutex;

use super::bounds::{Bounds, Event};
use super::choice::Entrant;
use super::findings::Findings;
use super::list::Listing;
use super::portfolio::Portfolio;
use super::{Answer, Goal, Solver, Status, Witness, certify, heaps};
use crate::automaton::Simplified;
use crate::checker::Claim;
use crate::engine::{Problem, Shape, Tuning};
use crate::error::{Error, Result};
use crate::game::Replayer;
use crate::grammar::Nonterminal;
use crate::proof::Evidence;
use crate::run::{Control, Halt, Limit, Scheduler};
use crate::store::cluster::Cluster;
use crate::store::{Storage, Store};

/// A witness of more runs than this is not spelled while the run goes on, since that would slow it.
const MOST_INTERIM_RUNS: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Query<'q> {
    solver: &'q Solver<'q>,
    goal: Goal,
    control: &'q Control,
    /// What is known so far. The caller takes it when the run ends, or when it stops waiting for that.
    answer: &'q Mutex<Answer>,
}

/// How the engines ended.
struct Searched<'p> {
    findings: Findings,
    evidence: Evidence<'p>,
    limit: Option<Limit>,
    /// In a cluster, the states of a rank after 0.
    share: Option<Store>,
}

impl Solver<'_> {
    /// With up to `count` witnesses.
    pub(super) fn answer(&self, goal: Goal, count: usize) -> Result<Answer> {
        let (began, target, Self { settings, .. }) = (Instant::now(), self.target()?, self);
        settings.choice.require_known()?;
        if let Some(path) = settings.certificate.as_ref().filter(|_| settings.long_run.is_leader()) {
            crate::files::require_writable(path)?;
        }
        let answer = Arc::new(Mutex::new(Answer::default()));
        let shared = answer.clone();
        let outcome = self.supervise(move |solver, control| {
            let is_heap_game = solver.heap_rules(target).is_some();
            let solver = &if is_heap_game { solver.clone() } else { solver.on_right_linear()? };
            let query = Query { solver, goal, control, answer: &shared };
            *shared.lock() = solver.bound_by_counting(target);
            query.run(target, is_heap_game, count)
        });
        let answer = Answer { elapsed: began.elapsed(), ..answer.lock().clone() };
        match outcome {
            Ok(status) => Ok(Answer { status, ..answer }),
            // The chosen engines may all end with the question open, and then no limit is to blame.
            Err(Halt::Settled) => Ok(answer),
            Err(halt) => Ok(Answer { limit: Some(halt.into_limit()?), ..answer }),
        }
    }
}

fn sizes(simplified @ Simplified { grammar, rules, bound, .. }: &Simplified<'_>) -> String {
    let size = |nonterminals: usize, rules: usize, letters: usize| {
        format!("{nonterminals} nonterminals, {rules} rules, {letters} letters")
    };
    let before = size(grammar.nonterminals.len(), grammar.rules().len(), grammar.letters.len());
    if simplified.is_heap_game() {
        return format!("a heap game of {before}");
    }
    let after = size(rules.len(), rules.moves.items().len(), rules.letters.len());
    format!("simplified from {before} to {after}; no value is above {bound}")
}

impl Query<'_> {
    fn run(&self, target: Nonterminal, is_heap_game: bool, count: usize) -> Result<Status, Halt> {
        let (Self { solver, goal, control, .. }, tuning) = (*self, self.tuning());
        let (simplified, question) = if is_heap_game {
            solver.require_heaps_in_memory()?;
            (Simplified::of_heap_game(solver.subject, target), heaps::QUESTION.into())
        } else {
            (Simplified::new(solver.subject, target, goal.ceiling(), tuning.passes, control)?, goal.to_string())
        };
        control.log(|| sizes(&simplified));
        let (problem, replayer) = (&Problem::new(&simplified, tuning), &Replayer::new(solver.subject, target));
        let entrants = solver.settings.choice.entrants(problem, !solver.settings.long_run.is_in_memory())?;

        let mut cluster = solver.join_cluster(&question, control)?;
        let searched = self.search(problem, replayer, &entrants, &question, cluster.as_mut())?;
        let mut answer = self.describe(&searched.findings, &simplified);
        self.answer.lock().clone_from(&answer);
        control.reopen();
        let claim = self.certify(problem, searched, cluster.as_mut());
        if let Some(cluster) = cluster {
            cluster.leave();
        }

        match claim? {
            Claim::Value(value) if count > 1 => {
                let listed = Listing { solver, problem, replayer, control, value, count }.fill(&mut answer);
                *self.answer.lock() = answer;
                listed.map(|()| Status::Exact)
            }
            Claim::Empty => Ok(Status::Empty),
            Claim::AtLeast(_) | Claim::AtMost(_) => Ok(Status::Unknown),
            _ => Ok(Status::Exact),
        }
    }

    fn tuning(&self) -> Tuning {
        let tuning = self.solver.settings.tuning;
        match self.solver.settings.long_run.checkpoint {
            Some(_) => Tuning { passes: tuning.passes.for_checkpoints(), ..tuning },
            None => tuning,
        }
    }

    /// Runs the engines. All processes of a cluster end with the findings of rank 0.
    fn search<'p>(
        &'p self,
        problem: &'p Problem<'p>,
        replayer: &'p Replayer<'p>,
        entrants: &[Entrant],
        question: &str,
        mut cluster: Option<&mut Cluster>,
    ) -> Result<Searched<'p>, Halt> {
        let Self { solver, goal, control, .. } = *self;
        let listener = Box::new(move |event: Event<'_, '_>| self.listen(event, problem.simplified));
        let bounds = Bounds::new(goal, solver.settings.grace, problem.simplified, replayer, listener, control);
        let scheduler =
            solver.settings.scheduler.clone().unwrap_or_else(|| Arc::new(Scheduler::new(solver.thread_count())));
        let (portfolio, mut share) = (Portfolio::new(problem, &bounds, scheduler, control), None);
        let mut limit = match (problem.shape, cluster.as_deref_mut()) {
            (Shape::OneLetter, Some(cluster)) => {
                let alone = || portfolio.run(entrants, solver.storage(question, None)?);
                cluster.delegate(control, alone)?.transpose()?.flatten()
            }
            (_, cluster) => {
                portfolio.run(entrants, Storage { share: Some(&mut share), ..solver.storage(question, cluster)? })?
            }
        };
        let (mut findings, evidence) = bounds.into_findings();
        if let Some(cluster) = cluster {
            (findings, limit) = cluster.gather(&(findings, limit))?.swap_remove(0);
        }
        if findings.best.as_ref().is_some_and(|best| findings.excluded.contains(&best.value)) {
            return Err(Error::internal("a witness has a value that was proved impossible").into());
        }
        Ok(Searched { findings, evidence, limit, share })
    }

    /// The claim that answers the question, once its certificate is written if one is wanted.
    fn certify(
        &self,
        problem: &Problem<'_>,
        searched: Searched<'_>,
        cluster: Option<&mut Cluster>,
    ) -> Result<Claim, Halt> {
        let Searched { findings, evidence, limit, share } = searched;
        let claim = findings.answer(self.goal).ok_or(limit.map_or(Halt::Settled, Halt::Limit))?;
        match (&self.solver.settings.certificate, cluster) {
            (None, _) => {}
            (_, Some(cluster)) if cluster.rank() > 0 => certify::serve(cluster, share.as_ref())?,
            (Some(path), cluster) => {
                let witness = findings.best.as_ref().map(|best| &best.word);
                certify::write(path, problem, (claim, witness, &evidence), cluster, self.control)?
            }
        }
        Ok(claim)
    }

    /// The findings as an answer that is not yet called exact.
    fn describe(&self, findings: &Findings, simplified: &Simplified<'_>) -> Answer {
        let (upper, is_proved) = match self.goal {
            _ if findings.answer(self.goal) == Some(Claim::Empty) => (None, false),
            Goal::Value(value) if !simplified.is_heap_game() => {
                (Some(simplified.bound), findings.excluded.contains(&value))
            }
            Goal::Value(value) => (findings.upper(), findings.excluded.contains(&value)),
            _ => (findings.upper(), findings.upper().is_some()),
        };
        Answer {
            witnesses: findings.best.iter().map(|best| Witness::new(self.solver.subject, best)).collect(),
            upper,
            proof: is_proved.then_some(findings.proof),
            found_by: findings.found_by.clone(),
            proved_by: findings.proved_by.clone().filter(|_| is_proved),
            states: self.control.states.load(),
            ..Answer::default()
        }
    }

    fn listen(&self, event: Event<'_, '_>, simplified: &Simplified<'_>) {
        let settings = &self.solver.settings;
        #[cfg(test)]
        self.solver.audit(&event, simplified);
        match (event, self.goal, &settings.least_length) {
            (Event::NoShorterWord(values, length), Goal::Value(value), Some(least)) if values.contains(&value) => {
                least.fetch_max(length, Relaxed);
            }
            (Event::Improved(findings), ..)
                if findings.best.as_ref().is_none_or(|best| best.word.runs().nth(MOST_INTERIM_RUNS).is_none()) =>
            {
                let answer = self.describe(findings, simplified);
                if let Some(interim) = &settings.interim {
                    interim(&answer);
                }
                *self.answer.lock() = answer;
            }
            _ => {}
        }
    }
}
