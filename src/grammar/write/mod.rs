//! Writes grammars and automata in the formats that sdg reads.

mod closure;
mod jff;
mod mata;
mod rlg;

pub use jff::Jff;
pub(crate) use jff::automaton_as_jff;
pub(crate) use mata::automaton_as_mata;

use super::{Grammar, Nfa};
use crate::error::Error;

impl Grammar {
    /// An explicit automaton in the `.mata` format, which keeps the language. The grammar must be regular.
    pub fn to_mata(&self) -> Result<String, Error> {
        automaton_as_mata(&Nfa::from_grammar(self)?)
    }

    /// A JFLAP grammar, which keeps the game; past 26 nonterminals an automaton, which keeps the language.
    pub fn to_jff(&self) -> Result<Jff, Error> {
        jff::grammar_as_jff(self)
    }
}
