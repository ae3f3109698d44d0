//! What spilling, checkpoints, a second process and certificates cost the searches of each kind.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{Run, SDG, generate, instances, medians, name, once, scratch, sdg};

const ROUNDS: usize = 3;
const FAMILIES: [&str; 1] = ["random --nonterminals 28 --seed 4"];

fn two_processes(file: &Path) -> Run {
    let hosts = scratch("hosts");
    std::fs::write(&hosts, "127.0.0.1\n127.0.0.1\n").unwrap();
    let rank =
        |rank: u8| once(sdg("explore", file, &format!("--threads 1 --rank {rank}")).arg("--cluster").arg(&hosts));
    std::thread::scope(|scope| {
        scope.spawn(|| rank(1));
        rank(0)
    })
}

/// The bytes that the loopback interface has carried, where the system says.
fn loopback_bytes() -> f64 {
    let text = std::fs::read_to_string("/sys/class/net/lo/statistics/tx_bytes").unwrap_or_default();
    text.trim().parse().unwrap_or(f64::NAN)
}

fn checkpointed(command: &mut Command) -> Run {
    let saved = scratch("checkpoint");
    let run = once(command.arg("--checkpoint").arg(&saved));
    std::fs::remove_dir_all(&saved).unwrap();
    run
}

/// The game on 600 seeded words of 3 to 14 letters a and b. Obligations prove its maximum.
fn word_game() -> PathBuf {
    let mut state = 3_u64;
    let mut below = |limit: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % limit
    };
    let mut words = String::new();
    for _ in 0..600 {
        words.extend((0..3 + below(12)).map(|_| if below(2) == 0 { 'a' } else { 'b' }));
        words.push('\n');
    }
    let [list, game] = ["words.txt", "word-game.rlg"].map(scratch);
    std::fs::write(&list, words).unwrap();
    assert!(Command::new(SDG).args(["generate", "words"]).arg(list).arg("-o").arg(&game).status().unwrap().success());
    game
}

/// `sdg max` with each option that should cost little, and the check of its certificate.
fn options_of_max(file: &Path, engines: &str) {
    let max = |options: &str| sdg("max", file, &format!("--threads 2 --engine {engines} {options}"));
    let certificate = scratch("certificate");
    let [plain, others @ .., check] = medians(
        ROUNDS,
        [
            &mut || once(&mut max("")),
            &mut || once(max("").arg("--spill").arg(scratch("spill"))),
            &mut || checkpointed(&mut max("")),
            &mut || checkpointed(&mut max("--checkpoint-interval 0.5s")),
            &mut || {
                // Replacing a large file would add the time that the system takes to free it.
                let _ = std::fs::remove_file(&certificate);
                once(max("").arg("--certificate").arg(&certificate))
            },
            &mut || once(sdg("check", file, "--threads 2").arg(&certificate)),
        ],
    );
    assert!(others.iter().all(|run| run.json["max"] == plain.json["max"]) && check.json["valid"] == true);
    let ratios = others.map(|run| format!("{:.2}", run.seconds / plain.seconds)).join(" | ");
    println!(
        "| {} | {} | {:.1} s | {ratios} | {:.1} s |",
        name(file),
        plain.json["states"],
        plain.seconds,
        check.seconds
    );
}

pub fn run(files: &[PathBuf]) {
    println!("| max of | states | plain | --spill | --checkpoint | a save every 0.5 s | --certificate | check |");
    if files.is_empty() {
        options_of_max(&generate("random --nonterminals 27 --letters 4 --rules 12 --width 1 --seed 21"), "search");
        options_of_max(&generate("cerny 1500"), "auto");
        options_of_max(&word_game(), "auto");
    }
    files.iter().for_each(|file| options_of_max(file, "auto"));

    for file in instances(files, &FAMILIES) {
        let explore = |options: &str| sdg("explore", &file, &format!("--threads 2 {options}"));
        let sent_before = loopback_bytes();
        let runs = medians(
            ROUNDS,
            [
                &mut || once(&mut explore("")),
                &mut || once(explore("--memory-limit 24M").arg("--spill").arg(scratch("spill"))),
                &mut || checkpointed(&mut explore("--checkpoint-interval 5s")),
                &mut || two_processes(&file),
            ],
        );
        let (states, spilled) = (&runs[0].json["states"], runs[1].json["spilled_bytes"].as_f64().unwrap());
        println!("{}: {states} states of {} bytes", name(&file), runs[0].json["state_bytes"]);
        println!("| run | time | ratio | memory of a process |");
        let labels = ["in memory", "spilling at 24M", "a checkpoint every 5 s", "two processes"];
        for (label, run) in labels.iter().zip(&runs) {
            assert_eq!(&run.json["states"], states);
            println!(
                "| {label} | {:.1} s | {:.2} | {:.0} MiB |",
                run.seconds,
                run.seconds / runs[0].seconds,
                run.mebibytes
            );
        }
        let (sent, states) = ((loopback_bytes() - sent_before) / ROUNDS as f64, states.as_f64().unwrap());
        println!("bytes a state: {:.1} on disk, {:.1} on the wire", spilled / states, sent / states);
    }
}
