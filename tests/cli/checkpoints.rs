//! Runs that are killed and resumed, and checkpoints that must be refused.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use serde_json::{Value, json};

use crate::common::{Folder, assert_has, finish};
use crate::limits::wait_until;

/// 180,000 states, all of which the search must visit to prove the maximum.
pub const MEDIUM: &str = "random --nonterminals 14 --seed 2";

/// What must not depend on how a run was divided.
pub fn essence(answer: &Value) -> Value {
    let keys = ["status", "max", "witness_length", "shortest", "states", "values"];
    keys.into_iter().map(|key| (key, answer[key].clone())).collect()
}

/// The number of saves so far.
pub fn generation(folder: &Folder, checkpoint: &str) -> u64 {
    let bytes = std::fs::read(folder.path(checkpoint).join("manifest.json")).unwrap_or_default();
    let manifest: Value = serde_json::from_slice(&bytes).unwrap_or_default();
    manifest["content"]["snapshots"].as_array().and_then(|saves| saves.last()?["generation"].as_u64()).unwrap_or(0)
}

fn saved_files(folder: &Folder) -> [Vec<u8>; 2] {
    ["saved/manifest.json", "saved/states.log"].map(|name| folder.bytes(name))
}

#[test]
fn twenty_kills_change_no_answer() {
    let (folder, mut random) = (Folder::new(), ChaCha8Rng::seed_from_u64(1));
    folder.generate("g.rlg", MEDIUM);
    for (command, saved) in [("explore g.rlg", "explore"), ("max g.rlg --engine bfs", "max")] {
        let resumable = format!("{command} --threads 1 --checkpoint {saved} --checkpoint-interval 0");
        for _ in 0..20 {
            let mut child = folder.start(&resumable);
            std::thread::sleep(Duration::from_micros(random.next_u64() % 80_000));
            child.kill().unwrap();
            assert_eq!(finish(child).err, "");
        }
        assert_eq!(essence(&folder.json(&resumable)), essence(&folder.json(command)));
    }
}

#[test]
fn a_one_letter_search_resumes() {
    let folder = Folder::new();
    folder.generate("g.rlg", "primes 7");
    let resumable = "max g.rlg --engine bfs --checkpoint saved --checkpoint-interval 0";
    let mut child = folder.start(resumable);
    wait_until(|| generation(&folder, "saved") > 1);
    child.kill().unwrap();
    finish(child);
    assert_has(&folder.json(resumable), json!({ "max": 1, "witness_length": 510_510, "shortest": true }));
}

#[test]
fn a_resume_does_not_repeat_the_work_that_was_saved() {
    let folder = Folder::new();
    folder.generate("wide.rlg", MEDIUM);
    folder.generate("one-letter.rlg", "primes 7");
    for (command, saved) in [("explore", "wide"), ("max --engine bfs", "wide"), ("max --engine bfs", "one-letter")] {
        let resumable = format!("{command} {saved}.rlg --checkpoint saved --checkpoint-interval 0");
        // Each round saves once, so the saves count the work.
        let [first, second] = [(); 2].map(|()| (essence(&folder.json(&resumable)), generation(&folder, "saved")));
        assert!(first.0 == second.0 && first.1 > 10 && second.1 <= first.1 + 2, "{resumable}: {first:?}, {second:?}");
        std::fs::remove_dir_all(folder.path("saved")).unwrap();
    }
}

#[test]
fn a_foreign_or_damaged_checkpoint_is_refused_and_left_untouched() {
    let folder = Folder::new();
    let explore = "explore stones.rlg --checkpoint saved --checkpoint-interval 0";
    folder.run(explore).exits(0);
    let [manifest, log] = saved_files(&folder);
    let edited = |old: &str, new: &str| String::from_utf8_lossy(&manifest).replacen(old, new, 1).into_bytes();
    let mut flipped = log.clone();
    flipped[21] ^= 1;
    for (command, files, cause) in [
        ("explore stones-unit.rlg --checkpoint saved", [manifest.clone(), log.clone()], "another grammar"),
        ("max stones.rlg --checkpoint saved", [manifest.clone(), log.clone()], "another query"),
        (explore, [edited("\"version\":1", "\"version\":99"), log.clone()], "version 99"),
        (explore, [edited("\"levels\":", "\"levels\":1"), log.clone()], "manifest fails its checksum"),
        (explore, [manifest[..50].to_vec(), log.clone()], "manifest cannot be read"),
        (explore, [manifest.clone(), flipped], "states.log fails a checksum"),
        (explore, [manifest.clone(), log[..30].to_vec()], "states.log is cut short"),
    ] {
        folder.write("saved/manifest.json", &files[0]);
        folder.write("saved/states.log", &files[1]);
        folder.run(command).refuses(cause);
        assert_eq!(saved_files(&folder), files, "{cause}");
    }
}

#[test]
fn a_checkpoint_in_use_is_refused() {
    let folder = Folder::new();
    folder.generate("g.rlg", crate::limits::OUT_OF_REACH);
    let mut first = folder.start("max g.rlg --checkpoint saved");
    wait_until(|| folder.path("saved/manifest.json").exists());
    let second = folder.run("max g.rlg --checkpoint saved --time-limit 5");
    first.kill().unwrap();
    finish(first);
    second.refuses("in use by another process");
}

#[test]
fn a_full_disk_keeps_the_last_good_checkpoint() {
    let folder = Folder::new();
    folder.generate("g.rlg", MEDIUM);
    let resumable = "explore g.rlg --checkpoint saved --checkpoint-interval 0";
    folder.shell(&format!("ulimit -f 500; $SDG {resumable}")).refuses("the last good checkpoint is kept");
    assert!(generation(&folder, "saved") > 1);
    assert_eq!(essence(&folder.json(resumable)), essence(&folder.json("explore g.rlg")));
}

#[test]
fn a_full_disk_during_a_spill_loses_nothing() {
    let folder = Folder::new();
    folder.generate("g.rlg", "random --nonterminals 22 --seed 7");
    folder.run("explore g.rlg --checkpoint saved --memory-limit 30M").exits(3);
    let once = "explore g.rlg --checkpoint saved --memory-limit 30M --spill .";
    let saved = saved_files(&folder);
    folder.shell(&format!("ulimit -f 500; $SDG {once}")).refuses("cannot write the spill file");
    assert_eq!(saved_files(&folder), saved);
    let resumed = folder.json(once);
    assert!(resumed["spilled_bytes"].as_u64() > Some(0));
    assert_eq!(essence(&resumed), essence(&folder.json("explore g.rlg")));
}
