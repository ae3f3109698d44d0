//! One frame's SAT solver, which holds only as much of the circuit as its queries have touched.

use foldhash::HashMap;

use super::holds_of_empty_word;
use super::sat::{Literal, Sat};
use crate::automaton::circuit::{Circuit, Node, Signal};
use crate::checker::Fact;
use crate::run::{Budget, Footprint, Halt};

/// Exclusive facts are excluded in pairs; past this many, one variable stands for the earlier ones.
const MOST_PAIRED: usize = 10;

/// Facts of which at most one is true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum FactFamily {
    Inputs,
    Letters(u32),
    Values(u32, u32),
}

/// A gate with more operands than this reserves their memory first.
const MANY_OPERANDS: usize = 1000;

pub(super) struct FrameSolver<'a> {
    sat: Sat,
    budget: &'a Budget<'a>,
    /// Whether the word is the empty one.
    is_initial: bool,
    /// For each node of the circuit.
    literals: Vec<Option<Literal>>,
    families: HashMap<FactFamily, (Vec<Literal>, u32)>,
    inputs: Vec<Literal>,
}

impl<'a> FrameSolver<'a> {
    pub fn new(circuit: &mut Circuit<'_>, is_initial: bool, budget: &'a Budget<'a>) -> Result<Self, Halt> {
        let (literals, families, inputs) = Default::default();
        let mut solver = Self { sat: Sat::new(), budget, is_initial, literals, families, inputs };
        for letter in 0..circuit.rules.letters.len() as u32 {
            let input = circuit.input(letter);
            let input = solver.literal(circuit, input)?;
            solver.inputs.push(input);
        }
        solver.add(solver.inputs.clone());
        Ok(solver)
    }

    pub fn bytes(&self) -> u64 {
        self.sat.bytes() + self.literals.footprint()
    }

    fn add(&mut self, clause: Vec<Literal>) {
        self.sat.add_clause(clause);
    }

    fn encoded(&self, signal: Signal) -> Option<Literal> {
        Some((*self.literals.get(signal.node())?)?.negated_if(signal.is_negated()))
    }

    /// The signal's literal; a node that is new to the solver is added to `open`.
    fn allocate(&mut self, circuit: &Circuit<'_>, signal: Signal, open: &mut Vec<(usize, Literal)>) -> Literal {
        self.encoded(signal).unwrap_or_else(|| {
            // Gates follow from the facts and the letter, so the solver need not branch on them.
            let literal = self.sat.new_variable(circuit.is_gate(signal));
            self.literals.resize(self.literals.len().max(signal.node() + 1), None);
            self.literals[signal.node()] = Some(literal);
            open.push((signal.node(), literal));
            literal.negated_if(signal.is_negated())
        })
    }

    fn literal(&mut self, circuit: &mut Circuit<'_>, signal: Signal) -> Result<Literal, Halt> {
        let mut open = Vec::new();
        let root = self.allocate(circuit, signal, &mut open);
        while let Some((node, own)) = open.pop() {
            let (budget, own_bytes) = (self.budget, self.bytes());
            let poll = |circuit: &Circuit<'_>, more: u64| {
                budget.poll_holding(circuit.bytes() + own_bytes)?;
                if more > 0 { budget.reserve(more) } else { Ok(()) }
            };
            circuit.prepare(node, poll)?;
            if node % 64 == 0 {
                poll(circuit, 0)?;
            }
            match circuit.node(node) {
                Node::And(operands) => {
                    // In a word game a gate has an operand for each word, and each takes a variable and a clause.
                    if operands.len() > MANY_OPERANDS {
                        budget.reserve(Sat::bytes_for(operands.len()))?;
                    }
                    let operands: Vec<Literal> =
                        operands.iter().map(|&operand| self.allocate(circuit, operand, &mut open)).collect();
                    self.sat.set_inputs(own, &operands);
                    operands.iter().for_each(|&operand| self.add(vec![!own, operand]));
                    self.add(operands.iter().map(|&operand| !operand).chain([own]).collect());
                }
                Node::Input(_) => _ = self.join(FactFamily::Inputs, own),
                Node::Fact(fact) if self.is_initial => self.add(vec![own.negated_if(!holds_of_empty_word(fact))]),
                Node::Fact(Fact::Letter(_, offset)) => _ = self.join(FactFamily::Letters(offset), own),
                Node::Fact(Fact::Value(nonterminal, offset, _)) => {
                    let defined = circuit.has(nonterminal, offset, None);
                    let defined = self.allocate(circuit, defined, &mut open);
                    self.sat.set_inputs(own, &[defined]);
                    self.add(vec![!own, defined]);
                    let family = FactFamily::Values(nonterminal, offset);
                    if self.join(family, own) == circuit.rules.cap(nonterminal) + 1 {
                        self.add(self.families[&family].0.iter().copied().chain([!defined]).collect());
                    }
                }
                Node::Fact(_) | Node::Unexpanded(..) => {}
            }
        }
        Ok(root)
    }

    /// Makes `member` exclude the family's others, and returns how many have joined.
    fn join(&mut self, family: FactFamily, member: Literal) -> u32 {
        let (mut members, count) = self.families.remove(&family).unwrap_or_default();
        if members.len() == MOST_PAIRED {
            let any = self.sat.new_variable(false);
            members.iter().for_each(|&earlier| self.add(vec![!earlier, any]));
            self.add(members.drain(..).chain([!any]).collect());
            members.push(any);
        }
        members.iter().for_each(|&earlier| self.add(vec![!earlier, !member]));
        members.push(member);
        self.families.insert(family, (members, count + 1));
        count + 1
    }

    fn negation(&mut self, circuit: &mut Circuit<'_>, cube: &[Signal]) -> Result<Vec<Literal>, Halt> {
        cube.iter().map(|&signal| Ok(!self.literal(circuit, signal)?)).collect()
    }

    pub fn exclude(&mut self, circuit: &mut Circuit<'_>, cube: &[Signal]) -> Result<(), Halt> {
        let clause = self.negation(circuit, cube)?;
        self.add(clause);
        Ok(())
    }

    /// Whether a state of this frame has a successor in `cube`. With `from_outside`, only states outside it count.
    pub fn can_enter(&mut self, circuit: &mut Circuit<'_>, cube: &[Signal], from_outside: bool) -> Result<bool, Halt> {
        let outside = from_outside.then(|| self.negation(circuit, cube)).transpose()?;
        let mut assumptions = Vec::with_capacity(cube.len());
        for &signal in cube {
            let next = circuit.next(signal);
            assumptions.push(self.literal(circuit, next)?);
        }
        self.budget.poll()?;
        self.sat.solve(&assumptions, outside.as_deref(), &self.inputs, || self.budget.poll())
    }

    /// After a yes: the value of a signal on which the query depends.
    pub fn value(&self, signal: Signal) -> Option<bool> {
        self.sat.value(self.encoded(signal)?)
    }

    /// After a yes: the letter's number.
    pub fn letter(&self) -> usize {
        self.inputs.iter().position(|&input| self.sat.value(input) == Some(true)).unwrap_or(0)
    }

    /// After a no: whether the proof used this signal of the cube.
    pub fn needed(&self, circuit: &mut Circuit<'_>, signal: Signal) -> bool {
        self.encoded(circuit.next(signal)).is_some_and(|literal| self.sat.core_contains(literal))
    }
}
