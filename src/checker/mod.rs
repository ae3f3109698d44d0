//! Verifies a certificate against the grammar.
//!
//! This folder uses the grammar, the game and a SAT solver. It repeats some of what the simplifier
//! and the engines do, on purpose and in the plainest way: sharing their code would mean trusting it.

mod antichain;
mod automaton;
mod closure;
mod counting;
mod cycle;
mod fact;
pub(crate) mod format;
mod gadget;
mod heaps;
mod invariant;
mod obligations;
mod packed;
mod parts;
mod quotient;
mod read;
mod simulation;
mod slots;
pub(crate) mod spelling;
mod spool;
mod states;
mod text_set;
mod upper_bound;
mod value_sets;
mod view;

use std::io::Read;

pub(crate) use fact::{Exclusion, Fact};
pub use format::Claim;
use format::{Certificate, Evidence, FORMAT, UpperBound};
pub(crate) use read::read;
use spool::Spool;
pub(crate) use view::productive;

use crate::error::shorten;
use crate::game::Replayer;
use crate::grammar::{Grammar, Nonterminal};
use crate::run::{Control, Halt};

pub(crate) enum Ruling {
    /// The claim holds of the nonterminal with this name.
    Valid(Claim, String),
    Invalid(String),
}

/// Why a check ended early.
#[derive(derive_more::From)]
enum Failure {
    Invalid(String),
    #[from]
    Halted(Halt),
}

type Checked<T = ()> = Result<T, Failure>;

fn invalid(reason: &str) -> Failure {
    Failure::Invalid(reason.into())
}

fn require(condition: bool, otherwise: &str) -> Checked {
    if condition { Ok(()) } else { Err(invalid(otherwise)) }
}

/// Runs a job on this thread and on up to `threads` − 1 others, which share its work. It fails if any of them does.
fn on_all_threads(threads: usize, job: &(dyn Fn() -> Checked + Sync)) -> Checked {
    std::thread::scope(|scope| {
        // Where the system refuses a thread, the others do its part.
        let others: Vec<_> =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, job).ok()).collect();
        job()?;
        others.into_iter().try_for_each(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// What a certificate must prove. The default takes any true claim.
#[derive(Clone, Copy, Default)]
pub(crate) struct Requirement {
    pub nonterminal: Option<Nonterminal>,
    pub claim: Option<Claim>,
}

/// A certificate that was read, with its states on disk if they are many.
#[derive(serde::Deserialize)]
#[serde(transparent)]
pub(crate) struct Unchecked(Certificate<'static, Spool>);

impl Unchecked {
    pub fn check(self, grammar: &Grammar, required: Requirement, control: &Control) -> Result<Ruling, Halt> {
        match verify(grammar, self.0, required, control) {
            Ok(verdict) => Ok(verdict),
            Err(Failure::Invalid(reason)) => Ok(Ruling::Invalid(reason)),
            Err(Failure::Halted(halt)) => Err(halt),
        }
    }
}

pub(crate) fn check(
    grammar: &Grammar,
    source: impl Read,
    required: Requirement,
    control: &Control,
) -> Result<Ruling, Halt> {
    match read::<Unchecked>(source, control)? {
        Ok(certificate) => certificate.check(grammar, required, control),
        Err(reason) => Ok(Ruling::Invalid(reason)),
    }
}

fn verify(
    grammar: &Grammar,
    certificate: Certificate<'static, Spool>,
    required: Requirement,
    control: &Control,
) -> Checked<Ruling> {
    require(certificate.format == FORMAT, "the file is not a certificate")?;
    let Certificate { claim, nonterminal, witness, upper_bound, .. } = certificate;
    require(certificate.grammar == grammar.fingerprint(), "it belongs to another grammar")?;
    let target = grammar.nonterminals.find(&nonterminal).ok_or_else(|| invalid("the grammar lacks its nonterminal"))?;
    if let Some(other) = required.nonterminal.filter(|&required| required != target) {
        let [found, wanted] = [target, other].map(|name| shorten(&grammar.nonterminals[name]));
        return Err(Failure::Invalid(format!("it speaks of {found}, not of {wanted}")));
    }
    if let Some(other) = required.claim.filter(|&required| required != claim) {
        return Err(Failure::Invalid(format!("it claims that {claim}, not that {other}")));
    }
    let cycle = match upper_bound {
        Some(UpperBound { evidence: Evidence::Heaps { start, period }, .. }) => Some((start, period)),
        _ => None,
    };
    if !grammar.is_regular() || (cycle.is_some() && !grammar.is_right_linear()) {
        heaps::verify(grammar, target, claim, witness.as_deref(), cycle, control)?;
        return Ok(Ruling::Valid(claim, nonterminal));
    }
    let grammar = grammar.right_linear().map_err(Halt::from)?;
    if let Claim::Max(value) | Claim::AtLeast(value) | Claim::Value(value) = claim {
        let parsed = witness
            .and_then(|text| grammar.parse_word(&text).ok())
            .ok_or_else(|| invalid("it has no readable witness"))?;
        let real = Replayer::new(grammar, target).value(&parsed.word, control)?;
        require(real == Some(value), "the witness does not have the claimed value")?;
    }
    let excluded = match claim {
        Claim::Max(value) | Claim::AtMost(value) => Some(value.saturating_add(1)..=u32::MAX),
        Claim::NoValue(value) => Some(value..=value),
        Claim::AtLeast(_) | Claim::Value(_) => None,
        Claim::Empty => require(!productive(grammar)[target as usize], "some word is derivable").map(|()| None)?,
    };
    if let Some(excluded) = excluded {
        let upper_bound = upper_bound.ok_or_else(|| invalid("it has no evidence for the upper bound"))?;
        upper_bound::verify(grammar, target, upper_bound, excluded, control)?;
    }
    Ok(Ruling::Valid(claim, nonterminal))
}

/// The least value that is missing, or `cap` if that is less. `None` if there is no value at all.
fn mex(values: impl IntoIterator<Item = u32>, cap: u32) -> Option<u32> {
    let mut values: smallvec::SmallVec<[u32; 16]> = values.into_iter().collect();
    values.sort_unstable();
    let least_missing = values.iter().fold(0, |least, &value| least + u32::from(value == least));
    (!values.is_empty()).then_some(least_missing.min(cap))
}
