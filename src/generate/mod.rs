//! Makes instances: the paper's reduction, and the benchmark families.

mod automata;
mod games;
mod octal;
mod reduction;

pub(crate) use automata::{cerny, counter, nth_letter, prime_cycles, tabakov_vardi};
pub(crate) use games::{RandomShape, random_grammar, subtraction};
pub(crate) use octal::octal;
pub(crate) use reduction::reduce;

use crate::grammar::{Grammar, Names};

/// A generated grammar, with its answer where the construction gives one.
pub(crate) struct Instance {
    pub grammar: Grammar,
    /// The maximum, and the length of a shortest word that has it.
    pub answer: Option<(u32, u64)>,
}

/// `a` to `z` while they suffice.
fn letter_names(count: u32) -> Names {
    let mut names = Names::default();
    for letter in 0..count {
        names.intern(&if count <= 26 { char::from(b'a' + letter as u8).to_string() } else { format!("x{letter}") });
    }
    names
}

fn numbered_names(prefix: &str, count: u32) -> Names {
    let mut names = Names::default();
    (0..count).for_each(|number| _ = names.intern(&format!("{prefix}{number}")));
    names
}
