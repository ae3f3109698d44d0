//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueEnum, ValueHint};
use sdg::{Engine, Error, Grammar, Languages, Solver, Text};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::cluster::Cluster;
use super::watchdog::{Render, Watchdog};
use super::{Console, report};

#[derive(Args)]
pub(super) struct Input {
    /// A grammar (.rlg), an automaton (.mata, .vtf, Timbuk, .ba, FAdo) or a JFLAP file; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Remove empty rules, which keeps the nonempty words and changes the game
    #[arg(long)]
    drop_epsilon: bool,
    /// The nonterminal to ask about [default: the start symbol]
    #[arg(short, long, value_name = "NAME")]
    pub nonterminal: Option<String>,
}

impl Input {
    pub fn solver<'g>(&self, grammar: &'g Grammar) -> Solver<'g> {
        self.nonterminal.iter().fold(Solver::new(grammar), Solver::nonterminal)
    }

    /// The name of the nonterminal asked about.
    pub fn target<'g>(&self, grammar: &'g Grammar) -> Result<&'g str, Error> {
        self.nonterminal.as_deref().map_or(Ok(grammar.start()), |name| grammar.nonterminal(name))
    }

    pub fn read(&self, console: &Console) -> Result<Grammar, Error> {
        self.read_checked(console, |_| Ok(()))
    }

    pub fn read_regular(&self, console: &Console) -> Result<Grammar, Error> {
        self.read_checked(console, Grammar::require_regular)
    }

    /// For the commands that also take a context-free grammar on one letter.
    pub fn read_solvable(&self, console: &Console) -> Result<Grammar, Error> {
        self.read_checked(console, |grammar| self.solver(grammar).require_solvable())
    }

    /// Checks while the text is at hand, so that an error can quote its line.
    fn read_checked(&self, console: &Console, check: impl Fn(&Grammar) -> Result<(), Error>) -> Result<Grammar, Error> {
        let text = Text::open(&self.file)?;
        let grammar = if self.drop_epsilon { text.to_grammar_without_epsilon() } else { text.to_grammar() }?;
        grammar.warnings().iter().for_each(|warning| console.warn(warning));
        check(&grammar).and_then(|()| self.target(&grammar)).map_err(|error| text.locate(error))?;
        Ok(grammar)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Patterns")]
pub(super) struct Notation {
    /// Read patterns as courses write them: + and ∪ are union, ε is the empty word, ∅ no word, and spaces are layout
    #[arg(long)]
    textbook: bool,
    /// In patterns:PATH, leave out the lines with a back-reference or look-around
    #[arg(long)]
    skip_unsupported: bool,
}

/// The language of each path. That of the first is taken from `nonterminal`, if one is given.
pub(super) fn read_languages(
    notation: &Notation,
    paths: &[&Path],
    nonterminal: Option<&str>,
    console: &Console,
) -> Result<Languages, Error> {
    if paths.iter().filter(|&&path| path == Path::new("-") || path == Path::new("patterns:-")).count() > 1 {
        return Err(Error::new("standard input can be read only once"));
    }
    let open =
        |path| Ok(Text::open_language(path)?.textbook(notation.textbook).skip_unsupported(notation.skip_unsupported));
    let texts: Vec<Text> = paths.iter().map(open).collect::<Result<_, Error>>()?;
    let languages = Languages::read(&texts, nonterminal)?;
    languages.warnings().for_each(|warning| console.warn(warning));
    Ok(languages)
}

/// A bare number is seconds.
fn parse_duration(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| "write a time such as 90, 90s, 500ms, 10m or 2h".into())
}

/// Units are powers of 1024, as schedulers have them.
fn parse_bytes(text: &str) -> Result<u64, String> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text.trim()).ok();
    bytes.filter(|&bytes| bytes >= 1 << 20).ok_or_else(|| "write a size of at least 1M, such as 256M or 4G".into())
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Budget {
    /// Stop after this long: 90s, 10m, 2h; a bare number is seconds
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    pub time_limit: Option<Duration>,
    /// Stop before using more than this: 256M, 4G [default: 3/4 of what the machine or cgroup has free]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub memory_limit: Option<u64>,
}

/// A flag that SIGINT and SIGTERM raise from now on, in place of ending the process.
pub(super) fn catch_signals() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    // Where a handler is refused, the signal keeps its usual effect.
    [SIGINT, SIGTERM].into_iter().for_each(|signal| _ = signal_hook::flag::register(signal, flag.clone()));
    // Passing a limit on file size then fails the write, as a full disk does.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    flag
}

impl Budget {
    /// Holds the command to its limits from now on, also while it reads.
    pub fn watch(&self, console: &Console) {
        self.watch_answer(console, Box::new(|console, answer| report::no_result(console, answer.limit)));
    }

    pub fn watch_answer(&self, console: &Console, render: Render) {
        Watchdog::start(console, self.time_limit, self.memory_limit, render);
    }

    /// The time spent on reading counts.
    pub fn apply<'g, Subject>(&self, solver: Solver<'g, Subject>, console: &Console) -> Solver<'g, Subject> {
        let time = self.time_limit.map(|limit| limit.saturating_sub(console.began.elapsed()));
        let solver = time.into_iter().fold(solver, Solver::time_limit);
        let solver = self.memory_limit.into_iter().fold(solver, Solver::memory_limit);
        let solver = console.logger().into_iter().fold(solver, Solver::on_log);
        let (solver, console) = (console.observer().into_iter().fold(solver, Solver::on_progress), console.clone());
        solver.interrupt(catch_signals()).on_warning(move |warning| console.warn(warning))
    }
}

#[derive(Args)]
pub(super) struct Machine {
    /// Threads to keep busy [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    #[command(flatten)]
    pub budget: Budget,
    /// At the memory limit, go on with the states on disk in this folder
    #[arg(long, value_name = "DIR", help_heading = "Long runs", value_hint = ValueHint::DirPath)]
    pub spill: Option<PathBuf>,
    /// Save the search in this folder, and resume from it
    #[arg(long, value_name = "DIR", help_heading = "Long runs", value_hint = ValueHint::DirPath)]
    pub checkpoint: Option<PathBuf>,
    /// The time between saves
    #[arg(long, value_name = "TIME", help_heading = "Long runs", default_value = "5m", value_parser = parse_duration, requires = "checkpoint")]
    checkpoint_interval: Duration,
    #[command(flatten)]
    cluster: Cluster,
}

impl Machine {
    pub fn is_long_run(&self) -> bool {
        self.spill.is_some() || self.checkpoint.is_some() || self.cluster.hosts.is_some()
    }

    pub fn apply<'g, Subject>(
        &self,
        solver: Solver<'g, Subject>,
        console: &Console,
    ) -> Result<Solver<'g, Subject>, Error> {
        let solver = self.budget.apply(solver, console).threads(self.threads.unwrap_or(0) as usize);
        let solver = self.spill.iter().fold(solver, Solver::spill);
        let solver =
            self.checkpoint.iter().fold(solver, |solver, folder| solver.checkpoint(folder, self.checkpoint_interval));
        let solver = self.cluster.join(self.threads, console)?.iter().fold(solver, Solver::cluster);
        // A last save, or a farewell to the other processes, must not be cut short.
        if self.is_long_run() {
            console.watchdog.stop();
        }
        let watchdog = console.watchdog.clone();
        Ok(if watchdog.is_watching() { solver.on_improvement(move |answer| watchdog.update(answer)) } else { solver })
    }
}

fn engine_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Engine::names().into_iter().map(|(name, summary)| PossibleValue::new(name).help(summary)))
}

#[derive(Args)]
pub(super) struct Engines {
    /// The engines to run, separated by commas
    #[arg(long, value_name = "A,B", default_value = "auto", value_delimiter = ',', value_parser = engine_names())]
    pub engine: Vec<String>,
    /// Engines to leave out
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = engine_names(), hide_possible_values = true)]
    pub without: Vec<String>,
}

#[derive(Args)]
pub(super) struct Search {
    #[command(flatten)]
    engines: Engines,
    /// Write the evidence for the answer to this file, for `sdg check`
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub machine: Machine,
}

impl Search {
    pub fn leaves_engines_out(&self) -> bool {
        self.engines.engine != ["auto"] || !self.engines.without.is_empty()
    }

    pub fn apply<'g, Subject>(
        &self,
        solver: Solver<'g, Subject>,
        console: &Console,
    ) -> Result<Solver<'g, Subject>, Error> {
        let solver = self.machine.apply(solver, console)?.engines(&self.engines.engine).without(&self.engines.without);
        Ok(self.certificate.iter().fold(solver, Solver::certificate))
    }
}

#[derive(Args)]
pub(super) struct Output {
    /// Write to this file instead of standard output
    #[arg(short = 'o', long = "output", value_name = "OUT", value_hint = ValueHint::FilePath, global = true)]
    pub path: Option<PathBuf>,
}

impl Output {
    /// The format given, or else the one that the file's extension names.
    pub fn format<F: ValueEnum>(&self, given: Option<F>) -> Option<F> {
        given.or_else(|| F::from_str(self.path.as_ref()?.extension()?.to_str()?, true).ok())
    }

    /// With `--json` and no file, the text goes into an object.
    pub fn write_text(&self, console: &Console, format: &str, text: String) -> Result<(), Error> {
        match &self.path {
            None if console.json => console.result(serde_json::json!({ "format": format, "text": text }), &[]),
            path => console.write(path.as_deref(), text),
        }
    }
}
