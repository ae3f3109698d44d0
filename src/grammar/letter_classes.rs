//! The letters of an automaton whose labels are formulas over bits.

use biodivine_lib_bdd::{Bdd, BddValuation, BddVariable};

use super::{Letter, Names};

/// A partition of all assignments. Letter `i` stands for class `i`.
#[derive(Debug)]
pub(crate) struct LetterClasses {
    pub(super) variables: Names,
    pub(super) classes: Vec<Bdd>,
}

impl LetterClasses {
    /// The letter of a full assignment written as `a1&!a2`.
    pub fn letter_of(&self, text: &str) -> Option<Letter> {
        let mut values = vec![None; self.variables.len()];
        for literal in text.split('&') {
            let name = literal.strip_prefix('!');
            values[self.variables.find(name.unwrap_or(literal))? as usize] = Some(name.is_none());
        }
        let assignment = BddValuation::new(values.into_iter().collect::<Option<_>>()?);
        self.classes.iter().position(|class| class.eval_in(&assignment)).map(|class| class as Letter)
    }

    /// Each letter is named after one assignment of its class.
    pub(super) fn names(&self) -> Names {
        let mut names = Names::default();
        for assignment in self.classes.iter().filter_map(Bdd::first_valuation) {
            let literal = |(name, place): (&str, usize)| {
                format!("{}{name}", if assignment[BddVariable::from_index(place)] { "" } else { "!" })
            };
            let literals: Vec<String> = self.variables.iter().zip(0..).map(literal).collect();
            names.fresh(&if literals.is_empty() { "true".into() } else { literals.join("&") }, |_| false);
        }
        names
    }
}
