//! One-letter grammars, whose states form a single path into a cycle, in constant memory.

mod brent;
mod cell;
mod cursor;
mod period;
mod recurrence;

pub(crate) use brent::Cycle;
use brent::CycleFinder;
use cell::{Cell, Wide};
use cursor::Cursor;
pub(crate) use period::Periodicity;
pub(crate) use recurrence::Recurrence;

use super::Board;
use crate::automaton::{Rules, Slot};
use crate::grammar::{Letter, Word};
use crate::proof::Proof;
use crate::run::{Budget, Control, Halt};
use crate::store::checkpoint::{Checkpoint, Snapshot};

type Widest = Wide<128>;
pub(crate) const HIGHEST_VALUE: u32 = Widest::VALUES - 1;

/// Calls `$function::<C>` with the narrowest cell that holds the recurrence's values.
macro_rules! with_cell {
    ($recurrence:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $recurrence.caps.iter().copied().max().unwrap_or(0) {
            cap if cap < u8::VALUES => $($function)::+::<u8>($($argument),*),
            cap if cap < u32::VALUES => $($function)::+::<u32>($($argument),*),
            cap if cap < Wide::<8>::VALUES => $($function)::+::<Wide<8>>($($argument),*),
            _ => $($function)::+::<Widest>($($argument),*),
        }
    };
}

/// Whether the rules have one letter, and values that fit a cell.
pub(crate) fn suits(rules: &Rules<'_>) -> bool {
    rules.letters.len() == 1 && rules.caps.iter().all(|&cap| cap <= HIGHEST_VALUE)
}

/// What a walk along the path looks out for.
pub(crate) enum Watch<'w> {
    /// The board's values, on words of this letter.
    Target(&'w Board<'w>, Letter),
    /// Every `(nonterminal, value)` in this list, which loses those that are seen.
    Values(&'w mut Vec<(Slot, u32)>),
}

/// Follows the path until it closes.
pub(crate) fn follow(
    recurrence: &Recurrence,
    watch: Watch<'_>,
    checkpoint: Option<Checkpoint>,
    budget: &Budget<'_>,
) -> Result<Cycle, Halt> {
    with_cell!(recurrence, follow_with(recurrence, watch, checkpoint, budget))
}

pub(crate) fn count_states(recurrence: &Recurrence, cycle: Cycle, control: &Control) -> Result<u64, Halt> {
    with_cell!(recurrence, period::count_states(recurrence, cycle, control))
}

/// With the first `terms` values.
pub(crate) fn periodicity(recurrence: &Recurrence, terms: u64, control: &Control) -> Result<Periodicity, Halt> {
    with_cell!(recurrence, period::find(recurrence, terms, control))
}

fn follow_with<C: Cell>(
    recurrence: &Recurrence,
    mut watch: Watch<'_>,
    mut checkpoint: Option<Checkpoint>,
    budget: &Budget<'_>,
) -> Result<Cycle, Halt> {
    let mut finder = CycleFinder::new(Cursor::<C>::new(recurrence, budget.control)?);
    if let Some(Snapshot { orbit: Some(position), best, unseen, .. }) = checkpoint.as_ref().map(Checkpoint::latest) {
        finder.restore(&position)?;
        budget.control.states.store(finder.cursor.length);
        match (&mut watch, best) {
            (Watch::Target(board, _), Some(best)) => board.offer(best.word, 0..u32::MAX, best.shortest)?,
            (Watch::Target(..), None) => {}
            (Watch::Values(values), _) => **values = unseen,
        }
    }
    loop {
        let polled = budget.poll();
        if let Some(checkpoint) =
            checkpoint.as_mut().filter(|checkpoint| checkpoint.is_due() || matches!(polled, Err(Halt::Limit(_))))
        {
            let mut snapshot = Snapshot::default();
            snapshot.orbit = Some(finder.position());
            match &watch {
                Watch::Target(board, _) => snapshot.best = board.saved_witness(),
                Watch::Values(unseen) => snapshot.unseen = unseen.to_vec(),
            }
            checkpoint.save(snapshot, None)?;
        }
        polled?;
        let cycle = finder.advance();
        let cursor = &finder.cursor;
        budget.control.depth.store(cursor.length);
        budget.control.states.store(cycle.map_or(cursor.length, |cycle| cycle.start + cycle.period));
        match &mut watch {
            Watch::Target(board, letter) => offer_best(cursor, board, *letter)?,
            Watch::Values(unseen) => {
                let seen: Vec<C> = recurrence.columns().map(|column| union(cursor.values(column))).collect();
                unseen.retain(|&(slot, value)| seen[slot as usize] | C::of(value) != seen[slot as usize]);
            }
        }
        if let Some(cycle) = cycle {
            if let Watch::Target(board, _) = watch {
                board.refute(board.worth_finding().start, Proof::Cycle);
            }
            return Ok(cycle);
        }
    }
}

fn union<C: Cell>(cells: &[C]) -> C {
    cells.iter().fold(C::NONE, |all, &cell| all | cell)
}

/// Offers the first word of the last block with the highest value that is wanted.
fn offer_best<C: Cell>(cursor: &Cursor<'_, C>, board: &Board<'_>, letter: Letter) -> Result<(), Halt> {
    let (values, wanted) = (cursor.values(cursor.recurrence.target), board.worth_finding());
    let seen = union(values);
    if let Some(value) = wanted.clone().rfind(|&value| seen | C::of(value) == seen) {
        let later_steps = values.iter().skip_while(|&&cell| cell != C::of(value)).count() - 1;
        let mut word = Word::default();
        word.push(letter, cursor.length - later_steps as u64);
        board.offer(word, value..value + 1, true)?;
    }
    board.cleared(cursor.length, wanted);
    Ok(())
}
