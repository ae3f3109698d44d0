//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, ValueEnum, ValueHint};
use sdg::{Engine, Error, Grammar, Languages, Solver, Text};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Console;
use super::cluster::Cluster;

#[derive(Args, Clone)]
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

    /// The kind of grammar is checked while the text is at hand, so that an error can quote its line.
    pub fn read(&self, required: Required, limits: &Budget, console: &Console) -> Result<Grammar, Error> {
        let (input, own) = (self.clone(), console.clone());
        limits.hold(console, move || {
            let text = Text::open(&input.file)?;
            let grammar = if input.drop_epsilon { text.to_grammar_without_epsilon() } else { text.to_grammar() }?;
            grammar.warnings().iter().for_each(|warning| own.warn(warning));
            let fits = match required {
                Required::Any => Ok(()),
                Required::Regular => grammar.require_regular(),
                Required::Solvable => input.solver(&grammar).require_solvable(),
            };
            fits.and_then(|()| input.target(&grammar)).map_err(|error| text.locate(error))?;
            Ok(grammar)
        })
    }
}

/// The grammars that a command takes.
#[derive(Clone, Copy)]
pub(super) enum Required {
    Any,
    Regular,
    /// Regular, or a heap game.
    Solvable,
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
    limits: &Budget,
    console: &Console,
) -> Result<Languages, Error> {
    if paths.iter().filter(|&&path| path == Path::new("-") || path == Path::new("patterns:-")).count() > 1 {
        return Err(Error::new("standard input can be read only once"));
    }
    let (&Notation { textbook, skip_unsupported }, nonterminal) = (notation, nonterminal.map(String::from));
    let open = move |path| Ok(Text::open_language(path)?.textbook(textbook).skip_unsupported(skip_unsupported));
    let paths = Vec::from_iter(paths.iter().map(PathBuf::from));
    let languages = limits.hold(console, move || {
        let texts: Vec<Text> = paths.into_iter().map(open).collect::<Result<_, Error>>()?;
        Languages::read(&texts, nonterminal.as_deref())
    })?;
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

#[derive(Args, Default)]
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
    /// The time already spent counts.
    fn set<'g, Subject>(&self, mut solver: Solver<'g, Subject>, console: &Console) -> Solver<'g, Subject> {
        if let Some(limit) = self.time_limit {
            solver = solver.time_limit(limit.saturating_sub(console.began.elapsed()));
        }
        if let Some(bytes) = self.memory_limit {
            solver = solver.memory_limit(bytes);
        }
        let console = console.clone();
        solver.on_warning(move |warning| console.warn(warning))
    }

    /// For reading, during which a signal keeps its usual effect.
    pub fn hold<T: Send + 'static>(
        &self,
        console: &Console,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        self.set(Solver::default(), console).hold(work)
    }

    pub fn apply<'g, Subject>(&self, solver: Solver<'g, Subject>, console: &Console) -> Solver<'g, Subject> {
        console.follow(self.set(solver, console).interrupt(catch_signals()))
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
        let mut solver = self.budget.apply(solver, console).threads(self.threads.unwrap_or(0) as usize);
        if let Some(folder) = &self.spill {
            solver = solver.spill(folder);
        }
        if let Some(folder) = &self.checkpoint {
            solver = solver.checkpoint(folder, self.checkpoint_interval);
        }
        if let Some(hosts) = self.cluster.join(self.threads, console)? {
            solver = solver.cluster(&hosts);
        }
        Ok(solver)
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
