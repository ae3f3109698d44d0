//! Limits on input, and runs that a limit or a signal cuts short.

use std::io::Read;
use std::process::Child;

use serde_json::json;

use crate::common::{Folder, Ran, assert_has, finish};

/// Its maximum is 1, and the shortest witness has 40 * 2^40 letters.
pub const OUT_OF_REACH: &str = "counter 40";

pub fn signal(folder: &Folder, child: &Child, name: &str) {
    folder.shell(&format!("kill -{name} {}", child.id())).exits(0);
}

pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let holds = (0..30_000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(2));
        condition()
    });
    assert!(holds, "the process never came this far");
}

#[track_caller]
fn assert_cut(ran: Ran, limit: &str) {
    let answer = ran.exits(3).json();
    assert_has(&answer, json!({ "status": "unknown", "max": null, "limit": limit }));
    assert!(answer["lower"].as_u64() <= Some(0) && answer["upper"].as_u64() >= Some(1), "{answer}");
}

#[test]
fn the_time_limit_leaves_true_bounds_in_every_engine() {
    let folder = Folder::new();
    folder.generate("g.rlg", OUT_OF_REACH);
    for options in ["", "--threads 1", "--engine bfs", "--engine ic3"] {
        assert_cut(folder.run(&format!("max g.rlg --json --time-limit 0.2 --certificate c {options}")), "time");
    }
    assert!(!folder.path("c").exists());
    assert_has(&folder.run("decide g.rlg 1 --json --time-limit 100ms").exits(3).json(), json!({ "answer": null }));
    folder.run("witness g.rlg 1 --time-limit 0.1").exits(3).prints("unknown");
}

#[test]
fn the_memory_limit_points_to_spilling() {
    let folder = Folder::new();
    folder.generate("g.rlg", "nth 40");
    let ran = folder.run("explore g.rlg --json --memory-limit 40M").exits(3).remarks("--spill");
    assert_has(&ran.json(), json!({ "status": "unknown", "limit": "memory" }));
}

#[test]
#[cfg(target_os = "linux")]
fn a_certificate_that_cannot_be_written_does_not_lose_the_answer() {
    let folder = Folder::new();
    folder.write("g.rlg", "A -> aA | aaA | a | aa");
    folder.run("max g.rlg --certificate /dev/full").refuses("the maximum is 2");
}

#[test]
fn an_endless_certificate_meets_the_memory_limit() {
    let folder = Folder::new();
    folder.write("g.rlg", "A -> a");
    let endless = r#"(printf '{"format":"'; yes | tr -d '\n') | $SDG check g.rlg /dev/stdin --memory-limit 40M"#;
    folder.shell(endless).exits(3).prints("the memory limit");
}

#[test]
fn signals_end_a_run_with_its_bounds() {
    for name in ["INT", "TERM"] {
        let folder = Folder::new();
        folder.generate("g.rlg", OUT_OF_REACH);
        let child = folder.start("max g.rlg --json --checkpoint saved");
        wait_until(|| folder.path("saved/manifest.json").exists());
        signal(&folder, &child, name);
        assert_cut(finish(child).remarks("resumes from saved"), "interrupt");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn input_past_a_limit_is_refused_within_a_gigabyte() {
    let folder = Folder::new();
    let bits = |formula: String| format!("@NFA-bits\n%Initial p\n%Final p\n{formula}");
    let variables = |count: usize, spell: fn(usize) -> String| (0..count).map(spell).collect::<String>();
    for (text, what) in [
        ("A -> a^99999999999".into(), "symbols in one rule"),
        ("A -> a^99999999999999999999999999".into(), "limit"),
        ("A -> a^999999\n".repeat(100), "symbols in all runs"),
        (format!("A -> {} | ε", "A ".repeat(60)), "limit"),
        (bits(format!("p {}a1{} p", "(".repeat(100_000), ")".repeat(100_000))), "limit of 1000"),
        (bits(format!("p true{} p", variables(2000, |bit| format!(" & a{bit}")))), "limit of 1024"),
        (bits(variables(40, |bit| format!("p a{bit} q{bit}\n"))), "limit"),
        (format!("<?xml version=\"1.0\"?>{}", "<a>".repeat(100_000)), "nested XML"),
    ] {
        folder.write("input", text);
        folder.shell("ulimit -v 1000000; $SDG max input --drop-epsilon").refuses(what);
    }
    std::fs::File::create(folder.path("input")).unwrap().set_len(1 << 32).unwrap();
    folder.shell("ulimit -v 1000000; $SDG max input").refuses("input: past the limit of 500000000 bytes");
}

#[test]
fn limits_hold_while_the_input_is_read() {
    let folder = Folder::new();
    // Standard input stays open, and nothing comes.
    let mut child = folder.start("decide - 1 --json --time-limit 0.05");
    let _input = child.stdin.take();
    assert_has(&finish(child).exits(3).json(), json!({ "status": "unknown", "answer": null, "limit": "time" }));
    let endless = folder.shell("yes 'A -> a' | $SDG max - --json --memory-limit 30M");
    assert_has(&endless.exits(3).json(), json!({ "lower": null, "limit": "memory" }));
}

#[test]
fn an_engine_that_cannot_afford_its_structures_steps_aside() {
    let folder = Folder::new();
    folder.generate("g.rlg", "subtraction 1..1000");
    assert_has(
        &folder.run("max g.rlg --json --memory-limit 60M --engine ic3").exits(3).json(),
        json!({ "limit": "memory" }),
    );
    assert_has(&folder.json("max g.rlg --memory-limit 60M"), json!({ "max": 1000, "limit": null }));
}

#[test]
fn a_certificate_by_exhaustion_is_checked_in_less_memory_than_its_states_take() {
    let folder = Folder::new();
    folder.generate("g.rlg", crate::checkpoints::MEDIUM);
    folder.run("max g.rlg --engine bfs --certificate c").exits(0);
    let text = folder.text("c");
    let (rest, _) = text.rsplit_once(",\"").unwrap();
    folder.write("lacking", format!("{rest}]}}}}}}}}"));
    folder.run("check g.rlg c --memory-limit 20M").exits(0);
    folder.run("check g.rlg lacking --memory-limit 20M").exits(1).prints("not closed");
    folder.shell("TMPDIR=missing $SDG check g.rlg c").refuses("TMPDIR");
}

#[test]
fn a_signal_during_the_writing_leaves_the_answer_certain() {
    let folder = Folder::new();
    folder.generate("g.rlg", crate::checkpoints::MEDIUM);
    let max = &folder.json("max g.rlg")["max"];
    // The pipe holds far less than the certificate, so the writing waits for its reader.
    folder.shell("mkfifo pipe").exits(0);
    let child = folder.start("max g.rlg --engine search --json --certificate pipe");
    let mut pipe = std::fs::File::open(folder.path("pipe")).unwrap();
    pipe.read_exact(&mut [0; 10]).unwrap();
    signal(&folder, &child, "INT");
    let ran = finish(child).exits(3).remarks("the answer is certain, but the certificate is missing");
    assert_has(&ran.json(), json!({ "status": "exact", "max": max, "certificate_missing": true }));
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    folder.write("first.mata", "@NFA-explicit\n%Initial p\n%Final p\np a p\n");
    folder.shell("ln -s stones.rlg soft && ln stones.rlg hard").exits(0);
    let inputs = || ["stones.rlg", "first.mata"].map(|name| folder.text(name));
    let before = inputs();
    for command in [
        "max stones.rlg --certificate stones.rlg",
        "max stones.rlg --certificate ./soft",
        "decide soft 2 --certificate hard",
        "witness - 2 --certificate stones.rlg < stones.rlg",
        "dfa stones.rlg -o stones.rlg",
        "graph stones.rlg aab -o soft",
        "include re:a first.mata --certificate first.mata",
        "universal first.mata --certificate first.mata",
    ] {
        folder.shell(&format!("$SDG {command}")).refuses("would replace an input");
        assert_eq!(inputs(), before, "{command}");
    }
}
