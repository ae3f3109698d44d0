//! `sdg explore` on one and two threads, against the plain reference search.

use std::path::PathBuf;

use crate::measure::{geometric_mean, instances, itself, medians, name, once, sdg};

const FAMILIES: [&str; 4] = [
    "random --nonterminals 20 --letters 2 --rules 6 --width 3 --seed 1",
    "random --nonterminals 20 --letters 2 --rules 6 --width 3 --seed 5",
    "random --nonterminals 22 --letters 4 --rules 12 --width 1 --seed 2",
    "random --nonterminals 22 --letters 4 --rules 12 --width 1 --seed 3",
];

pub fn run(files: &[PathBuf]) {
    println!("| grammar | states | reference | 1 thread | 2 threads | reference memory | memory |");
    let (mut gains, mut scalings) = (Vec::new(), Vec::new());
    for file in instances(files, &FAMILIES) {
        let [reference, one, two] = medians(
            5,
            [
                &mut || once(&mut itself("reference", &file)),
                &mut || once(&mut sdg("explore", &file, "--threads 1")),
                &mut || once(&mut sdg("explore", &file, "--threads 2")),
            ],
        );
        let states = &reference.json["states"];
        assert_eq!([&one.json["states"], &two.json["states"]], [states; 2]);
        println!(
            "| {} | {states} | {:.2} s | {:.3} s | {:.3} s | {:.0} MiB | {:.0} MiB |",
            name(&file),
            reference.seconds,
            one.seconds,
            two.seconds,
            reference.mebibytes,
            two.mebibytes
        );
        gains.push(reference.seconds / two.seconds);
        scalings.push(one.seconds / two.seconds);
    }
    println!(
        "two threads: {:.1} times the reference, {:.2} times one",
        geometric_mean(&gains),
        geometric_mean(&scalings)
    );
}
