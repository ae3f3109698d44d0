//! Whether reading and simplifying grow in proportion to the input.

use std::path::PathBuf;

use crate::measure::{generate, itself, medians, once, scratch, sdg};

/// Nonterminals of a random grammar that make about a megabyte.
const PER_MEGABYTE: [(&str, usize); 2] = [("rlg", 9_500), ("mata", 6_700)];

pub fn run(_: &[PathBuf]) {
    println!("| format | size | rate |");
    for (format, per_megabyte) in PER_MEGABYTE {
        for megabytes in [10, 100] {
            let (grammar, file) = (
                generate(&format!("random --nonterminals {} --rules 8 --width 1", megabytes * per_megabyte)),
                scratch(&format!("reading.{format}")),
            );
            assert!(sdg("export", &grammar, "").arg("-o").arg(&file).status().unwrap().success());
            let [read] = medians(5, [&mut || once(&mut itself("read", &file))]);
            let size = file.metadata().unwrap().len() as f64 / 1e6;
            println!("| .{format} | {size:.0} MB | {:.0} MB/s |", size / read.seconds);
            [grammar, file].iter().for_each(|file| std::fs::remove_file(file).unwrap());
        }
    }
    println!("| nonterminals | read and simplified in | memory |");
    for nonterminals in [10_000, 100_000] {
        let grammar = generate(&format!("random --nonterminals {nonterminals}"));
        // No grammar of six rules each has this value, so no search starts.
        let [run] = medians(9, [&mut || once(&mut sdg("decide", &grammar, "100"))]);
        println!("| {nonterminals} | {:.3} s | {:.0} MiB |", run.seconds, run.mebibytes);
    }
}
