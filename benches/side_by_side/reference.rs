//! The paper's automaton, searched as one would first write it: a byte for each slot, a queue and a hash set.

use std::collections::{HashMap, VecDeque};
use std::path::Path;

const UNDEFINED: u8 = u8::MAX;

/// On a letter, or for a unit rule on none, a slot can move to the value of another.
type Moves = Vec<(Option<usize>, usize)>;

fn number<'t>(names: &mut Vec<&'t str>, name: &'t str) -> usize {
    names.iter().position(|&known| known == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

/// Reads a line of rules for each nonterminal, with spaces between symbols and unit rules leading to later lines.
/// The slots are the nonterminals, then E, then the pending suffixes.
fn read(text: &str) -> (Vec<Moves>, usize, usize) {
    let lines: Vec<(&str, &str)> = text.lines().filter_map(|line| line.split_once(" -> ")).collect();
    let names: HashMap<&str, usize> = lines.iter().map(|line| line.0).zip(0..).collect();
    let (end, mut letters, mut pending) = (lines.len(), Vec::new(), HashMap::new());
    let mut slots = vec![Moves::new(); end + 1];
    for (left, right) in (0..end).flat_map(|left| lines[left].1.split('|').map(move |right| (left, right))) {
        let mut symbols: Vec<&str> = right.split_whitespace().collect();
        let mut source = symbols.pop_if(|last| names.contains_key(last)).map_or(end, |next| names[next]);
        let word: Vec<usize> = symbols.into_iter().map(|symbol| number(&mut letters, symbol)).collect();
        for &letter in word.iter().skip(1).rev() {
            source = *pending.entry((letter, source)).or_insert_with(|| {
                slots.push(vec![(Some(letter), source)]);
                slots.len() - 1
            });
        }
        slots[left].push((word.first().copied(), source));
    }
    (slots, end, letters.len())
}

pub fn count_states(file: &Path) -> usize {
    let (slots, end, letters) = read(&std::fs::read_to_string(file).unwrap());
    let initial: Box<[u8]> = (0..slots.len()).map(|slot| if slot == end { 0 } else { UNDEFINED }).collect();
    let (mut seen, mut queue) = (foldhash::HashSet::from_iter([initial.clone()]), VecDeque::from([initial]));
    let mut next = vec![UNDEFINED; slots.len()];
    while let Some(state) = queue.pop_front() {
        for letter in 0..letters {
            for (slot, moves) in slots.iter().enumerate().rev() {
                let values = moves.iter().filter_map(|&(on, source)| match on {
                    None => Some(next[source]),
                    Some(on) => (on == letter).then_some(state[source]),
                });
                let options = values.filter(|&value| value != UNDEFINED).fold(0u64, |set, value| set | 1 << value);
                next[slot] = match options {
                    0 => UNDEFINED,
                    _ if slot > end => options.trailing_zeros() as u8,
                    _ => options.trailing_ones() as u8,
                };
            }
            if !seen.contains(&next[..]) {
                seen.insert(next[..].into());
                queue.push_back(next[..].into());
            }
        }
    }
    seen.len()
}
