//! How far each engine runs past a time limit and a memory limit, on grammars that are costly to build for.

use std::path::PathBuf;

use crate::measure::{instances, name, once, scratch, sdg};

const FAMILIES: [&str; 2] = ["subtraction 1..3000", "random --nonterminals 1000 --rules 40 --width 4 --seed 31"];
const MOVES: usize = 40_000;
const SECONDS: f64 = 1.0;
const MEBIBYTES: f64 = 100.0;

fn many_moves() -> PathBuf {
    let rules = |name: usize| format!("S -> a N{name}\nN{name} -> b | a N{}\n", (name + 1) % MOVES);
    let path = scratch("many-moves.rlg");
    std::fs::write(&path, (0..MOVES).map(rules).collect::<String>()).unwrap();
    path
}

pub fn run(given: &[PathBuf]) {
    println!("| grammar | engine | seconds under a limit of {SECONDS} | MiB under a limit of {MEBIBYTES} |");
    for file in instances(given, &FAMILIES).into_iter().chain(given.is_empty().then(many_moves)) {
        for engine in ["auto", "bfs", "ic3"] {
            let solve = |limits: String| once(&mut sdg("max", &file, &format!("--engine {engine} {limits}")));
            let seconds = solve(format!("--time-limit {SECONDS}")).seconds;
            let mebibytes = solve(format!("--memory-limit {MEBIBYTES}M --time-limit 5")).mebibytes;
            println!("| {} | {engine} | {seconds:.2} | {mebibytes:.0} |", name(&file));
        }
    }
}
