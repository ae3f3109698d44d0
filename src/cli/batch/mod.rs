//! `sdg batch`.

pub(super) mod child;
mod record;
mod results;
mod setup;
mod suite;
mod table;

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use child::Children;
use itertools::Itertools;
use record::{Format, Record, Verdict};
use results::ResultFile;
use sdg::Error;
use serde_json::json;
use setup::Setup;

use super::options::{Engines, Limits, Output, catch_signals};
use super::{Console, Exit, Outcome};

/// Run `sdg max` on a suite and check the answers; the limits hold for each instance, by default 60 s
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sdg batch instances/suite.tsv --time-limit 10 --plot cactus.svg
  sdg batch automata/ --shard $SLURM_ARRAY_TASK_ID/16 -o part-$SLURM_ARRAY_TASK_ID.csv --resume")]
pub(super) struct Arguments {
    /// A table with the columns file, max and witness_length (? is unknown), or a folder of instances
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    suite: PathBuf,
    /// The form of the results [default: by the extension of OUT, or else table]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    /// Keep the results in OUT and run only what is missing, changed, or was left unknown by a smaller limit
    #[arg(long, requires = "path")]
    resume: bool,
    /// Write and check a certificate for each answer; one that fails makes its row wrong
    #[arg(long)]
    certify: bool,
    /// Run every N-th instance; I may count from 0 or from 1
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(usize, usize)>,
    /// Write a cactus plot as SVG
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// Add the results in this CSV or JSON Lines file to the plot, under the file's name
    #[arg(long, value_name = "RESULTS", requires = "plot", value_hint = clap::ValueHint::FilePath)]
    compare: Vec<PathBuf>,
    #[command(flatten)]
    engines: Engines,
    /// Threads for each instance [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    /// Remove empty rules, which keeps the nonempty words and changes the game
    #[arg(long)]
    drop_epsilon: bool,
    #[command(flatten)]
    limits: Limits,
}

/// Shard N of N is shard 0, so job arrays may count either way.
fn parse_shard(text: &str) -> Result<(usize, usize), String> {
    match text.split('/').map(str::parse::<usize>).collect_tuple() {
        Some((Ok(index), Ok(count))) if count > 0 && index <= count => Ok((index % count, count)),
        _ => Err("write I/N with I from 0 to N, such as 3/16".into()),
    }
}

impl Arguments {
    fn children<'c>(&self, setup: &'c Setup, certificate: Option<PathBuf>, console: &Console) -> Children<'c> {
        let mut engines = Vec::from_iter(self.engines.engine.iter().map(|name| format!("--engine={name}")));
        engines.extend(self.engines.without.iter().map(|name| format!("--without={name}")));
        let mut reading = Vec::from_iter(self.drop_epsilon.then(|| "--drop-epsilon".into()));
        reading.extend(console.strict.then(|| "--strict".into()));
        Children { setup, reading, engines, certificate, interrupt: catch_signals() }
    }

    /// The file for the results, and the form in which they go to standard output.
    fn destinations(&self, setup: &Setup, console: &Console) -> Result<(Option<ResultFile>, Option<Format>), Error> {
        let format = self.output.format(self.format);
        let Some(path) = self.output.path.as_ref().filter(|path| path.as_os_str() != "-") else {
            return Ok((None, (!console.json).then_some(format.unwrap_or(Format::Table))));
        };
        if format == Some(Format::Table) {
            return Err(
                Error::new("a results file is CSV or JSON Lines").help("redirect standard output to keep the table")
            );
        }
        Ok((
            Some(ResultFile::open(path, format.unwrap_or(Format::Csv), self.resume, |row| setup.require_alike(row))?),
            (!console.json).then_some(Format::Table),
        ))
    }

    pub fn run(self, console: &Console) -> Outcome {
        let (index, count) = self.shard.unwrap_or((0, 1));
        let (rows, warning) = suite::read(&self.suite)?;
        console.assume(warning).map_err(|error| error.in_file(&self.suite.display().to_string()))?;
        let instances: Vec<_> =
            rows.into_iter().skip(index.checked_sub(1).unwrap_or(count - 1)).step_by(count).collect();
        let inputs = instances.iter().map(|instance| &instance.path).chain([&self.suite]).chain(&self.compare);
        inputs.for_each(|input| console.protect(Some(input)));
        if let Some(path) = &self.plot {
            console.require_apart(path)?;
            sdg::files::require_writable(path)?;
        }
        let mut series =
            self.compare.iter().map(|path| results::read_series(path)).collect::<Result<Vec<_>, Error>>()?;
        let setup = Setup::new(&self.engines, self.threads, &self.limits);
        let (mut file, shown) = self.destinations(&setup, console)?;
        console.protect(self.output.path.as_deref());
        let scratch = self.certify.then(tempfile::tempdir).transpose();
        let scratch = scratch.map_err(|cause| Error::io("write in", &std::env::temp_dir(), cause))?;
        let children = self.children(&setup, scratch.as_ref().map(|folder| folder.path().join("certificate")), console);
        let name_width = instances.iter().map(|instance| table::name_width(&instance.name)).max().unwrap_or(0);
        let bar = console.progress_bar(instances.len());
        bar.enable_steady_tick(Duration::from_millis(500));
        let mut records: Vec<Record> = Vec::new();
        for instance in &instances {
            bar.set_message(sdg::shorten(&instance.name));
            let (place, earlier) = file.as_mut().and_then(|file| file.take_earlier(&instance.name)).unzip();
            let sha256 = instance.sha256();
            let is_due = |earlier: &Record| {
                earlier.is_outdated(sha256.as_deref())
                    || setup.could_do_better(earlier)
                    || (self.certify && earlier.lacks_check())
            };
            let (mut record, warnings) = match earlier.filter(|earlier| !is_due(earlier)) {
                Some(earlier) => (earlier, Vec::new()),
                None => children.solve(instance, sha256),
            };
            console.assume(warnings)?;
            if children.interrupt.load(Ordering::Relaxed) {
                break;
            }
            record.judge(instance);
            if let Some(file) = &mut file {
                file.put(place, &record)?;
            }
            let text = match shown {
                Some(Format::Table) => Some(record.to_row(records.is_empty(), name_width)),
                format => format.map(|format| record.to_line(format, records.is_empty())).transpose()?,
            };
            records.push(record);
            bar.inc(1);
            if !console.print_part(text.unwrap_or_default().as_bytes())? && file.is_none() {
                break;
            }
        }
        if let others @ 1.. = records.iter().filter(|record| !setup.made(record)).count() {
            console.note(format!("{others} rows are kept from runs with other limits, or by another release"));
        }
        if let Some(path) = &self.plot {
            series.insert(0, ("sdg".into(), results::solved_times(&records)));
            let most = series.iter().map(|(_, times)| times.len()).fold(instances.len(), usize::max);
            console.write(Some(path), sdg::cactus_plot(&series, most)?)?;
        }
        summarise(console, &records, instances.len(), self.certify, shown)
    }
}

fn summarise(
    console: &Console,
    records: &[Record],
    instances: usize,
    certifies: bool,
    shown: Option<Format>,
) -> Result<Exit, Error> {
    let [right, solved, unknown, wrong, errors] =
        [Verdict::Right, Verdict::Solved, Verdict::Unknown, Verdict::Wrong, Verdict::Error]
            .map(|verdict| records.iter().filter(|record| record.verdict == verdict).count());
    let left = instances - records.len();
    let line = format!(
        "{instances} instances: {right} right, {solved} solved with nothing to compare, {unknown} unknown, {wrong} wrong, {errors} errors"
    ) + &if left > 0 { format!(", {left} not run") } else { String::new() };
    let certified = records.iter().filter(|record| record.certified == Some(true)).count();
    let line = if certifies { format!("{line}; {certified} certified") } else { line };
    let json = json!({ "instances": instances, "right": right, "solved": solved, "unknown": unknown, "wrong": wrong, "errors": errors, "results": records });
    if shown.is_none_or(|format| format == Format::Table) {
        console.result(json, &[line])?
    } else {
        console.write(None, "").map(|()| console.note(line))?
    }
    Ok([(wrong, Exit::No), (left, Exit::Cut), (errors, Exit::BadInput)]
        .into_iter()
        .find(|&(count, _)| count > 0)
        .map_or(Exit::Answered, |(_, exit)| exit))
}
