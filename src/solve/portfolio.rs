//! Decides which engines run, when each starts, and how they share the threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, bounded};
use parking_lot::Mutex;

use super::{Engine, Solver};
use crate::automaton::{Rules, Simplified, Slots};
use crate::error::{Error, Result};
use crate::prove::certificate::Evidence;
use crate::prove::ic3;
use crate::run::{Control, Halt, Lane, Limit, Pace};
use crate::search::bfs::Bfs;
use crate::search::checkpoint::Checkpoint;
use crate::search::cluster::Cluster;
use crate::search::orbit::{self, Cycle, Recurrence, Watch};
use crate::search::packed::Layout;
use crate::search::sparse::SparseSearch;
use crate::search::{Board, antichain, walk};

const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

/// The grammar in the form that its search takes.
pub(super) enum Automaton {
    /// IC3 alone needs none.
    Unused,
    OneLetter(Recurrence),
    General(Slots, Layout),
}

impl Automaton {
    pub fn new(solver: &Solver<'_>, rules: &Rules<'_>, control: &Control) -> Result<Self, Halt> {
        if solver.engine == Engine::Ic3 {
            return Ok(Self::Unused);
        }
        if solver.follows_orbit(rules) {
            return Ok(Self::OneLetter(Recurrence::new(rules, false)));
        }
        let slots = Slots::new(rules, control)?;
        let layout = Layout::new(&slots);
        Ok(Self::General(slots, layout))
    }

    pub fn digest(&self) -> u32 {
        match self {
            Self::Unused => 0,
            Self::OneLetter(recurrence) => recurrence.digest(),
            Self::General(slots, layout) => layout.digest(slots),
        }
    }
}

/// When an engine starts, the lane in which it takes turns, and the length of its turns.
#[derive(Clone, Copy)]
struct Schedule {
    delay: Duration,
    lane: usize,
    turn: Duration,
}

type Outcome<'a> = Result<Option<Evidence<'a>>, Halt>;

pub(super) struct Portfolio<'a> {
    solver: &'a Solver<'a>,
    simplified: &'a Simplified<'a>,
    automaton: &'a Automaton,
    board: &'a Board<'a>,
    control: &'a Control,
    /// Lane 0 is the search's own. Each other lane takes a thread from it while an engine is there.
    lanes: [(Lane, AtomicUsize); 3],
    lent: AtomicUsize,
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
        let (sender, receiver) = bounded(0);
        let (lanes, lent, outcomes) = Default::default();
        Self {
            solver,
            simplified,
            automaton,
            board,
            control,
            lanes,
            lent,
            outcomes,
            waiting: (Mutex::new(Some(sender)), receiver),
        }
    }

    /// Returns the engines' evidence, and the limit that one of them met.
    pub fn run(
        self,
        checkpoint: Option<Checkpoint>,
        cluster: Option<&mut Cluster>,
    ) -> Result<(Vec<Evidence<'a>>, Option<Limit>)> {
        if !self.board.is_answered() {
            std::thread::scope(|scope| self.start_engines(scope, checkpoint, cluster));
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

    fn start_engines<'s>(
        &'s self,
        scope: &'s std::thread::Scope<'s, '_>,
        checkpoint: Option<Checkpoint>,
        cluster: Option<&mut Cluster>,
    ) {
        let Self { solver, simplified, board, .. } = *self;
        let (threads, is_auto) = (solver.thread_count(), solver.engine == Engine::Auto);
        let is_leader = cluster.as_ref().is_none_or(|cluster| cluster.rank() == 0);
        let beside = |schedule: Schedule, engine: Box<dyn FnOnce(&Pace<'_>) -> Outcome<'a> + Send + 's>| {
            if let Err(cause) =
                std::thread::Builder::new().spawn_scoped(scope, move || self.take_part(schedule, engine))
            {
                self.report(Err(Error::new(format!("cannot start a thread: {cause}")).into()));
            }
        };
        let prove = move |pace: &Pace<'_>| Ok(ic3::solve(&simplified.rules, board, pace)?.map(Evidence::Invariant));
        let general = if let Automaton::General(slots, layout) = self.automaton { Some((slots, layout)) } else { None };
        let inclusion = general.zip(simplified.gadget.as_ref()).filter(|_| is_leader && solver.tuning.sparse.is_none());
        // Antichains settle most inclusions at once, so there they start alone.
        let head_start = if inclusion.is_some() { millis(30) } else { Duration::ZERO };
        if let Some(((slots, _), gadget)) = inclusion {
            let lane = if is_auto { 2 } else { 1 };
            let schedule =
                Schedule { delay: Duration::ZERO, lane: if lane < threads { lane } else { 0 }, turn: millis(30) };
            beside(
                schedule,
                Box::new(move |pace| {
                    Ok(antichain::solve(slots, gadget, board, pace)?.map(|nodes| Evidence::Antichain(slots, nodes)))
                }),
            );
        }
        if is_auto && is_leader {
            let lane = 1.min(threads - 1);
            let delay = if general.is_some() { head_start + millis(1) } else { millis(200) };
            beside(Schedule { delay, lane, turn: millis(20) }, Box::new(prove));
            if let Some((slots, layout)) = general.filter(|_| inclusion.is_none()) {
                let wander =
                    move |pace: &Pace<'_>| walk::wander(slots, layout, solver.tuning.simd, board, pace).map(|()| None);
                beside(Schedule { delay: millis(300), lane, turn: millis(15) }, Box::new(wander));
            }
        }
        let search = |pace: &Pace<'_>| match self.automaton {
            Automaton::Unused => prove(pace),
            Automaton::OneLetter(recurrence) => {
                let Cycle { start, period } =
                    orbit::follow(recurrence, Watch::Target(board, simplified.rules.letters[0]), checkpoint, pace)?;
                Ok(Some(Evidence::Cycle(Cycle { start: start + recurrence.longest_delay(), period })))
            }
            Automaton::General(slots, layout) => {
                self.search(slots, layout, checkpoint, cluster, pace).inspect_err(|halt| {
                    // Where the search is not the main hope, or time was set aside, the others go on in the memory that it frees.
                    let others_go_on = inclusion.is_some()
                        || (is_auto && solver.limits.time.is_some() && solver.limits.memory.is_none());
                    match *halt {
                        Halt::Limit(Limit::Memory) if others_go_on && solver.long_run.hosts.is_none() => {}
                        Halt::Limit(limit) => self.control.stop(limit),
                        _ => self.control.settle(),
                    }
                })
            }
        };
        let delay = if solver.long_run.hosts.is_some() { Duration::ZERO } else { head_start };
        self.take_part(
            Schedule { delay, lane: 0, turn: if inclusion.is_some() { millis(10) } else { millis(30) } },
            search,
        );
    }

    fn take_part(&self, schedule: Schedule, engine: impl FnOnce(&Pace<'_>) -> Outcome<'a>) {
        if !schedule.delay.is_zero() && self.waiting.1.recv_timeout(schedule.delay) != Err(RecvTimeoutError::Timeout) {
            return;
        }
        let (lane, members) = &self.lanes[schedule.lane];
        if members.fetch_add(1, Relaxed) == 0 && schedule.lane > 0 {
            self.lent.fetch_add(1, Relaxed);
        }
        self.report(engine(&lane.enter(self.control, schedule.turn)));
        if members.fetch_sub(1, Relaxed) == 1 && schedule.lane > 0 {
            self.lent.fetch_sub(1, Relaxed);
        }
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

    fn search(
        &self,
        slots: &'a Slots,
        layout: &'a Layout,
        checkpoint: Option<Checkpoint>,
        mut cluster: Option<&mut Cluster>,
        pace: &Pace<'_>,
    ) -> Outcome<'a> {
        if self.solver.prefers_sparse(slots, layout) {
            let mut search = SparseSearch::new(slots, self.solver.thread_count().saturating_sub(1).max(1))?;
            search.solve(self.board, pace)?;
            return Ok(Some(Evidence::States(slots, Box::new(search))));
        }
        let mut bfs = Bfs::new(
            slots,
            layout,
            Some(self.board),
            self.solver.bfs_setup(&self.lent, checkpoint, cluster.as_deref_mut()),
            pace,
        )?;
        bfs.run()?;
        let mut visited = bfs.into_visited();
        if let Some(cluster) = cluster.filter(|_| self.solver.certificate.is_some()) {
            visited.gather(cluster)?;
        }
        Ok(Some(Evidence::States(slots, Box::new(visited))))
    }
}
