//! What spilling, checkpoints and a second process cost a large `sdg explore`.

use std::path::{Path, PathBuf};

use crate::measure::{Run, instances, medians, name, once, scratch, sdg};

const ROUNDS: usize = 9;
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

pub fn run(files: &[PathBuf]) {
    for file in instances(files, &FAMILIES) {
        let explore = |options: &str| sdg("explore", &file, &format!("--threads 2 {options}"));
        let saved = scratch("checkpoint");
        let checkpointed = |options: &str| {
            let run = once(explore(options).arg("--checkpoint").arg(&saved));
            std::fs::remove_dir_all(&saved).unwrap();
            run
        };
        let sent_before = loopback_bytes();
        let runs = medians(
            ROUNDS,
            [
                &mut || once(&mut explore("")),
                &mut || once(explore("--memory-limit 24M").arg("--spill").arg(scratch("spill"))),
                &mut || checkpointed("--checkpoint-interval 5s"),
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
