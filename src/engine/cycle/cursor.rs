//! Evaluates a recurrence block by block, keeping only each column's window.

use super::recurrence::{PastValue, Recurrence};
use crate::automaton::mex::Cell;
use crate::run::{Control, Halt, list_bytes};

/// Steps computed together where no term is more recent than this.
const CHUNK: usize = 16;
const LONGEST_BLOCK: usize = 4096;
/// The blocks of all columns should fit the cache.
const BLOCK_BYTES: usize = 1 << 19;

/// The windows of all columns, oldest value first.
pub(super) type State<C> = Vec<Vec<C>>;

/// One column's places in the cells: those of its terms and its own, for a block's first step.
#[derive(Clone, Default)]
struct Places {
    own: usize,
    /// Terms that are known a whole chunk ahead.
    far: Vec<usize>,
    near: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Cursor<'r, C> {
    pub recurrence: &'r Recurrence,
    /// The length of the last word evaluated.
    pub length: u64,
    pub block: usize,
    /// The steps of the last block.
    taken: usize,
    cells: Vec<C>,
    /// Each column's range of cells.
    bounds: Vec<usize>,
    places: Vec<Places>,
    component_of: Vec<usize>,
    seeds_left: usize,
}

impl<'r, C: Cell> Cursor<'r, C> {
    pub fn new(recurrence: &'r Recurrence, control: &Control) -> Result<Self, Halt> {
        let block = (BLOCK_BYTES / size_of::<C>() / recurrence.caps.len()).clamp(CHUNK, LONGEST_BLOCK) / CHUNK * CHUNK;
        let mut bounds = vec![0];
        recurrence.windows.iter().for_each(|window| bounds.push(bounds[bounds.len() - 1] + 2 * window + block));
        let total = bounds[bounds.len() - 1];
        control.afford(4 * list_bytes::<C>(total))?;
        let places = bounds
            .iter()
            .zip(&recurrence.windows)
            .map(|(start, window)| Places { own: start + window, ..Places::default() })
            .collect();
        let mut component_of = vec![0; recurrence.caps.len()];
        for (number, component) in recurrence.components.iter().enumerate() {
            component.iter().for_each(|&column| component_of[column as usize] = number);
        }
        Ok(Self {
            recurrence,
            length: 0,
            block,
            taken: 0,
            cells: vec![C::NONE; total],
            bounds,
            places,
            component_of,
            seeds_left: recurrence.seeds.len(),
        })
    }

    /// The column's values in the last block.
    pub fn values(&self, column: u32) -> &[C] {
        &self.cells[self.places[column as usize].own..][..self.taken]
    }

    /// The column's window before the last block, then that block.
    pub fn history(&self, column: u32) -> &[C] {
        let (own, window) = (self.places[column as usize].own, self.recurrence.windows[column as usize]);
        &self.cells[own - window..own + self.taken]
    }

    fn windows(&self) -> impl Iterator<Item = &[C]> {
        self.recurrence.columns().map(|column| &self.history(column)[self.taken..])
    }

    pub fn state(&self) -> State<C> {
        self.windows().map(<[C]>::to_vec).collect()
    }

    pub fn has_state_of(&self, other: &Self) -> bool {
        self.windows().eq(other.windows())
    }

    /// Jumps to a state that was reached at `length`.
    pub fn restore(&mut self, length: u64, state: &State<C>) {
        (self.length, self.taken) = (length, 0);
        self.seeds_left = self.recurrence.seeds.partition_point(|&(seed, _)| seed > length);
        for (places, window) in self.places.iter().zip(state) {
            self.cells[places.own - window.len()..places.own].copy_from_slice(window);
        }
    }

    /// Evaluates `steps` more lengths, at most a block.
    pub fn advance(&mut self, steps: usize) {
        self.make_room(steps);
        while let Some(&(length, column)) =
            self.recurrence.seeds[..self.seeds_left].last().filter(|seed| seed.0 <= self.length + steps as u64)
        {
            self.cells[self.places[column as usize].own + (length - self.length - 1) as usize] = C::of(0);
            self.seeds_left -= 1;
        }
        for component in &self.recurrence.components {
            self.evaluate(component, steps);
        }
        (self.length, self.taken) = (self.length + steps as u64, steps);
    }

    /// Evaluates up to the length `end`, showing each block to `visit`.
    pub fn advance_to(&mut self, end: u64, control: &Control, mut visit: impl FnMut(&Self)) -> Result<(), Halt> {
        while self.length < end {
            control.check()?;
            self.advance((end - self.length).min(self.block as u64) as usize);
            visit(self);
        }
        Ok(())
    }

    /// Moves each column's start past the last block, and empties the next.
    fn make_room(&mut self, steps: usize) {
        for (column, places) in self.places.iter_mut().enumerate() {
            let window = self.recurrence.windows[column];
            places.own += self.taken;
            if places.own + self.block > self.bounds[column + 1] {
                self.cells.copy_within(places.own - window..places.own, self.bounds[column]);
                places.own = self.bounds[column] + window;
            }
            self.cells[places.own..][..steps.next_multiple_of(CHUNK)].fill(C::NONE);
        }
        for column in 0..self.places.len() {
            let Places { own, mut far, mut near } = std::mem::take(&mut self.places[column]);
            far.clear();
            near.clear();
            for &PastValue { column: source, delay } in &self.recurrence.terms[column as u32] {
                let start = if source as usize == column { own } else { self.places[source as usize].own };
                let is_near = delay < CHUNK && self.component_of[source as usize] == self.component_of[column];
                if is_near { &mut near } else { &mut far }.push(start - delay);
            }
            self.places[column] = Places { own, far, near };
        }
    }

    /// May run past `steps` to the end of a chunk; those cells are not looked at.
    fn evaluate(&mut self, component: &[u32], steps: usize) {
        let (cells, caps) = (&mut self.cells[..], &self.recurrence.caps);
        let gather = |cells: &[C], places: &Places, time: usize| {
            let mut sets = [C::NONE; CHUNK];
            sets.copy_from_slice(&cells[places.own + time..][..CHUNK]);
            for &term in &places.far {
                sets.iter_mut().zip(&cells[term + time..][..CHUNK]).for_each(|(set, &cell)| *set = *set | cell);
            }
            sets
        };
        if let &[column] = component {
            let (places, below_cap) = (&self.places[column as usize], C::below(caps[column as usize]));
            for time in (0..steps).step_by(CHUNK) {
                let mut sets = gather(cells, places, time);
                if places.near.is_empty() {
                    sets.iter_mut().for_each(|set| *set = set.mex(below_cap));
                    cells[places.own + time..][..CHUNK].copy_from_slice(&sets);
                    continue;
                }
                for (time, set) in (time..).zip(sets) {
                    cells[places.own + time] =
                        places.near.iter().fold(set, |set, term| set | cells[term + time]).mex(below_cap);
                }
            }
            return;
        }
        let members: Vec<(&Places, C)> =
            component.iter().map(|&column| (&self.places[column as usize], C::below(caps[column as usize]))).collect();
        for first in (0..steps).step_by(CHUNK) {
            for (places, _) in &members {
                let sets = gather(cells, places, first);
                cells[places.own + first..][..CHUNK].copy_from_slice(&sets);
            }
            for time in first..first + CHUNK {
                for &(places, below_cap) in &members {
                    let set = places.near.iter().fold(cells[places.own + time], |set, term| set | cells[term + time]);
                    cells[places.own + time] = set.mex(below_cap);
                }
            }
        }
    }
}
