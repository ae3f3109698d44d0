//! One search of the automaton of obligations, for the words that have one of some values.

use std::sync::Arc;

use crate::automaton::obligations::{Obligation, ObligationBuffers, ObligationStepper, RuleGraph, mark};
use crate::automaton::{Capped, Rules};
use crate::error::Result;
use crate::grammar::Word;
use crate::proof::{ClosedSet, Evidence, StateVisitor};
use crate::run::{Budget, Halt, Workers};
use crate::store::frontier::{Frontier, Order, Outbox, Space};

/// Ranks for a debt that is e times as large, and for one more letter.
const RANKS_FOR_DEBT: f32 = 30.0;
const RANKS_FOR_A_LETTER: f32 = 0.3;
const LAST_RANK: usize = 4096;

/// The automaton, which several searches share.
#[derive(Clone)]
pub(super) struct Automaton<'p> {
    pub graph: Arc<RuleGraph>,
    pub rules: &'p Rules<'p>,
}

impl Automaton<'_> {
    fn stepper(&self) -> ObligationStepper<'_> {
        ObligationStepper { graph: &self.graph, rules: self.rules }
    }
}

impl Space for Automaton<'_> {
    type Scratch = ObligationBuffers;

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

pub(super) struct Search<'p> {
    automaton: Automaton<'p>,
    pub values: Capped,
    pub frontier: Frontier<ObligationBuffers>,
}

impl<'p> Search<'p> {
    pub fn new(automaton: &Automaton<'p>, values: Capped, order: Order, workers: &Workers) -> Result<Self, Halt> {
        let marks = values.range().map(mark).sum();
        let start = |out: &mut Outbox| automaton.stepper().initial(marks, |state| out.successor(0, state));
        Ok(Self { automaton: automaton.clone(), values, frontier: Frontier::new(order, automaton, workers, start)? })
    }

    /// Works for a few milliseconds, and returns the words that it met.
    pub fn round(&mut self, workers: &Workers, budget: &Budget<'_>) -> Result<impl Iterator<Item = Word>, Halt> {
        let hits = self.frontier.round(&self.automaton, workers, budget)?;
        Ok(hits.into_iter().map(|hit| self.frontier.letters(hit).into_iter().rev().collect()))
    }

    /// For a search that is exhausted and has met no word.
    pub fn into_evidence(self) -> Evidence<'p> {
        Evidence::Obligations(self.automaton.graph, Box::new(self.frontier))
    }
}

impl ClosedSet<Obligation> for Frontier<ObligationBuffers> {
    fn for_each(&self, visit: &mut StateVisitor<'_, Obligation>) -> Result<()> {
        let mut obligations = Vec::new();
        self.states().try_for_each(|state| {
            obligations.clear();
            obligations.extend(Obligation::unpack(state));
            visit(&obligations)
        })
    }
}
