//! Shares the work among the values that are open: several searches look for a word, and one refutes from the top.
//!
//! With the bounds 7 and 12, the searches for a word ask for 8 or more, for 9 or more, and so on. A high value can be the
//! easier to find, since few chains of rule words can carry it. The other search asks for 12 with the floor 11. Whenever
//! it meets a word, which is seldom a real one, it starts again with a lower floor. Once it runs out of states, 12 is
//! refuted and 11 has its turn.

use itertools::Itertools;

use super::search::{Aim, Automaton, HIGHEST_VALUE, Search, evidence};
use crate::automaton::Capped;
use crate::automaton::obligations::HIGHEST_CAP;
use crate::engine::Claims;
use crate::run::{Budget, Halt};
use crate::store::frontier::Order;

/// The parts of the processor time: for a word of the lowest open value, and for those of all higher ones together.
const PART_OF_LOWEST: f64 = 1.0;
const PART_OF_HIGHER: f64 = 0.25;
/// For refuting the highest value, while lower ones are open too, and once it is the last.
const PART_OF_REFUTING: f64 = 3.0;
const PART_OF_REFUTING_LAST: f64 = 0.5;
/// More open values than this are sampled at even steps.
const MOST_HIGHER_VALUES: u32 = 6;

/// A search that is wanted, and its part of the processor time.
struct Plan {
    aim: Aim,
    part: f64,
}

/// A search that is under way.
struct Attempt<'p> {
    search: Search<'p>,
    /// The seconds that it has had, over its part. The attempt with the least goes next.
    lead: f64,
}

/// The searches for the `open` values up to `highest`.
fn plans(open: Capped, highest: u32, floor: u32) -> Vec<Plan> {
    let lowest = open.range().start;
    let mut plans = vec![Plan { aim: Aim::exactly(open), part: PART_OF_LOWEST }];
    let step = (highest - lowest).div_ceil(MOST_HIGHER_VALUES).max(1);
    let higher = (lowest + 1..=highest).rev().step_by(step as usize);
    let part = PART_OF_HIGHER / higher.clone().count() as f64;
    plans.extend(higher.map(|value| Plan { aim: Aim::exactly(open.at_least(value)), part }));

    let aim = Aim { values: open.at_least(highest), floor: floor.min(highest.saturating_sub(1)) };
    let part = if highest > lowest { PART_OF_REFUTING } else { PART_OF_REFUTING_LAST };
    // With the floor 0 it is one of the searches for a word.
    match plans.iter_mut().find(|plan| plan.aim == aim) {
        Some(same) => same.part += part,
        None => plans.push(Plan { aim, part }),
    }
    plans
}

/// Works until no value is left that this engine could find or refute.
pub(super) fn close<'p>(automaton: &Automaton<'p>, claims: &dyn Claims<'p>, budget: &Budget<'_>) -> Result<(), Halt> {
    let mut attempts: Vec<Attempt<'p>> = Vec::new();
    // A floor that lets a word through for some value does so for every lower one, so it never rises.
    let mut floor = HIGHEST_CAP;
    loop {
        let open = claims.in_question();
        let highest = open.range().end.saturating_sub(1).min(claims.upper()).min(HIGHEST_VALUE);
        if open.is_empty() || highest < open.range().start {
            return Ok(());
        }
        let plans = plans(open, highest, floor);
        let plan_of = |attempt: &Attempt<'_>| plans.iter().find(|plan| plan.aim == attempt.search.space.aim);
        attempts.retain(|attempt| plan_of(attempt).is_some());
        let least_lead = attempts.iter().map(|attempt| attempt.lead).reduce(f64::min).unwrap_or(0.0);
        for plan in &plans {
            if attempts.iter().all(|attempt| attempt.search.space.aim != plan.aim) {
                attempts.push(Attempt { search: automaton.search(plan.aim, Order::ByRank, budget)?, lead: least_lead });
            }
        }
        let Some(next) = attempts.iter().position_min_by(|a, b| a.lead.total_cmp(&b.lead)) else { return Ok(()) };
        let mut attempt = attempts.remove(next);

        let other_bytes = automaton.bytes() + attempts.iter().map(|other| other.search.bytes()).sum::<usize>();
        let began = budget.processor_time();
        let hits = attempt.search.round(other_bytes, budget)?;
        let seconds = budget.processor_time().saturating_sub(began).as_secs_f64();
        attempt.lead += seconds / plan_of(&attempt).map_or(1.0, |plan| plan.part);

        let aim = attempt.search.space.aim;
        match hits.first() {
            Some(_) if aim.floor > 0 => floor = aim.floor - 1,
            Some(&hit) => _ = claims.word(attempt.search.word(hit), aim.values)?,
            None if attempt.search.is_exhausted() => claims.no_word(aim.values, evidence(attempt.search)),
            None => attempts.push(attempt),
        }
    }
}
