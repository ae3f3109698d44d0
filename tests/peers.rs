//! sdg beside ABC, Mata, FAdo and Open MPI. Where one is not installed, its tests are listed as ignored, or fail if
//! `SDG_REQUIRE_PEERS` is set.

mod common;

use std::process::Command;

use common::{Folder, finish};
use libtest_mimic::{Arguments, Trial};

const ABC: &str = "berkeley-abc";

fn check(folder: &Folder, least: u64, engine: &str) -> common::Ran {
    folder.run(&format!("export g.rlg --format aiger --at-least {least} -o g.aig")).exits(0);
    finish(folder.command(ABC).args(["-c", &format!("read g.aig; {engine}")]).spawn().unwrap())
}

fn agrees_on_maxima_and_witness_lengths() {
    let folder = Folder::new();
    let random = (1..=24).map(|seed| {
        let (letters, width) = (1 + seed % 3, 1 + seed / 3 % 3);
        format!("random --nonterminals 4 --letters {letters} --rules 5 --width {width} --seed {seed}")
    });
    let automata = (1..=4).map(|seed| format!("tv --states 8 --density 2 --accepting 0.9 --seed {seed}"));
    let others = ["nth 5", "primes 3", "counter 2", "subtraction 2,5,7"].map(String::from);
    for family in random.chain(automata).chain(others) {
        folder.generate("g.rlg", &family);
        let answer = folder.json("max g.rlg");
        let max = answer["max"].as_u64();
        if let Some(max) = max {
            check(&folder, max, "bmc3").prints(&format!("was asserted in frame {}.", answer["witness_length"]));
        }
        check(&folder, max.map_or(0, |max| max + 1), "pdr").prints("Property proved");
    }
}

fn the_comparison_script_finds_both_in_agreement() {
    let folder = Folder::new();
    folder.write("suite.tsv", "file\tmax\nstones.rlg\t2\nstones-unit.rlg\t?\n");
    folder.write("wrong.json", r#"{"status": "exact", "max": 3}"#);
    let script = format!("python3 '{}' suite.tsv --sdg \"$SDG\"", common::project("scripts/compare.py").display());
    folder.shell(&format!("{script} out")).exits(0).prints("ABC  stones-unit.rlg  solved");
    assert!(folder.text("out/table.md").contains("**solved of 2** | 2 | 2 |"));
    assert!(folder.text("out/cactus.svg").contains("ABC"));
    folder.shell(&format!("{script} other --peer liar 'cat wrong.json'")).exits(1).prints("liar  stones.rlg  wrong");
}

const MATA_INCLUDES: &str = "
from libmata import alphabets, parser
from libmata.nfa import nfa
letters = alphabets.OnTheFlyAlphabet()
small, big = (parser.from_mata(name, letters) for name in ('small.mata', 'big.mata'))
# The automaton of `sdg dfa` reads a word from its end.
print(nfa.is_included(small, nfa.revert(big), letters))";

fn mata_reads_the_exports_and_agrees_on_inclusion() {
    let (folder, mut answers) = (Folder::new(), Vec::new());
    folder.write("odd", "<a name> -> \"+\" a <a name> | a | b\nb -> \"b\" | \"+\"");
    let random = |seed: u32| format!("random --nonterminals 3 --rules {} --width 2 --seed {seed}", 2 + 9 * (seed % 2));
    (0..8).for_each(|seed| folder.generate(&seed.to_string(), &random(seed)));
    for (small, big) in
        [("0", "1"), ("1", "0"), ("2", "3"), ("4", "5"), ("6", "7"), ("3", "3"), ("odd", "odd"), ("odd", "1")]
    {
        folder.run(&format!("export {small} -o small.mata")).exits(0);
        folder.run(&format!("dfa {big} --format mata -o big.mata")).exits(0);
        let is_included = folder.run(&format!("include {small} {big}")).code == Some(0);
        let mata = finish(folder.command("python3").args(["-c", MATA_INCLUDES]).spawn().unwrap());
        mata.exits(0).prints(if is_included { "True" } else { "False" });
        answers.push(is_included);
    }
    assert!(answers.contains(&true) && answers.contains(&false));
}

/// Saves random automata, and prints the short words that FAdo finds in each after reading the file back.
const FADO_WORDS: &str = "
import itertools, random
from FAdo import fa, fio
for seed in range(24):
    random.seed(seed)
    automaton = fa.NFA()
    states = [automaton.addState(name) for name in ('0', '1', 'q2', 'q3')]
    automaton.setInitial(random.sample(states, 0 if seed % 6 == 1 else 1 + seed % 2))
    automaton.setFinal(random.sample(states, 2))
    for state in 2 * states:
        automaton.addTransition(state, random.choice(['a', 'b', 'a', 'b', '@epsilon']), random.choice(states))
    fio.saveToFile(f'{seed}.fa', automaton.toDFA().renameStates() if seed % 3 == 0 else automaton, 'w')
    if seed % 2:
        text = open(f'{seed}.fa').read()
        with open(f'{seed}.fa', 'w') as file:
            file.write(text.replace('@epsilon', '\"@epsilon\"'))
    read = fio.readOneFromFile(f'{seed}.fa')
    words = (''.join(word) for length in range(5) for word in itertools.product('ab', repeat=length))
    print(*(f'{word}={set(word) <= read.Sigma and read.evalWordP(word)}' for word in words))";

fn fado_finds_the_same_words_in_its_files() {
    let folder = Folder::new();
    let words =
        finish(folder.command("python3").args(["-c", FADO_WORDS]).spawn().unwrap()).exits(0).prints("=True").out;
    for (seed, line) in words.lines().enumerate() {
        let accepted = Vec::from_iter(line.split(' ').filter_map(|entry| entry.strip_suffix("=True")));
        if !accepted.is_empty() {
            folder.run(&format!("include re:{} {seed}.fa", accepted.join("|"))).exits(0);
        }
        folder.run(&format!("include {seed}.fa re:{}", [&accepted[..], &["[ab]{5,}"]].concat().join("|"))).exits(0);
    }
}

fn a_certificate_survives_mpirun() {
    let folder = Folder::new();
    folder.generate("g.rlg", "random --nonterminals 14 --seed 2");
    folder.write("hosts", format!("localhost:{}\nlocalhost\n", 9000 + std::process::id() % 1000));
    let launch = "mpirun --allow-run-as-root --oversubscribe -n 2";
    folder
        .shell(&format!("{launch} $SDG decide g.rlg 4 --engine bfs --cluster hosts --threads 1 --certificate c"))
        .exits(1);
    assert!(folder.text("c").contains("\"states\""));
    folder.run("check g.rlg c").exits(0);
}

fn main() -> std::process::ExitCode {
    let lacks = |program: &str, arguments: [&str; 2]| Command::new(program).args(arguments).output().is_err();
    let (no_abc, no_python) = (lacks(ABC, ["-c", "quit"]), lacks("python3", ["-c", ""]));
    let lacks_module = |name: &str| {
        !Command::new("python3").args(["-c", &format!("import {name}")]).output().is_ok_and(|ran| ran.status.success())
    };
    let has_open_mpi = Command::new("mpirun")
        .arg("--version")
        .output()
        .is_ok_and(|ran| String::from_utf8_lossy(&ran.stdout).contains("Open MPI"));
    let trial = |name: &str, test: fn(), is_ignored: bool| {
        let run = move || {
            test();
            Ok(())
        };
        Trial::test(name, run).with_ignored_flag(is_ignored && std::env::var_os("SDG_REQUIRE_PEERS").is_none())
    };
    let trials = vec![
        trial("abc_agrees_on_maxima_and_witness_lengths", agrees_on_maxima_and_witness_lengths, no_abc),
        trial(
            "the_comparison_script_finds_both_in_agreement",
            the_comparison_script_finds_both_in_agreement,
            no_abc || no_python,
        ),
        trial(
            "mata_reads_the_exports_and_agrees_on_inclusion",
            mata_reads_the_exports_and_agrees_on_inclusion,
            lacks_module("libmata"),
        ),
        trial(
            "fado_finds_the_same_words_in_its_files",
            fado_finds_the_same_words_in_its_files,
            lacks_module("FAdo.fio"),
        ),
        trial("a_certificate_survives_mpirun", a_certificate_survives_mpirun, !has_open_mpi),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
