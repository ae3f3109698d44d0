//! Inclusion, equality and universality of regular languages, through the reduction and with the empty word counted.

mod certificate;

use std::path::Path;
use std::time::Instant;

pub(crate) use certificate::{check, is_certificate};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::generate::reduce;
use crate::grammar::Grammar;
use crate::grammar::read::Language;
use crate::run::Limit;
use crate::solve::{Answer, Solver};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Question {
    /// Every word of the first language is one of the second.
    Include,
    Equal,
    /// The one language has every word over its alphabet.
    Universal,
}

/// Every word of `small`, or where there is none every word, is one of `big`.
#[derive(Clone, Copy)]
struct Inclusion<'l> {
    small: Option<&'l Language>,
    big: &'l Language,
}

impl Question {
    pub fn languages(self) -> usize {
        if self == Self::Universal { 1 } else { 2 }
    }

    /// All of these hold exactly if the answer is yes.
    fn inclusions(self, languages: &[Language]) -> Vec<Inclusion<'_>> {
        let inclusion = |small: Option<usize>, big: usize| Inclusion {
            small: small.map(|small| &languages[small]),
            big: &languages[big],
        };
        match self {
            Self::Include => vec![inclusion(Some(0), 1)],
            Self::Equal => vec![inclusion(Some(0), 1), inclusion(Some(1), 0)],
            Self::Universal => vec![inclusion(None, 0)],
        }
    }
}

impl Inclusion<'_> {
    fn fails_for_empty_word(self) -> bool {
        !self.big.has_empty_word && self.small.is_none_or(|small| small.has_empty_word)
    }

    /// A grammar that gives the value 1 to the nonempty counterexamples. `None` if there is no letter for one.
    fn reduction(self) -> Result<Option<Grammar>> {
        let small = self.small.map(|small| &small.grammar);
        (!small.unwrap_or(&self.big.grammar).letters.is_empty()).then(|| reduce(&self.big.grammar, small)).transpose()
    }
}

/// What is known of a question.
#[derive(Default)]
pub(crate) struct Verdict {
    /// `None` if a limit came first.
    pub answer: Option<bool>,
    /// Spelled as a witness is, with its length.
    pub counterexample: Option<(String, u64)>,
    pub shortest: bool,
    /// For equality, whether the counterexample is a word of the first language.
    pub is_in_first: bool,
    pub limit: Option<Limit>,
    pub states: u64,
}

/// `solver` sets up the search on each reduction.
pub(crate) fn answer(
    question: Question,
    languages: &[Language],
    certificate: Option<&Path>,
    solver: impl for<'g> Fn(&'g Grammar) -> Result<Solver<'g>>,
) -> Result<Verdict> {
    let (inclusions, mut verdict) = (question.inclusions(languages), Verdict { shortest: true, ..Verdict::default() });
    let mut proofs = certificate.map(certificate::Proofs::beside).transpose()?;
    let (began, first) = (Instant::now(), solver(&languages[0].grammar)?);
    let mut has_met = false;
    if let Some(place) = inclusions.iter().position(|inclusion| inclusion.fails_for_empty_word()) {
        (verdict.counterexample, verdict.is_in_first) = (Some((String::new(), 0)), place == 0);
    }
    for (place, inclusion) in inclusions.iter().enumerate() {
        let shortest = verdict.counterexample.as_ref().map(|(_, length)| *length);
        let Some(grammar) =
            shortest.is_none_or(|length| length > 1).then(|| inclusion.reduction()).transpose()?.flatten()
        else {
            continue;
        };
        let mut solver = solver(&grammar)?.without_certificate();
        has_met = true;
        if let Some((directory, _)) = solver.long_run.checkpoint.as_mut().filter(|_| inclusions.len() > 1) {
            directory.push(format!("direction-{}", place + 1));
        }
        if let Some(proofs) = proofs.as_mut().filter(|_| shortest.is_none()) {
            solver = solver.certificate(proofs.next_path());
        }
        // Once the answer is certain, the other direction can only give a shorter word.
        if shortest.is_some() && solver.long_run.is_in_memory() {
            let patience = crate::solve::GRACE + began.elapsed();
            solver.limits.time = Some(solver.limits.time.map_or(patience, |time| time.min(patience)));
        }
        let Answer { witnesses, limit, states, .. } = solver.witnesses(1, 1)?;
        (verdict.states, verdict.limit) = (verdict.states + states, verdict.limit.or(limit));
        verdict.shortest &= limit.is_none() && witnesses.iter().all(|witness| witness.shortest);
        if let Some(witness) =
            witnesses.into_iter().next().filter(|witness| shortest.is_none_or(|length| witness.length < length))
        {
            (verdict.counterexample, verdict.is_in_first) = (Some((witness.text, witness.length)), place == 0);
        }
    }
    if !has_met {
        first.meet_cluster()?;
    }
    verdict.limit = verdict.limit.filter(|_| verdict.counterexample.is_none());
    verdict.answer = verdict.limit.is_none().then_some(verdict.counterexample.is_none());
    verdict.shortest &= verdict.counterexample.is_some();
    if let Some(proofs) = proofs.filter(|_| verdict.answer.is_some() && first.long_run.is_leader()) {
        proofs.write(question, languages, verdict.counterexample.as_ref().map(|(word, _)| &**word))?;
    }
    Ok(verdict)
}
