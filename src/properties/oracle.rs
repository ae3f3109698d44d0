//! The game as the paper defines it, on its own types, and with no short cut but to remember what it has computed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::Grammar;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Letter(u8),
    Name(usize),
}

/// A multiset of nonterminals with their words, sorted.
pub type Position = Vec<(usize, Vec<u8>)>;

/// Letter 0 is `a`, and nonterminal 0 is the start symbol `N0`.
#[derive(Debug, Clone)]
pub struct Sample {
    pub letters: u8,
    pub rules: Vec<Vec<Vec<Item>>>,
}

pub fn spell(word: &[u8]) -> String {
    word.iter().map(|&letter| char::from(b'a' + letter).to_string()).collect::<Vec<_>>().join(" ")
}

/// The letters of a witness as sdg prints it.
pub fn unspell(text: &str) -> Vec<u8> {
    let run = |token: &str| {
        vec![token.as_bytes()[0] - b'a'; token.split_once('^').map_or(1, |(_, count)| count.parse().unwrap())]
    };
    text.split(' ').flat_map(run).collect()
}

impl Sample {
    pub fn text(&self) -> String {
        let item = |item: &Item| match *item {
            Item::Letter(letter) => spell(&[letter]),
            Item::Name(name) => format!("N{name}"),
        };
        let right = |right: &Vec<Item>| {
            if right.is_empty() { "ε".into() } else { right.iter().map(item).collect::<Vec<_>>().join(" ") }
        };
        let rule = |(left, rules): (usize, &Vec<Vec<Item>>)| {
            format!("N{left} -> {}\n", rules.iter().map(right).collect::<Vec<_>>().join(" | "))
        };
        format!(
            "%alphabet {}\n{}",
            spell(&(0..self.letters).collect::<Vec<_>>()),
            self.rules.iter().enumerate().map(rule).collect::<String>()
        )
    }

    pub fn grammar(&self) -> Grammar {
        self.text().parse().unwrap()
    }

    /// With each right side reversed.
    pub fn mirrored(&self) -> Self {
        let mut mirror = self.clone();
        mirror.rules.iter_mut().flatten().for_each(|right| right.reverse());
        mirror
    }

    /// All nonempty words up to a length, shortest first.
    pub fn words(&self, longest: usize) -> Vec<Vec<u8>> {
        let mut words = vec![Vec::new()];
        let mut next = 0;
        while words[next].len() < longest {
            let shorter = words[next].clone();
            words.extend((0..self.letters).map(|letter| [&[letter], &shorter[..]].concat()));
            next += 1;
        }
        words.split_off(1)
    }
}

/// What all words together show.
pub struct Survey {
    /// The reachable states of the paper's automaton.
    pub states: u64,
    /// For each nonterminal, each of its values with the length of a shortest word that has it.
    pub shortest: Vec<BTreeMap<u32, u64>>,
}

pub struct Oracle<'s> {
    sample: &'s Sample,
    /// For each nonterminal, by word.
    moves: Vec<HashMap<Vec<u8>, Rc<BTreeSet<Position>>>>,
    values: HashMap<Position, u32>,
}

impl<'s> Oracle<'s> {
    pub fn new(sample: &'s Sample) -> Self {
        Self { sample, moves: vec![HashMap::default(); sample.rules.len()], values: HashMap::default() }
    }

    /// Every way to share `word` among `items` so that each nonterminal derives its part.
    fn splits(&mut self, items: &[Item], word: &[u8]) -> Vec<Position> {
        match items.split_first() {
            None => {
                if word.is_empty() {
                    vec![Vec::new()]
                } else {
                    Vec::new()
                }
            }
            Some((&Item::Letter(letter), rest)) => {
                word.strip_prefix(&[letter]).map_or(Vec::new(), |word| self.splits(rest, word))
            }
            Some((&Item::Name(name), rest)) => {
                let mut all = Vec::new();
                let longest = word.len().saturating_sub(rest.len());
                for length in (if rest.is_empty() { longest.max(1) } else { 1 })..=longest {
                    if !self.moves(name, &word[..length]).is_empty() {
                        all.extend(
                            self.splits(rest, &word[length..])
                                .into_iter()
                                .map(|parts| [vec![(name, word[..length].to_vec())], parts].concat()),
                        );
                    }
                }
                all
            }
        }
    }

    /// Empty exactly if the nonterminal does not derive the word.
    pub fn moves(&mut self, name: usize, word: &[u8]) -> Rc<BTreeSet<Position>> {
        if let Some(moves) = self.moves[name].get(word) {
            return moves.clone();
        }
        let mut moves: Vec<Position> =
            self.sample.rules[name].iter().flat_map(|right| self.splits(right, word)).collect();
        moves.iter_mut().for_each(|position| position.sort());
        self.moves[name].entry(word.to_vec()).or_insert(Rc::new(moves.into_iter().collect())).clone()
    }

    /// The mex over whole positions; that this is an XOR is what the tests check.
    pub fn position_value(&mut self, position: &Position) -> u32 {
        if let Some(&value) = self.values.get(position) {
            return value;
        }
        let mut options = HashSet::default();
        for (place, (name, word)) in position.iter().enumerate() {
            for parts in self.moves(*name, word).iter() {
                let mut next = [&position[..place], parts, &position[place + 1..]].concat();
                next.sort();
                options.insert(self.position_value(&next));
            }
        }
        *self.values.entry(position.clone()).or_insert((0..).find(|value| !options.contains(value)).unwrap())
    }

    pub fn value(&mut self, name: usize, word: &[u8]) -> Option<u32> {
        (!self.moves(name, word).is_empty()).then(|| self.position_value(&vec![(name, word.to_vec())]))
    }

    /// The paper's state of a word: what each nonterminal, and each proper suffix of a right side, makes of it.
    fn state(&mut self, word: &[u8]) -> Vec<Option<u32>> {
        let sample = self.sample;
        let names = Vec::from_iter((0..sample.rules.len()).map(Item::Name));
        let suffixes = sample.rules.iter().flatten().flat_map(|right| (1..=right.len()).map(|from| &right[from..]));
        let tails = names.chunks(1).chain(suffixes);
        tails.map(|tail| self.splits(tail, word).first().map(|position| self.position_value(position))).collect()
    }

    /// For a right-linear sample. `None` past `most` states.
    pub fn survey(&mut self, most: usize) -> Option<Survey> {
        let mut shortest = vec![BTreeMap::new(); self.sample.rules.len()];
        let (mut seen, mut open) = (HashSet::from_iter([self.state(&[])]), VecDeque::from([Vec::new()]));
        while let Some(word) = open.pop_front() {
            for longer in (0..self.sample.letters).map(|letter| [&[letter], &word[..]].concat()) {
                let state = self.state(&longer);
                for (values, value) in shortest.iter_mut().zip(&state) {
                    value.map(|value| values.entry(value).or_insert(longer.len() as u64));
                }
                if seen.insert(state) {
                    open.push_back(longer);
                }
            }
            if seen.len() > most {
                return None;
            }
        }
        Some(Survey { states: seen.len() as u64, shortest })
    }
}
