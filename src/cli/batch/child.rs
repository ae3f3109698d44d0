//! Solves one instance in a process of its own, so that a crash costs only that instance.

use std::io::{self, Read, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::record::{Record, VERSION};
use super::suite::Instance;

/// A child that overstays its time limit by this much is killed.
const OVERTIME: Duration = Duration::from_secs(10);
/// Short, since a wait that misses the child's exit adds this to the time reported.
const POLL: Duration = Duration::from_millis(2);

/// For a child: ends the process once its standard input closes.
pub(in crate::cli) fn end_with_stdin() {
    // Where the system refuses the thread, the time limit still ends the process.
    let _ = std::thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(crate::cli::Exit::Cut as i32);
    });
}

pub(super) fn solve(
    instance: &Instance,
    sha256: Option<String>,
    options: &[String],
    time_limit: Duration,
    interrupt: &AtomicBool,
) -> Record {
    let began = Instant::now();
    let mut record = match run(instance, options, || {
        interrupt.load(Ordering::Relaxed) || began.elapsed() > time_limit.saturating_add(OVERTIME)
    }) {
        Ok((status, output, errors)) => serde_json::from_str(&output).unwrap_or_else(|_| {
            let error = errors.lines().find_map(|line| line.strip_prefix("error: "));
            Record::failed(error.map_or_else(|| format!("crashed or hung ({status})"), str::to_owned))
        }),
        Err(cause) => Record::failed(format!("cannot run sdg: {cause}")),
    };
    (record.version, record.sha256) = (Some(VERSION), sha256);
    record.file.clone_from(&instance.name);
    record.seconds = began.elapsed().as_micros() as f64 / 1e6;
    record
}

/// The exit status, standard output and standard error. They go through files, which never fill up as a pipe would.
fn run(
    instance: &Instance,
    options: &[String],
    must_end: impl Fn() -> bool,
) -> io::Result<(ExitStatus, String, String)> {
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["max", "--json", "--quiet", "--end-with-stdin"]).args(options).arg("--").arg(&instance.path);
    // Only this process has the other end of the pipe, so it closes however this process ends.
    let mut child = command.stdin(Stdio::piped()).stdout(output.try_clone()?).stderr(errors.try_clone()?).spawn()?;
    let _lifeline = child.stdin.take();
    let status = loop {
        match child.wait_timeout(POLL)? {
            Some(status) => break status,
            None if must_end() => child.kill()?,
            None => {}
        }
    };
    let content = |mut file: std::fs::File| {
        let mut text = String::new();
        file.rewind().and_then(|()| file.read_to_string(&mut text)).map(|_| text)
    };
    Ok((status, content(output)?, content(errors)?))
}
