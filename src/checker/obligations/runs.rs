//! Claim: on the words that begin with one letter, the target has no value above a bound.
//!
//! Such a word is a run of that letter and then a rest, which is empty or begins with another letter. The values within
//! the run are computed from its end. They depend on the rest only through the values of the classes on it, and through
//! the rules that take all that is left of the run and more. Every outcome of both is tried, so no word is left out.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;
use itertools::Itertools;

use crate::checker::format::RunBound;
use crate::checker::quotient::Quotient;
use crate::checker::view::Move;
use crate::checker::{Checked, mex, require};
use crate::digraph::reachable;
use crate::grammar::{Letter, Symbol};
use crate::run::Control;

/// The moves of one class, as they act within a run. Those that begin with another letter never apply there.
#[derive(Default)]
struct MovesInRun<'q> {
    /// The moves that take only the letter, or nothing.
    within: Vec<Move<'q>>,
    /// The moves that take other letters too, by how often they take the letter first.
    past: BTreeMap<usize, Vec<Move<'q>>>,
}

impl<'q> MovesInRun<'q> {
    fn new(moves: &[Move<'q>], letter: Letter) -> Self {
        let mut split = Self::default();
        for &step in moves {
            let run = step.word.iter().take_while(|symbol| symbol.number() == letter).count();
            if run == step.word.len() {
                split.within.push(step);
            } else if run > 0 {
                split.past.entry(run).or_default().push(step);
            }
        }
        split
    }

    /// The most letters of the run that one move takes.
    fn longest_run(&self) -> usize {
        let within = self.within.iter().map(|step| step.word.len());
        within.chain(self.past.keys().copied()).max().unwrap_or(0)
    }
}

/// The value of each member at one point of the run.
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
    let mut chain: Vec<&[Symbol]> = Vec::new();
    let mut longest = 0;
    for step in moves {
        while chain.last().is_some_and(|last| !step.word.starts_with(last)) {
            chain.pop();
        }
        longest = longest.max(chain.len() + 1);
        // A terminal rule applies to its own word only, which no later rule fits.
        if step.next.is_some() {
            chain.push(step.word);
        }
    }
    longest
}

/// What a class can have with these values on offer, and up to so many more moves of any value.
fn outcomes(mut offered: Vec<u32>, more_moves: usize, cap: u32) -> BTreeSet<Option<u32>> {
    let mut outcomes = BTreeSet::from([mex(offered.clone(), cap)]);
    if more_moves > 0 {
        // A move of a high value fills no gap, but makes the position defined.
        offered.push(cap);
        outcomes.insert(mex(offered.clone(), cap));
    }
    // Any other move that changes the value fills the lowest gap.
    for _ in 0..more_moves {
        offered.extend(mex(offered.clone(), cap));
        outcomes.insert(mex(offered.clone(), cap));
    }
    outcomes
}

/// The game within a run of one letter.
struct RunGame<'q> {
    /// For each class.
    moves: Vec<MovesInRun<'q>>,
    caps: &'q [u32],
    /// The classes that play can reach within the run. They ascend, so a unit move leads to an earlier one.
    members: Vec<usize>,
    control: &'q Control,
}

impl RunGame<'_> {
    /// Where a row has this class.
    fn place(&self, class: u32) -> usize {
        self.members.partition_point(|&member| member < class as usize)
    }

    /// The point at the end of the run, for every rest that there could be.
    fn ends(&self) -> impl Iterator<Item = Point> {
        let any_value = |&member: &usize| (0..=self.caps[member]).map(Some).chain([None]);
        let any_row = self.members.iter().map(any_value).multi_cartesian_product();
        let before_letters = any_row.map(|row| Point { rows: vec![row], is_rest_empty: false });
        before_letters.chain([Point { rows: vec![vec![None; self.members.len()]], is_rest_empty: true }])
    }

    /// Every row that can stand one letter to the left of this point. They are built a member at a time.
    fn rows_before(&self, point: &Point) -> Checked<Vec<Row>> {
        // From there the run has so many letters, or more if no rule takes so many.
        let letters_left = point.rows.len();
        let mut rows: Vec<Row> = vec![Vec::new()];
        for &member in &self.members {
            let moves = &self.moves[member];
            // A move that goes past the run must take all of it, and needs a rest.
            let more_moves = match moves.past.get(&letters_left) {
                Some(past) if !point.is_rest_empty => longest_chain(past),
                _ => 0,
            };
            for row in std::mem::take(&mut rows) {
                self.control.check()?;
                let value_after = |&Move { word, next }: &Move<'_>| match next {
                    None => (point.is_rest_empty && word.len() == letters_left).then_some(0),
                    Some(next) if word.is_empty() => row[self.place(next)],
                    Some(next) => point.rows.get(word.len() - 1)?[self.place(next)],
                };
                let offered = moves.within.iter().filter_map(value_after).collect();
                for value in outcomes(offered, more_moves, self.caps[member]) {
                    rows.push([&row[..], &[value]].concat());
                }
            }
        }
        Ok(rows)
    }
}

pub(super) fn verify(quotient: &Quotient<'_>, caps: &[u32], bound: RunBound, control: &Control) -> Checked {
    // The cap stands for all higher values, so a bound that reaches it would pass below without being shown.
    require(bound.highest < caps[quotient.target as usize], "the bound on a run is not below the cap")?;

    let moves: Vec<MovesInRun<'_>> = quotient.moves.iter().map(|moves| MovesInRun::new(moves, bound.letter)).collect();
    let successors = |class: u32| moves[class as usize].within.iter().filter_map(|step| step.next);
    let is_member = reachable(moves.len(), [quotient.target], successors);
    let members: Vec<usize> = (0..moves.len()).filter(|&class| is_member[class]).collect();
    let longest_run = members.iter().map(|&member| moves[member].longest_run()).max().unwrap_or(0);
    let game = RunGame { moves, caps, members, control };

    let mut seen: HashSet<Point> = HashSet::default();
    for end in game.ends() {
        let mut open = vec![end];
        while let Some(point) = open.pop() {
            for row in game.rows_before(&point)? {
                // The step would skip this letter at a state that such a word meets.
                let value = row[game.place(quotient.target)];
                require(value.is_none_or(|value| value <= bound.highest), "a run allows a value above its bound")?;

                let still_read = point.rows.iter().take(longest_run).cloned();
                let next = Point { rows: std::iter::once(row).chain(still_read).collect(), ..point };
                if seen.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
    }
    Ok(())
}
