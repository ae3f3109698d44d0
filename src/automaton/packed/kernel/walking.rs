//! What a random walk adds to the kernel: each lane follows its own letter, and looks ahead.

use std::ops::Range;

use super::Kernel;
use crate::automaton::packed::Layout;
use crate::automaton::packed::lanes::Lanes;
use crate::automaton::packed::layout::Field;
use crate::automaton::packed::planes::{highest, mex};
use crate::automaton::packed::simd::Job;
use crate::automaton::{Cone, Operand};
use crate::groups::Groups;

/// A cone whose nodes have planes after the old ones.
pub(crate) struct Lookahead {
    nodes: Vec<Field>,
    operands: Groups<Field>,
    planes: usize,
}

impl Lookahead {
    pub fn new(cone: &Cone, layout: &Layout) -> Self {
        let mut lookahead = Self { nodes: Vec::new(), operands: Groups::default(), planes: layout.planes };
        for (&cap, node) in cone.caps.iter().zip(0..) {
            lookahead.operands.push(cone.operands[node].iter().map(|operand| match *operand {
                Operand::Slot(slot) => layout.fields[slot as usize],
                Operand::Node(node) => lookahead.nodes[node as usize],
            }));
            let field = Field { plane: lookahead.planes as u32, cap, ..Field::default() };
            lookahead.planes = field.planes().end;
            lookahead.nodes.push(field);
        }
        lookahead
    }
}

impl<'a> Kernel<'a> {
    vectorised! {
        /// Lets these lanes go on with their successor of the last step. Lane `s` is bit `s / N` of word `s % N`.
        pub fn choose(kernel, lanes: &'x [u32]) -> () {
            let (lanes, count) = (Lanes::<N>(std::array::from_fn(|word| lanes[word])), 32 * kernel.layout.width);
            kernel.chosen.grow(count, kernel.simd);
            for (chosen, &bit) in kernel.chosen.get::<N>()[..count].iter_mut().zip(&*kernel.bits.get::<N>()) {
                *chosen = *chosen & !lanes | bit & lanes;
            }
        }
    }

    vectorised! {
        /// Makes the chosen successors the loaded states.
        pub fn go_on(kernel) -> () {
            std::mem::swap(&mut kernel.bits, &mut kernel.chosen);
            kernel.decode_all::<N>();
        }
    }

    vectorised! {
        /// The highest of `values` that the target has with the lookahead's letters in front of a loaded state.
        pub fn look_ahead(kernel, lookahead: &'x Lookahead, values: Range<u32>) -> Option<(u32, usize)> {
            kernel.old.grow(lookahead.planes, kernel.simd);
            let planes = kernel.old.get::<N>();
            for (field, node) in lookahead.nodes.iter().zip(0..) {
                mex(*field, planes, (&[], std::iter::empty()), lookahead.operands[node].iter().copied());
            }
            highest(&planes[lookahead.nodes.last()?.planes()], values)
        }
    }
}
