//! The states that a finished search leaves behind.

use crate::automaton::packed::Layout;
use crate::error::Result;
use crate::proof::{ClosedSet, StateVisitor};
use crate::store::Store;
use crate::store::cluster::Cluster;

/// What a search that ran to its end has visited. In a cluster, this process's share.
pub(crate) struct Visited {
    pub(super) layout: Layout,
    pub(super) store: Store,
    /// States of other processes.
    pub(super) gathered: Vec<u32>,
}

impl Visited {
    pub fn len(&self) -> u64 {
        self.store.len()
    }

    pub fn disk_bytes(&self) -> u64 {
        self.store.disk_bytes()
    }

    /// Brings all states to rank 0.
    pub(super) fn gather(&mut self, cluster: &mut Cluster) -> Result<()> {
        let mut pieces = 0..if cluster.rank() == 0 { 0 } else { self.store.pieces.len() };
        loop {
            let mut states = Vec::new();
            pieces.by_ref().take(64).try_for_each(|piece| self.store.read(piece, &mut states))?;
            let parcels = cluster.exchange(&pieces.is_empty(), vec![states])?;
            parcels.iter().for_each(|(_, states)| self.gathered.extend(states));
            if parcels.iter().all(|&(done, _)| done) {
                return Ok(());
            }
        }
    }
}

impl ClosedSet for Visited {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()> {
        let mut visit_all = |states: &[u32]| {
            states
                .chunks_exact(self.layout.width)
                .try_for_each(|state| visit(&self.layout.facts(state).collect::<Vec<_>>()))
        };
        for piece in 0..self.store.pieces.len() {
            let mut states = Vec::new();
            self.store.read(piece, &mut states)?;
            visit_all(&states)?;
        }
        visit_all(&self.gathered)
    }
}
