//! IC3's frames: frame k holds lemmas that are true of all words of up to k letters.

use super::solver::FrameSolver;
use std::time::Duration;

use super::{Cube, holds_of_empty_word};
use crate::automaton::circuit::{Circuit, Signal};
use crate::run::{Budget, Halt};

/// IC3 counts as stalled once a frame takes this long, and a quarter as long as all before it.
const PATIENCE: Duration = Duration::from_millis(500);
/// With more frames it is following a deep word, which the search does faster.
const MOST_FRAMES: usize = 300;

/// A cube that no word of its frame is in.
pub(super) struct Lemma {
    /// Sorted.
    pub cube: Cube,
    /// A summary of the cube in 64 bits, with one bit set for each signal. A subset has no bit that its superset lacks,
    /// so most tests for a subset end here.
    signature: u64,
}

impl Lemma {
    fn new(mut cube: Cube) -> Self {
        cube.sort_unstable();
        let signature =
            cube.iter().fold(0, |bits, signal| bits | 1 << ((signal.index() as u32).wrapping_mul(0x9e37_79b9) >> 26));
        Self { cube, signature }
    }

    fn implies(&self, other: &Self) -> bool {
        self.signature & !other.signature == 0
            && self.cube.iter().all(|signal| other.cube.binary_search(signal).is_ok())
    }
}

pub(super) struct Frames<'a> {
    pub circuit: Circuit<'a>,
    budget: &'a Budget<'a>,
    /// The lemmas of each frame. A lemma holds in all earlier frames too, and is stored only in the last one for which
    /// it is known.
    pub lemmas: Vec<Vec<Lemma>>,
    /// Each frame's SAT solver, made when it is first needed.
    solvers: Vec<Option<FrameSolver<'a>>>,
}

impl<'a> Frames<'a> {
    pub fn new(circuit: Circuit<'a>, budget: &'a Budget<'a>) -> Self {
        Self { circuit, budget, lemmas: vec![Vec::new()], solvers: vec![None] }
    }

    pub fn last(&self) -> usize {
        self.lemmas.len() - 1
    }

    pub fn extend(&mut self) -> Result<(), Halt> {
        self.lemmas.push(Vec::new());
        self.solvers.push(None);
        let is_deep = self.last() > MOST_FRAMES;
        self.budget.set_promising_for(if is_deep { Duration::ZERO } else { PATIENCE + self.budget.elapsed() / 4 });
        let solvers: u64 = self.solvers.iter().flatten().map(FrameSolver::bytes).sum();
        self.budget.poll_holding(self.circuit.bytes() + solvers)
    }

    pub fn holds_empty_word(&self, cube: &[Signal]) -> bool {
        cube.iter().all(|&signal| {
            self.circuit.fact_of(signal).is_some_and(|fact| holds_of_empty_word(fact) != signal.is_negated())
        })
    }

    /// The solver of the frame before `frame`, with the circuit.
    pub fn solver_before(&mut self, frame: usize) -> Result<(&mut FrameSolver<'a>, &mut Circuit<'a>), Halt> {
        let Self { circuit, budget, lemmas, solvers } = self;
        let solver = match &mut solvers[frame - 1] {
            Some(solver) => solver,
            missing => {
                let solver = missing.insert(FrameSolver::new(circuit, frame == 1, budget)?);
                for lemma in lemmas[frame - 1..].iter().flatten().filter(|_| frame > 1) {
                    solver.exclude(circuit, &lemma.cube)?;
                }
                solver
            }
        };
        Ok((solver, circuit))
    }

    /// The part of `cube` that keeps the frame's words out of it, or `None` if the frame before allows one in.
    pub fn blocking_part(&mut self, frame: usize, cube: &[Signal], from_outside: bool) -> Result<Option<Cube>, Halt> {
        let (solver, circuit) = self.solver_before(frame)?;
        if solver.can_enter(circuit, cube, from_outside)? {
            return Ok(None);
        }
        let mut part: Cube = cube.iter().copied().filter(|&signal| solver.needed(circuit, signal)).collect();
        if self.holds_empty_word(&part) {
            part.extend(cube.iter().find(|&&signal| !self.holds_empty_word(&[signal])));
        }
        Ok(Some(part))
    }

    /// Whether one lemma already keeps the frame out of the cube.
    pub fn excludes(&self, frame: usize, cube: &[Signal]) -> bool {
        let asked = Lemma::new(cube.to_vec());
        self.lemmas[frame..].iter().flatten().any(|lemma| lemma.implies(&asked))
    }

    /// A lemma of the frame before that lies within the cube, and so is likely to be its best part.
    pub fn parent(&self, frame: usize, cube: &[Signal]) -> Option<&Cube> {
        let asked = Lemma::new(cube.to_vec());
        self.lemmas[frame - 1].iter().find(|lemma| lemma.implies(&asked)).map(|lemma| &lemma.cube)
    }

    /// Adds a lemma that is new to the frames from `first` to `frame`.
    pub fn add(&mut self, first: usize, frame: usize, cube: Cube) -> Result<(), Halt> {
        let lemma = Lemma::new(cube);
        self.lemmas[1..=frame].iter_mut().for_each(|lemmas| lemmas.retain(|other| !lemma.implies(other)));
        self.solvers[first..=frame]
            .iter_mut()
            .flatten()
            .try_for_each(|solver| solver.exclude(&mut self.circuit, &lemma.cube))?;
        self.lemmas[frame].push(lemma);
        Ok(())
    }
}
