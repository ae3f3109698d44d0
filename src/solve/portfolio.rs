//! Decides which engines run, when each starts, and how they share the threads.

use std::thread::Scope;
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, bounded};
use parking_lot::Mutex;

use super::automaton::Automaton;
use super::{Engine, Solver};
use crate::automaton::packed::Layout;
use crate::automaton::{Gadget, Simplified, Slots};
use crate::engine::bfs::Bfs;
use crate::engine::cycle::{self, Cycle, Watch};
use crate::engine::ic3;
use crate::engine::sparse::SparseSearch;
use crate::engine::{Board, antichain, walk};
use crate::error::{Error, Result};
use crate::proof::Evidence;
use crate::run::{Budget, Control, Halt, Limit, Scheduler};
use crate::store::checkpoint::Checkpoint;
use crate::store::cluster::Cluster;

/// When an engine starts, in milliseconds, and its share of the processors.
#[derive(Clone, Copy)]
struct Schedule {
    delay: u64,
    share: u32,
}

const SEARCH: Schedule = Schedule { delay: 0, share: 45 };
const PROVER: Schedule = Schedule { delay: 2, share: 20 };
const WALK: Schedule = Schedule { delay: 300, share: 15 };
/// IC3 seldom helps with one letter, where the search costs a few nanoseconds a step.
const ONE_LETTER_PROVER: Schedule = Schedule { delay: 200, share: 20 };
/// Antichains settle most inclusions at once, so they start alone.
const ANTICHAIN: Schedule = Schedule { delay: 0, share: 25 };
const BESIDE_ANTICHAIN: Schedule = Schedule { delay: 40, share: 25 };

type Outcome<'a> = Result<Option<Evidence<'a>>, Halt>;

pub(super) struct Portfolio<'a> {
    solver: &'a Solver<'a>,
    simplified: &'a Simplified<'a>,
    automaton: &'a Automaton,
    board: &'a Board<'a>,
    control: &'a Control,
    /// Where the question is an inclusion.
    gadget: Option<&'a Gadget>,
    scheduler: std::sync::Arc<Scheduler>,
    outcomes: Mutex<Vec<Outcome<'a>>>,
    /// Dropping the sender wakes the engines that have yet to start.
    waiting: (Mutex<Option<Sender<()>>>, Receiver<()>),
}

impl<'a> Portfolio<'a> {
    pub fn new(
        solver: &'a Solver<'a>,
        simplified: &'a Simplified<'a>,
        automaton: &'a Automaton,
        board: &'a Board<'a>,
        control: &'a Control,
    ) -> Self {
        let gadget = simplified
            .gadget
            .as_ref()
            .filter(|_| matches!(automaton, Automaton::General(..)) && solver.tuning.sparse.is_none());
        let ((sender, receiver), outcomes) = (bounded(0), Default::default());
        let waiting = (Mutex::new(Some(sender)), receiver);
        Self {
            solver,
            simplified,
            automaton,
            board,
            control,
            gadget,
            scheduler: std::sync::Arc::new(Scheduler::new(solver.thread_count())),
            outcomes,
            waiting,
        }
    }

    /// Returns the engines' evidence, and the limit that one of them met.
    pub fn run(
        self,
        checkpoint: Option<Checkpoint>,
        cluster: Option<&mut Cluster>,
    ) -> Result<(Vec<Evidence<'a>>, Option<Limit>)> {
        if !self.board.is_answered() {
            std::thread::scope(|scope| {
                if cluster.as_ref().is_none_or(|cluster| cluster.rank() == 0) {
                    self.start_others(scope);
                }
                // A search that is saved or shared must start, to read its checkpoint or to meet its peers.
                let waits = self.gadget.is_some() && checkpoint.is_none() && cluster.is_none();
                let schedule = if waits { BESIDE_ANTICHAIN } else { SEARCH };
                if self.wait(schedule) {
                    self.report(self.search(
                        checkpoint,
                        cluster,
                        &Budget::new(&self.scheduler, schedule.share, self.control),
                    ));
                }
            });
        }
        let (mut evidence, mut limit) = (Vec::new(), self.control.reached());
        for outcome in self.outcomes.into_inner() {
            match outcome {
                Ok(found) => evidence.extend(found),
                Err(Halt::Limit(met)) => limit = limit.or(Some(met)),
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Settled) => {}
            }
        }
        Ok((evidence, limit))
    }

    fn start_others<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        let (board, is_auto) = (self.board, self.solver.engine == Engine::Auto);
        let prover = match (self.automaton, self.gadget) {
            (Automaton::General(slots, _), Some(gadget)) => {
                self.start(scope, ANTICHAIN, move |budget| {
                    Ok(antichain::solve(slots, gadget, board, budget)?.map(|nodes| Evidence::Antichain(slots, nodes)))
                });
                BESIDE_ANTICHAIN
            }
            (Automaton::General(slots, layout), None) if is_auto => {
                self.start(scope, WALK, move |budget| {
                    walk::wander(slots, layout, self.solver.tuning.simd, board, budget).map(|()| None)
                });
                PROVER
            }
            _ => ONE_LETTER_PROVER,
        };
        if is_auto {
            self.start(scope, prover, |budget| self.prove(budget));
        }
    }

    fn start<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        schedule: Schedule,
        engine: impl FnOnce(&Budget<'_>) -> Outcome<'a> + Send + 's,
    ) {
        let take_part = move || {
            if self.wait(schedule) {
                self.report(engine(&Budget::new(&self.scheduler, schedule.share, self.control)));
            }
        };
        if let Err(cause) = std::thread::Builder::new().spawn_scoped(scope, take_part) {
            self.report(Err(Error::new(format!("cannot start a thread: {cause}")).into()));
        }
    }

    /// False if the run ended during the delay.
    fn wait(&self, schedule: Schedule) -> bool {
        schedule.delay == 0
            || self.waiting.1.recv_timeout(Duration::from_millis(schedule.delay)) == Err(RecvTimeoutError::Timeout)
    }

    fn report(&self, outcome: Outcome<'a>) {
        if let Err(Halt::Failed(_)) = outcome {
            self.control.settle();
        }
        if self.control.check().is_err() {
            self.waiting.0.lock().take();
        }
        self.outcomes.lock().push(outcome);
    }

    fn prove(&self, budget: &Budget<'_>) -> Outcome<'a> {
        Ok(ic3::solve(&self.simplified.rules, self.board, budget)?.map(Evidence::Invariant))
    }

    /// The engine that runs on the calling thread. When it halts, so does the run, with one exception.
    fn search(
        &self,
        checkpoint: Option<Checkpoint>,
        cluster: Option<&mut Cluster>,
        budget: &Budget<'_>,
    ) -> Outcome<'a> {
        let Solver { engine, limits, .. } = self.solver;
        // Where the search is not the main hope, or time was set aside, the others go on in the memory that it frees.
        let has_time = *engine == Engine::Auto && limits.time.is_some() && limits.memory.is_none();
        let others_go_on = (self.gadget.is_some() || has_time) && cluster.is_none();
        let outcome = match self.automaton {
            Automaton::Unused => self.prove(budget),
            Automaton::OneLetter(recurrence) => {
                let cycle = cycle::follow(
                    recurrence,
                    Watch::Target(self.board, self.simplified.rules.letters[0]),
                    checkpoint,
                    budget,
                );
                cycle.map(|Cycle { start, period }| {
                    Some(Evidence::Cycle { start: start + recurrence.longest_delay(), period })
                })
            }
            Automaton::General(slots, layout) => self.visit_states(slots, layout, checkpoint, cluster, budget),
        };

        match outcome {
            Err(Halt::Limit(Limit::Memory)) if others_go_on => {}
            Err(Halt::Limit(limit)) => self.control.stop(limit),
            _ => self.control.settle(),
        }
        outcome
    }

    fn visit_states(
        &self,
        slots: &'a Slots,
        layout: &'a Layout,
        checkpoint: Option<Checkpoint>,
        mut cluster: Option<&mut Cluster>,
        budget: &Budget<'_>,
    ) -> Outcome<'a> {
        if self.solver.prefers_sparse(slots, layout) {
            let mut search = SparseSearch::new(slots, self.solver.thread_count())?;
            search.solve(self.board, budget)?;
            return Ok(Some(Evidence::States(slots, Box::new(search))));
        }
        let mut bfs = Bfs::new(
            slots,
            layout,
            Some(self.board),
            self.solver.bfs_setup(checkpoint, cluster.as_deref_mut()),
            budget,
        )?;
        bfs.run()?;
        let mut visited = bfs.into_visited();
        if let Some(cluster) = cluster.filter(|_| self.solver.certificate.is_some()) {
            visited.gather(cluster)?;
        }
        Ok(Some(Evidence::States(slots, Box::new(visited))))
    }
}
