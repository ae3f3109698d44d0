//! Verifies a claim about a context-free grammar on one letter, by computing every heap that its period needs.

use std::collections::BTreeSet;

use super::format::Claim;
use super::{Checked, invalid, require};
use crate::game::{HeapTable, stones_taken};
use crate::grammar::{Grammar, Nonterminal};
use crate::run::Control;

pub(super) fn verify(
    grammar: &Grammar,
    target: Nonterminal,
    claim: Claim,
    witness: Option<&str>,
    cycle: Option<(u64, u64)>,
    control: &Control,
) -> Checked {
    let mut table = HeapTable::new(grammar, target);
    let live = Vec::from_iter(table.nonterminals());
    let rules = || live.iter().flat_map(|&left| grammar.rules_of(left));
    let word = witness.and_then(|text| grammar.parse_word(text).ok()).map(|parsed| parsed.word).unwrap_or_default();
    let letters = rules()
        .flat_map(|rule| rule.right)
        .filter_map(|symbol| symbol.as_letter())
        .chain(word.runs().map(|run| run.letter));
    require(
        letters.collect::<BTreeSet<_>>().len() <= 1,
        "the grammar is neither right-linear nor, with the witness, on one letter",
    )?;
    let parts = rules().map(|rule| rule.nonterminals().count()).max().unwrap_or(0).max(1) as u128;
    require(parts <= 1000, "a rule has too many parts for the checker")?;
    // A move from a longer heap leaves some part past a whole period, which can lose that period and keep its value.
    let stretch = |(start, period): (u64, u64)| {
        parts * (u128::from(start) + u128::from(period)).saturating_sub(1)
            + rules().map(stones_taken).max().unwrap_or(0) as u128
    };
    let end = cycle.map_or(0, stretch).max(word.len().into());
    require(
        end <= u32::MAX.into() && cycle.is_none_or(|(start, period)| start > 0 && period > 0),
        "the period or the witness is out of range",
    )?;

    table.extend_to(end as u64, control)?;
    let values = || (1..=end as u64).filter_map(|length| table.value(target, length));
    if let Claim::Max(value) | Claim::AtLeast(value) | Claim::Value(value) = claim {
        require(table.value(target, word.len()) == Some(value), "the witness does not have the claimed value")?;
    }
    let holds = match claim {
        Claim::AtLeast(_) | Claim::Value(_) => return Ok(()),
        Claim::Max(highest) | Claim::AtMost(highest) => values().all(|value| value <= highest),
        Claim::NoValue(excluded) => values().all(|value| value != excluded),
        Claim::Empty => values().next().is_none(),
    };
    let (start, period) = cycle.ok_or_else(|| invalid("it has no period"))?;
    let repeats = |&left: &Nonterminal| {
        (start + period..=end as u64).all(|length| table.value(left, length) == table.value(left, length - period))
    };
    require(live.iter().all(repeats), "the values do not repeat for long enough to prove the period")?;
    require(holds, "a heap has a value that the claim rules out")
}
