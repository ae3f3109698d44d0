//! `sdg include`, `sdg equal` and `sdg universal`.

use std::path::{Path, PathBuf};

use clap::ValueHint::FilePath;
use sdg::{ErrorKind, Question, Verdict};

use super::options::{Notation, Search, read_languages};
use super::report;
use super::{Console, Exit, Outcome};

/// Whether every word of SMALL is a word of BIG, or one that is not
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdg include small.mata big.mata\n  sdg include 're:(ab)*a' 're:a(ba)*'\n  sdg include patterns:one.pcre patterns:others.pcre --json"
)]
pub(super) struct Include {
    /// A regular grammar, an automaton, re:PATTERN or patterns:PATH; - is standard input
    #[arg(value_hint = FilePath)]
    small: PathBuf,
    /// Another
    #[arg(value_hint = FilePath)]
    big: PathBuf,
    #[command(flatten)]
    options: Options,
}

/// Whether A and B have the same words, or one that only one has
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg equal answer.jff 're:(a|b)*abb'")]
pub(super) struct Equal {
    /// A regular grammar, an automaton, re:PATTERN or patterns:PATH; - is standard input
    #[arg(value_hint = FilePath)]
    a: PathBuf,
    /// Another
    #[arg(value_hint = FilePath)]
    b: PathBuf,
    #[command(flatten)]
    options: Options,
}

/// Whether FILE has every word over its alphabet, or one that it lacks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdg universal nfa.mata --certificate nfa.cert")]
pub(super) struct Universal {
    /// A regular grammar, an automaton, re:PATTERN or patterns:PATH; - is standard input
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
    #[command(flatten)]
    notation: Notation,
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

impl Options {
    fn run(&self, question: Question, paths: &[&Path], console: &Console) -> Outcome {
        let verdict = match read_languages(
            &self.notation,
            paths,
            self.nonterminal.as_deref(),
            &self.search.machine.limits,
            console,
        ) {
            Ok(languages) => self.search.apply(languages.solver(), console)?.ask(question)?,
            Err(error) => {
                let ErrorKind::Limit(limit) = error.kind() else { return Err(error) };
                let mut verdict = Verdict::unknown(question);
                verdict.limit = Some(limit);
                verdict
            }
        };
        console.result(console.to_json(&verdict), &[verdict.to_string()])?;
        if verdict.answer.is_none() {
            report::explain_open(console, verdict.limit, &self.search);
        }
        Ok(verdict.answer.map_or(Exit::Cut, |answer| if answer { Exit::Answered } else { Exit::No }))
    }
}
