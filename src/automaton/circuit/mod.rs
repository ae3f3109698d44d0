//! The automaton's step as AND gates, from facts about a word to facts about that word with a letter in front.
//!
//! Gates are made only when asked for, so a proof that stays near the target never sees the rest of the grammar.

pub(crate) mod aiger;

use std::ops::Not;
use std::rc::Rc;

use foldhash::HashMap;

use crate::automaton::{END, Move, Rules};
use crate::checker::Fact;
use crate::run::{Footprint, list_bytes, table_bytes};

/// A node, or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// A number for indexing tables. The signals of a circuit have the numbers from 0 up, with no gap.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The new letter is the one with this number.
    Input(u32),
    Fact(Fact),
    And(Rc<[Signal]>),
    /// A nonterminal's fact about the longer word; [`Circuit::node`] turns it into a gate.
    Unexpanded(u32, Option<u32>),
}

/// What one gate of two operands takes: its node, its operands with their counts of references, and its successor.
type GateSize = (Node, [Signal; 2], [usize; 2], Option<Signal>);

pub(crate) struct Circuit<'r> {
    pub rules: &'r Rules<'r>,
    nodes: Vec<Node>,
    known: HashMap<Node, Signal>,
    /// The signal "some move of this nonterminal leads to this value". Without a value, it is "some move is legal".
    offers: HashMap<(u32, Option<u32>), Signal>,
    /// For each rule word, the signal "the longer word begins with it".
    beginnings: Vec<Option<Signal>>,
    /// For each fact's node, the same fact about the longer word.
    successors: Vec<Option<Signal>>,
}

impl<'r> Circuit<'r> {
    pub fn new(rules: &'r Rules<'r>) -> Self {
        let (known, offers) = Default::default();
        let mut circuit = Self {
            rules,
            nodes: Vec::new(),
            known,
            offers,
            beginnings: vec![None; rules.words.len()],
            successors: Vec::new(),
        };
        circuit.intern(Node::And([].into()));
        circuit
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn intern(&mut self, node: Node) -> Signal {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Signal((self.nodes.len() as u32 - 1) << 1)
        })
    }

    pub fn input(&mut self, letter: u32) -> Signal {
        self.intern(Node::Input(letter))
    }

    pub fn fact(&mut self, fact: Fact) -> Signal {
        self.intern(Node::Fact(fact))
    }

    pub fn is_gate(&self, signal: Signal) -> bool {
        matches!(self.nodes[signal.node()], Node::And(_) | Node::Unexpanded(..))
    }

    /// The fact that a signal stands for, if its node is a fact.
    pub fn fact_of(&self, signal: Signal) -> Option<Fact> {
        if let Node::Fact(fact) = self.nodes[signal.node()] { Some(fact) } else { None }
    }

    /// "The nonterminal has this value, or any, at this offset", in its one canonical form.
    pub fn has(&mut self, nonterminal: u32, offset: u32, value: Option<u32>) -> Signal {
        let cap = self.rules.cap(nonterminal);
        match value {
            Some(value) if value > cap => Signal::FALSE,
            _ if nonterminal == END => self.fact(Fact::End(offset)),
            Some(value) if cap > 0 => self.fact(Fact::Value(nonterminal, offset, value)),
            _ => self.fact(Fact::Defined(nonterminal, offset)),
        }
    }

    pub fn and(&mut self, mut operands: Vec<Signal>) -> Signal {
        operands.retain(|&operand| operand != Signal::TRUE);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [Signal::FALSE, ..] => Signal::FALSE,
            [only] => only,
            _ => self.intern(Node::And(operands.into())),
        }
    }

    pub fn or(&mut self, operands: Vec<Signal>) -> Signal {
        !self.and(operands.into_iter().map(Signal::not).collect())
    }

    /// What a fact's signal, or a constant, says of the longer word.
    pub fn next(&mut self, signal: Signal) -> Signal {
        self.successors.resize(self.nodes.len(), None);
        let Some(fact) = self.fact_of(signal) else { return signal };
        let next = self.successors[signal.node()].unwrap_or_else(|| match (fact.shifted(), fact) {
            (Some(shifted), _) => self.fact(shifted),
            (None, Fact::End(_)) => Signal::FALSE,
            (None, Fact::Letter(letter, _)) => {
                self.input(self.rules.letters.partition_point(|&other| other < letter) as u32)
            }
            (None, Fact::Defined(nonterminal, _)) => self.intern(Node::Unexpanded(nonterminal, None)),
            (None, Fact::Value(nonterminal, _, value)) => self.intern(Node::Unexpanded(nonterminal, Some(value))),
        });
        self.successors[signal.node()] = Some(next);
        next.negated_if(signal.is_negated())
    }

    /// Does the work of [`Circuit::node`] in steps. With thousands of values and moves, one node takes seconds.
    /// Before each step, `poll` hears about how many more bytes it takes.
    pub fn prepare<E>(&mut self, number: usize, mut poll: impl FnMut(&Self, u64) -> Result<(), E>) -> Result<(), E> {
        let Node::Unexpanded(nonterminal, value) = self.nodes[number] else { return Ok(()) };
        let mut make_room = |circuit: &mut Self, nodes: usize| {
            // The table doubles in one step.
            let is_full = circuit.known.len() + nodes > circuit.known.capacity();
            let table = if is_full { table_bytes::<(Node, Signal)>(2 * circuit.len() + nodes) } else { 0 };
            poll(circuit, list_bytes::<GateSize>(nodes) + table)?;
            circuit.known.reserve(nodes);
            Ok(())
        };
        let moves = &self.rules.moves[nonterminal];
        if moves.len() > 64 {
            for &step in moves {
                make_room(self, self.rules.word(step).len() + 1)?;
                self.beginning(step);
            }
            for lower in 0..value.unwrap_or(0) {
                make_room(self, moves.len())?;
                self.offer(nonterminal, Some(lower));
            }
        }
        make_room(self, moves.len())
    }

    /// About what the circuit holds.
    pub fn bytes(&self) -> u64 {
        list_bytes::<GateSize>(self.nodes.len()) + self.known.footprint() + self.offers.footprint()
    }

    /// The node with this number. An unexpanded one is first turned into a gate, so [`Node::Unexpanded`] is never
    /// returned.
    pub fn node(&mut self, number: usize) -> Node {
        if let Node::Unexpanded(nonterminal, value) = self.nodes[number] {
            let mut operands: Vec<Signal> =
                (0..value.unwrap_or(0)).map(|lower| self.offer(nonterminal, Some(lower))).collect();
            if operands.is_empty() {
                operands.push(self.offer(nonterminal, None));
            }
            if value.is_some_and(|value| value < self.rules.cap(nonterminal)) {
                operands.push(!self.offer(nonterminal, value));
            }
            self.nodes[number] = Node::And(operands.into());
        }
        self.nodes[number].clone()
    }

    fn offer(&mut self, nonterminal: u32, value: Option<u32>) -> Signal {
        if let Some(&offer) = self.offers.get(&(nonterminal, value)) {
            return offer;
        }
        let rules = self.rules;
        let by_word = rules.moves[nonterminal]
            .chunk_by(|a, b| a.word == b.word)
            .map(|alike| self.offer_of_word(alike, value))
            .collect();
        let offer = self.or(by_word);
        self.offers.insert((nonterminal, value), offer);
        offer
    }

    fn offer_of_word(&mut self, alike: &[Move], value: Option<u32>) -> Signal {
        let length = self.rules.word(alike[0]).len() as u32;
        let after_move = |step: &Move| {
            let fact = self.has(step.next, length.saturating_sub(1), value);
            if length == 0 { self.next(fact) } else { fact }
        };
        let options = alike.iter().map(after_move).collect();
        let operands = vec![self.or(options), self.beginning(alike[0])];
        self.and(operands)
    }

    fn beginning(&mut self, step: Move) -> Signal {
        let beginning = self.beginnings[step.word as usize].unwrap_or_else(|| {
            let word = self.rules.word(step);
            let letter_at = |(letter, place): (&crate::grammar::Symbol, u32)| match place.checked_sub(1) {
                Some(offset) => self.fact(Fact::Letter(letter.number(), offset)),
                None => self.input(self.rules.letter_number(*letter)),
            };
            let letters = word.iter().zip(0..).map(letter_at).collect();
            self.and(letters)
        });
        *self.beginnings[step.word as usize].insert(beginning)
    }
}
