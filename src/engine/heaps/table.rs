//! Every column's value at every length so far.

use foldhash::HashMap;
use itertools::Itertools;

use super::columns::Columns;
use super::split::Split;
use super::{HeapRules, HeapValue, UNDEFINED, period};
use crate::engine::Periodicity;
use crate::grammar::{Nonterminal, limits};
use crate::run::{Control, Halt, Workers};
use crate::store::checkpoint::{Checkpoint, Plan, Stage};

/// A saved word is a cell; those of one length stand together.
const ENCODING: u32 = 1;
const LONGEST: u64 = u32::MAX as u64;

/// The values that heaps for two or more columns can have together, for each total. The first is chosen last.
struct ColumnSums {
    first: usize,
    rest: Rest,
    sums: Vec<Vec<HeapValue>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rest {
    Column(usize),
    ColumnSums(usize),
}

/// What a move leaves.
#[derive(Clone, Copy)]
enum Leaves {
    Nothing,
    One(usize),
    Two(usize),
    More(usize),
}

pub(crate) struct Heaps<'r> {
    pub rules: &'r HeapRules,
    columns: Columns,
    /// For each column, the stones that each move takes and what it leaves.
    moves: Vec<Vec<(usize, Leaves)>>,
    splits: Vec<Split>,
    column_sums: Vec<ColumnSums>,
    /// As bits, what the moves offer that do not split in two.
    options: Vec<u32>,
    is_seen: Vec<bool>,
    workers: Workers,
    /// Once proved: all columns repeat from this length on, with this period.
    pub cycle: Option<(u64, u64)>,
    /// Each of the target's values, with the least heap that has it.
    pub first_heaps: std::collections::BTreeMap<u32, u64>,
}

impl<'r> Heaps<'r> {
    pub fn new(rules: &'r HeapRules, workers: Workers) -> Self {
        let (mut splits, mut column_sums, mut split_of, mut sums_of) =
            (Vec::<Split>::new(), Vec::new(), HashMap::default(), HashMap::default());
        let mut leaves = |taken: usize, parts: &[usize]| match *parts {
            [] => Leaves::Nothing,
            [only] => Leaves::One(only),
            [first, second] => {
                let number = *split_of.entry([first, second]).or_insert(splits.len());
                splits.extend((number == splits.len()).then(|| Split::new([first, second], taken)));
                splits[number].taken = splits[number].taken.start.min(taken)..splits[number].taken.end.max(taken + 1);
                Leaves::Two(number)
            }
            [last, ref others @ ..] => {
                let (mut rest, mut number) = (Rest::Column(last), 0);
                for &first in others {
                    number = *sums_of.entry((first, rest)).or_insert(column_sums.len());
                    column_sums.extend((number == column_sums.len()).then(|| ColumnSums {
                        first,
                        rest,
                        sums: vec![Vec::new()],
                    }));
                    rest = Rest::ColumnSums(number);
                }
                Leaves::More(number)
            }
        };
        let moves = rules
            .moves
            .iter()
            .map(|moves| moves.iter().map(|step| (step.taken, leaves(step.taken, &step.parts))).collect())
            .collect();
        let columns = Columns::new(rules.moves.len(), splits.first().map_or(0, |split| split.taken.start));
        let (options, first_heaps) = Default::default();
        Self {
            rules,
            columns,
            moves,
            splits,
            column_sums,
            options,
            is_seen: vec![false; UNDEFINED.into()],
            workers,
            cycle: None,
            first_heaps,
        }
    }

    /// The heaps computed.
    pub fn len(&self) -> u64 {
        self.columns.values[0].len() as u64 - 1
    }

    fn column_value(&self, column: usize, heap: u64) -> Option<u32> {
        let heap = self
            .cycle
            .filter(|&(start, _)| heap > start)
            .map_or(heap, |(start, period)| start + (heap - start) % period);
        self.columns.values[column].get(heap as usize).filter(|&&cell| cell != UNDEFINED).map(|&cell| cell.into())
    }

    /// For a heap that is computed, or for any once the period is proved.
    pub fn value(&self, heap: u64) -> Option<u32> {
        self.column_value(self.rules.target, heap)
    }

    /// As [`Heaps::value`], for any nonterminal that the target reaches.
    pub fn value_of(&self, nonterminal: Nonterminal, heap: u64) -> Option<u32> {
        self.column_value(self.rules.column_of[nonterminal as usize], heap)
    }

    fn choose_mask(&mut self, control: &Control) -> Result<(), Halt> {
        self.columns.choose_mask();
        control.afford(self.splits.iter().map(|split| split.bytes(&self.columns) as u64).sum())?;
        let length = self.columns.values.last().map_or(1, Vec::len);
        self.splits.iter_mut().for_each(|split| split.reset(length, &self.columns));
        Ok(())
    }

    /// Adds the sums for this total. All smaller heaps must be computed.
    fn extend_column_sums(&mut self, total: usize, control: &Control) -> Result<(), Halt> {
        for number in 0..self.column_sums.len() {
            control.check()?;
            let (ColumnSums { first, rest, .. }, values) = (&self.column_sums[number], &self.columns.values);
            let mut is_sum = vec![false; self.columns.size];
            for (length, &own) in values[*first].iter().enumerate().take(total).filter(|&(_, &own)| own != UNDEFINED) {
                let others = match *rest {
                    Rest::Column(column) => &values[column][total - length..=total - length],
                    Rest::ColumnSums(others) => &self.column_sums[others].sums[total - length][..],
                };
                others
                    .iter()
                    .filter(|&&other| other != UNDEFINED)
                    .for_each(|&other| is_sum[usize::from(own ^ other)] = true);
            }
            let sums = is_sum.into_iter().positions(|is_sum| is_sum).map(|sum| sum as HeapValue);
            self.column_sums[number].sums.push(sums.collect());
        }
        Ok(())
    }

    /// The column's value at the next length.
    fn evaluate(&mut self, column: usize, length: usize) -> HeapValue {
        let Self { columns, moves, splits, column_sums, options, .. } = self;
        let moves = || moves[column].iter().filter_map(|&(taken, leaves)| Some((length.checked_sub(taken)?, leaves)));
        let twos = || {
            moves()
                .filter_map(|(rest, leaves)| if let Leaves::Two(split) = leaves { Some((split, rest)) } else { None })
        };
        options.clear();
        options.resize(columns.size / 32, 0);
        let mut offer = |cell: HeapValue| {
            if let Some(word) = options.get_mut(usize::from(cell) / 32) {
                *word |= 1 << (cell % 32);
            }
        };
        for (rest, leaves) in moves() {
            match leaves {
                Leaves::Nothing if rest == 0 => offer(0),
                Leaves::One(part) => offer(columns.values[part][rest]),
                Leaves::More(number) => column_sums[number].sums[rest].iter().copied().for_each(&mut offer),
                Leaves::Nothing | Leaves::Two(_) => {}
            }
        }
        for (word, &offered) in options.iter().enumerate() {
            let mut missing =
                !twos().fold(offered, |offered, (split, rest)| offered | splits[split].sums(rest, word, columns));
            while missing != 0 {
                let value = (32 * word as u32 + missing.trailing_zeros()) as HeapValue;
                let even = || twos().filter(|&(_, rest)| !columns.is_odd(value.into(), rest));
                if !even().any(|(split, rest)| splits[split].recalls(rest, value, columns))
                    && !even().any(|(split, rest)| splits[split].search(rest, value, columns))
                {
                    let has_move = value > 0
                        || options.iter().any(|&word| word != 0)
                        || twos().any(|(split, rest)| splits[split].is_possible(rest, columns));
                    return if has_move { value } else { UNDEFINED };
                }
                missing &= missing - 1;
            }
        }
        columns.size as HeapValue
    }

    fn push(&mut self, column: usize, cell: HeapValue) {
        self.columns.push(column, cell);
        // Looking the value up for every heap would cost as much as finding it.
        if cell != UNDEFINED
            && column == self.rules.target
            && !std::mem::replace(&mut self.is_seen[usize::from(cell)], true)
        {
            self.first_heaps.entry(cell.into()).or_insert(self.columns.values[column].len() as u64 - 1);
        }
    }

    fn step(&mut self, control: &Control) -> Result<(), Halt> {
        let length = self.len() as usize + 1;
        limits::at_most(length as u64, LONGEST, "heaps")?;
        if length.is_power_of_two() {
            self.choose_mask(control)?;
        }
        self.extend_column_sums(length, control)?;
        self.splits.iter_mut().try_for_each(|split| split.prepare(length, &self.columns, &self.workers))?;
        for column in 0..self.moves.len() {
            let cell = self.evaluate(column, length);
            if cell != UNDEFINED && usize::from(cell) == self.columns.size {
                limits::at_most(cell.into(), u64::from(UNDEFINED / 2) - 1, "as the value of a heap")?;
                self.columns.size *= 2;
            }
            self.push(column, cell);
        }
        Ok(())
    }

    /// Proves a period if it can, and returns the length at which to try again.
    fn try_period(&mut self) -> u64 {
        let length = self.len() as usize;
        let mut again = length + length / 4 + 8;
        for window in [length / 2, length / 8].into_iter().filter(|&window| window > 0) {
            let (start, period) = period::suggested(&self.columns.values, window);
            match self.rules.proving_length(start, period) {
                needed if needed <= length => self.cycle = self.cycle.or(Some((start as u64, period as u64))),
                needed => again = again.min(needed.max(length + length / 64 + 1)),
            }
        }
        again as u64
    }

    fn restore(&mut self, checkpoint: &mut Checkpoint, control: &Control) -> Result<(), Halt> {
        let count = self.moves.len();
        checkpoint.replay(1, |_, words| {
            for row in words.chunks_exact(count) {
                self.extend_column_sums(self.len() as usize + 1, control)?;
                for (column, cell) in row.iter().map(|&word| (word as HeapValue).min(UNDEFINED)).enumerate() {
                    self.columns.size = self.columns.size.max((usize::from(cell % UNDEFINED) + 1).next_power_of_two());
                    self.push(column, cell);
                }
            }
            Ok(())
        })
    }

    /// Computes heaps until a period is proved, or until it `is_enough`.
    pub fn run(
        &mut self,
        checkpoint: Option<Plan>,
        mut is_enough: impl FnMut(&Self) -> bool,
        control: &Control,
    ) -> Result<(), Halt> {
        let mut checkpoint =
            checkpoint.map(|plan| Checkpoint::open(plan)?.holding(Stage::default(), ENCODING)).transpose()?;
        if let Some(checkpoint) = &mut checkpoint {
            self.restore(checkpoint, control)?;
        }
        self.choose_mask(control)?;
        let (mut saved, mut next_try) = (self.len() as usize, 0);
        loop {
            if self.len() >= next_try {
                next_try = self.try_period();
            }
            control.states.store(self.len());
            if self.cycle.is_some() || is_enough(self) {
                return Ok(());
            }
            let outcome = control.check().and_then(|()| self.step(control));
            if self.len().is_multiple_of(256) || outcome.is_err() {
                control.depth.store(self.len());
                let is_due =
                    |checkpoint: &&mut Checkpoint| checkpoint.is_due() || matches!(outcome, Err(Halt::Limit(_)));
                if let Some(checkpoint) = checkpoint.as_mut().filter(is_due) {
                    let lengths = std::mem::replace(&mut saved, self.len() as usize) + 1..=saved;
                    let row = |length: usize| self.columns.values.iter().map(move |column| u32::from(column[length]));
                    checkpoint.save_words(&lengths.flat_map(row).collect::<Vec<_>>())?;
                }
            }
            outcome?;
        }
    }

    /// The least period and preperiod of the target's values, with those above `ceiling` counted as that.
    /// `None` until a period is proved.
    pub fn periodicity(&self, ceiling: u32, terms: u64) -> Option<Periodicity> {
        let ((start, whole), value) = (self.cycle?, |heap: u64| self.value(heap).map(|value| value.min(ceiling)));
        let small = (1..=whole.isqrt()).filter(|divisor| whole % divisor == 0);
        let mut divisors = small.flat_map(|divisor| [divisor, whole / divisor]).sorted();
        let period = divisors.find(|period| (start..start + whole).all(|heap| value(heap) == value(heap + period)))?;
        let max = self.first_heaps.keys().last().map(|&highest| highest.min(ceiling));
        let mut counts = vec![0; max.unwrap_or(0) as usize + 1];
        (start..start + period).filter_map(value).for_each(|value| counts[value as usize] += 1);
        let preperiod = (1..start).rfind(|&heap| value(heap) != value(heap + period)).unwrap_or(0);
        let terms = (1..=terms).map(value).collect();
        Some(Periodicity { period, preperiod, counts, at_period: value(period), max, terms })
    }
}
