//! What a random walk adds to the kernel: each lane follows its own letter.

use super::Kernel;
use crate::automaton::packed::lanes::Lanes;
use crate::automaton::packed::simd::Job;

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
}
