//! Verifies a set of states of obligations that holds the initial ones, is closed under every letter, and lets no
//! word end. docs/certificates.md defines the states and their step.
//!
//! A word with an excluded value meets the obligations of an initial state. After each letter but the last, its rest
//! meets those of a successor, the one in which every guess is right. So it would end at a listed state.

mod runs;

use super::closure::{RequiredStates, require_closed};
use super::format::Edge;
use super::quotient::Quotient;
use super::spelling::{parse_obligations, spell_obligations};
use super::spool::{Spool, lines};
use super::view::Move;
use super::{Checked, invalid, require};
use crate::run::Control;

/// The highest cap whose marks fit. It takes the place of every higher one, which tells fewer values apart.
const HIGHEST_CAP: u32 = 62;

/// The marks that no move has struck out yet: bit 0 for "no move", and bit v + 1 for the value v.
/// In the end the lowest mark left decides, and `otherwise` if there is none.
#[derive(Clone, Copy, PartialEq)]
struct Demand {
    good: u64,
    bad: u64,
    otherwise: bool,
}

impl Demand {
    fn is_met(self) -> bool {
        if self.good | self.bad == 0 { self.otherwise } else { self.good.trailing_zeros() < self.bad.trailing_zeros() }
    }

    fn is_decided(self) -> bool {
        self.good | self.bad == 0
    }

    fn only(self, marks: u64) -> Self {
        Self { good: self.good & marks, bad: self.bad & marks, ..self }
    }

    fn after_move_to(self, value: u32) -> Self {
        self.only(!(2 << value | 1))
    }

    /// A move of unknown value pays for one of the values below the floor. A real move pays for no more than that.
    fn after_counted_move(self, floor: u32) -> Self {
        let highest_low_value = (0..floor).rfind(|value| self.bad & 2 << value != 0);
        highest_low_value.map_or(self.only(!1), |value| self.after_move_to(value))
    }

    /// No fewer moves meet it: each bad value before the first good one needs a move of its own.
    fn moves_owed(self) -> u64 {
        let before_good = 1u64.checked_shl(self.good.trailing_zeros()).map_or(u64::MAX, |good| good - 1);
        u64::from((self.bad & before_good & !1).count_ones()).max(u64::from(!self.is_met()))
    }

    /// Moves that meet it have all the values below this.
    fn least_value(self) -> u32 {
        if self.is_met() { 0 } else { (self.bad >> 1).trailing_ones() }
    }

    /// The shortest form that the same sets of up to `room` moves meet.
    fn trimmed(mut self, room: u64) -> Self {
        if room == 0 {
            return Self { good: 0, bad: 0, otherwise: self.is_met() };
        }
        // The moves cannot strike out more than `room` values, so no mark after the next one is ever the lowest.
        while let values = (self.good | self.bad) & !1
            && values != 0
        {
            let last = 1 << values.ilog2();
            let is_good = self.good & last != 0;
            if u64::from(values.count_ones()) <= room && is_good != self.otherwise {
                break;
            }
            self = Self { otherwise: is_good, ..self.only(!last) };
        }
        if self.only(!1).is_met() == self.is_met() { self.only(!1) } else { self }
    }
}

/// An obligation, with the classes that its newest moves lead to and whose values are not yet guessed.
#[derive(Clone, Copy)]
struct Open<'g> {
    node: u32,
    demand: Demand,
    exits: &'g [u32],
}

/// The rule words as a graph, verified against the quotient.
struct Graph<'g> {
    caps: Vec<u32>,
    /// Moves to lower values are only counted.
    floor: u32,
    roots: &'g [u32],
    nodes: &'g [Vec<Edge>],
    /// For each node, the most moves that one word can complete from it.
    heights: Vec<u64>,
    /// For each class, those that its unit moves lead to, ascending.
    units: Vec<Vec<u32>>,
}

impl<'g> Graph<'g> {
    /// Each move must be a path from its root. If there are no more paths than moves, every path is a move.
    fn new(quotient: &Quotient<'g>, floor: u32, roots: &'g [u32], nodes: &'g [Vec<Edge>]) -> Checked<Self> {
        const MISFIT: &str = "the graph of rule words does not fit the moves";
        let caps = quotient.caps.iter().map(|&cap| cap.min(HIGHEST_CAP)).collect();
        let mut graph = Self { caps, floor, roots, nodes, heights: Vec::new(), units: Vec::new() };
        let mut paths: Vec<u64> = Vec::new();
        for edges in nodes {
            let (mut height, mut count) = (0, 0u64);
            for &(_, next, ends, ref exits) in edges {
                let in_range = (next as usize) < paths.len() && exits.iter().all(|&exit| (exit as usize) < roots.len());
                require(in_range && exits.is_sorted(), MISFIT)?;
                height = height.max(graph.heights[next as usize] + exits.len() as u64).max(ends.into());
                count = count.saturating_add(paths[next as usize]).saturating_add(exits.len() as u64 + u64::from(ends));
            }
            graph.heights.push(height);
            paths.push(count);
        }
        require(roots.len() == quotient.moves.len(), MISFIT)?;
        for (moves, &root) in quotient.moves.iter().zip(roots) {
            let (units, others) = moves.split_at(moves.partition_point(|step| step.word.is_empty()));
            graph.units.push(units.iter().filter_map(|step| step.next).collect());
            require(paths.get(root as usize) == Some(&(others.len() as u64)), MISFIT)?;
            for Move { word, next } in others {
                let first = graph.edge(root, word[0].number());
                let last = first.and_then(|first| {
                    word[1..].iter().try_fold(first, |edge, letter| graph.edge(edge.1, letter.number()))
                });
                let has_move =
                    |(_, _, ends, exits): &Edge| next.map_or(*ends, |next| exits.binary_search(&next).is_ok());
                require(last.is_some_and(has_move), MISFIT)?;
            }
        }
        Ok(graph)
    }

    fn edge(&self, node: u32, letter: u32) -> Option<&'g Edge> {
        let edges = &self.nodes[node as usize];
        edges.binary_search_by_key(&letter, |edge| edge.0).ok().map(|place| &edges[place])
    }

    fn open(&self, node: u32, demand: Demand, exits: &'g [u32]) -> Open<'g> {
        Open { node, demand: demand.trimmed(self.heights[node as usize] + exits.len() as u64), exits }
    }

    /// The obligation that a class has one of the values that `allowed` marks.
    fn claim(&'g self, class: u32, allowed: u64) -> Open<'g> {
        let cap = 2 << self.caps[class as usize];
        let demand = Demand { good: allowed, bad: !allowed, otherwise: allowed & cap != 0 }.only(cap - 1);
        self.open(self.roots[class as usize], demand, &self.units[class as usize])
    }

    /// Splits a set of obligations by the value of one class. Values with the same effect stay together.
    fn guess(&'g self, class: u32, set: &[Open<'g>], sets: &mut Vec<Vec<Open<'g>>>) {
        let mut cases: Vec<(u64, Vec<Open<'g>>)> = Vec::new();
        let mut paid = Vec::with_capacity(set.len() + 1);
        for value in std::iter::once(None).chain((0..=self.caps[class as usize]).map(Some)) {
            let pay = |&open: &Open<'g>| match open.exits.split_last() {
                Some((&last, exits)) if last == class => {
                    self.open(open.node, value.map_or(open.demand, |value| open.demand.after_move_to(value)), exits)
                }
                _ => open,
            };
            paid.clear();
            paid.extend(set.iter().map(pay).take_while(|open| !is_broken(open)));
            let mark = value.map_or(1, |value| 2 << value);
            let is_same = |other: &[Open<'_>]| other.iter().zip(&paid).all(|(a, b)| a.demand == b.demand);
            if paid.len() == set.len() {
                match cases.iter_mut().find(|(_, other)| is_same(other)) {
                    Some((marks, _)) => *marks |= mark,
                    None => cases.push((mark, std::mem::replace(&mut paid, Vec::with_capacity(set.len() + 1)))),
                }
            }
        }
        for (marks, mut paid) in cases {
            paid.push(self.claim(class, marks));
            sets.push(paid);
        }
    }

    /// Splits a set of obligations by the value of one class, where that is from the floor up and owed by one of them.
    /// Every other value, and an undefined class, make one case in which the move is only counted.
    fn guess_from_floor(&'g self, class: u32, set: &[Open<'g>], sets: &mut Vec<Vec<Open<'g>>>) {
        let watches = |open: &Open<'_>| open.exits.last() == Some(&class);
        let paid = |pay: &dyn Fn(Demand) -> Demand| -> Vec<Open<'g>> {
            let after_move =
                |open: &Open<'g>| self.open(open.node, pay(open.demand), &open.exits[..open.exits.len() - 1]);
            set.iter().map(|open| if watches(open) { after_move(open) } else { *open }).collect()
        };
        sets.push(paid(&|demand| demand.after_counted_move(self.floor)));
        for value in self.floor..=self.caps[class as usize] {
            if set.iter().any(|open| watches(open) && open.demand.bad & 2 << value != 0) {
                let mut case = paid(&|demand| demand.after_move_to(value));
                case.push(self.claim(class, 2 << value));
                sets.push(case);
            }
        }
    }

    /// Whether some letters complete as many moves from each node as stand beside it. If none do, no word meets all
    /// the obligations that owe those moves, and their state need not be listed.
    fn can_pay(&self, debts: Vec<(u32, u64)>, control: &Control) -> Checked<bool> {
        let mut open = vec![debts];
        while let Some(debts) = open.pop() {
            control.check()?;
            let Some(edges) = debts.iter().map(|&(node, _)| &self.nodes[node as usize]).min_by_key(|edges| edges.len())
            else {
                return Ok(true);
            };
            'letters: for &(letter, ..) in edges {
                let (mut left, mut may_end) = (Vec::new(), true);
                for &(node, moves) in &debts {
                    let Some((_, next, ends, exits)) = self.edge(node, letter) else { continue 'letters };
                    may_end &= *ends && moves == 1;
                    if moves > exits.len() as u64 {
                        left.push((*next, moves - exits.len() as u64));
                    }
                }
                if may_end {
                    return Ok(true);
                }
                if left.iter().all(|&(node, moves)| moves <= self.heights[node as usize]) {
                    open.push(left);
                }
            }
        }
        Ok(false)
    }

    /// Adds every state that comes of guessing what the obligations have moves to, the highest class first.
    fn complete(&'g self, set: Vec<Open<'g>>, successors: &mut RequiredStates<'_>, control: &Control) -> Checked {
        let mut sets = vec![set];
        while let Some(mut set) = sets.pop() {
            control.check()?;
            if set.iter().any(is_broken) {
                continue;
            }
            set.retain(|open| !open.demand.is_decided());
            if let Some(&class) = set.iter().filter_map(|open| open.exits.last()).max() {
                match self.floor {
                    0 => self.guess(class, &set, &mut sets),
                    _ => self.guess_from_floor(class, &set, &mut sets),
                }
                continue;
            }
            let debts = set.iter().map(|open| (open.node, open.demand.moves_owed())).filter(|&(_, moves)| moves > 0);
            if !self.can_pay(debts.collect(), control)? {
                continue;
            }
            let parts = |&Open { node, demand, .. }: &Open<'_>| (node, demand.good, demand.bad, demand.otherwise);
            set.sort_unstable_by_key(parts);
            set.dedup_by_key(|open| parts(open));
            successors.add(|text| spell_obligations(set.iter().map(parts), text))?;
        }
        Ok(())
    }
}

fn is_broken(open: &Open<'_>) -> bool {
    open.demand.is_decided() && !open.demand.otherwise
}

pub(super) fn verify(
    quotient: &Quotient<'_>,
    floor: u32,
    runs: &[(u32, u32)],
    roots: &[u32],
    nodes: &[Vec<Edge>],
    states: Spool,
    control: &Control,
) -> Checked {
    require(floor.max(*quotient.excluded.start()) <= HIGHEST_CAP, "obligations cannot speak of so high a value")?;
    let graph = &Graph::new(quotient, floor, roots, nodes)?;
    // With unit moves, the moves from the target's root would not be all that it has.
    require(runs.is_empty() || graph.units[quotient.target as usize].is_empty(), "a run's target has unit moves")?;
    for &(letter, highest) in runs {
        runs::verify(quotient, &graph.caps, letter, highest, control)?;
    }
    let excluded = quotient.excluded.clone().take_while(|&value| value <= HIGHEST_CAP);
    let first = graph.claim(quotient.target, excluded.map(|value| 2 << value).sum());
    let step_state = |text: &[u8], successors: &mut RequiredStates<'_>| {
        let state = parse_obligations(text).filter(|state| state.iter().all(|part| (part.0 as usize) < nodes.len()));
        let state = state.ok_or_else(|| invalid("a state is malformed"))?;
        let demands = || state.iter().map(|&(node, good, bad, otherwise)| (node, Demand { good, bad, otherwise }));
        // An obligation at the target's root that owes every value up to the bound of a letter cannot be met by a word
        // that begins with it. Marks below the floor only count, so they say which values are owed only if all are.
        let passes = |highest: u32| {
            let mut at_root = demands().filter(|&(node, _)| node == roots[quotient.target as usize]);
            at_root.any(|(_, demand)| demand.least_value() >= floor.max(highest + 1))
        };
        let mut step_on = |letter: u32| match runs.iter().any(|&(run, highest)| run == letter && passes(highest)) {
            true => Ok(()),
            false => take(graph, demands(), letter, successors, control),
        };
        // An obligation that is not yet met is broken by a letter that its node lacks.
        let unmet = demands().filter(|(_, demand)| !demand.is_met());
        match unmet.map(|(node, _)| &nodes[node as usize]).min_by_key(|edges| edges.len()) {
            Some(edges) => edges.iter().try_for_each(|edge| step_on(edge.0)),
            None => quotient.letters.iter().try_for_each(|&letter| step_on(letter)),
        }
    };
    let step = |chunk: &[u8], successors: &mut RequiredStates<'_>| {
        lines(chunk).try_for_each(|state| step_state(state, successors))
    };
    require_closed(states, |initial| graph.complete(vec![first], initial, control), || step, control)
}

/// Requires that no word ends with this letter, and adds the successors on it.
fn take<'g>(
    graph: &'g Graph<'g>,
    state: impl Iterator<Item = (u32, Demand)>,
    letter: u32,
    successors: &mut RequiredStates<'_>,
    control: &Control,
) -> Checked {
    let (mut moved, mut may_end) = (Vec::new(), true);
    for (node, demand) in state {
        match graph.edge(node, letter) {
            Some((_, next, ends, exits)) => {
                may_end &= if *ends { demand.after_move_to(0) } else { demand }.is_met();
                moved.push(graph.open(*next, demand, exits));
            }
            None if demand.is_met() => {}
            None => return Ok(()),
        }
    }
    require(!may_end, "a state lets a word end that the claim rules out")?;
    graph.complete(moved, successors, control)
}
