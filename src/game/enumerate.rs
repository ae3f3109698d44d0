//! Tries all words up to a length: the only search that works beyond right-linear grammars.

use super::chart::{Chart, require_short};
use crate::grammar::{Grammar, Letter, Nonterminal, Word};
use crate::run::{Control, Halt};

/// The paper's m_A: no position of a linear grammar has more moves. `None` for other grammars.
pub(crate) fn move_bound(grammar: &Grammar, nonterminal: Nonterminal) -> Option<u32> {
    if grammar.rules().any(|rule| rule.nonterminals().count() > 1) {
        return None;
    }
    let mut by_letter = vec![(0, false); grammar.letters.len()];
    let mut with_any_letter = 0;
    for rule in grammar.rules_of(nonterminal) {
        match rule.right[0].as_letter() {
            Some(first) if rule.nonterminals().count() == 0 => by_letter[first as usize].1 = true,
            Some(first) => by_letter[first as usize].0 += 1,
            None => with_any_letter += 1,
        }
    }
    Some(by_letter.iter().map(|&(rules, ends)| rules + u32::from(ends)).max().unwrap_or(0) + with_any_letter)
}

/// Calls `visit` on the words of 1 to `longest` letters, shortest first, until it returns false.
pub(super) fn for_each_word(
    grammar: &Grammar,
    longest: u64,
    control: &Control,
    mut visit: impl FnMut(&Chart<'_>) -> Result<bool, Halt>,
) -> Result<(), Halt> {
    require_short(longest)?;
    let letters = grammar.letters.len() as Letter;
    let mut chart = Chart::new(grammar, longest as usize);
    let mut held = 0;
    // An odometer whose fastest digit is the first letter; running over makes the word longer.
    for length in (1..=longest).filter(|_| letters > 0) {
        control.depth.store(length);
        loop {
            (held..length).try_for_each(|_| chart.prepend(0, control))?;
            held = length;
            control.states.fetch_add(1);
            if !visit(&chart)? {
                return Ok(());
            }
            if letters == 1 {
                break;
            }
            let next =
                std::iter::from_fn(|| chart.remove_first()).inspect(|_| held -= 1).find(|&letter| letter + 1 < letters);
            let Some(letter) = next else { break };
            chart.prepend(letter + 1, control)?;
            held += 1;
        }
    }
    Ok(())
}

/// Keeps in `best` the highest value among words of up to `longest` letters, with a shortest such word.
pub(crate) fn best_up_to(
    grammar: &Grammar,
    nonterminal: Nonterminal,
    longest: u64,
    best: &mut Option<(u32, Word)>,
    control: &Control,
) -> Result<(), Halt> {
    let bound = move_bound(grammar, nonterminal);
    for_each_word(grammar, longest, control, |chart| {
        let Some(value) = chart.value(nonterminal) else { return Ok(true) };
        if best.as_ref().is_none_or(|(known, _)| value > *known) {
            *best = Some((value, chart.letters().collect()));
            control.bounds.store((Some(value), bound));
        }
        Ok(Some(value) != bound)
    })
}
