//! IC3: proves that no word has a value in question by an inductive invariant, or finds a word that has.

mod frames;
mod lift;
mod solver;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use frames::Frames;

use super::circuit::{Circuit, Signal};
use super::fact::Exclusion;
use crate::automaton::Rules;
use crate::grammar::{Letter, Word};
use crate::run::{Halt, Pace};
use crate::search::{Board, Proof};

/// Signals of facts that are all true.
type Cube = Vec<Signal>;

pub(crate) fn knob(name: &str, default: usize) -> usize {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

/// States from each of which a known word leads to a value in question.
struct Obligation {
    cube: Cube,
    /// The letter that leads on, and the obligation that it leads into.
    next: Option<(Letter, usize)>,
}

struct Ic3<'a> {
    frames: Frames<'a>,
    board: &'a Board<'a>,
    /// For each signal, how often it has lately stood in a lemma.
    activity: Vec<f32>,
    bump: f32,
    knobs: [usize; 4],
}

/// Works until the board's question is answered. Returns the invariant if that was by one.
pub(crate) fn solve<'a>(
    rules: &'a Rules<'a>,
    board: &'a Board<'a>,
    pace: &'a Pace<'a>,
) -> Result<Option<Vec<Exclusion>>, Halt> {
    let knobs = [knob("CTG", 3), knob("FAILS", 1000), knob("REQ", 1), knob("DOWN", 1)];
    let mut ic3 = Ic3 { frames: Frames::new(Circuit::new(rules), pace), board, activity: Vec::new(), bump: 1.0, knobs };
    ic3.frames.extend();
    while !board.is_answered() {
        let values = board.in_question();
        if !ic3.exclude_from_last_frame(&values)? {
            continue;
        }
        if knob("TRACE", 0) > 0 {
            eprintln!("{values:?} {:?}", ic3.frames.lemmas.iter().map(Vec::len).collect::<Vec<_>>());
        }
        ic3.frames.extend();
        if let Some(frame) = ic3.push_lemmas()? {
            board.refute(values.start, Proof::Invariant);
            return Ok(Some(ic3.invariant(frame)));
        }
    }
    Ok(None)
}

impl Ic3<'_> {
    fn activity(&self, signal: Signal) -> f32 {
        self.activity.get(signal.index()).copied().unwrap_or(0.0)
    }

    /// False if a word with one of the values turned up, here or in another engine.
    fn exclude_from_last_frame(&mut self, values: &Range<u32>) -> Result<bool, Halt> {
        let target = self.frames.circuit.rules.target;
        for value in values.clone().rev() {
            let cube = vec![self.frames.circuit.has(target, 0, Some(value))];
            if !self.block(cube, values)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn block(&mut self, cube: Cube, values: &Range<u32>) -> Result<bool, Halt> {
        let last = self.frames.last();
        let mut obligations = vec![Obligation { cube, next: None }];
        // The lowest frame first, and in it the newest obligation.
        let mut queue = BinaryHeap::from([(Reverse(last), 0)]);
        while let Some((Reverse(frame), number)) = queue.pop() {
            if self.board.in_question() != *values || self.board.is_answered() {
                return Ok(false);
            }
            let mut cube = obligations[number].cube.clone();
            if self.frames.holds_empty_word(&cube) {
                let path = std::iter::successors(obligations[number].next, |&(_, next)| obligations[next].next);
                let word: Word = path.map(|(letter, _)| letter).collect::<Vec<_>>().into_iter().rev().collect();
                // The frames before the last are known to hold none of these values.
                let shortest = word.len() <= last as u64;
                return self.board.offer(word, values.clone(), shortest).map(|()| false);
            }
            cube.sort_by(|&a, &b| self.activity(b).total_cmp(&self.activity(a)));
            let excluded_until = if let Some(until) = self.frames.excluded_until(frame, &cube) {
                until
            } else if let Some(part) = self.frames.blocking_part(frame, &cube, true)? {
                self.learn(frame, part, true)?
            } else {
                let (predecessors, letter) = self.predecessors(frame, &cube);
                obligations.push(Obligation { cube: predecessors, next: Some((letter, number)) });
                queue.extend([(Reverse(frame), number), (Reverse(frame - 1), obligations.len() - 1)]);
                continue;
            };
            if excluded_until < last && self.knobs[2] > 0 {
                queue.push((Reverse(excluded_until + 1), number));
            }
        }
        Ok(true)
    }

    /// After a failed attempt to block `cube`: the states that enter it, and their letter.
    fn predecessors(&mut self, frame: usize, cube: &[Signal]) -> (Cube, Letter) {
        let (solver, circuit) = self.frames.solver_before(frame);
        let activity = |signal: Signal| self.activity.get(signal.index()).copied().unwrap_or(0.0);
        (lift::predecessors(circuit, solver, cube, activity), circuit.rules.letters[solver.letter()])
    }

    /// Makes a blocked cube as small, and its frame as late, as it can, adds the lemma, and returns that frame.
    fn learn(&mut self, mut frame: usize, cube: Cube, thorough: bool) -> Result<usize, Halt> {
        let mut cube = self.generalise(frame, cube, thorough)?;
        while frame < self.frames.last() {
            let Some(part) = self.frames.blocking_part(frame + 1, &cube, true)? else { break };
            (cube, frame) = (part, frame + 1);
        }
        self.activity.resize(2 * self.frames.circuit.len(), 0.0);
        cube.iter().for_each(|signal| self.activity[signal.index()] += self.bump);
        self.bump *= 1.01;
        if self.bump > 1e12 {
            self.activity.iter_mut().for_each(|activity| *activity /= self.bump);
            self.bump = 1.0;
        }
        self.frames.add(1, frame, cube);
        Ok(frame)
    }

    /// Tries to drop each signal, those that stand in few lemmas first.
    fn generalise(&mut self, frame: usize, mut cube: Cube, thorough: bool) -> Result<Cube, Halt> {
        let parent = self.frames.parent(frame, &cube).cloned().unwrap_or_default();
        let rank = |ic3: &Self, signal: Signal| if parent.contains(&signal) { f32::MAX } else { ic3.activity(signal) };
        cube.sort_by(|&a, &b| rank(self, b).total_cmp(&rank(self, a)));
        let mut kept = Vec::new();
        let mut fails = 0;
        while let Some(&signal) =
            cube.iter().rfind(|signal| !kept.contains(*signal)).filter(|_| cube.len() > 1 && fails < self.knobs[1])
        {
            let smaller = cube.iter().copied().filter(|&other| other != signal).collect();
            match self.make_blocked(frame, smaller, &kept, thorough)? {
                Some(smaller) => (cube, fails) = (smaller, 0),
                None => {
                    kept.push(signal);
                    fails += 1;
                }
            }
        }
        Ok(cube)
    }

    /// A blocked part of `cube` that has all of `kept`. A state that enters the cube is first
    /// blocked itself, if that is easy, and otherwise the cube is widened to hold it.
    fn make_blocked(
        &mut self,
        frame: usize,
        mut cube: Cube,
        kept: &[Signal],
        thorough: bool,
    ) -> Result<Option<Cube>, Halt> {
        let mut obstacles = 0;
        while !self.frames.holds_empty_word(&cube) {
            if let Some(part) = self.frames.blocking_part(frame, &cube, true)? {
                return Ok(Some(part));
            }
            let (solver, _) = self.frames.solver_before(frame);
            let (shared, lost): (Cube, Cube) = cube.iter().partition(|&&signal| solver.value(signal) == Some(true));
            if thorough && frame > 1 && obstacles < self.knobs[0] {
                let (obstacle, _) = self.predecessors(frame, &cube);
                if !self.frames.holds_empty_word(&obstacle)
                    && let Some(part) = self.frames.blocking_part(frame - 1, &obstacle, true)?
                {
                    self.learn(frame - 1, part, false)?;
                    obstacles += 1;
                    continue;
                }
            }
            if self.knobs[3] == 0 || lost.iter().any(|signal| kept.contains(signal)) {
                break;
            }
            (cube, obstacles) = (shared, 0);
        }
        Ok(None)
    }

    /// Moves each lemma to the next frame where it holds there. A frame left empty equals the next,
    /// whose lemmas are then an inductive invariant.
    fn push_lemmas(&mut self) -> Result<Option<usize>, Halt> {
        for frame in 1..self.frames.last() {
            let mut cubes: Vec<Cube> = self.frames.lemmas[frame].iter().map(|lemma| lemma.cube.clone()).collect();
            cubes.sort_by_key(Vec::len);
            for cube in cubes {
                if self.frames.excluded_until(frame + 1, &cube).is_none()
                    && let Some(part) = self.frames.blocking_part(frame + 1, &cube, false)?
                {
                    self.frames.add(if part.len() < cube.len() { 1 } else { frame + 1 }, frame + 1, part);
                }
            }
            if self.frames.lemmas[frame].is_empty() {
                return Ok(Some(frame + 1));
            }
        }
        Ok(None)
    }

    fn invariant(&self, frame: usize) -> Vec<Exclusion> {
        let literal = |&signal: &Signal| Some((self.frames.circuit.fact_of(signal)?, !signal.is_negated()));
        self.frames.lemmas[frame..]
            .iter()
            .flatten()
            .map(|lemma| lemma.cube.iter().filter_map(literal).collect())
            .collect()
    }
}
