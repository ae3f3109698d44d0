//! The searches for witnesses. Each also proves the upper bound if it runs out of states.

pub(crate) mod antichain;
pub(crate) mod bfs;
mod board;
pub(crate) mod cycle;
pub(crate) mod ic3;
pub(crate) mod sparse;
pub(crate) mod walk;

pub(crate) use board::{Board, Findings, Found, Goal};
