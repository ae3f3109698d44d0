//! Lets the alternatives of a union share the large parts that they begin or end with.
//!
//! `.*abc.*|.*xyz.*` becomes `.*(abc|xyz).*`. Each `.` is a transition for every letter, so a list of thousands of such
//! patterns on thousands of letters would otherwise take their product.

use indexmap::IndexMap;

use super::alphabet::Alphabet;
use super::automaton::size;
use super::expression::Expression;

/// A part of fewer states and transitions is not worth sharing, nor is a group that saves fewer.
const LEAST_SIZE: u64 = if cfg!(test) { 3 } else { 64 };
const LEAST_SAVING: u64 = if cfg!(test) { 3 } else { 100_000 };
/// Shared parts nest no deeper, which keeps the recursion on the result small.
const MOST_LAYERS: u32 = 8;

/// The parts that an alternative begins and ends with. Each is empty, or one large part with the anchors outside it.
#[derive(PartialEq, Eq, Hash)]
struct Ends<'e> {
    head: &'e [Expression],
    tail: &'e [Expression],
}

pub(super) struct Sharing<'a> {
    alphabet: &'a Alphabet,
    /// Whether any union was changed.
    pub has_shared: bool,
}

impl<'a> Sharing<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        Self { alphabet, has_shared: false }
    }

    /// How many of these parts to share.
    fn shared_parts<'e>(&self, parts: impl Iterator<Item = &'e Expression>) -> usize {
        let reads_nothing =
            |part: &Expression| matches!(part, Expression::Assert(_)) || *part == Expression::EMPTY_WORD;
        match parts.enumerate().find(|(_, part)| !reads_nothing(part)) {
            Some((anchors, part)) if size(part, self.alphabet) >= LEAST_SIZE => anchors + 1,
            _ => 0,
        }
    }

    fn ends<'e>(&self, parts: &'e [Expression]) -> Ends<'e> {
        let (head, rest) = parts.split_at(self.shared_parts(parts.iter()));
        Ends { head, tail: &rest[rest.len() - self.shared_parts(rest.iter().rev())..] }
    }

    /// Alternatives with the same union. Where none are joined, they are the same ones in the same order.
    pub fn share(&mut self, alternatives: Vec<Expression>) -> Vec<Expression> {
        self.share_layers(alternatives, MOST_LAYERS)
    }

    fn share_layers(&mut self, alternatives: Vec<Expression>, layers: u32) -> Vec<Expression> {
        let mut groups: IndexMap<Ends<'_>, Vec<usize>, foldhash::fast::RandomState> = IndexMap::default();
        for (place, alternative) in alternatives.iter().enumerate().filter(|_| layers > 0) {
            groups.entry(self.ends(alternative.as_sequence())).or_default().push(place);
        }
        let (mut joined, mut is_joined) = (Vec::new(), vec![false; alternatives.len()]);
        for (Ends { head, tail }, members) in groups {
            let shared_size: u64 = head.iter().chain(tail).map(|part| size(part, self.alphabet)).sum();
            if shared_size.saturating_mul(members.len() as u64 - 1) < LEAST_SAVING {
                continue;
            }
            let middle = |&member: &usize| {
                let parts = alternatives[member].as_sequence();
                Expression::Sequence(parts[head.len()..parts.len() - tail.len()].to_vec())
            };
            let middles = Expression::Choice(self.share_layers(members.iter().map(middle).collect(), layers - 1));
            joined.push(Expression::Sequence([head, &[middles], tail].concat()));
            members.into_iter().for_each(|member| is_joined[member] = true);
            self.has_shared = true;
        }
        let others = alternatives.into_iter().zip(is_joined).filter(|(_, is_joined)| !is_joined);
        others.map(|(alternative, _)| alternative).chain(joined).collect()
    }
}
