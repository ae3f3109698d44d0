//! A list of mex nodes as straight-line code on planes.

use super::lanes::Lanes;
use super::planes::take_mex;

const MOST_PLANES: usize = Program::HIGHEST_VALUE as usize + 2;
/// Clearing this many planes whatever the stride avoids a call to `memset`, which would cost more than a node.
const USUAL_PLANES: usize = 12;

/// The first plane of a value, and the mask of the lanes in which it is offered.
#[derive(Clone, Copy, Default)]
pub(super) struct Source {
    pub plane: u32,
    pub mask: u32,
}

/// Nodes in a row that have the same cap and number of sources, so that no branch is mispredicted.
#[derive(Clone, Copy)]
struct NodeRow {
    cap: u32,
    sources: usize,
    nodes: usize,
}

/// Each node takes `stride` planes, one for "defined" and one for each value, in the order of evaluation.
pub(crate) struct Program {
    /// The nodes in two stages. The first computes what the gates need, and the second all else.
    stages: [Vec<NodeRow>; 2],
    sources: Vec<Source>,
    /// The second stage is skipped unless one of these planes has a lane set.
    pub(super) gates: Vec<u32>,
    first_plane: usize,
    stride: usize,
    /// The plane after the last node.
    pub(super) end: usize,
}

/// What decides a node's place in a program: late nodes come after the gates, and each after those of lower level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    pub is_late: bool,
    pub level: u32,
    pub cap: u32,
    pub sources: usize,
}

/// The nodes in the order of evaluation, and each node's place in it.
pub(super) fn schedule(signatures: &[Signature]) -> (Vec<u32>, Vec<u32>) {
    let (mut order, mut places): (Vec<u32>, _) = ((0..signatures.len() as u32).collect(), vec![0; signatures.len()]);
    order.sort_by_key(|&node| signatures[node as usize]);
    order.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
    (order, places)
}

impl Program {
    /// The planes of one node must fit the registers.
    pub const HIGHEST_VALUE: u32 = 14;

    /// `sources` are those of all nodes in `order`.
    pub(super) fn new(
        signatures: &[Signature],
        order: &[u32],
        sources: Vec<Source>,
        first_plane: usize,
        stride: usize,
    ) -> Self {
        let signatures: Vec<Signature> =
            order.iter().map(|&node| Signature { level: 0, ..signatures[node as usize] }).collect();
        let mut stages = [Vec::new(), Vec::new()];
        for alike in signatures.chunk_by(PartialEq::eq) {
            let Signature { is_late, cap, sources, .. } = alike[0];
            stages[usize::from(is_late)].push(NodeRow { cap, sources, nodes: alike.len() });
        }
        Self { stages, sources, gates: Vec::new(), first_plane, stride, end: first_plane + order.len() * stride }
    }

    /// The planes that running it touches.
    pub(super) fn planes(&self) -> usize {
        self.end + MOST_PLANES
    }

    /// Evaluates the nodes. Returns false if no lane passed a gate, so that the second stage was skipped.
    #[inline(always)]
    pub(super) fn run<const N: usize>(&self, planes: &mut [Lanes<N>], masks: &[Lanes<N>]) -> bool {
        let (mut sources, mut place) = (&self.sources[..], self.first_plane);
        for (stage, runs) in self.stages.iter().enumerate() {
            if stage == 1 && !self.gates.is_empty() && self.gates.iter().all(|&gate| !planes[gate as usize].any()) {
                return false;
            }
            for &run in runs {
                macro_rules! with_cap {
                    ($($cap:literal)*) => {
                        match run.cap {
                            $($cap => evaluate::<N, { $cap + 1 }>(planes, masks, sources, run, place, self.stride),)*
                            _ => evaluate::<N, { MOST_PLANES - 1 }>(planes, masks, sources, run, place, self.stride),
                        }
                    };
                }
                with_cap!(0 1 2 3 4 5 6 7 8 9 10 11 12 13);
                (sources, place) = (&sources[run.nodes * run.sources..], place + run.nodes * self.stride);
            }
        }
        true
    }
}

/// Sets the planes of a run's nodes, from `place` on. A node reads `READ` planes of each source.
#[inline(always)]
fn evaluate<const N: usize, const READ: usize>(
    planes: &mut [Lanes<N>],
    masks: &[Lanes<N>],
    sources: &[Source],
    run: NodeRow,
    place: usize,
    stride: usize,
) {
    for node in 0..run.nodes {
        let mut offered = [Lanes::<N>::NONE; READ];
        for source in &sources[node * run.sources..][..run.sources] {
            let (values, mask) = (&planes[source.plane as usize..][..READ], masks[source.mask as usize]);
            for plane in 0..READ {
                offered[plane] |= values[plane] & mask;
            }
        }
        let own = &mut planes[place + node * stride..][..MOST_PLANES];
        own[..READ].copy_from_slice(&offered);
        own[READ] = Lanes::NONE;
        take_mex(&mut own[..=READ]);
        // Whatever this clears past the stride belongs to later nodes.
        own[READ + 1..(READ + 1).max(USUAL_PLANES)].fill(Lanes::NONE);
        if stride > USUAL_PLANES {
            own[(READ + 1).max(USUAL_PLANES)..].fill(Lanes::NONE);
        }
    }
}
