//! Propositional formulas over names, held in postfix form so that nothing recurses.

use std::collections::BTreeSet;

use crate::error::{Error, Result, shorten};
use crate::grammar::spelling::{is_blank, unquote};
use crate::grammar::{Names, limits};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FormulaItem {
    Constant(bool),
    Variable(u32),
    Not,
    And,
    Or,
}

pub(super) struct Formula(Vec<FormulaItem>);

/// One step of evaluating a formula, with its operands.
pub(super) enum Operation<T> {
    Constant(bool),
    Variable(u32),
    Not(T),
    And(T, T),
    Or(T, T),
}

pub(super) fn constant(name: &str) -> Option<bool> {
    match name.strip_prefix('\\').unwrap_or(name) {
        "true" => Some(true),
        "false" => Some(false),
        _ => None,
    }
}

fn malformed(cause: &str) -> Error {
    Error::new(format!("the formula is malformed: {cause}"))
        .help("a formula is made of names, true, false, !, &, | and parentheses")
}

impl Formula {
    pub fn never() -> Self {
        Self(vec![FormulaItem::Constant(false)])
    }

    /// The shunting-yard algorithm; `None` on the stack is an open parenthesis.
    pub fn parse(mut text: &str, variables: &mut Names) -> Result<Self> {
        let mut output = Vec::new();
        let mut waiting: Vec<Option<FormulaItem>> = Vec::new();
        let (mut wants_operand, mut depth) = (true, 0);
        loop {
            text = text.trim_start_matches(is_blank);
            let Some(first) = text.chars().next() else { break };
            let mut rest = &text[first.len_utf8()..];
            match (first, wants_operand) {
                ('!', true) if waiting.last() == Some(&Some(FormulaItem::Not)) => _ = waiting.pop(),
                ('!', true) => waiting.push(Some(FormulaItem::Not)),
                ('(', true) => {
                    depth += 1;
                    limits::at_most(depth, limits::NESTING as u64, "nested parentheses")?;
                    waiting.push(None);
                }
                ('&' | '|' | ')', false) => {
                    let binds_first =
                        |top: &mut Option<FormulaItem>| top.is_some_and(|top| first != '&' || top != FormulaItem::Or);
                    output.extend(std::iter::from_fn(|| waiting.pop_if(binds_first)).flatten());
                    if first == ')' {
                        waiting.pop().ok_or_else(|| malformed("a `)` has no `(`"))?;
                        depth -= 1;
                    } else {
                        waiting.push(Some(if first == '&' { FormulaItem::And } else { FormulaItem::Or }));
                        wants_operand = true;
                    }
                }
                ('&' | '|' | ')', true) => return Err(malformed("an operand is missing")),
                (_, false) => return Err(malformed("an operator is missing")),
                ('"', true) => {
                    let name;
                    (name, rest) = unquote(text)?;
                    output.push(FormulaItem::Variable(variables.intern(&name)));
                    wants_operand = false;
                }
                (_, true) => {
                    let name;
                    (name, rest) =
                        text.split_at(text.find(|c| is_blank(c) || "&|!()".contains(c)).unwrap_or(text.len()));
                    if name.contains('@') {
                        return Err(Error::new("a symbol on a track makes this a transducer, which sdg does not read"));
                    }
                    if constant(name).is_none() && name.contains(['\\', '^', '[']) {
                        return Err(malformed(&format!("`{}` is no name", shorten(name))));
                    }
                    output.push(
                        constant(name)
                            .map_or_else(|| FormulaItem::Variable(variables.intern(name)), FormulaItem::Constant),
                    );
                    wants_operand = false;
                }
            }
            text = rest;
        }
        if wants_operand || depth > 0 {
            return Err(malformed(if wants_operand { "an operand is missing" } else { "a `(` has no `)`" }));
        }
        output.extend(waiting.into_iter().rev().flatten());
        Ok(Self(output))
    }

    pub fn evaluate<T>(&self, mut apply: impl FnMut(Operation<T>) -> Result<T>) -> Result<T> {
        let mut stack: Vec<T> = Vec::new();
        let pop = |stack: &mut Vec<T>| stack.pop().ok_or_else(|| malformed("an operand is missing"));
        for &term in &self.0 {
            let operation = match term {
                FormulaItem::Constant(value) => Operation::Constant(value),
                FormulaItem::Variable(variable) => Operation::Variable(variable),
                FormulaItem::Not => Operation::Not(pop(&mut stack)?),
                FormulaItem::And => Operation::And(pop(&mut stack)?, pop(&mut stack)?),
                FormulaItem::Or => Operation::Or(pop(&mut stack)?, pop(&mut stack)?),
            };
            stack.push(apply(operation)?);
        }
        pop(&mut stack)
    }

    /// The literals, if the formula is nothing but their conjunction.
    pub fn as_conjunction(&self) -> Option<Vec<(u32, bool)>> {
        let mut literals = Vec::new();
        for (place, &term) in self.0.iter().enumerate() {
            match term {
                FormulaItem::Variable(variable) => {
                    literals.push((variable, self.0.get(place + 1) != Some(&FormulaItem::Not)))
                }
                FormulaItem::Not if matches!(self.0[place - 1], FormulaItem::Variable(_)) => {}
                FormulaItem::And => {}
                _ => return None,
            }
        }
        Some(literals)
    }

    /// The variables, if the formula joins several by `&` and negates none of them.
    pub fn joined_variables(&self) -> Option<Vec<u32>> {
        let variable =
            |term: &FormulaItem| if let FormulaItem::Variable(variable) = *term { Some(variable) } else { None };
        match self.as_conjunction() {
            Some(literals) => Some(literals.into_iter().filter(|literal| literal.1).map(|literal| literal.0).collect()),
            None => (self.0.contains(&FormulaItem::And) && !self.0.contains(&FormulaItem::Not))
                .then(|| self.0.iter().filter_map(variable).collect()),
        }
        .filter(|variables: &Vec<u32>| variables.len() > 1)
    }

    /// Of the variables `0..count`, those that satisfy the formula when they alone are true.
    pub fn true_alone(&self, count: u32) -> Result<Vec<u32>> {
        /// A set of variables, or with the flag its complement.
        type Set = (BTreeSet<u32>, bool);
        fn union(mut small: Set, mut large: Set) -> Set {
            if small.0.len() > large.0.len() {
                std::mem::swap(&mut small, &mut large);
            }
            match (small.1, large.1) {
                (false, false) => large.0.extend(small.0),
                (false, true) => small.0.iter().for_each(|member| _ = large.0.remove(member)),
                (true, _) => {
                    small.0.retain(|member| large.0.contains(member) == large.1);
                    return small;
                }
            }
            large
        }
        let not = |(members, complemented): Set| (members, !complemented);
        let (members, complemented) = self.evaluate(|operation| {
            Ok(match operation {
                Operation::Constant(value) => (BTreeSet::new(), value),
                Operation::Variable(variable) => (BTreeSet::from([variable]), false),
                Operation::Not(set) => not(set),
                Operation::And(first, second) => not(union(not(first), not(second))),
                Operation::Or(first, second) => union(first, second),
            })
        })?;
        Ok((0..count).filter(|variable| members.contains(variable) != complemented).collect())
    }
}
