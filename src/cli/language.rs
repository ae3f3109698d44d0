//! `sdg include`, `sdg equal` and `sdg universal`.

use std::path::{Path, PathBuf};

use clap::ValueHint::FilePath;
use serde_json::json;

use super::options::{Search, read_languages};
use super::report::{self, Report};
use super::{Console, Exit, Outcome};
use crate::Status;
use crate::language::{self, Question, Verdict};

/// Whether every word of SMALL is a word of BIG, or a shortest one that is not
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  sdg include small.mata big.mata\n  sdg include 're:(ab)*a' 're:a(ba)*'")]
pub(super) struct Include {
    /// A right-linear grammar, an automaton or re:PATTERN; - is standard input
    #[arg(value_hint = FilePath)]
    small: PathBuf,
    /// Another
    #[arg(value_hint = FilePath)]
    big: PathBuf,
    #[command(flatten)]
    options: Options,
}

/// Whether A and B have the same words, or a shortest one that only one has
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg equal answer.jff 're:(a|b)*abb'")]
pub(super) struct Equal {
    /// A right-linear grammar, an automaton or re:PATTERN; - is standard input
    #[arg(value_hint = FilePath)]
    a: PathBuf,
    /// Another
    #[arg(value_hint = FilePath)]
    b: PathBuf,
    #[command(flatten)]
    options: Options,
}

/// Whether FILE has every word over its alphabet, or a shortest one that it lacks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg universal nfa.mata --certificate nfa.cert")]
pub(super) struct Universal {
    /// A right-linear grammar, an automaton or re:PATTERN; - is standard input
    #[arg(value_hint = FilePath)]
    file: PathBuf,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
struct Options {
    /// Take the first language from this nonterminal [default: the start symbol]
    #[arg(short, long, value_name = "NAME")]
    nonterminal: Option<String>,
    /// Changes nothing, since a language may have empty rules
    #[arg(long, hide = true)]
    drop_epsilon: bool,
    #[command(flatten)]
    search: Search,
}

impl Include {
    pub fn run(self, console: &Console) -> Outcome {
        self.options.run(Question::Include, &[&self.small, &self.big], console)
    }
}

impl Equal {
    pub fn run(self, console: &Console) -> Outcome {
        self.options.run(Question::Equal, &[&self.a, &self.b], console)
    }
}

impl Universal {
    pub fn run(self, console: &Console) -> Outcome {
        self.options.run(Question::Universal, &[&self.file], console)
    }
}

/// The answer as a sentence.
pub(super) fn statement(question: Question, answer: bool) -> &'static str {
    match (question, answer) {
        (Question::Include, true) => "every word of the first language is a word of the second",
        (Question::Include, false) => "the first language has a word that the second lacks",
        (Question::Equal, true) => "the languages have the same words",
        (Question::Equal, false) => "one language has a word that the other lacks",
        (Question::Universal, true) => "the language has every word over its alphabet",
        (Question::Universal, false) => "the language lacks a word over its alphabet",
    }
}

fn render(console: &Console, question: Question, verdict: &Verdict) -> Report {
    let (text, length) = verdict.counterexample.clone().unzip();
    let side =
        (question == Question::Equal && text.is_some()).then_some(if verdict.is_in_first { "first" } else { "second" });
    let json = json!({
        "answer": verdict.answer,
        "counterexample": text,
        "counterexample_length": length,
        "shortest": verdict.shortest,
        "only_in": side,
        "status": if verdict.answer.is_some() { Status::Exact } else { Status::Unknown },
        "states": verdict.states,
        "seconds": console.seconds(),
        "limit": verdict.limit,
    });
    let headline = |answer: bool| format!("{}: {}", if answer { "yes" } else { "no" }, statement(question, answer));
    let mut lines = vec![verdict.answer.map_or("unknown".into(), headline)];
    if let Some((text, length)) = &verdict.counterexample {
        let shortest = if verdict.shortest { "shortest" } else { "not known to be shortest" };
        let side = side.map_or(String::new(), |side| format!(", only in the {side}"));
        lines.push(format!(
            "counterexample: {}  (length {length}, {shortest}{side})",
            if *length == 0 { "the empty word" } else { text }
        ));
    }
    (json, lines)
}

impl Options {
    fn run(&self, question: Question, paths: &[&Path], console: &Console) -> Outcome {
        let unknown = move |console: &Console, answer: &crate::Answer| {
            render(console, question, &Verdict { limit: answer.limit, ..Verdict::default() })
        };
        self.search.machine.budget.watch_answer(console, Box::new(unknown));
        let (languages, certificate) =
            (read_languages(paths, self.nonterminal.as_deref(), console)?, self.search.certificate.as_deref());
        let verdict = language::answer(question, &languages, certificate, |grammar| {
            self.search.apply(crate::Solver::new(grammar), console)
        })?;
        console.write(None, console.format(render(console, question, &verdict)))?;
        verdict.limit.inspect(|&limit| report::explain_cut(console, limit, &self.search.machine));
        Ok(verdict.answer.map_or(Exit::Cut, |answer| if answer { Exit::Answered } else { Exit::No }))
    }
}
