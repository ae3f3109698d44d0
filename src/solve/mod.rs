//! The library's face: a builder that runs the engines together and reports the two bounds.

mod answer;
#[cfg(test)]
mod audit;
mod bounds;
mod certify;
mod choice;
mod evaluate;
mod explore;
mod findings;
mod goal;
mod heaps;
mod json;
mod list;
mod long_run;
mod period;
mod portfolio;
mod query;
mod settings;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub use answer::{Answer, Status, Witness};
#[cfg(test)]
pub(crate) use audit::Audit;
pub(crate) use bounds::Grace;
use choice::Choice;
pub use choice::Engine;
pub use evaluate::{Evaluation, Player, Remainder, WinningMove};
pub use explore::Exploration;
pub(crate) use goal::Goal;
use long_run::LongRun;
pub use period::Period;

use crate::automaton::{Dfa, DfaOptions};
use crate::engine::Tuning;
use crate::engine::heaps::HeapRules;
use crate::error::Error;
use crate::grammar::Grammar;
use crate::run::{Control, Limits, Scheduler};

/// Asks questions about one nonterminal of a grammar, or about [`Languages`](crate::Languages).
///
/// A limit does not make a search fail: its result then holds what is known so far, and names the limit.
/// A call that has no partial result fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
#[derive(Clone)]
pub struct Solver<'g, Subject = Grammar> {
    pub(crate) subject: &'g Subject,
    pub(crate) nonterminal: Option<String>,
    threads: Option<NonZeroUsize>,
    pub(crate) choice: Choice,
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) limits: Limits,
    pub(crate) long_run: LongRun,
    pub(crate) tuning: Tuning,
    pub(crate) grace: Grace,
    /// Set where several questions are asked at once, and share the processors.
    pub(crate) scheduler: Option<Arc<Scheduler>>,
    /// Is raised to each length below which no word has the value asked for.
    pub(crate) least_length: Option<Arc<AtomicU64>>,
    /// Hears of each better answer while the run goes on.
    interim: Option<Interim>,
    /// Hears of every claim.
    #[cfg(test)]
    pub(crate) audit: Option<Arc<dyn Fn(Audit) + Send + Sync>>,
}

type Interim = Arc<dyn Fn(&Answer) + Send + Sync>;

impl<'g> Solver<'g> {
    /// A solver for the start symbol, on all cores, with no time limit and a safe share of the memory.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self {
            subject: grammar,
            nonterminal: None,
            threads: None,
            choice: Choice::default(),
            certificate: None,
            limits: Limits::default(),
            long_run: LongRun::default(),
            tuning: Tuning::default(),
            grace: Grace::Full,
            scheduler: None,
            least_length: None,
            interim: None,
            #[cfg(test)]
            audit: None,
        }
    }

    /// Asks about this nonterminal instead of the start symbol.
    #[must_use]
    pub fn nonterminal(self, name: impl Into<String>) -> Self {
        Self { nonterminal: Some(name.into()), ..self }
    }

    /// The largest Grundy number of any word. The grammar must be [regular](Grammar::is_regular), or have one letter.
    pub fn max(&self) -> Result<Answer, Error> {
        self.answer(Goal::Max, 1)
    }

    /// Works only until [`Answer::equals`] is certain for `value`. It takes the grammars of [`Solver::max`].
    pub fn decide(&self, value: u32) -> Result<Answer, Error> {
        self.answer(Goal::Decide(value), 1)
    }

    /// Up to `count` words with exactly this value, shortest first. It takes the grammars of [`Solver::max`].
    /// The status is [`Status::Exact`] if there are that many, or certainly no more.
    pub fn witnesses(&self, value: u32, count: usize) -> Result<Answer, Error> {
        self.answer(Goal::Value(value), count.max(1))
    }

    /// Visits every reachable state of the paper's automaton. The grammar must be regular.
    pub fn explore(&self) -> Result<Exploration, Error> {
        self.on_right_linear()?.visit_all()
    }

    /// The paper's automaton as a table. The grammar must be regular.
    pub fn dfa(&self, options: &DfaOptions) -> Result<Dfa, Error> {
        let target = self.subject.require_regular().and_then(|()| self.target())?;
        Ok(Control::supervise(&self.limits, |control| Dfa::new(self.subject, target, options, control))?)
    }

    /// Fails as [`Solver::max`] would, unless the grammar is regular or has one letter.
    pub fn require_solvable(&self) -> Result<(), Error> {
        self.heap_rules(self.target()?).map_or_else(|| self.subject.require_regular(), |_| Ok(()))
    }

    /// The same solver on the mirror, if the grammar is left-linear.
    fn on_right_linear(&self) -> Result<Self, Error> {
        Ok(Self { subject: self.subject.right_linear()?, ..self.clone() })
    }

    /// Set for a grammar on one letter that is not regular. A left-linear one counts too where there is a checkpoint,
    /// which may hold its heaps.
    fn heap_rules(&self, target: u32) -> Option<HeapRules> {
        let is_mirrored = self.subject.is_regular() && self.long_run.checkpoint.is_none();
        (!self.subject.is_right_linear() && !is_mirrored).then(|| HeapRules::new(self.subject, target))?
    }

    pub(crate) fn target(&self) -> Result<u32, Error> {
        self.subject.target(self.nonterminal.as_deref())
    }
}
