//! One search of the automaton of obligations, for the words that have one of some values.

use std::sync::Arc;

use crate::automaton::obligations::{Obligation, ObligationBuffers, ObligationStepper, RuleGraph, mark};
use crate::automaton::{Capped, Rules};
use crate::error::Result;
use crate::proof::{ClosedSet, StateVisitor};
use crate::run::{Budget, Halt};
use crate::store::frontier::{Frontier, Order, Outbox, Space};

/// Ranks for a debt that is e times as large, and for one more letter.
const RANKS_FOR_DEBT: f32 = 30.0;
const RANKS_FOR_A_LETTER: f32 = 0.3;
const LAST_RANK: usize = 4096;

pub(crate) type Search<'p> = Frontier<Automaton<'p>>;

/// Several searches share its graph.
#[derive(Clone)]
pub(crate) struct Automaton<'p> {
    pub graph: Arc<RuleGraph>,
    pub rules: &'p Rules<'p>,
    /// It accepts the words with one of these.
    pub values: Capped,
}

impl<'p> Automaton<'p> {
    pub(super) fn search(&self, values: Capped, order: Order, budget: &Budget<'_>) -> Result<Search<'p>, Halt> {
        Frontier::new(Self { values, ..self.clone() }, order, budget)
    }

    fn stepper(&self) -> ObligationStepper<'_> {
        ObligationStepper { graph: &self.graph, rules: self.rules }
    }
}

impl Space for Automaton<'_> {
    type Scratch = ObligationBuffers;
    const READS_BACKWARDS: bool = false;

    fn start(&self, out: &mut Outbox) -> Result<(), Halt> {
        self.stepper().initial(self.values.range().map(mark).sum(), |state| out.successor(0, state))
    }

    fn expand(&self, state: &[u32], buffers: &mut ObligationBuffers, out: &mut Outbox) -> Result<(), Halt> {
        self.stepper().step(state, buffers, |letter, successor| match successor {
            Some(successor) => out.successor(letter, successor),
            None => {
                out.hit(letter, 0);
                Ok(())
            }
        })
    }

    /// A move to the value v takes a position that owes all lower values in turn, so it counts 2^v.
    /// The letters read count a little, which ends long detours.
    fn rank(&self, state: &[u32], depth: u32) -> usize {
        let debt: f32 = Obligation::unpack(state).map(|obligation| 1.0 + obligation.demand.owed() as f32).sum();
        ((RANKS_FOR_DEBT * debt.max(1.0).ln() + RANKS_FOR_A_LETTER * depth as f32) as usize).min(LAST_RANK)
    }
}

impl ClosedSet<Obligation> for Search<'_> {
    fn for_each(&self, visit: &mut StateVisitor<'_, Obligation>) -> Result<()> {
        let mut obligations = Vec::new();
        self.states().try_for_each(|state| {
            obligations.clear();
            obligations.extend(Obligation::unpack(state));
            visit(&obligations)
        })
    }
}
