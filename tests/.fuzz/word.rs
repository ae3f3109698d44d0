//! Words, on a grammar with long, quoted and overlapping terminals.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use sdg::{Grammar, Solver};

const RULES: &str = "%alphabet a b ab push \"^\" 1 é\nA -> a A | b b A | ab A | push A | \"^\" A | 1 | é | a";
static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| RULES.parse().unwrap());

libfuzzer_sys::fuzz_target!(|word: &str| {
    let _ = Solver::new(&GRAMMAR).time_limit(Duration::from_millis(20)).value(word);
});
