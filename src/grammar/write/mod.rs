//! Writes grammars and automata in the formats that sdg reads.

mod jff;
mod mata;
mod rlg;

pub(crate) use jff::{Jff, automaton_as_jff, grammar_as_jff};
pub(crate) use mata::automaton_as_mata;
