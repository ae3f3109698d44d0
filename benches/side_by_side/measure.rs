//! Runs commands in turn, and keeps the median run of each.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

pub const SDG: &str = env!("CARGO_BIN_EXE_sdg");

pub struct Run {
    pub seconds: f64,
    /// Peak resident memory.
    pub mebibytes: f64,
    pub json: Value,
}

pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub fn generate(family: &str) -> PathBuf {
    let words = family.split(' ');
    let path = scratch(&(words.clone().filter(|word| !word.starts_with("--")).collect::<Vec<_>>().join("-") + ".rlg"));
    assert!(Command::new(SDG).arg("generate").args(words).arg("-o").arg(&path).status().unwrap().success());
    path
}

/// The files given, or else one for each family.
pub fn instances(given: &[PathBuf], families: &[&str]) -> Vec<PathBuf> {
    if given.is_empty() { families.iter().map(|family| generate(family)).collect() } else { given.to_vec() }
}

pub fn name(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

pub fn sdg(command: &str, file: &Path, options: &str) -> Command {
    let mut line = Command::new(SDG);
    line.arg(command).arg(file).args(options.split_whitespace()).args(["--json", "--quiet"]);
    line
}

/// This program, for one of its jobs.
pub fn itself(job: &str, file: &Path) -> Command {
    let mut line = Command::new(std::env::current_exe().unwrap());
    line.arg(job).arg(file);
    line
}

pub fn once(command: &mut Command) -> Run {
    let began = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let output = std::io::read_to_string(child.stdout.take().unwrap()).unwrap();
    let mebibytes = child.wait4().unwrap().rusage.maxrss as f64 / f64::from(1 << 20);
    Run { seconds: began.elapsed().as_secs_f64(), mebibytes, json: serde_json::from_str(&output).unwrap() }
}

/// Taking turns spreads the machine's noise over all contenders.
pub fn medians<const N: usize>(rounds: usize, mut contenders: [&mut dyn FnMut() -> Run; N]) -> [Run; N] {
    let mut runs = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        contenders.iter_mut().zip(&mut runs).for_each(|(contender, runs)| runs.push(contender()));
    }
    runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(rounds / 2)
    })
}

/// For work in this process.
pub fn timed(work: impl FnOnce() -> Value) -> Run {
    let began = Instant::now();
    let json = work();
    Run { seconds: began.elapsed().as_secs_f64(), mebibytes: f64::NAN, json }
}
