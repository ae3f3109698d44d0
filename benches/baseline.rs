//! The baseline: the paper's automaton, searched as one would first write it. It has one thread, a byte for each slot,
//! a queue and a hash set.
//!
//! `rustc -O --edition 2024 benches/baseline.rs` builds it. `baseline FILE` prints the maximum of a grammar that
//! `sdg generate` wrote, and `baseline FILE all` visits every state. It takes values below 64.

use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::{BuildHasherDefault, Hasher};

const UNDEFINED: u8 = u8::MAX;

/// On a letter, or for a unit rule on none, a slot can move to the value of another.
type Moves = Vec<(Option<usize>, usize)>;

/// The standard hasher would make the baseline slower than a careful first program is.
#[derive(Default)]
struct Multiply(u64);

impl Hasher for Multiply {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        for word in words.iter().copied().map(u64::from_le_bytes).chain([last]) {
            self.0 = (self.0.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
    }

    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }
}

/// The nonterminals, then the end of a word, then the pending suffixes.
struct Slots {
    moves: Vec<Moves>,
    /// Each nonterminal comes after those that its unit rules lead to.
    order: Vec<usize>,
    end: usize,
    letters: usize,
}

/// What one letter does, with nothing of the others in the way.
struct Step {
    /// A nonterminal, the slots whose old values it can move to, and those whose new values it can.
    mexes: Vec<(usize, Vec<usize>, Vec<usize>)>,
    /// A pending suffix, and the slot whose old value it takes.
    copies: Vec<(usize, usize)>,
}

fn place(slot: usize, moves: &[Moves], is_placed: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut is_placed[slot], true) {
        for &(_, child) in moves[slot].iter().filter(|(on, _)| on.is_none()) {
            place(child, moves, is_placed, order);
        }
        order.push(slot);
    }
}

/// Reads a line of rules for each nonterminal, with spaces between symbols.
fn read(text: &str) -> Slots {
    let lines: Vec<(&str, &str)> = text.lines().filter_map(|line| line.split_once(" -> ")).collect();
    let names: HashMap<&str, usize> = lines.iter().map(|line| line.0).zip(0..).collect();
    let (end, mut letters, mut pending) = (lines.len(), HashMap::new(), HashMap::new());
    let mut moves = vec![Moves::new(); end + 1];
    for (left, right) in (0..end).flat_map(|left| lines[left].1.split('|').map(move |right| (left, right))) {
        let mut symbols: Vec<&str> = right.split_whitespace().collect();
        let mut source = symbols.pop_if(|last| names.contains_key(last)).map_or(end, |next| names[next]);
        let mut word = Vec::new();
        for (name, count) in symbols.into_iter().map(|symbol| symbol.split_once('^').unwrap_or((symbol, "1"))) {
            let unused = letters.len();
            word.extend(vec![*letters.entry(name).or_insert(unused); count.parse().expect("a run has a count")]);
        }
        for &letter in word.iter().skip(1).rev() {
            source = *pending.entry((letter, source)).or_insert_with(|| {
                moves.push(vec![(Some(letter), source)]);
                moves.len() - 1
            });
        }
        moves[left].push((word.first().copied(), source));
    }
    let (mut is_placed, mut order) = (vec![false; moves.len()], Vec::new());
    (0..end).for_each(|slot| place(slot, &moves, &mut is_placed, &mut order));
    Slots { moves, order, end, letters: letters.len() }
}

impl Step {
    fn new(slots: &Slots, letter: usize) -> Self {
        let sources = |slot: usize, on| slots.moves[slot].iter().filter(move |own| own.0 == on).map(|own| own.1);
        let mex =
            |&slot: &usize| (slot, Vec::from_iter(sources(slot, Some(letter))), Vec::from_iter(sources(slot, None)));
        let copy = |slot| Some((slot, sources(slot, Some(letter)).next()?));
        Self {
            mexes: slots.order.iter().map(mex).filter(|(_, old, new)| old.len() + new.len() > 0).collect(),
            copies: (slots.end + 1..slots.moves.len()).filter_map(copy).collect(),
        }
    }

    fn take(&self, state: &[u8], next: &mut [u8]) {
        let options = |slots: &[usize], values: &[u8]| {
            slots.iter().fold(0, |set, &slot| set | 1u64.unbounded_shl(values[slot].into()))
        };
        next.fill(UNDEFINED);
        for (slot, old, new) in &self.mexes {
            let options = options(old, state) | options(new, next);
            next[*slot] = if options == 0 { UNDEFINED } else { options.trailing_ones() as u8 };
        }
        self.copies.iter().for_each(|&(slot, source)| next[slot] = state[source]);
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let slots = read(&std::fs::read_to_string(&arguments[1]).expect("the first argument is a grammar"));
    // No position has more moves than this, so a word with this value ends the search.
    let moves_on = |letter| slots.moves[0].iter().filter(|(on, _)| on.is_none_or(|on| on == letter)).count();
    let bound = if arguments.len() > 2 { usize::MAX } else { (0..slots.letters).map(moves_on).max().unwrap_or(0) };
    let initial: Box<[u8]> = (0..slots.moves.len()).map(|slot| if slot == slots.end { 0 } else { UNDEFINED }).collect();
    let mut seen = HashSet::<_, BuildHasherDefault<Multiply>>::from_iter([initial.clone()]);
    let steps: Vec<Step> = (0..slots.letters).map(|letter| Step::new(&slots, letter)).collect();
    let (mut next, mut queue, mut max) = (initial.to_vec(), VecDeque::from([initial]), 0);
    while let Some(state) = queue.pop_front().filter(|_| usize::from(max) < bound) {
        for step in &steps {
            step.take(&state, &mut next);
            if next[0] != UNDEFINED {
                max = max.max(next[0]);
            }
            if !seen.contains(&next[..]) {
                seen.insert(next[..].into());
                queue.push_back(next[..].into());
            }
        }
    }
    println!(r#"{{"status": "exact", "max": {max}, "states": {}}}"#, seen.len());
    // Freeing millions of states is no part of the search.
    std::process::exit(0);
}
