//! Certificates for the stored grammars: none may crash the checker, or pass with a false claim.

#![no_main]

use std::sync::LazyLock;

use sdg::Grammar;

const TEXTS: [&str; 4] = [
    include_str!("../stored/v1/stones.rlg"),
    include_str!("../stored/v1/small.rlg"),
    include_str!("../stored/v1/nth.rlg"),
    include_str!("../stored/v1/heap.rlg"),
];
static GRAMMARS: LazyLock<[Grammar; 4]> = LazyLock::new(|| TEXTS.map(|text| text.parse().unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| GRAMMARS.iter().for_each(|grammar| sdg::fuzzing::certificate(grammar, bytes)));
