//! Answers a question by a search for the value 1 in the reduction of each inclusion.

use std::fmt;
use std::time::{Duration, Instant};

use serde::{Serialize, Serializer};

use super::certificate::Proofs;
use super::{Languages, Question};
use crate::error::{Error, Limit};
use crate::solve::{Answer, GRACE, Solver, Status};

/// What is known of a [`Question`]. It prints and serializes as the command does.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Verdict {
    /// What was asked.
    pub question: Question,
    /// `None` if a limit came first, or the chosen engines all gave up.
    pub answer: Option<bool>,
    /// Spelled as a witness is, and empty for the empty word.
    pub counterexample: Option<String>,
    /// Its number of letters.
    pub counterexample_length: Option<u64>,
    /// Whether it is established that no counterexample is shorter.
    pub shortest: bool,
    /// For equality, the language that has the counterexample: 0 or 1.
    pub only_in: Option<usize>,
    /// What ended the run before its question was answered.
    pub limit: Option<Limit>,
    /// The engine that gave the counterexample.
    pub found_by: Option<String>,
    /// For a yes, the engines that proved it, joined by commas. `None` where simplification alone did.
    pub proved_by: Option<String>,
    /// The states visited.
    pub states: u64,
    /// The time taken.
    pub elapsed: Duration,
}

impl Verdict {
    /// What is known before any search.
    pub fn unknown(question: Question) -> Self {
        Self {
            question,
            answer: None,
            counterexample: None,
            counterexample_length: None,
            shortest: false,
            only_in: None,
            limit: None,
            found_by: None,
            proved_by: None,
            states: 0,
            elapsed: Duration::ZERO,
        }
    }

    fn refute(&mut self, inclusion: usize, word: String, length: u64) {
        (self.counterexample, self.counterexample_length) = (Some(word), Some(length));
        self.only_in = (self.question == Question::Equal).then_some(inclusion);
    }

    fn side(&self) -> Option<&'static str> {
        self.only_in.map(|place| if place == 0 { "first" } else { "second" })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(answer) = self.answer else { return out.write_str("unknown") };
        write!(out, "{}: {}", if answer { "yes" } else { "no" }, self.question.statement(answer))?;
        let Some((text, length)) = self.counterexample.as_deref().zip(self.counterexample_length) else {
            return Ok(());
        };
        let text = if length == 0 { "the empty word" } else { text };
        let shortest = if self.shortest { "shortest" } else { "not known to be shortest" };
        let side = self.side().map_or(String::new(), |side| format!(", only in the {side}"));
        write!(out, "\ncounterexample: {text}  (length {length}, {shortest}{side})")
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = serde_json::json!({
            "answer": self.answer,
            "counterexample": self.counterexample,
            "counterexample_length": self.counterexample_length,
            "shortest": self.shortest,
            "only_in": self.side(),
            "status": Status::unless(self.answer.is_none()),
            "states": self.states,
            "seconds": self.elapsed.as_secs_f64(),
            "limit": self.limit,
            "found_by": self.found_by,
            "proved_by": self.proved_by,
        });
        json.serialize(serializer)
    }
}

impl Solver<'_, Languages> {
    /// The answer, with a shortest counterexample for a no.
    pub fn ask(&self, question: Question) -> Result<Verdict, Error> {
        let (began, languages) = (Instant::now(), &self.subject.members);
        if languages.len() != question.languages() {
            return Err(Error::new("universality is asked of one language, inclusion and equality of two"));
        }
        let inclusions = question.inclusions(languages);
        let mut verdict = Verdict { shortest: true, ..Verdict::unknown(question) };
        let mut proofs = self.certificate.as_deref().map(Proofs::beside).transpose()?;
        let (mut has_met, mut is_open, mut provers) = (false, false, Vec::new());
        self.choice.require_known()?;
        if let Some(place) = inclusions.iter().position(|inclusion| inclusion.fails_for_empty_word()) {
            verdict.refute(place, String::new(), 0);
        }
        for (place, inclusion) in inclusions.iter().enumerate() {
            let shortest = verdict.counterexample_length;
            let reduction = shortest.is_none_or(|length| length > 1).then(|| inclusion.reduction());
            let Some(grammar) = reduction.transpose()?.flatten() else { continue };
            let mut solver = self.about(&grammar);
            solver.limits.time = solver.limits.time.map(|time| time.saturating_sub(began.elapsed()));
            has_met = true;
            if let Some((directory, _)) = solver.long_run.checkpoint.as_mut().filter(|_| inclusions.len() > 1) {
                directory.push(format!("direction-{}", place + 1));
            }
            solver.certificate = proofs.as_mut().filter(|_| shortest.is_none()).map(Proofs::next_path);
            // Once the answer is certain, the other direction can only give a shorter word.
            if shortest.is_some() && solver.long_run.is_in_memory() {
                let patience = GRACE + began.elapsed();
                solver.limits.time = Some(solver.limits.time.map_or(patience, |time| time.min(patience)));
            }
            let Answer { witnesses, limit, states, status, found_by, proved_by, .. } = solver.witnesses(1, 1)?;
            is_open |= status == Status::Unknown;
            provers.extend(proved_by);
            (verdict.states, verdict.limit) = (verdict.states + states, verdict.limit.or(limit));
            verdict.shortest &= status != Status::Unknown && witnesses.iter().all(|witness| witness.shortest);
            if let Some(found) = witnesses.into_iter().find(|found| shortest.is_none_or(|length| found.length < length))
            {
                verdict.refute(place, found.text, found.length);
                verdict.found_by = found_by;
            }
        }
        if !has_met {
            self.about(&languages[0].grammar).meet_cluster()?;
        }
        verdict.limit = verdict.limit.filter(|_| verdict.counterexample.is_none());
        verdict.answer = if verdict.counterexample.is_some() { Some(false) } else { (!is_open).then_some(true) };
        provers.dedup();
        verdict.proved_by = (verdict.answer == Some(true) && !provers.is_empty()).then(|| provers.join(","));
        verdict.shortest &= verdict.counterexample.is_some();
        if let Some(proofs) = proofs.filter(|_| verdict.answer.is_some() && self.long_run.is_leader()) {
            proofs.write(question, languages, verdict.counterexample.as_deref())?;
        }
        Ok(Verdict { elapsed: began.elapsed(), ..verdict })
    }
}
