//! The least period and preperiod of the target's values, which can be less than those of the states.

use super::brent::{Cycle, CycleFinder};
use super::cursor::Cursor;
use super::recurrence::Recurrence;
use crate::automaton::mex::Cell;
use crate::engine::Periodicity;
use crate::run::{Control, Halt};

pub(super) fn find<C: Cell>(recurrence: &Recurrence, terms: u64, control: &Control) -> Result<Periodicity, Halt> {
    let start = Cursor::<C>::new(recurrence, control)?;
    let mut finder = CycleFinder::new(start.clone());
    let cycle = loop {
        control.check()?;
        control.depth.store(finder.cursor.length);
        if let Some(cycle) = finder.advance() {
            break cycle;
        }
    };
    // If the state is nothing but the target's latest values, the two repeat together.
    let is_whole_state =
        recurrence.columns().all(|column| column == recurrence.target || recurrence.windows[column as usize] == 0);
    let period = if is_whole_state { cycle.period } else { least_period(&finder.cursor, cycle.period, control)? };

    let target = recurrence.target;
    let mut counts = vec![0; recurrence.caps[target as usize] as usize + 1];
    let mut lead = start.clone();
    lead.advance_to(period, control, |lead| tally(&mut counts, lead.values(target), u64::wrapping_add))?;
    let (at_period, mut max) = (
        lead.values(target).last().and_then(|cell| cell.value()),
        counts.iter().rposition(|&count| count > 0).map(|max| max as u32),
    );
    let (mut trail, mut preperiod) = (start.clone(), 0);
    let is_locked = |trail: &Cursor<'_, C>, lead: &Cursor<'_, C>| {
        trail.length >= recurrence.settled_from() && trail.has_state_of(lead)
    };
    while trail.length < cycle.start && !is_locked(&trail, &lead) {
        control.check()?;
        let before = trail.length;
        [&mut trail, &mut lead].into_iter().for_each(|cursor| cursor.advance(cursor.block));
        let (earlier, later) = (trail.values(target), lead.values(target));
        if earlier != later {
            preperiod = before + 1 + earlier.iter().zip(later).rposition(|(a, b)| a != b).unwrap_or(0) as u64;
            max = later.iter().map(|cell| cell.value()).fold(max, Option::max);
            tally(&mut counts, later, u64::wrapping_add);
            tally(&mut counts, earlier, u64::wrapping_sub);
        }
    }
    let mut first_terms = Vec::new();
    start.clone().advance_to(terms, control, |cursor| {
        first_terms.extend(cursor.values(target).iter().map(|cell| cell.value()))
    })?;
    Ok(Periodicity { period, preperiod, counts, at_period, max, terms: first_terms })
}

fn tally<C: Cell>(counts: &mut [u64], cells: &[C], combine: fn(u64, u64) -> u64) {
    if counts.len() > 32 {
        return cells
            .iter()
            .filter_map(|cell| cell.value())
            .for_each(|value| counts[value as usize] = combine(counts[value as usize], 1));
    }
    for (count, wanted) in counts.iter_mut().zip((0..).map(C::of)) {
        let in_part = |part: &[C]| u64::from(part.iter().fold(0u8, |count, &cell| count + u8::from(cell == wanted)));
        *count = combine(*count, cells.chunks(128).map(in_part).sum());
    }
}

/// Divides `period` by each prime for as long as the target's values, from `on_cycle` on, still repeat.
fn least_period<C: Cell>(on_cycle: &Cursor<'_, C>, mut period: u64, control: &Control) -> Result<u64, Halt> {
    let target = on_cycle.recurrence.target;
    let repeats = |shift: u64, period: u64| {
        let (mut trail, mut lead) = (on_cycle.clone(), on_cycle.clone());
        lead.advance_to(on_cycle.length + shift, control, |_| {})?;
        while lead.length < on_cycle.length + period {
            control.check()?;
            [&mut trail, &mut lead].into_iter().for_each(|cursor| cursor.advance(cursor.block));
            if trail.values(target) != lead.values(target) {
                return Ok(false);
            }
        }
        Ok::<_, Halt>(true)
    };
    let (mut unfactored, mut factor) = (period, 2);
    while unfactored > 1 {
        factor = if factor * factor > unfactored { unfactored } else { factor };
        let mut may_divide = true;
        while unfactored % factor == 0 {
            unfactored /= factor;
            may_divide = may_divide && repeats(period / factor, period)?;
            period /= if may_divide { factor } else { 1 };
        }
        factor += 1;
    }
    Ok(period)
}

/// The number of distinct states: those before the cycle and those on it.
pub(super) fn count_states<C: Cell>(recurrence: &Recurrence, cycle: Cycle, control: &Control) -> Result<u64, Halt> {
    let mut trail = Cursor::<C>::new(recurrence, control)?;
    trail.advance_to(recurrence.settled_from(), control, |_| {})?;
    let mut lead = trail.clone();
    lead.advance_to(trail.length + cycle.period, control, |_| {})?;
    // Whole blocks until the two agree, then that block again in single steps.
    for steps in [trail.block, 1] {
        while !trail.has_state_of(&lead) {
            control.check()?;
            let before = (steps > 1).then(|| [&trail, &lead].map(|cursor| (cursor.length, cursor.state())));
            [&mut trail, &mut lead].into_iter().for_each(|cursor| cursor.advance(steps));
            if let Some([earlier, later]) = before.filter(|_| trail.has_state_of(&lead)) {
                trail.restore(earlier.0, &earlier.1);
                lead.restore(later.0, &later.1);
                break;
            }
        }
    }
    Ok(lead.length)
}
