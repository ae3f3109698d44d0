//! Verifies that the target has no value above a bound on the words that begin with one letter.
//!
//! Such a word is a run of that letter and then a rest, which is empty or begins with another letter. The values within
//! the run are computed from its end. They depend on the rest only through the values of the classes on it, and through
//! the rules that take all that is left of the run and more. Every outcome of both is tried, so no word is left out.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;
use itertools::Itertools;

use crate::checker::quotient::Quotient;
use crate::checker::view::Move;
use crate::checker::{Checked, mex, require};
use crate::digraph::reachable;
use crate::grammar::{Letter, Symbol};
use crate::run::Control;

/// The rules of one class, as they act within a run. Those that begin with another letter never apply there.
#[derive(Default)]
struct Class<'q> {
    /// The rules that take only the letter, each with how often.
    within: Vec<(usize, Option<u32>)>,
    /// The rules that take more, by the length of their first run.
    past: BTreeMap<usize, Vec<Move<'q>>>,
}

/// The value of each member. The members are the classes that play can reach within the run.
type Row = Vec<Option<u32>>;

/// A point in the run.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Point {
    /// The rows here and at the points to the right, as far as a rule reaches. The last may be that of the rest.
    rows: Vec<Row>,
    is_rest_empty: bool,
}

/// The most of these moves that apply to one word. They are sorted, and apply together only if they begin each other.
fn longest_chain(moves: &[Move<'_>]) -> usize {
    let (mut chain, mut longest): (Vec<&[Symbol]>, usize) = (Vec::new(), 0);
    for &Move { word, next } in moves {
        while chain.last().is_some_and(|last| !word.starts_with(last)) {
            chain.pop();
        }
        longest = longest.max(chain.len() + 1);
        // A terminal rule applies to its own word only, which no later rule fits.
        chain.extend(next.map(|_| word));
    }
    longest
}

fn split<'q>(moves: &[Move<'q>], letter: Letter) -> Class<'q> {
    let mut class = Class::default();
    for &Move { word, next } in moves {
        match word.iter().take_while(|symbol| symbol.number() == letter).count() {
            run if run == word.len() => class.within.push((run, next)),
            0 => {}
            run => class.past.entry(run).or_default().push(Move { word, next }),
        }
    }
    class
}

/// What a class can have with these values on offer, and up to so many more moves of any value.
fn outcomes(mut offered: Vec<u32>, more_moves: usize, cap: u32) -> BTreeSet<Option<u32>> {
    let mut outcomes = BTreeSet::from([mex(offered.clone(), cap)]);
    if more_moves > 0 {
        // A move of a high value fills no gap, but makes the position defined.
        offered.push(cap);
        outcomes.insert(mex(offered.clone(), cap));
    }
    for _ in 0..more_moves {
        offered.extend(mex(offered.clone(), cap));
        outcomes.insert(mex(offered.clone(), cap));
    }
    outcomes
}

pub(super) fn verify(
    quotient: &Quotient<'_>,
    caps: &[u32],
    letter: Letter,
    highest: u32,
    control: &Control,
) -> Checked {
    // The cap stands for all higher values, so it could hide one above the bound.
    require(highest < caps[quotient.target as usize], "the bound on a run is not below the cap")?;
    let classes: Vec<Class<'_>> = quotient.moves.iter().map(|moves| split(moves, letter)).collect();
    let successors = |class: u32| classes[class as usize].within.iter().filter_map(|&(_, next)| next);
    let is_member = reachable(classes.len(), [quotient.target], successors);
    // Ascending, so that a unit move leads to a member whose value is known.
    let members: Vec<usize> = (0..classes.len()).filter(|&class| is_member[class]).collect();
    let place = |class: u32| members.partition_point(|&member| member < class as usize);
    let runs = |&member: &usize| {
        classes[member].within.iter().map(|&(run, _)| run).chain(classes[member].past.keys().copied())
    };
    let longest_run = members.iter().flat_map(runs).max().unwrap_or(0);

    let mut seen: HashSet<Point> = HashSet::default();
    let any_value = |&member: &usize| (0..=caps[member]).map(Some).chain([None]);
    let rests = members.iter().map(any_value).multi_cartesian_product().map(|row| (row, false));
    for (row, is_rest_empty) in rests.chain([(vec![None; members.len()], true)]) {
        let mut open = vec![Point { rows: vec![row], is_rest_empty }];
        while let Some(point) = open.pop() {
            // One letter further left, the run has so many letters, or more if no rule takes so many.
            let letters_left = point.rows.len();
            let mut rows: Vec<Row> = vec![Vec::new()];
            for &member in &members {
                let past = classes[member].past.get(&letters_left).filter(|_| !point.is_rest_empty);
                let more_moves = past.map_or(0, |moves| longest_chain(moves));
                for row in std::mem::take(&mut rows) {
                    control.check()?;
                    let value_after = |&(run, next): &(usize, Option<u32>)| match next {
                        None => (point.is_rest_empty && run == letters_left).then_some(0),
                        Some(next) if run == 0 => row[place(next)],
                        Some(next) => point.rows.get(run - 1)?[place(next)],
                    };
                    let offered = classes[member].within.iter().filter_map(value_after).collect();
                    let values = outcomes(offered, more_moves, caps[member]);
                    rows.extend(values.into_iter().map(|value| [&row[..], &[value]].concat()));
                }
            }
            for row in rows {
                require(row[place(quotient.target)] <= Some(highest), "a run allows a value above its bound")?;
                let rows = std::iter::once(row).chain(point.rows.iter().take(longest_run).cloned()).collect();
                let next = Point { rows, ..point };
                if seen.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
    }
    Ok(())
}
