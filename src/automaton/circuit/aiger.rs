//! Writes the question "does some word have at least this value?" as a binary AIGER circuit.
//!
//! The inputs spell one letter a step in binary, last letter first. The one output is true in
//! frame n exactly when the n letters read so far have the value.

use super::{Circuit, Node, Signal};
use crate::automaton::{Passes, Simplified};
use crate::checker::Fact;
use crate::error::Error;
use crate::grammar::{Grammar, limits};
use crate::run::Control;

/// AIGER numbers inputs, then latches, then gates, so all latches are found before any gate is written.
struct Writer<'r> {
    circuit: Circuit<'r>,
    inputs: u32,
    /// The AIGER literal of each node that has one.
    literals: Vec<Option<u32>>,
    variables: u32,
    gates: Vec<u8>,
}

impl Grammar {
    /// A binary AIGER circuit whose output is true once the word read has a value of `at_least` or more.
    /// It reads a word from its end, or for a left-linear grammar from its beginning. The grammar must be regular.
    pub fn to_aiger(&self, at_least: u32) -> Result<Vec<u8>, Error> {
        let grammar = self.right_linear()?;
        // Unsimplified, so that a cross-check does not depend on the simplifier.
        let simplified = Simplified::new(grammar, self.start, u32::MAX, Passes::NONE, &Control::default())?;
        let rules = &simplified.rules;
        let pairs = rules.nonterminals().map(|left| rules.moves[left].len() as u64 * u64::from(rules.cap(left))).sum();
        limits::at_most(pairs, limits::CIRCUIT_PAIRS, "pairs of a rule and a value in a circuit")?;
        Ok(circuit(&simplified, at_least))
    }
}

pub(crate) fn circuit(simplified: &Simplified<'_>, least: u32) -> Vec<u8> {
    let rules = &simplified.rules;
    let mut circuit = Circuit::new(rules);
    let values = (least..=rules.cap(rules.target)).map(|value| circuit.has(rules.target, 0, Some(value))).collect();
    let output = circuit.or(values);
    let latches = latches(&mut circuit, output);
    let inputs = (rules.letters.len() as u32).next_power_of_two().ilog2().max(1);
    let mut writer =
        Writer { literals: vec![None; circuit.len()], circuit, inputs, variables: inputs, gates: Vec::new() };
    // Latches start at 0, so a fact that holds at the start is stored negated.
    for &(latch, fact) in &latches {
        writer.variables += 1;
        writer.literals[latch.node()] = Some(2 * writer.variables + u32::from(fact == Fact::End(0)));
    }
    let mut lines = String::new();
    for &(latch, fact) in &latches {
        let next = writer.circuit.next(latch);
        lines += &format!("{}\n", writer.literal(next.negated_if(fact == Fact::End(0))));
    }
    let output = writer.literal(output);
    let symbols = symbols(simplified, inputs, &latches, least);
    let (variables, latches) = (writer.variables, latches.len() as u32);
    let header = format!("aig {variables} {inputs} {latches} 1 {}\n{lines}{output}\n", variables - inputs - latches);
    [header.as_bytes(), &writer.gates, symbols.as_bytes()].concat()
}

/// The symbol table, and a comment with each letter's number.
fn symbols(simplified: &Simplified<'_>, inputs: u32, latches: &[(Signal, Fact)], least: u32) -> String {
    let (grammar, mut names) = (simplified.grammar, vec![""; simplified.rules.len()]);
    for (name, kept) in grammar.nonterminals.iter().zip(&simplified.kept) {
        if let Some(kept) = kept {
            names[kept.class as usize] = name;
        }
    }
    let latch = |fact: Fact| match fact {
        Fact::Defined(name, offset) => format!("defined({})@{offset}", names[name as usize]),
        Fact::Value(name, offset, value) => format!("value({})={value}@{offset}", names[name as usize]),
        Fact::Letter(letter, offset) => format!("letter({})@{offset}", &grammar.letters[letter]),
        Fact::End(0) => "nonempty@0".into(),
        Fact::End(offset) => format!("empty@{offset}"),
    };
    let inputs = (0..inputs).map(|bit| format!("i{bit} letter_bit_{bit}"));
    let latches = latches.iter().enumerate().map(|(number, &(_, fact))| format!("l{number} {}", latch(fact)));
    let letters = grammar.letters.iter().enumerate().map(|(number, name)| format!("letter {number} is {name}"));
    let lines = inputs.chain(latches).chain([format!("o0 at_least_{least}"), "c".into()]).chain(letters);
    // A name ends at a line end, and some readers end it at a space.
    let safe = |line: String| {
        let (key, name) = line.split_once(' ').filter(|(key, _)| *key != "letter").unwrap_or(("", &line));
        let name = name.replace(|c: char| c.is_control() || (c == ' ' && !key.is_empty()), "_");
        format!("{key}{}{name}\n", if key.is_empty() { "" } else { " " })
    };
    lines.map(safe).collect()
}

/// The facts on which `output` depends, at any distance in time.
fn latches(circuit: &mut Circuit<'_>, output: Signal) -> Vec<(Signal, Fact)> {
    // Model checkers refuse a circuit without a latch, which a constant output would leave.
    let mut open = vec![output, circuit.fact(Fact::End(0))];
    let (mut latches, mut seen) = (Vec::new(), Vec::new());
    while let Some(signal) = open.pop() {
        seen.resize(circuit.len(), false);
        if std::mem::replace(&mut seen[signal.node()], true) {
            continue;
        }
        match circuit.node(signal.node()) {
            Node::And(operands) => open.extend(operands.iter()),
            Node::Fact(fact) => {
                latches.push((signal.negated_if(signal.is_negated()), fact));
                open.push(circuit.next(signal));
            }
            Node::Input(_) | Node::Unexpanded(..) => {}
        }
    }
    latches
}

impl Writer<'_> {
    fn known(&self, signal: Signal) -> Option<u32> {
        self.literals[signal.node()].map(|literal| literal ^ u32::from(signal.is_negated()))
    }

    fn literal(&mut self, root: Signal) -> u32 {
        let mut open = vec![root];
        while let Some(&signal) = open.last() {
            let operands: Option<Vec<u32>> = match self.circuit.node(signal.node()) {
                _ if self.known(signal).is_some() => {
                    open.pop();
                    continue;
                }
                Node::Input(letter) => Some((0..self.inputs).map(|bit| 2 * (bit + 1) + (!letter >> bit & 1)).collect()),
                Node::And(operands) => {
                    open.extend(operands.iter().filter(|&&operand| self.known(operand).is_none()));
                    operands.iter().map(|&operand| self.known(operand)).collect()
                }
                Node::Fact(_) | Node::Unexpanded(..) => Some(vec![0]),
            };
            if let Some(operands) = operands {
                self.literals[signal.node()] = Some(operands.into_iter().reduce(|a, b| self.gate(a, b)).unwrap_or(1));
            }
        }
        self.known(root).unwrap_or(0)
    }

    fn gate(&mut self, first: u32, second: u32) -> u32 {
        self.variables += 1;
        let (own, high, low) = (2 * self.variables, first.max(second), first.min(second));
        for mut delta in [own - high, high - low] {
            while delta >= 0x80 {
                self.gates.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            self.gates.push(delta as u8);
        }
        own
    }
}
