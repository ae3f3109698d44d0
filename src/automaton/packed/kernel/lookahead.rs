//! Puts a fixed beginning in front of the loaded states, at the cost of its cone alone.

use std::ops::Range;

use super::Kernel;
use crate::automaton::packed::Layout;
use crate::automaton::packed::lanes::Lanes;
use crate::automaton::packed::planes::highest;
use crate::automaton::packed::simd::Job;
use crate::automaton::{Cone, Operand, Slot};

const MOST_PLANES: usize = Lookahead::HIGHEST_VALUE as usize + 2;
const USUAL_PLANES: usize = 12;

/// Nodes in a row that have the same highest value and number of operands, so that no branch is mispredicted.
#[derive(Clone, Copy)]
struct Run {
    top: u32,
    operands: usize,
    nodes: usize,
}

/// A cone as straight-line code. Its nodes have planes after the old ones, in the order of their evaluation.
pub(crate) struct Lookahead {
    /// What the gates need, and the rest.
    stages: [Vec<Run>; 2],
    /// The first plane of each operand.
    operands: Vec<u32>,
    /// The rest is skipped unless some lane is set in one of these planes.
    gates: Vec<u32>,
    first_plane: usize,
    /// Planes for each node.
    stride: usize,
    nodes: usize,
}

impl Lookahead {
    /// The planes of one node must fit the registers.
    pub const HIGHEST_VALUE: u32 = 14;

    /// The layout that a kernel needs to look ahead.
    pub fn layout(layout: &Layout) -> Layout {
        let highest = layout.fields.iter().map(|field| field.cap).max().unwrap_or(0);
        layout.padded(highest.min(Self::HIGHEST_VALUE) as usize + 1)
    }

    /// Looks only at batches in which one of the `gates`, operands of the target, has the value `needed`.
    /// Without gates it looks at all.
    pub fn new(cone: &Cone, gates: &[Operand], needed: u32, layout: &Layout) -> Self {
        let (is_early, count) = (cone.below(gates), cone.caps.len());
        let mut levels: Vec<u32> = Vec::with_capacity(count);
        for node in 0..count as u32 {
            let below =
                cone.operands[node].iter().filter_map(|operand| operand.node()).map(|node| levels[node as usize] + 1);
            levels.push(below.max().unwrap_or(0));
        }
        let mut order: Vec<u32> = (0..count as u32).collect();
        let shape = |node: u32| (cone.caps[node as usize], cone.operands[node].len());
        order.sort_by_key(|&node| (!is_early[node as usize], levels[node as usize], shape(node)));
        let stride = cone.caps.iter().max().map_or(0, |&top| top as usize + 2);
        let mut planes = vec![0; count];
        order
            .iter()
            .enumerate()
            .for_each(|(place, &node)| planes[node as usize] = (layout.planes + place * stride) as u32);
        let plane = |operand: &Operand| match *operand {
            Operand::Slot(slot) => layout.fields[slot as usize].plane,
            Operand::Node(node) => planes[node as usize],
        };
        let runs = |nodes: &[u32]| {
            let run = |alike: &[u32]| Run { top: shape(alike[0]).0, operands: shape(alike[0]).1, nodes: alike.len() };
            nodes.chunk_by(|&a, &b| shape(a) == shape(b)).map(run).collect()
        };
        let (early, late) = order.split_at(is_early.iter().filter(|&&is_early| is_early).count());
        Self {
            stages: [runs(early), runs(late)],
            operands: order.iter().flat_map(|&node| &cone.operands[node]).map(plane).collect(),
            gates: gates.iter().map(|gate| plane(gate) + 1 + needed).collect(),
            first_plane: layout.planes,
            stride,
            nodes: count,
        }
    }
}

/// Sets the planes from `place` on to the mex of each `count` operands. A node reads `READ` planes of each.
#[inline(always)]
fn evaluate<const N: usize, const READ: usize>(
    planes: &mut [Lanes<N>],
    operands: &[u32],
    run: Run,
    place: usize,
    stride: usize,
) {
    let Some(last) = planes.len().checked_sub(MOST_PLANES) else { return };
    for node in 0..run.nodes {
        let mut offered = [Lanes::<N>::NONE; READ];
        for &operand in &operands[node * run.operands..][..run.operands] {
            // The bound never bites. It shows the compiler that no check is needed.
            let source = &planes[(operand as usize).min(last)..][..READ];
            for plane in 0..READ {
                offered[plane] |= source[plane];
            }
        }
        let own = &mut planes[(place + node * stride).min(last)..][..MOST_PLANES];
        let mut all_below = offered[0];
        own[0] = all_below;
        for plane in 1..READ {
            (own[plane], all_below) = (all_below & !offered[plane], all_below & offered[plane]);
        }
        own[READ] = all_below;
        // Whatever this clears past the stride belongs to later nodes. A fixed count avoids a call to `memset`.
        own[READ + 1..(READ + 1).max(USUAL_PLANES)].fill(Lanes::NONE);
        if stride > USUAL_PLANES {
            own[(READ + 1).max(USUAL_PLANES)..].fill(Lanes::NONE);
        }
    }
}

impl<'a> Kernel<'a> {
    vectorised! {
        /// The highest of `values` that the target has with the lookahead's letters in front of a loaded state.
        pub fn look_ahead(kernel, lookahead: &'x Lookahead, values: Range<u32>) -> Option<(u32, usize)> {
            let &Lookahead { first_plane, stride, nodes, .. } = lookahead;
            kernel.old.grow(first_plane + nodes * stride + MOST_PLANES, kernel.widest);
            let (planes, mut operands, mut place) = (kernel.old.get::<N>(), &lookahead.operands[..], first_plane);
            for (stage, runs) in lookahead.stages.iter().enumerate() {
                let is_shut = || lookahead.gates.iter().all(|&gate| !planes[gate as usize].any());
                if stage == 1 && !lookahead.gates.is_empty() && is_shut() {
                    return None;
                }
                for &run in runs {
                    macro_rules! with_top {
                        ($($top:literal)*) => {
                            match run.top {
                                $($top => evaluate::<N, { $top + 1 }>(planes, operands, run, place, stride),)*
                                _ => evaluate::<N, 15>(planes, operands, run, place, stride),
                            }
                        };
                    }
                    with_top!(0 1 2 3 4 5 6 7 8 9 10 11 12 13);
                    (operands, place) = (&operands[run.nodes * run.operands..], place + run.nodes * stride);
                }
            }
            highest(&planes[place - stride..place], values).filter(|&(_, lane)| lane < kernel.count)
        }
    }

    vectorised! {
        /// Tells `add` of each slot and value how many of the loaded states have it, if any.
        pub fn tally(kernel, add: &'x mut dyn FnMut(Slot, u32, u32)) -> () {
            let planes = kernel.old.get::<N>();
            for (field, slot) in kernel.layout.fields.iter().zip(0..) {
                for (plane, value) in planes[field.planes()][1..].iter().zip(0..).filter(|(plane, _)| plane.any()) {
                    add(slot, value, plane.0.iter().map(|word| word.count_ones()).sum());
                }
            }
        }
    }
}
