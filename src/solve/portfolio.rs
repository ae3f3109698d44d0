//! The table of engines, and the threads that run them together.

use std::sync::Arc;
use std::thread::Builder;
use std::time::{Duration, Instant};

use crossbeam::channel::{RecvTimeoutError, bounded};
use parking_lot::Mutex;

use super::Engine::{self as Choice, Auto, Bfs, Ic3};
use super::Solver;
use crate::engine::antichain::Antichains;
use crate::engine::bfs::PackedSearch;
use crate::engine::bfs::sparse::SparseSearch;
use crate::engine::cycle::{Congruences, CycleSearch};
use crate::engine::game_order::GameOrder;
use crate::engine::guided::{Beams, Walks};
use crate::engine::short_words::ShortWords;
use crate::engine::value_sets::Moduli;
use crate::engine::{Claims, Engine, Form, Problem, Task, ic3};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Budget, Control, Halt, Limit, Scheduler};
use crate::store::Storage;

pub(crate) struct Row {
    engine: &'static dyn Engine,
    /// The choice of `--engine` that runs it, beside `auto`.
    pub choice: Choice,
    /// Engines get processor time in proportion to this.
    share: u32,
    /// Milliseconds before it starts: in general, on an inclusion, and on one letter.
    delays: [u64; 3],
    /// It runs in up to so many copies, one for each thread, which divide its share.
    pub copies: usize,
}

const ANY: usize = usize::MAX;

/// The first row that applies runs on the calling thread, and has the checkpoint, the disk and the cluster.
///
/// The search starts alone, so that a small grammar costs a millisecond. Antichains settle most inclusions at once.
/// IC3 seldom helps with one letter, where the search costs a few nanoseconds a step.
#[rustfmt::skip]
pub(crate) const PORTFOLIO: &[Row] = &[
    Row { engine: &CycleSearch,                    choice: Bfs,  share: 12, delays: [  0,   0,   0], copies: 1 },
    Row { engine: &PackedSearch,                   choice: Bfs,  share: 12, delays: [  0,  15,   0], copies: 1 },
    Row { engine: &SparseSearch,                   choice: Bfs,  share: 12, delays: [  0,  40,   0], copies: 1 },
    Row { engine: &Antichains,                     choice: Bfs,  share: 12, delays: [  0,   0,   0], copies: 1 },
    Row { engine: &Congruences,                    choice: Auto, share: 12, delays: [  0,   0,   1], copies: 1 },
    Row { engine: &ic3::Ic3,                       choice: Ic3,  share:  5, delays: [  2,  40, 200], copies: 1 },
    Row { engine: &GameOrder,                      choice: Auto, share:  4, delays: [ 10,   0,   0], copies: 1 },
    Row { engine: &ShortWords { opens: true },     choice: Auto, share:  1, delays: [  0,   0,   0], copies: 1 },
    Row { engine: &ShortWords { opens: false },    choice: Auto, share: 12, delays: [ 20,   0,   0], copies: 1 },
    Row { engine: &Moduli,                         choice: Auto, share:  2, delays: [ 50, 500, 500], copies: 1 },
    Row { engine: &Walks,                          choice: Auto, share:  8, delays: [250,   0,   0], copies: ANY },
    Row { engine: &Beams,                          choice: Auto, share:  8, delays: [300,   0,   0], copies: ANY },
];

/// Without a time limit, the others go on for this long, and as long as the run has taken, once the search has
/// filled the memory. They might never end, while the search can go on with more memory or on disk.
const PATIENCE: Duration = Duration::from_secs(10);

impl Row {
    fn delay(&self, problem: &Problem<'_>) -> Duration {
        let column = if matches!(problem.form, Form::OneLetter) { 2 } else { usize::from(problem.gadget().is_some()) };
        Duration::from_millis(self.delays[column])
    }
}

impl Solver<'_> {
    fn rows(&self, problem: &Problem<'_>, opening: bool) -> Vec<&'static Row> {
        let is_chosen = |number: usize, row: &Row| match self.tuning.only {
            Some(only) => only == number,
            None => self.engine == Auto || self.engine == row.choice,
        };
        let rows = PORTFOLIO.iter().enumerate().filter(|&(number, row)| is_chosen(number, row));
        rows.map(|(_, row)| row).filter(|row| row.engine.opens() == opening && row.engine.applies(problem)).collect()
    }

    /// Runs the engines that need only the rules, one after another.
    pub(super) fn run_opening<'p>(
        &self,
        problem: &'p Problem<'p>,
        claims: &dyn Claims<'p>,
        control: &Control,
    ) -> Result<()> {
        for row in self.rows(problem, true) {
            let task =
                Task { problem, claims, budget: &Budget::alone(1, control), storage: Storage::default(), copy: 0 };
            if let Err(Halt::Failed(error)) = row.engine.run(task) {
                return Err(error);
            }
        }
        Ok(())
    }

    /// Runs the engines until all have ended, and returns the limit that one of them met.
    pub(super) fn run_engines<'p>(
        &self,
        problem: &'p Problem<'p>,
        claims: &dyn Claims<'p>,
        storage: Storage<'_>,
        control: &Control,
    ) -> Result<Option<Limit>> {
        let (began, mut rows) = (Instant::now(), self.rows(problem, false));
        if storage.cluster.as_ref().is_some_and(|cluster| cluster.rank() > 0) {
            rows.truncate(1);
        }
        // A search that is saved or shared must start, to read its checkpoint or to meet its peers.
        let (is_cluster, must_start) =
            (storage.cluster.is_some(), storage.cluster.is_some() || storage.checkpoint.is_some());
        let Some((first, others)) = rows.split_first().filter(|_| must_start || control.check().is_ok()) else {
            return Ok(control.reached());
        };
        let (scheduler, halts) = (Arc::new(Scheduler::new(self.thread_count())), Mutex::new(Vec::new()));
        let earliest = rows.iter().map(|row| row.delay(problem)).min().unwrap_or_default();
        // Dropping the sender wakes the engines that have yet to start.
        let (sender, waiting) = bounded::<()>(0);
        let sender = Mutex::new(Some(sender));
        let is_due = |row: &Row| {
            row.delay(problem) == earliest
                || waiting.recv_timeout(row.delay(problem) - earliest) == Err(RecvTimeoutError::Timeout)
        };
        let copies = |row: &Row| row.copies.min(self.thread_count()) as u32;
        let run = |row: &Row, copy: u32, storage: Storage<'_>| {
            let budget = Budget::new(&scheduler, f64::from(row.share) / f64::from(copies(row)), control);
            row.engine.run(Task { problem, claims, budget: &budget, storage, copy })
        };
        let report = |outcome: Result<(), Halt>| {
            match outcome {
                Err(Halt::Failed(_)) => control.settle(),
                // An engine that cannot afford its structures steps aside.
                Err(Halt::Limit(limit)) if limit != Limit::Memory => control.stop(limit),
                _ => {}
            }
            if control.check().is_err() {
                sender.lock().take();
            }
            halts.lock().extend(outcome.err());
        };
        let report_spawn = |spawned: std::io::Result<()>| {
            report(spawned.map_err(|cause| Error::of(ErrorKind::Io, format!("cannot start a thread: {cause}")).into()));
        };
        let run_copies = |row: &Row| {
            std::thread::scope(|scope| {
                for copy in 1..copies(row) {
                    let take_part = move || report(run(row, copy, Storage::default()));
                    report_spawn(Builder::new().spawn_scoped(scope, take_part).map(drop));
                }
                report(run(row, 0, Storage::default()));
            });
        };
        std::thread::scope(|scope| {
            for row in others {
                report_spawn(Builder::new().spawn_scoped(scope, || is_due(row).then(|| run_copies(row))).map(drop));
            }
            let outcome = if must_start || is_due(first) { run(first, 0, storage) } else { Ok(()) };
            match outcome {
                Err(Halt::Limit(Limit::Memory)) if is_cluster => control.stop(Limit::Memory),
                Err(Halt::Limit(Limit::Memory)) if self.limits.time.is_none() && problem.gadget().is_none() => {
                    control.stop_after(PATIENCE + began.elapsed(), Limit::Memory);
                }
                Err(Halt::Limit(_)) => {}
                _ => control.settle(),
            }
            report(outcome);
        });
        let mut limit = control.reached();
        for halt in halts.into_inner() {
            match halt {
                Halt::Limit(met) => limit = limit.or(Some(met)),
                Halt::Failed(error) => return Err(error),
                Halt::Settled => {}
            }
        }
        Ok(limit)
    }
}
