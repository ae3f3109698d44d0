//! Verifies an invariant: it holds of the empty word, survives a letter put in front, and excludes the values.

use std::collections::BTreeSet;

use batsat::{Callbacks, Lit, SolverInterface, SolverOpts, lbool};
use foldhash::HashMap;

use super::fact::{Exclusion, Fact};
use super::quotient::Quotient;
use super::view::Move;
use super::{Checked, require};
use crate::run::Control;

struct Interrupt<'a>(&'a Control);

impl Callbacks for Interrupt<'_> {
    fn stop(&self) -> bool {
        self.0.check().is_err()
    }
}

/// Speaks of the longer word, so the shorter one is that at offset 1.
struct Encoding<'a> {
    quotient: &'a Quotient<'a>,
    sat: batsat::Solver<Interrupt<'a>>,
    truth: Lit,
    /// For a class and an offset: undefined, then each value. Exactly one is true.
    values: HashMap<(u32, u64), Vec<Lit>>,
    /// For an offset: none of the letters, then each letter. Exactly one is true.
    letters: HashMap<u64, Vec<Lit>>,
    ends: HashMap<u64, Lit>,
}

impl Encoding<'_> {
    fn fresh(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.sat.add_clause_reuse(&mut literals.into_iter().collect());
    }

    fn all(&mut self, operands: &[Lit]) -> Lit {
        let all = self.fresh();
        operands.iter().for_each(|&operand| self.clause([!all, operand]));
        self.clause(operands.iter().map(|&operand| !operand).chain([all]));
        all
    }

    fn any(&mut self, operands: &[Lit]) -> Lit {
        !self.all(&operands.iter().map(|&operand| !operand).collect::<Vec<_>>())
    }

    fn exactly_one(&mut self, count: usize) -> Vec<Lit> {
        let choices: Vec<Lit> = (0..count).map(|_| self.fresh()).collect();
        let mut earlier = !self.truth;
        for &choice in &choices {
            self.clause([!earlier, !choice]);
            earlier = self.any(&[earlier, choice]);
        }
        self.clause([earlier]);
        choices
    }

    /// "The class has this value, or any." `None` for the class is E.
    fn has(&mut self, class: Option<u32>, offset: u64, value: Option<u32>) -> Lit {
        let Some(class) = class else {
            let end = self.ends.get(&offset).copied().unwrap_or_else(|| self.fresh());
            self.ends.insert(offset, end);
            return if offset > 0 && value.unwrap_or(0) == 0 { end } else { !self.truth };
        };
        if !self.values.contains_key(&(class, offset)) {
            let choices = self.exactly_one(self.quotient.caps[class as usize] as usize + 2);
            self.values.insert((class, offset), choices);
        }
        let choices = &self.values[&(class, offset)];
        value.map_or(!choices[0], |value| choices.get(value as usize + 1).copied().unwrap_or(!self.truth))
    }

    fn letter(&mut self, letter: u32, offset: u64) -> Lit {
        if !self.letters.contains_key(&offset) {
            let choices = self.exactly_one(self.quotient.letters.len() + 1);
            if offset == 0 {
                self.clause([!choices[0]]);
            }
            self.letters.insert(offset, choices);
        }
        self.quotient.letters.binary_search(&letter).map_or(!self.truth, |number| self.letters[&offset][number + 1])
    }

    fn literals(&mut self, exclusion: &Exclusion, shift: u64) -> Vec<Lit> {
        let literal = |&(fact, truth): &(Fact, bool)| {
            let literal = match fact {
                Fact::Defined(class, offset) => self.has(Some(class), u64::from(offset) + shift, None),
                Fact::Value(class, offset, value) => self.has(Some(class), u64::from(offset) + shift, Some(value)),
                Fact::Letter(letter, offset) => self.letter(letter, u64::from(offset) + shift),
                Fact::End(offset) => self.has(None, u64::from(offset) + shift, None),
            };
            literal ^ !truth
        };
        exclusion.iter().map(literal).collect()
    }

    /// "Some move of the class leads to this value, or to any."
    fn offers(&mut self, class: u32, value: Option<u32>) -> Lit {
        let quotient = self.quotient;
        let mut moves = Vec::new();
        for &Move { word, next } in &quotient.moves[class as usize] {
            let mut conditions: Vec<Lit> =
                word.iter().zip(0..).map(|(letter, offset)| self.letter(letter.number(), offset)).collect();
            conditions.push(self.has(next, word.len() as u64, value));
            moves.push(self.all(&conditions));
        }
        self.any(&moves)
    }

    /// Ties the class's value on the longer word to the rules of the game.
    fn define(&mut self, class: u32) -> Checked {
        let (defined, cap) = (self.has(Some(class), 0, None), self.quotient.caps[class as usize]);
        let mut all_lower = self.offers(class, None);
        self.clause([!defined, all_lower]);
        for value in 0..=cap {
            self.sat.cb().0.check()?;
            let offered = if value < cap { self.offers(class, Some(value)) } else { !self.truth };
            let has_value = self.has(Some(class), 0, Some(value));
            self.clause([!all_lower, offered, has_value]);
            all_lower = self.all(&[all_lower, offered]);
        }
        Ok(())
    }

    fn require_impossible(&mut self, assumptions: &[Lit], otherwise: &str) -> Checked {
        let outcome = self.sat.solve_limited(assumptions);
        self.sat.cb().0.check()?;
        require(outcome == lbool::FALSE, otherwise)
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, exclusions: &[Exclusion], control: &Control) -> Checked {
    let mut undefined = BTreeSet::new();
    for &(fact, _) in exclusions.iter().flatten() {
        if let Fact::Defined(class, offset) | Fact::Value(class, offset, _) = fact {
            require((class as usize) < quotient.moves.len(), "the invariant names a class that does not exist")?;
            undefined.extend((offset == 0).then_some(class));
        }
    }
    // The empty word has no letter and no position, and is its own only rest.
    let holds_at_start =
        |exclusion: &Exclusion| exclusion.iter().any(|&(fact, truth)| matches!(fact, Fact::End(0)) != truth);
    require(exclusions.iter().all(holds_at_start), "the invariant fails for the empty word")?;

    let mut sat = batsat::Solver::new(SolverOpts::default(), Interrupt(control));
    let truth = Lit::new(sat.new_var_default(), true);
    let mut encoding = Encoding {
        quotient,
        sat,
        truth,
        values: HashMap::default(),
        letters: HashMap::default(),
        ends: HashMap::default(),
    };
    encoding.clause([truth]);
    for exclusion in exclusions {
        control.check()?;
        let literals = encoding.literals(exclusion, 1);
        encoding.clause(literals.into_iter().map(|literal| !literal));
    }
    for value in quotient.excluded.clone() {
        let has_value = encoding.has(Some(quotient.target), 1, Some(value));
        encoding.require_impossible(&[has_value], "the invariant allows a value that the claim rules out")?;
    }
    while let Some(class) = undefined.pop_last() {
        encoding.define(class)?;
        undefined.extend(
            quotient.moves[class as usize].iter().filter(|step| step.word.is_empty()).filter_map(|step| step.next),
        );
    }
    exclusions.iter().try_for_each(|exclusion| {
        let literals = encoding.literals(exclusion, 0);
        encoding.require_impossible(&literals, "the invariant is not inductive")
    })
}
