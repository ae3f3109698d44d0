//! Shares the work among the values that are open: several searches look for a word, and one refutes from the top.
//!
//! With the bounds 7 and 12, the searches for a word ask for 8 or more, for 9 or more, and so on. A high value can be the
//! easier to find, since few chains of rule words can carry it. The other search asks for 12 with the floor 11. Whenever
//! it meets a word, which is seldom a real one, it starts again with a lower floor. Once it runs out of states, 12 is
//! refuted and 11 has its turn.

use itertools::Itertools;

use super::saves::Saves;
use super::search::{Aim, HIGHEST_VALUE, ObligationAutomaton, ObligationSearch, evidence};
use crate::automaton::Capped;
use crate::automaton::obligations::HIGHEST_CAP;
use crate::engine::Claims;
use crate::run::{Budget, Halt};
use crate::store::checkpoint::Plan;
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
struct WantedSearch {
    aim: Aim,
    part: f64,
}

/// A search that is under way.
struct Attempt<'p> {
    search: ObligationSearch<'p>,
    /// The seconds that it has had, divided by its part of the time. The attempt with the least goes next.
    lead: f64,
}

/// The searches for the `open` values up to `highest`.
fn wanted_searches(open: Capped, highest: u32, floor: u32) -> Vec<WantedSearch> {
    let lowest = open.range().start;
    let mut wanted = vec![WantedSearch { aim: Aim::exactly(open), part: PART_OF_LOWEST }];
    let step = (highest - lowest).div_ceil(MOST_HIGHER_VALUES).max(1);
    let higher = (lowest + 1..=highest).rev().step_by(step as usize);
    let part = PART_OF_HIGHER / higher.clone().count() as f64;
    wanted.extend(higher.map(|value| WantedSearch { aim: Aim::exactly(open.at_least(value)), part }));

    let aim = Aim { values: open.at_least(highest), floor: floor.min(highest.saturating_sub(1)) };
    let part = if highest > lowest { PART_OF_REFUTING } else { PART_OF_REFUTING_LAST };
    // With the floor 0 it is one of the searches for a word.
    match wanted.iter_mut().find(|search| search.aim == aim) {
        Some(same) => same.part += part,
        None => wanted.push(WantedSearch { aim, part }),
    }
    wanted
}

struct Gap<'g, 'p> {
    automaton: &'g ObligationAutomaton<'p>,
    claims: &'g dyn Claims<'p>,
    budget: &'g Budget<'g>,
    attempts: Vec<Attempt<'p>>,
    /// The floor for the next refutation. It only falls: a floor that lets a false word through for one value does so
    /// for every lower value too.
    floor: u32,
    saves: Option<Saves>,
}

impl Gap<'_, '_> {
    /// Drops the attempts that are no longer wanted, and starts each wanted search that is not under way.
    fn follow(&mut self, wanted: &[WantedSearch]) -> Result<(), Halt> {
        self.attempts.retain(|attempt| wanted.iter().any(|search| search.aim == attempt.search.space.aim));
        let least_lead = self.attempts.iter().map(|attempt| attempt.lead).reduce(f64::min).unwrap_or(0.0);
        for &WantedSearch { aim, .. } in wanted {
            if self.attempts.iter().all(|attempt| attempt.search.space.aim != aim) {
                let mut search = self.automaton.search(aim, Order::ByRank, self.budget)?;
                if let Some(saves) = &mut self.saves {
                    saves.admit(&mut search);
                }
                self.attempts.push(Attempt { search, lead: least_lead });
            }
        }
        Ok(())
    }

    /// Gives one attempt a round. False if no value is left that this engine could find or refute.
    fn take_turn(&mut self) -> Result<bool, Halt> {
        let Self { claims, budget, .. } = *self;
        let open = claims.in_question();
        let highest = open.range().end.saturating_sub(1).min(claims.upper()).min(HIGHEST_VALUE);
        if open.is_empty() || highest < open.range().start {
            return Ok(false);
        }
        let wanted = wanted_searches(open, highest, self.floor);
        self.follow(&wanted)?;
        let all_bytes =
            self.automaton.bytes() + self.attempts.iter().map(|attempt| attempt.search.bytes()).sum::<u64>();
        let Some(next) = self.attempts.iter().position_min_by(|a, b| a.lead.total_cmp(&b.lead)) else {
            return Ok(false);
        };
        let Attempt { search, lead } = &mut self.attempts[next];
        let aim = search.space.aim;

        let began = budget.processor_time();
        let hits = search.round(all_bytes - search.bytes(), budget)?;
        let seconds = budget.processor_time().saturating_sub(began).as_secs_f64();
        *lead += seconds / wanted.iter().find(|search| search.aim == aim).map_or(1.0, |search| search.part);

        if let Some(&hit) = hits.first() {
            match aim.floor {
                0 => _ = claims.word(search.word(hit), aim.values)?,
                floor => self.floor = floor - 1,
            }
            // A search that has met a word can refute nothing.
            self.attempts.remove(next);
        } else if search.is_exhausted() {
            claims.no_word(aim.values, evidence(self.attempts.remove(next).search));
        }
        Ok(true)
    }
}

/// Works until no value is left that this engine could find or refute.
pub(super) fn close<'p>(
    automaton: &ObligationAutomaton<'p>,
    claims: &dyn Claims<'p>,
    checkpoint: Option<Plan>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    let mut saves = checkpoint.map(|plan| Saves::open(plan, automaton)).transpose()?;
    let floor = saves.as_ref().and_then(Saves::floor).unwrap_or(HIGHEST_CAP);
    let saved = saves.as_mut().map(|saves| saves.restore(automaton, claims, budget)).transpose()?;
    let attempts = saved.into_iter().flatten().map(|search| Attempt { search, lead: 0.0 }).collect();
    let mut gap = Gap { automaton, claims, budget, attempts, floor, saves };
    loop {
        let outcome = gap.take_turn();
        if let Some(saves) = gap.saves.as_mut().filter(|saves| saves.is_due_after(&outcome)) {
            saves.save(gap.attempts.iter_mut().map(|attempt| &mut attempt.search).collect(), gap.floor, claims)?;
        }
        if !outcome? {
            return Ok(());
        }
    }
}
