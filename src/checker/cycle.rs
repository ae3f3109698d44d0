//! Verifies that a one-letter grammar's values repeat, and that none before that is excluded.

use super::quotient::Quotient;
use super::view::Move;
use super::{Checked, invalid, require};
use crate::run::Control;

pub(super) fn verify(quotient: &Quotient<'_>, start: u64, period: u64, control: &Control) -> Checked {
    let moves = || quotient.moves.iter().flatten();
    let longest = moves().map(|step| step.word.len() as u64).max().unwrap_or(0);
    let end =
        start.checked_add(period).filter(|_| period > 0 && start >= longest.max(1) && quotient.letters.len() <= 1);
    let end = end.ok_or_else(|| invalid("a cycle needs one letter, a period, and a start past the longest rule"))?;
    // For each class, a ring of as many values as a move can look back.
    let mut reach = vec![0; quotient.moves.len()];
    moves()
        .filter_map(|&Move { word, next }| Some((word.len(), next? as usize)))
        .for_each(|(length, next)| reach[next] = reach[next].max(length));
    control.afford(32 * reach.iter().sum::<usize>() as u64)?;
    let mut rings: Vec<Vec<Option<u32>>> =
        reach.iter().map(|reach| vec![None; (reach + 1).next_power_of_two()]).collect();
    let value_at = |ring: &[Option<u32>], length: u64| ring[length as usize & (ring.len() - 1)];
    let recent = |rings: &[Vec<Option<u32>>], length: u64| -> Vec<Option<u32>> {
        let ages = |class: usize| (0..reach[class] as u64).map(move |age| value_at(&rings[class], length - age));
        (0..rings.len()).flat_map(ages).collect()
    };
    let mut at_start = Vec::new();
    for length in 1..=end {
        control.check()?;
        for class in 0..rings.len() {
            let place = length as usize & (rings[class].len() - 1);
            rings[class][place] =
                quotient.value_at(class as u32, length, |next, rest| value_at(&rings[next as usize], rest));
        }
        let value = value_at(&rings[quotient.target as usize], length);
        require(
            value.is_none_or(|value| !quotient.excluded.contains(&value)),
            "a word has a value that the claim rules out",
        )?;
        if length == start {
            at_start = recent(&rings, length);
        }
    }
    require(at_start == recent(&rings, end), "the values do not repeat with this period")
}
