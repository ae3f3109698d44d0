//! The paper's reduction from non-universality, and from non-inclusion, of regular languages.

use crate::checker::productive;
use crate::error::{Error, Result};
use crate::grammar::{Draft, Grammar, Nonterminal, Symbol};

/// Stand in [`UNIT_RULES`] for the start symbols of the two languages.
const ALL: usize = 10;
const INPUT: usize = 11;
/// `(i, j)` is the rule `Ii -> Ij`.
const UNIT_RULES: [(usize, usize); 12] =
    [(1, 2), (2, 3), (2, 7), (3, 4), (4, 5), (5, 6), (5, ALL), (6, ALL), (7, 8), (8, 9), (8, INPUT), (9, INPUT)];

/// A grammar whose maximum is 1 if `input` misses a nonempty word (of `subset`, if given), and otherwise 0.
pub(crate) fn reduce(input: &Grammar, subset: Option<&Grammar>) -> Result<Grammar> {
    let grammars = || std::iter::once(input).chain(subset);
    let mut draft = Draft::default();
    grammars().flat_map(|grammar| grammar.letters.iter()).for_each(|name| _ = draft.letters.intern(name));
    if draft.letters.is_empty() {
        return Err(Error::new("the alphabet is empty, so there is no nonempty word").help("declare the letters"));
    }
    let is_taken =
        |name: &str| grammars().any(|grammar| grammar.nonterminals.find(name).or(grammar.letters.find(name)).is_some());
    let mut numbers = [0; INPUT + 1];
    (1..ALL).for_each(|place| numbers[place] = draft.nonterminals.fresh(&format!("I{place}"), is_taken));
    numbers[INPUT] = copy_rules(input, &mut draft);
    numbers[ALL] = match subset {
        Some(subset) => copy_rules(subset, &mut draft),
        None => {
            let all = draft.nonterminals.fresh("I_ALL", is_taken);
            for letter in draft.letters.numbers() {
                draft.add_linear_rule(all, [letter], Some(all));
                draft.add_linear_rule(all, [letter], None);
            }
            all
        }
    };
    // Two empty languages would leave no position, and so no maximum. Nothing is missed, whatever the input has.
    if subset.is_some() && grammars().all(|grammar| !productive(grammar)[grammar.start as usize]) {
        draft.add_linear_rule(numbers[INPUT], [0], None);
    }
    UNIT_RULES.iter().for_each(|&(left, right)| draft.add_linear_rule(numbers[left], [], Some(numbers[right])));
    draft.start = numbers[1];
    draft.into_game(false)
}

/// Renames the nonterminals whose names are in use, and returns the start symbol.
fn copy_rules(grammar: &Grammar, draft: &mut Draft) -> Nonterminal {
    let letters: Vec<u32> = grammar.letters.iter().map(|name| draft.letters.intern(name)).collect();
    let nonterminals: Vec<u32> =
        grammar.nonterminals.iter().map(|name| draft.nonterminals.fresh(name, |_| false)).collect();
    for rule in grammar.rules() {
        let copy = |symbol: &Symbol| match symbol.as_letter() {
            Some(letter) => Symbol::letter(letters[letter as usize]),
            None => Symbol::nonterminal(nonterminals[symbol.number() as usize]),
        };
        draft.add_rule(nonterminals[rule.left as usize], rule.right.iter().map(copy), 0);
    }
    nonterminals[grammar.start as usize]
}
