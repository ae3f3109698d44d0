//! What running all engines together costs, against the better one alone.

use std::path::PathBuf;

use crate::measure::{instances, medians, name, once, sdg};

/// Differences below this are start-up noise.
const SLACK_SECONDS: f64 = 0.02;

const FAMILIES: [&str; 7] = [
    "random --nonterminals 16 --seed 14",
    "random --nonterminals 1000 --seed 1",
    "random --nonterminals 24 --rules 10 --width 2 --seed 2",
    "random --nonterminals 100 --rules 8 --width 1 --seed 1",
    "nth 200",
    "counter 12",
    "primes 8",
];

pub fn run(files: &[PathBuf]) {
    println!("| grammar | auto | bfs | ic3 | auto, less {SLACK_SECONDS} s, over the better |");
    for file in instances(files, &FAMILIES) {
        let solve = |engine: &str, seconds: f64| {
            once(&mut sdg("max", &file, &format!("--threads 2 --engine {engine} --time-limit {seconds}")))
        };
        let first = solve("auto", 10.0);
        // An engine that takes longer than all together cannot raise the ratio.
        let limit = 1.5 * first.seconds + SLACK_SECONDS;
        let runs = medians(
            if first.seconds < 1.0 { 5 } else { 1 },
            [&mut || solve("auto", 10.0), &mut || solve("bfs", limit), &mut || solve("ic3", limit)],
        );
        let [auto, bfs, ic3] =
            runs.map(|run| if run.json["status"] == "unknown" { f64::INFINITY } else { run.seconds });
        let ratio = (auto - SLACK_SECONDS).max(0.0) / bfs.min(ic3);
        println!("| {} | {auto:.3} | {bfs:.3} | {ic3:.3} | {ratio:.2} |", name(&file));
    }
}
