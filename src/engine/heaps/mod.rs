//! Context-free grammars on one letter, which are heap games: values by length, until a period is proved.
//!
//! This is not an engine of the portfolio, whose problems are right-linear. docs/how-it-works.md has the proof.

mod columns;
mod moves;
mod period;
mod rules;
mod split;
mod table;

pub(crate) use moves::moves_to;
pub(crate) use rules::HeapRules;
pub(crate) use table::Heaps;

/// A value, or [`UNDEFINED`].
type Cell = u16;
const UNDEFINED: Cell = 1 << 15;
