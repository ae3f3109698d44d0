//! Words and JSON for what the searching commands have in common.

use indicatif::HumanCount;
use sdg::{Answer, Error, ErrorKind, Limit, Proof, Status, Witness};
use serde_json::json;

use super::console::Report;
use super::options::{Machine, Search};
use super::{Console, Exit};

pub(super) fn cause_of_cut(limit: Limit) -> String {
    format!("{limit} ended the run")
}

/// For a command that a limit leaves with nothing to show.
pub(super) fn cut_without_result(console: &Console, limit: Limit) -> Result<Exit, Error> {
    let json = json!({ "status": Status::Unknown, "limit": limit, "seconds": console.seconds() });
    console.result(json, &[format!("unknown: {}", cause_of_cut(limit))])?;
    Ok(Exit::Cut)
}

/// A limit that came while the input was read leaves the answer that is known before any work.
pub(super) fn answer_or_cut(outcome: Result<Answer, Error>) -> Result<Answer, Error> {
    let Err(ErrorKind::Limit(limit)) = outcome.as_ref().map_err(Error::kind) else { return outcome };
    let mut answer = Answer::default();
    answer.limit = Some(limit);
    Ok(answer)
}

/// Says what ended a search and what would let it go on.
fn explain_cut(console: &Console, limit: Limit, machine: &Machine) {
    let advice: String = match (limit, &machine.checkpoint) {
        (Limit::Memory, _) if machine.spill.is_none() => "; --spill DIR lets the search go on, on disk".into(),
        (Limit::Memory, _) => "; this grammar needs a higher --memory-limit even with its states on disk".into(),
        (_, Some(directory)) => format!("; the same command resumes from {}", directory.display()),
        _ => String::new(),
    };
    console.note(cause_of_cut(limit) + &advice);
}

/// For a command whose only other outcome is an answer.
pub(super) fn exit_at(limit: Option<Limit>, machine: &Machine, console: &Console) -> Exit {
    let Some(limit) = limit else { return Exit::Answered };
    explain_cut(console, limit, machine);
    Exit::Cut
}

/// Says why a question is still open.
pub(super) fn explain_open(console: &Console, limit: Option<Limit>, search: &Search) {
    match limit {
        Some(limit) => explain_cut(console, limit, &search.machine),
        None if search.leaves_engines_out() => console.note("the chosen engines ended without an answer"),
        None => {}
    }
}

pub(super) fn grounds(proof: Proof) -> &'static str {
    match proof {
        Proof::Counting => "counting: no position has the moves for it",
        Proof::Exhaustion => "exhaustion: every reachable state was visited",
        Proof::Antichain => "antichain: every reachable state is covered by one that was visited",
        Proof::Simulation => "simulation: each state of one automaton is matched in the other",
        Proof::Cycle => "cycle: the values repeat",
        Proof::Obligations => "obligations: read from the left, no word offers the moves that a higher value needs",
        Proof::ValueSets => "value sets: at no length can the moves offer all lower values",
        Proof::Invariant => "invariant: found by IC3",
        _ => "the evidence that --certificate writes",
    }
}

pub(super) fn describe(witness: &Witness) -> String {
    let shortest = if witness.shortest { "shortest" } else { "not known to be shortest" };
    format!("{}  (length {}, value {}, {shortest})", witness.text, witness.length, witness.value)
}

pub(super) fn effort(console: &Console, states: u64) -> String {
    format!("states: {} in {:.3} s", HumanCount(states), console.seconds())
}

/// The maximum, where the answer may be called exact.
fn exact_max(answer: &Answer) -> Option<u32> {
    answer.max().filter(|_| answer.status == Status::Exact)
}

/// The maximum or its bounds, with the witness and the proof.
pub(super) fn answer_lines(console: &Console, answer: &Answer) -> Vec<String> {
    let headline = match (exact_max(answer), answer.lower(), answer.upper) {
        _ if answer.status == Status::Empty => return vec!["max: none, since the nonterminal derives no word".into()],
        (Some(max), ..) => format!("max: {max} (exact)"),
        (_, Some(lower), Some(upper)) => format!("max: unknown, from {lower} to {upper}"),
        (_, Some(lower), None) => format!("max: unknown, at least {lower}"),
        (_, None, Some(upper)) => format!("max: unknown, at most {upper}"),
        (_, None, None) => "max: unknown".into(),
    };
    let witness = answer.witnesses.first().map(|witness| format!("witness: {}", describe(witness)));
    let proof =
        answer.upper.zip(answer.proof).map(|(upper, proof)| format!("nothing above {upper}, by {}", grounds(proof)));
    [Some(headline), witness, proof, Some(effort(console, answer.states))].into_iter().flatten().collect()
}

/// Prints an answer, and returns `exit` unless a limit cut the run.
pub(super) fn finish(
    console: &Console,
    search: &Search,
    answer: &Answer,
    report: Report,
    exit: Exit,
) -> Result<Exit, Error> {
    console.write(None, console.format(report))?;
    if exit == Exit::Cut || answer.limit.is_some() {
        explain_open(console, answer.limit, search);
        return Ok(Exit::Cut);
    }
    Ok(exit)
}
