//! Writes an answer and its evidence as a certificate.

use std::path::Path;

use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};

use super::format::{self, Certificate, Claim, UpperBound, View};
use super::{Antichain, ClosedSet, Evidence};
use crate::automaton::{Simplified, Slots};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::Control;

/// Streams the states, of which there may be more than fit in memory.
struct StateList<'a>(Box<dyn ClosedSet + 'a>, &'a Control);

impl Serialize for StateList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut list, mut text) = (serializer.serialize_seq(None)?, String::new());
        let written = self.0.for_each(&mut |facts| {
            if self.1.is_interrupted() {
                return Err(Error::new("interrupted"));
            }
            format::spell_state(facts.iter().copied(), &mut text);
            list.serialize_element(&text).map_err(|cause| Error::new(cause.to_string()))
        });
        written.map_err(S::Error::custom)?;
        list.end()
    }
}

fn upper_bound<'a>(
    simplified: &Simplified<'_>,
    evidence: Evidence<'a>,
    control: &'a Control,
) -> UpperBound<StateList<'a>> {
    let pending = |slots: &Slots| {
        slots.pending.iter().map(|&(letter, source)| (slots.letters[letter as usize], source)).collect()
    };
    let evidence = match evidence {
        Evidence::Counting => format::Evidence::Counting,
        Evidence::Invariant(exclusions) => format::Evidence::Invariant { exclusions },
        Evidence::States(slots, states) => {
            format::Evidence::States { pending: pending(slots), states: StateList(states, control) }
        }
        Evidence::Antichain(slots, Antichain { forward, inclusion, nodes }) => format::Evidence::Antichain {
            pending: pending(slots),
            forward,
            some: inclusion.some,
            none: inclusion.none,
            nodes,
        },
        // The check compares as many values as the longest rule has letters.
        Evidence::Cycle { start, period } => {
            let longest = simplified.rules.words.iter().map(|word| word.len() as u64).max().unwrap_or(0);
            format::Evidence::Cycle { start: start + longest, period }
        }
    };
    let view = View {
        nonterminals: simplified.kept.clone(),
        caps: simplified.rules.caps.clone(),
        letters: simplified.stand_ins.clone(),
    };
    UpperBound { view, evidence }
}

pub(crate) fn write(
    path: &Path,
    (grammar, target): (&Grammar, Nonterminal),
    simplified: &Simplified<'_>,
    claim: Claim,
    witness: Option<&Word>,
    evidence: Evidence<'_>,
    control: &Control,
) -> Result<()> {
    let certificate = Certificate {
        format: format::FORMAT.into(),
        version: format::VERSION,
        grammar: grammar.fingerprint(),
        nonterminal: grammar.nonterminals[target].into(),
        claim,
        witness: witness
            .filter(|_| matches!(claim, Claim::Max(_) | Claim::AtLeast(_) | Claim::Value(_)))
            .map(|word| grammar.spell_word(word)),
        upper_bound: matches!(claim, Claim::Max(_) | Claim::AtMost(_) | Claim::NoValue(_))
            .then(|| upper_bound(simplified, evidence, control)),
    };
    // No line end follows, so that a file cut short by even one byte is no longer JSON.
    crate::files::replace(path, |file| Ok(serde_json::to_writer(file, &certificate)?))
}
