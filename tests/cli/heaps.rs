//! Heap games, against the figures in their published tables.

use serde_json::json;

use crate::common::{Folder, assert_has};

#[test]
fn kayles_has_its_period_its_maximum_and_a_certificate() {
    let folder = Folder::new();
    folder.generate("g.rlg", "octal .77");
    assert_has(&folder.json("period g.rlg --plot g.svg"), json!({ "period": 12, "periodic_from": 71, "max": 8 }));
    assert_has(
        &folder.json("max kayles.rlg --certificate c"),
        json!({ "max": 8, "witness": "a^27", "proof": "cycle" }),
    );
    folder.run("check kayles.rlg c --max 8").exits(0);
    folder.write("short", folder.text("c").replace(r#""start":71"#, r#""start":30"#));
    folder.run("check kayles.rlg short").exits(1).prints("long enough");
    folder.run("decide g.rlg 7").exits(1);
    folder.run("witness g.rlg 9").exits(1);
    assert_has(&folder.json("witness g.rlg 3 --count 3"), json!({ "witnesses": ["a a a", "a^6", "a^18"] }));
    assert_has(&folder.json("value g.rlg a^1000000000000000000"), json!({ "value": 1, "more_winning_moves": true }));
}

#[test]
fn small_heaps_and_outcomes_of_subtraction_games() {
    let folder = Folder::new();
    folder.generate("g.rlg", "subtraction 4,6,11,14");
    assert_has(&folder.json("period g.rlg --outcomes"), json!({ "period": 17, "periodic_from": 12 }));
    folder.generate("g.rlg", "subtraction 101");
    assert_has(
        &folder.json("period g.rlg"),
        json!({ "period": 202, "preperiod": 0, "periodic_from": 0, "underivable": 0 }),
    );
    assert_has(&folder.json("value g.rlg a^100 a^150"), json!({ "values": [0, 1] }));
}

#[test]
fn an_open_game_stops_at_a_limit_and_resumes() {
    let folder = Folder::new();
    folder.generate("g.rlg", "octal 0.6");
    let run = |limit: &str| {
        folder.run(&format!("period g.rlg --json --checkpoint saved --time-limit {limit}")).exits(3).json()
    };
    let (first, second) = (run("0.5"), run("0"));
    assert_has(
        &second,
        json!({ "status": "unknown", "period": null, "heaps": first["heaps"], "lower": first["lower"] }),
    );
    assert!(first["heaps"].as_u64() > Some(0), "{first}");
    for code in ["0.78", "1.3", "77", "0."] {
        folder.run(&format!("generate octal {code}")).refuses("not an octal code");
    }
}
