//! Evaluates a word from its end, keeping only the values that a rule can still reach.

use super::Options;
use super::shifts::Shifts;
use crate::grammar::{Grammar, Letter, Nonterminal, Run, Word};
use crate::groups::Groups;
use crate::run::{Control, Halt};

const UNDEFINED: u32 = u32::MAX;
/// Runs up to this long are not worth a search for a period.
const SHORT_RUN: u64 = 256;
/// The tests take the quicker way for all but the shortest words.
const SHORT_WORD: u64 = if cfg!(test) { 4 } else { 64 };

/// A member's recent values, as a ring in the history.
#[derive(Clone, Copy, Default)]
struct Ring {
    start: usize,
    mask: usize,
}

impl Ring {
    #[inline]
    fn place(self, time: usize) -> usize {
        self.start + (time & self.mask)
    }
}

/// A rule that takes letters.
#[derive(Clone, Copy)]
struct Take {
    first: Letter,
    member: u32,
    length: u32,
    /// Its letters in `Stream::runs`, unless it has just one.
    runs: u32,
    /// `None` for a terminal rule.
    next: Option<u32>,
}

/// The rules of a set of nonterminals that lead nowhere else.
pub(super) struct Stream {
    rings: Vec<Ring>,
    units: Groups<u32>,
    /// By first letter, then by member.
    takes: Vec<Take>,
    /// The distinct first letters, each with where its rules begin.
    letters: Vec<(Letter, usize)>,
    runs: Groups<Run>,
    longest_rule: usize,
}

/// The values of the last suffixes read.
pub(super) struct History<'s> {
    stream: &'s Stream,
    values: Vec<u32>,
    /// Counts the steps really taken; `length` counts the skipped ones too.
    time: usize,
    length: u64,
    /// The suffix's first runs, as a ring in which `newest` is the very first.
    runs: Vec<Run>,
    newest: usize,
    options: Options,
}

impl Stream {
    /// `members` are in unit order, and `number` gives a member's place among them.
    pub fn new(
        grammar: &Grammar,
        members: &[Nonterminal],
        number: impl Fn(Nonterminal) -> u32,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (mut units, mut takes, mut runs) = (Groups::default(), Vec::new(), Groups::default());
        let mut reach = vec![0; members.len()];
        for (&left, member) in members.iter().zip(0..) {
            control.check()?;
            units.push(grammar.rules_of(left).filter_map(|rule| rule.unit()).map(&number));
            for (letters, next) in
                grammar.rules_of(left).map(|rule| rule.split()).filter(|(letters, _)| !letters.is_empty())
            {
                let (length, next) = (letters.len() as u32, next.map(&number));
                takes.push(Take { first: letters[0].number(), member, length, runs: runs.len() as u32, next });
                if length > 1 {
                    runs.push(
                        letters
                            .chunk_by(|a, b| a == b)
                            .map(|run| Run { letter: run[0].number(), count: run.len() as u64 }),
                    );
                }
                if let Some(next) = next {
                    reach[next as usize] = reach[next as usize].max(letters.len());
                }
            }
        }
        takes.sort_by_key(|take| take.first);
        let mut letters: Vec<(Letter, usize)> =
            takes.iter().zip(0..).map(|(take, place)| (take.first, place)).collect();
        letters.dedup_by_key(|(letter, _)| *letter);
        let rings = reach.iter().scan(0, |end, reach| {
            let size = (reach + 1).next_power_of_two();
            Some(Ring { start: std::mem::replace(end, *end + size), mask: size - 1 })
        });
        let longest_rule = takes.iter().map(|take| take.length as usize).max().unwrap_or(1);
        Ok(Self { rings: rings.collect(), units, takes, letters, runs, longest_rule })
    }

    #[inline]
    fn takes_of(&self, letter: Letter) -> &[Take] {
        let Ok(place) = self.letters.binary_search_by_key(&letter, |&(letter, _)| letter) else { return &[] };
        &self.takes[self.letters[place].1..self.letters.get(place + 1).map_or(self.takes.len(), |next| next.1)]
    }

    /// The quicker way to read the word, unless it is short or has runs in which periods can be skipped.
    fn shifts_for(&self, word: &Word) -> Option<Shifts<'_>> {
        if self.longest_rule > 1 || word.len() < SHORT_WORD || word.runs().any(|run| run.count > 16 * SHORT_RUN) {
            return None;
        }
        let end = self.rings.len() as u32;
        Shifts::new(
            &self.takes.iter().map(|take| (take.first, take.member, take.next.unwrap_or(end))).collect::<Vec<_>>(),
            &self.units,
        )
    }

    pub fn read(&self, word: &Word, control: &Control) -> Result<History<'_>, Halt> {
        let mut history = History {
            stream: self,
            values: vec![UNDEFINED; self.rings.last().map_or(0, |ring| ring.start + ring.mask + 1)],
            time: 0,
            length: 0,
            runs: vec![Run { letter: Letter::MAX, count: 0 }; self.longest_rule.next_power_of_two()],
            newest: 0,
            options: Options::default(),
        };
        let mut rest = word;
        let first_letter = word.slice(0..1);
        if let Some(shifts) = self.shifts_for(word) {
            let values = shifts.read(word.letters().rev().take(word.len() as usize - 1), control)?;
            self.rings
                .iter()
                .zip(values)
                .for_each(|(ring, value)| history.values[ring.place(0)] = value.unwrap_or(UNDEFINED));
            (history.length, rest) = (word.len() - 1, &first_letter);
        }
        for run in rest.runs().rev() {
            history.newest = (history.newest + 1) & (history.runs.len() - 1);
            history.runs[history.newest] = Run { count: 0, ..run };
            let takes = self.takes_of(run.letter);
            let plain = run.count.min(SHORT_RUN + self.longest_rule as u64);
            let rest = (0..plain).try_for_each(|_| history.step(takes, control)).map(|()| run.count - plain)?;
            if rest > 0 {
                let rest = history.skip_periods(takes, rest, control)?;
                (0..rest).try_for_each(|_| history.step(takes, control))?;
            }
        }
        Ok(history)
    }
}

impl History<'_> {
    /// The member's value on the word without its first `taken` letters.
    #[inline]
    pub fn value(&self, member: u32, taken: u32) -> Option<u32> {
        let value = self.values[self.stream.rings[member as usize].place(self.time.wrapping_sub(taken as usize))];
        (value != UNDEFINED).then_some(value)
    }

    #[inline]
    fn begins_with(&self, runs: &[Run]) -> bool {
        runs.iter().enumerate().all(|(age, wanted)| {
            let run = self.runs[self.newest.wrapping_sub(age) & (self.runs.len() - 1)];
            run.letter == wanted.letter
                && (run.count == wanted.count || (run.count > wanted.count && age + 1 == runs.len()))
        })
    }

    /// Puts one more letter of the newest run in front; `takes` are the rules that begin with it.
    #[inline]
    fn step(&mut self, mut takes: &[Take], control: &Control) -> Result<(), Halt> {
        let stream = self.stream;
        self.time = self.time.wrapping_add(1);
        self.length += 1;
        self.runs[self.newest].count += 1;
        for (ring, member) in stream.rings.iter().zip(0..) {
            while let Some((take, rest)) = takes.split_first().filter(|(take, _)| take.member == member) {
                takes = rest;
                let value = match take.next {
                    Some(next) => self.value(next, take.length),
                    None => (self.length == u64::from(take.length)).then_some(0),
                };
                if let Some(value) = value.filter(|_| take.length == 1 || self.begins_with(&stream.runs[take.runs])) {
                    self.options.add(value);
                }
            }
            for &next in &stream.units[member] {
                if let Some(value) = self.value(next, 0) {
                    self.options.add(value);
                }
            }
            self.values[ring.place(self.time)] = self.options.take_mex().unwrap_or(UNDEFINED);
        }
        control.check()
    }

    fn recent_values(&self) -> impl Iterator<Item = u32> {
        let ages = |ring: &Ring| 0..=ring.mask;
        self.stream
            .rings
            .iter()
            .flat_map(move |ring| ages(ring).map(|age| self.values[ring.place(self.time.wrapping_sub(age))]))
    }

    /// Deep in a run every step applies the same rules, so equal histories repeat for ever.
    /// Finds a repeat by Brent's method, skips whole periods, and returns the steps left.
    fn skip_periods(&mut self, takes: &[Take], mut left: u64, control: &Control) -> Result<u64, Halt> {
        const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
        // A rolling hash of the last steps says when the full comparison is worth making.
        let mut digests = vec![0u64; self.runs.len() * 2];
        let oldest_weight = BASE.wrapping_pow(digests.len() as u32);
        let (mut rolling, mut saved_rolling, mut saved) = (0u64, 0, Vec::new());
        let (mut period, mut patience) = (0, digests.len() as u64);
        while left > 0 {
            self.step(takes, control)?;
            (left, period) = (left - 1, period + 1);
            let newest = self.stream.rings.iter().map(|ring| u64::from(self.values[ring.place(self.time)]));
            let digest = newest.fold(1, |digest: u64, value| (digest.rotate_left(23) ^ value).wrapping_mul(BASE));
            let place = self.time & (digests.len() - 1);
            let oldest = std::mem::replace(&mut digests[place], digest);
            rolling = rolling.wrapping_mul(BASE).wrapping_add(digest).wrapping_sub(oldest.wrapping_mul(oldest_weight));
            if rolling == saved_rolling && self.recent_values().eq(saved.iter().copied()) {
                let skipped = left - left % period;
                self.length += skipped;
                self.runs[self.newest].count += skipped;
                return Ok(left - skipped);
            }
            if period == patience {
                (saved, saved_rolling) = (self.recent_values().collect(), rolling);
                (period, patience) = (0, patience * 2);
            }
        }
        Ok(0)
    }
}
