//! Verifies a claim about a context-free grammar on one letter, by computing every heap that its period needs.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::{Checked, invalid, require};
use crate::digraph::reachable;
use crate::grammar::{Grammar, Nonterminal, Rule};
use crate::proof::Claim;
use crate::run::Control;

struct Table<'g> {
    grammar: &'g Grammar,
    /// For each nonterminal, its value at each length from 0.
    values: Vec<Vec<Option<u16>>>,
    /// A heap is rare if it has an even number of these bits in its value and, as bit 16, its length plus the `offset`.
    /// Two heaps that have an odd number together include a rare one, whatever the mask and the offset are.
    mask: u32,
    offset: usize,
    /// For each value, the lengths at which a split has lately offered it. They are tried first.
    lucky: HashMap<u16, Vec<usize>>,
    rare: Vec<Vec<usize>>,
    /// For three or more parts and a total, all that they can leave.
    sums: HashMap<(Vec<Nonterminal>, usize), BTreeSet<u16>>,
}

fn taken(rule: Rule<'_>) -> usize {
    rule.right.len() - rule.nonterminals().count()
}

fn is_even(mask: u32, value: u16, length: usize) -> bool {
    ((u32::from(value) | (length as u32 % 2) << 16) & mask).count_ones().is_multiple_of(2)
}

impl Table<'_> {
    fn is_rare(&self, value: u16, length: usize) -> bool {
        is_even(self.mask, value, length + self.offset)
    }

    /// This one has the fewest rare heaps so far. The latest heaps alone would mislead once they repeat.
    fn choose_mask(&mut self) {
        let mut counts: HashMap<(u16, usize), usize> = HashMap::default();
        for (length, value) in self.values.iter().flat_map(|values| values.iter().enumerate()) {
            value.inspect(|&value| *counts.entry((value, (length + self.offset) % 2)).or_default() += 1);
        }
        let rare = |&mask: &u32| -> usize {
            counts.iter().filter(|&(&(value, parity), _)| is_even(mask, value, parity)).map(|(_, count)| count).sum()
        };
        let size =
            counts.keys().max().map_or(1, |&(highest, _)| (u32::from(highest) + 1).next_power_of_two().min(2048));
        self.mask = (0..size).chain((1..size).map(|mask| mask | 1 << 16)).min_by_key(rare).unwrap_or(0);
        let lengths = |values: &Vec<Option<u16>>| {
            (0..values.len())
                .filter(|&length| values[length].is_some_and(|value| self.is_rare(value, length)))
                .collect()
        };
        self.rare = self.values.iter().map(lengths).collect();
    }

    /// Every XOR of one heap for each part, the first part first, that have this total.
    fn all_sums(&mut self, parts: &[Nonterminal], total: usize, control: &Control) -> Checked<BTreeSet<u16>> {
        let [first, rest @ ..] = parts else { return Ok((total == 0).then_some(0).into_iter().collect()) };
        if rest.is_empty() {
            return Ok(self.values[*first as usize][total].into_iter().collect());
        }
        if let Some(sums) = self.sums.get(&(parts.to_vec(), total)) {
            return Ok(sums.clone());
        }
        control.check()?;
        let mut sums = BTreeSet::new();
        for length in (1..(total + 1).saturating_sub(rest.len())).rev() {
            if let Some(own) = self.values[*first as usize][length] {
                sums.extend(self.all_sums(rest, total - length, control)?.iter().map(|other| own ^ other));
            }
        }
        self.sums.insert((parts.to_vec(), total), sums.clone());
        Ok(sums)
    }

    fn value(
        &mut self,
        left: Nonterminal,
        length: usize,
        is_option: &mut Vec<bool>,
        control: &Control,
    ) -> Checked<Option<u16>> {
        is_option.fill(false);
        let add = |is_option: &mut Vec<bool>, value: u16| {
            is_option.resize(is_option.len().max(usize::from(value) + 1), false);
            !std::mem::replace(&mut is_option[usize::from(value)], true)
        };
        let mut splits = Vec::new();
        for rule in self.grammar.rules_of(left) {
            let (Some(total), parts) = (length.checked_sub(taken(rule)), rule.nonterminals().collect::<Vec<_>>())
            else {
                continue;
            };
            match parts[..] {
                [first, second] => splits.push(([first, second].map(|part| part as usize), total)),
                _ => self.all_sums(&parts, total, control)?.into_iter().for_each(|sum| _ = add(is_option, sum)),
            }
        }
        let sum = |[first, second]: [usize; 2], total: usize, length: usize| {
            Some(self.values[first][length]? ^ self.values[second][total - length]?)
        };
        for &([first, second], total) in &splits {
            for parts in [[first, second], [second, first]].into_iter().take(if first == second { 1 } else { 2 }) {
                let lengths = self.rare[parts[0]].iter().take_while(|&&length| length < total);
                lengths.filter_map(|&length| sum(parts, total, length)).for_each(|sum| _ = add(is_option, sum));
            }
        }
        // Now every odd sum is known. The other splits matter only for a missing value that is an even one.
        let mut is_even_sum = |value: u16| {
            let even: Vec<_> = splits.iter().filter(|&&(_, total)| is_even(self.mask, value, total)).collect();
            let fits = |&length: &usize| {
                even.iter().any(|&&(parts, total)| length < total && sum(parts, total, length) == Some(value))
            };
            let lucky = self.lucky.entry(value).or_default();
            !even.is_empty()
                && (lucky.iter().rev().take(200).any(fits)
                    || (1..length).find(fits).map(|length| lucky.push(length)).is_some())
        };
        let least =
            (0..u16::MAX).find(|&value| is_option.get(usize::from(value)) != Some(&true) && !is_even_sum(value));
        let least = least.unwrap_or(u16::MAX);
        require(least < 1 << 15, "a value is too high for the checker")?;
        let can_split =
            |&(parts, total): &([usize; 2], usize)| (1..total).any(|length| sum(parts, total, length).is_some());
        Ok((least > 0 || is_option.contains(&true) || splits.iter().any(can_split)).then_some(least))
    }
}

pub(super) fn verify(
    grammar: &Grammar,
    target: Nonterminal,
    claim: Claim,
    witness: Option<&str>,
    cycle: Option<(u64, u64)>,
    control: &Control,
) -> Checked {
    let is_live = reachable(grammar.nonterminals.len(), [target], |left| {
        grammar.rules_of(left).flat_map(|rule| rule.nonterminals())
    });
    let live: Vec<Nonterminal> = grammar.unit_order.iter().copied().filter(|&left| is_live[left as usize]).collect();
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
            + rules().map(taken).max().unwrap_or(0) as u128
    };
    let end = cycle.map_or(0, stretch).max(word.len().into());
    require(
        end <= u32::MAX.into() && cycle.is_none_or(|(start, period)| start > 0 && period > 0),
        "the period or the witness is out of range",
    )?;

    let (count, end) = (is_live.len(), end as usize);
    let mut table = Table {
        grammar,
        values: vec![vec![None]; count],
        mask: 0,
        offset: rules().find(|rule| rule.nonterminals().count() == 2).map_or(0, taken),
        lucky: HashMap::default(),
        rare: vec![Vec::new(); count],
        sums: HashMap::default(),
    };
    let mut is_option = Vec::new();
    for length in 1..=end {
        control.check()?;
        if length.is_power_of_two() {
            table.choose_mask();
        }
        for &left in &live {
            let value = table.value(left, length, &mut is_option, control)?;
            table.values[left as usize].push(value);
            if value.is_some_and(|value| table.is_rare(value, length)) {
                table.rare[left as usize].push(length);
            }
        }
    }
    let values = || table.values[target as usize].iter().flatten().map(|&value| u32::from(value));
    if let Claim::Max(value) | Claim::AtLeast(value) | Claim::Value(value) = claim {
        require(
            table.values[target as usize][word.len() as usize].map(u32::from) == Some(value),
            "the witness does not have the claimed value",
        )?;
    }
    let holds = match claim {
        Claim::AtLeast(_) | Claim::Value(_) => return Ok(()),
        Claim::Max(highest) | Claim::AtMost(highest) => values().all(|value| value <= highest),
        Claim::NoValue(excluded) => values().all(|value| value != excluded),
        Claim::Empty => values().next().is_none(),
    };
    let (start, period) =
        cycle.map(|(start, period)| (start as usize, period as usize)).ok_or_else(|| invalid("it has no period"))?;
    let repeats = |&left: &Nonterminal| {
        (start + period..=end)
            .all(|length| table.values[left as usize][length] == table.values[left as usize][length - period])
    };
    require(live.iter().all(repeats), "the values do not repeat for long enough to prove the period")?;
    require(holds, "a heap has a value that the claim rules out")
}
