//! The states that a finished search leaves behind.

use crate::error::Result;
use crate::proof::{ClosedSet, StateVisitor};
use crate::store::Store;

/// What a search that ran to its end has visited. In a cluster, this process's share.
pub(crate) struct Visited {
    /// Words in a state.
    pub(super) width: usize,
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

impl ClosedSet<u32> for Visited {
    fn batches(&self) -> usize {
        self.store.pieces.len()
    }

    fn for_each_in(&self, piece: usize, visit: &mut StateVisitor<'_, u32>) -> Result<()> {
        let mut states = Vec::new();
        self.store.read(piece, &mut states)?;
        states.chunks_exact(self.width).try_for_each(visit)
    }
}
