//! Claim: what the certificate says of a context-free grammar on one letter holds of every heap.
//!
//! The check computes each heap up to a length that depends on the period. If the values repeat so far, they repeat for
//! ever: a move from a longer heap leaves some part that is a whole period past the start. That part can lose a period
//! and keep its value, so the heap has the options of the one that is a period shorter.
//!
//! The values come from `game::HeapTable`. It takes the same short cut as the engine, with code of its own.

use std::collections::BTreeSet;

use super::format::Claim;
use super::{Checked, invalid, require};
use crate::game::{HeapTable, stones_taken};
use crate::grammar::{Grammar, Letter, Nonterminal, Rule};
use crate::run::Control;

/// From the heap `start` on, each value is said to come again `period` heaps later.
#[derive(Clone, Copy)]
pub(super) struct Repetition {
    pub start: u64,
    pub period: u64,
}

impl Repetition {
    /// The longest heap from which a move can leave only parts that are less than a period past the start.
    fn last_heap(self, rules: &[Rule<'_>]) -> u128 {
        let most_parts = rules.iter().map(|rule| rule.nonterminals().count()).max().unwrap_or(0).max(1);
        let most_taken = rules.iter().copied().map(stones_taken).max().unwrap_or(0);
        let longest_part = u128::from(self.start) + u128::from(self.period) - 1;
        most_parts as u128 * longest_part + most_taken as u128
    }
}

pub(super) fn verify(
    grammar: &Grammar,
    target: Nonterminal,
    claim: Claim,
    witness: Option<&str>,
    repetition: Option<Repetition>,
    control: &Control,
) -> Checked {
    let mut table = HeapTable::new(grammar, target);
    let reachable: Vec<Nonterminal> = table.nonterminals().collect();
    let rules: Vec<Rule<'_>> = reachable.iter().flat_map(|&left| grammar.rules_of(left)).collect();
    // A missing or unreadable witness counts as the empty word, which has no value.
    let witness = witness.and_then(|text| grammar.parse_word(text).ok()).map(|parsed| parsed.word).unwrap_or_default();

    // The table counts stones, so it would take two letters for one.
    let mut letters: BTreeSet<Letter> = witness.runs().map(|run| run.letter).collect();
    letters.extend(rules.iter().flat_map(|rule| rule.right).filter_map(|symbol| symbol.as_letter()));
    require(letters.len() <= 1, "the grammar is neither right-linear nor, with the witness, on one letter")?;

    let mut end = u128::from(witness.len());
    if let Some(repetition) = repetition {
        // Anything repeats after no steps.
        require(repetition.period > 0, "the heaps have the period 0")?;
        // With the start 0, a heap past the last could lie a period above a terminal rule, whose move it lacks.
        require(repetition.start > 0, "the period starts at the empty heap")?;
        end = end.max(repetition.last_heap(&rules));
    }
    // The table holds lengths in 32 bits.
    let end = u64::from(u32::try_from(end).map_err(|_| invalid("the period or the witness is out of range"))?);
    table.extend_to(end, control)?;

    if let Some(value) = claim.witnessed_value() {
        // Nothing else shows that the value occurs.
        let real = table.value(target, witness.len());
        require(real == Some(value), "the witness is a heap that does not have the claimed value")?;
    }
    let Some(excluded) = claim.excluded_values() else { return Ok(()) };

    let Repetition { start, period } = repetition.ok_or_else(|| invalid("it has no period"))?;
    for &left in &reachable {
        // The target's later values depend on those of every nonterminal, so each must repeat.
        let repeats = (start + period..=end).all(|heap| table.value(left, heap) == table.value(left, heap - period));
        require(repeats, "the values do not repeat for long enough to prove the period")?;
    }
    // Such a heap would refute the claim.
    let mut values = (1..=end).filter_map(|heap| table.value(target, heap));
    require(values.all(|value| !excluded.contains(&value)), "a heap has a value that the claim rules out")
}
