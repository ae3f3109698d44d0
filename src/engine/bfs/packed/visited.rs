//! The states that a finished search leaves behind.

use crate::automaton::packed::Layout;
use crate::error::Result;
use crate::proof::{ClosedSet, StateVisitor};
use crate::store::Store;

/// What a search that ran to its end has visited. In a cluster, this process's share.
pub(crate) struct Visited {
    pub(super) layout: Layout,
    pub store: Store,
}

impl Visited {
    pub fn len(&self) -> u64 {
        self.store.len()
    }

    pub fn disk_bytes(&self) -> u64 {
        self.store.disk_bytes()
    }
}

/// Shows each of these packed states to the visitor.
pub(crate) fn visit_packed(layout: &Layout, states: &[u32], visit: &mut StateVisitor<'_>) -> Result<()> {
    let mut buffer = Vec::new();
    states.chunks_exact(layout.width).try_for_each(|state| visit(layout.facts(state, &mut buffer)))
}

impl ClosedSet for Visited {
    fn batches(&self) -> usize {
        self.store.pieces.len()
    }

    fn for_each_in(&self, piece: usize, visit: &mut StateVisitor<'_>) -> Result<()> {
        let mut states = Vec::new();
        self.store.read(piece, &mut states)?;
        visit_packed(&self.layout, &states, visit)
    }
}
