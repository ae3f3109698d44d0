//! The searches for witnesses. Each also proves the upper bound if it runs out of states.

pub(crate) mod antichain;
pub(crate) mod bfs;
mod board;
pub(crate) mod cycle;
pub(crate) mod ic3;
pub(crate) mod sparse;
pub(crate) mod walk;

pub use board::Proof;
pub(crate) use board::{Board, Findings, Found, Goal};

use crate::automaton::Slot;
use crate::error::Result;

/// Receives a state as its defined slots with their values, ascending.
pub(crate) type StateVisitor<'v> = dyn FnMut(&[(Slot, u32)]) -> Result<()> + 'v;

/// All reachable states, as a finished search leaves them.
pub(crate) trait ClosedSet: Send {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()>;
}
