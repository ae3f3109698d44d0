//! The least period of the target's values, and their counts, without a step for each letter.

use super::residues::{self, lcm};
use super::{Parts, TopOffers, joined};
use crate::automaton::Rules;
use crate::engine::Periodicity;
use crate::grammar::limits;
use crate::run::{Budget, Control, Halt};

/// With the first `terms` values. `None` where the grammar has no such parts, or their residues are too many.
pub(crate) fn periodicity(rules: &Rules<'_>, terms: u64, control: &Control) -> Result<Option<Periodicity>, Halt> {
    let budget = &Budget::alone(1, control);
    let Some(parts) = Parts::new(rules, budget)? else { return Ok(None) };
    let too_long = || Halt::from(limits::exceeded(limits::WORD_LETTERS, "letters in a period"));
    let whole = parts.parts.iter().map(|part| part.period()).try_fold(1, lcm).ok_or_else(too_long)?;
    let offers_at = |number: usize, residue: u128| {
        let part = &parts.parts[number];
        &part.kinds[part.cycle[(residue % part.period()) as usize] as usize]
    };
    let mut period = whole;
    for factor in 2..=parts.parts.iter().map(|part| part.period()).max().unwrap_or(1) {
        while period.is_multiple_of(factor) && (2..=factor.isqrt()).all(|divisor| !factor.is_multiple_of(divisor)) {
            let extend = |(here, there): &(TopOffers, TopOffers), number, residue: usize| {
                let [own, shifted] = [0, period / factor].map(|shift| offers_at(number, residue as u128 + shift));
                Some((joined(here, own), joined(there, shifted)))
            };
            let Some(pairs) = residues::fold(&parts.parts, (parts.no_offers(), parts.no_offers()), extend, budget)?
            else {
                return Ok(None);
            };
            if pairs.keys().any(|(here, there)| parts.value(here) != parts.value(there)) {
                break;
            }
            period /= factor;
        }
    }
    if period > limits::WORD_LETTERS.into() {
        return Err(too_long());
    }
    let extend = |offers: &TopOffers, number, residue: usize| Some(joined(offers, offers_at(number, residue as u128)));
    let Some(outcomes) = residues::fold(&parts.parts, parts.no_offers(), extend, budget)? else { return Ok(None) };
    let mut counts = vec![0; rules.cap(rules.target) as usize + 1];
    outcomes.iter().for_each(|(offers, count)| _ = parts.value(offers).map(|value| counts[value as usize] += count));
    let differs = |&length: &u64| parts.value_at(length.into()) != parts.value_at(u128::from(length) + period);
    Ok(Some(Periodicity {
        at_period: parts.value_at(period),
        max: outcomes
            .keys()
            .map(|offers| parts.value(offers))
            .chain((1..parts.start).map(|length| parts.value_at(length.into())))
            .max()
            .flatten(),
        period: period as u64,
        preperiod: (1..parts.start).rfind(differs).unwrap_or(0),
        counts: counts.into_iter().map(|count: u128| (count / (whole / period)) as u64).collect(),
        terms: (1..=terms).map(|length| parts.value_at(length.into())).collect(),
    }))
}
