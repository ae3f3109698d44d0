//! How far a call of the library runs past a time limit and a memory limit, with each engine, on grammars that are
//! costly to build for.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use sdg::{Engine, Grammar, Solver};
use serde_json::json;

use crate::measure::{instances, itself, name, once};

pub const JOB: &str = "call";
const FAMILIES: [&str; 3] = [
    "subtraction 1..3000",
    "random --nonterminals 1000 --rules 40 --width 4 --seed 31",
    "random --nonterminals 1000000",
];

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

/// Takes a file, an engine, seconds, and the mebibytes allowed on top of the grammar.
pub fn call(arguments: &[String]) {
    let [file, engine, seconds, mebibytes] = arguments else { panic!("four arguments") };
    let grammar = Grammar::read(file).unwrap();
    let (seconds, bytes) = (seconds.parse().unwrap(), resident() + (mebibytes.parse::<u64>().unwrap() << 20));
    // The peak of reading is not the call's.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let solver =
        Solver::new(&grammar).engines([engine]).time_limit(Duration::from_secs_f64(seconds)).memory_limit(bytes);
    let (began, applies) = (Instant::now(), solver.max().is_ok());
    let overrun = began.elapsed().as_secs_f64() - seconds;
    // Work that the call left behind still takes memory.
    std::thread::sleep(Duration::from_millis(if overrun > 0.3 || resident() > bytes { 1500 } else { 0 }));
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
    println!(
        "{}",
        json!({ "applies": applies, "overrun": overrun, "share": peak.map(|peak| 1024.0 * peak / bytes as f64) })
    );
}

pub fn run(given: &[PathBuf]) {
    println!("| grammar | engine | most seconds past a time limit | highest share of a memory limit |");
    for file in instances(given, &FAMILIES) {
        for (engine, _) in Engine::names() {
            let call =
                |seconds: &str, mebibytes: &str| once(itself(JOB, &file).args([engine, seconds, mebibytes])).json;
            if call("4", "8000")["applies"] == true {
                let worst = |calls: [serde_json::Value; 3], key: &str| {
                    calls.iter().filter_map(|call| call[key].as_f64()).fold(0.0, f64::max)
                };
                let overrun = worst(["0.1", "1", "3"].map(|seconds| call(seconds, "8000")), "overrun");
                let share = worst(["20", "200", "700"].map(|mebibytes| call("4", mebibytes)), "share");
                println!("| {} | {engine} | {overrun:.2} | {share:.2} |", name(&file));
            }
        }
    }
}
