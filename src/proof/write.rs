//! Writes an answer and its evidence as a certificate.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};

use super::{ClosedSet, Evidence};
use crate::automaton::obligations::Obligation;
use crate::automaton::{NamedSets, Simplified};
use crate::checker::format::{self, Certificate, Claim, UpperBound, View};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::Word;
use crate::run::Control;

/// Streams the states, of which there may be more than fit in memory.
enum StateList<'a> {
    /// This process's, and those of the others in a cluster.
    OfSlots(Vec<&'a dyn ClosedSet>),
    OfObligations(&'a dyn ClosedSet<Obligation>),
}

impl Serialize for StateList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut list, mut text) = (serializer.serialize_seq(None)?, Vec::new());
        let mut write = |text: &mut Vec<u8>| {
            let written = list.serialize_element(&String::from_utf8_lossy(text));
            text.clear();
            written.map_err(|cause| Error::of(ErrorKind::Io, cause.to_string()))
        };
        let written = match self {
            Self::OfSlots(shares) => shares.iter().try_for_each(|share| {
                share.for_each(&mut |facts| {
                    format::spell_state(facts, &mut text);
                    write(&mut text)
                })
            }),
            Self::OfObligations(states) => states.for_each(&mut |obligations| {
                let parts =
                    |&Obligation { node, demand }: &Obligation| (node, demand.good, demand.bad, demand.otherwise);
                format::spell_obligations(obligations.iter().map(parts), &mut text);
                write(&mut text)
            }),
        };
        written.map_err(S::Error::custom)?;
        list.end()
    }
}

/// Fails once the run must end, whatever is being written.
struct Limited<'a>(&'a mut dyn Write, &'a Control);

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.check_overtime().map_err(|_| io::Error::other("a limit was reached"))?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn value_sets(NamedSets { sets, numbers }: &NamedSets) -> format::ValueSets {
    let listed = |number: &Option<u32>| {
        let set = |residue: usize| sets.of((*number)?, residue).map(|set| (residue as u32, *set.start(), *set.end()));
        (0..sets.modulus).filter_map(set).collect()
    };
    format::ValueSets { modulus: sets.modulus as u32, sets: numbers.iter().map(listed).collect() }
}

fn upper_bound<'e>(
    simplified: &Simplified<'_>,
    evidence: &'e Evidence<'_>,
    elsewhere: Option<&'e dyn ClosedSet>,
) -> UpperBound<'e, StateList<'e>> {
    let evidence = match evidence {
        &Evidence::Heaps { start, period } => {
            return UpperBound { view: View::default(), evidence: format::Evidence::Heaps { start, period } };
        }
        Evidence::Counting => format::Evidence::Counting,
        Evidence::Parts => format::Evidence::Parts,
        Evidence::ValueSets(sets) => format::Evidence::ValueSets(sets.as_ref().map(value_sets)),
        Evidence::Invariant(exclusions) => format::Evidence::Invariant { exclusions: exclusions.into() },
        Evidence::States(slots, states) => format::Evidence::States {
            pending: slots.spelled_pending(),
            joins: slots.spelled_joins(),
            states: StateList::OfSlots([&**states as &dyn ClosedSet].into_iter().chain(elsewhere).collect()),
        },
        Evidence::Antichain(antichain) => format::Evidence::Antichain(Cow::Borrowed(antichain)),
        Evidence::Simulation(simulation) => format::Evidence::Simulation(Cow::Borrowed(simulation)),
        Evidence::Obligations { graph, floor, run_bounds, states } => {
            let edges = |node: u32| {
                graph
                    .edges(node)
                    .iter()
                    .map(|edge| (edge.letter, edge.next, edge.ends, graph.exits[edge.exits].to_vec()))
                    .collect()
            };
            format::Evidence::Obligations {
                floor: *floor,
                runs: run_bounds.iter().map(|bound| (bound.letter, bound.highest)).collect(),
                roots: graph.roots.iter().map(|&(node, _)| node).collect(),
                nodes: graph.nodes().map(edges).collect(),
                states: StateList::OfObligations(&**states),
            }
        }
        // The check compares as many values as the longest rule has letters.
        &Evidence::Cycle { start, period } => {
            let longest = simplified.rules.words.iter().map(|word| word.len() as u64).max().unwrap_or(0);
            format::Evidence::Cycle { start: start + longest, period }
        }
    };
    let view = View {
        nonterminals: simplified.kept.clone(),
        caps: simplified.rules.caps.clone(),
        letters: simplified.stand_ins.clone(),
        value_sets: simplified.value_sets.as_ref().map(value_sets),
    };
    UpperBound { view, evidence }
}

/// Beside the evidence stand the states that the other processes of a cluster hold.
pub(crate) fn write(
    out: &mut dyn Write,
    simplified: &Simplified<'_>,
    claim: Claim,
    witness: Option<&Word>,
    (evidence, elsewhere): (&Evidence<'_>, Option<&dyn ClosedSet>),
    control: &Control,
) -> io::Result<()> {
    let needs_evidence = matches!(claim, Claim::Max(_) | Claim::AtMost(_) | Claim::NoValue(_))
        || matches!(evidence, Evidence::Heaps { .. });
    let upper_bound = needs_evidence.then(|| upper_bound(simplified, evidence, elsewhere));
    let witness = witness.filter(|_| matches!(claim, Claim::Max(_) | Claim::AtLeast(_) | Claim::Value(_)));
    let grammar = simplified.grammar;
    let certificate = Certificate {
        format: format::FORMAT.into(),
        version: format::VERSION,
        grammar: grammar.fingerprint(),
        nonterminal: grammar.nonterminals[simplified.target].into(),
        claim,
        witness: witness.map(|word| grammar.spell_word(word)),
        upper_bound,
    };
    let mut out = BufWriter::with_capacity(1 << 16, Limited(out, control));
    // No line end follows, so that a file cut short by even one byte is no longer JSON.
    serde_json::to_writer(&mut out, &certificate)?;
    out.flush()
}
