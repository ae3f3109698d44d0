//! Games on word lists, and left-linear grammars.

use serde_json::json;

use crate::common::{Folder, assert_has};

#[test]
fn a_word_list_becomes_a_game_however_it_was_saved() {
    let folder = Folder::new();
    let rules = "%alphabet a b\nS -> a b S | a b | b S | b\n";
    folder.pipe("\u{feff}ab\r\n\r\n b \r\nab", "generate words -").exits(0).prints(rules);
    folder.pipe("ab\nb\n", "generate words - --min-length 2").exits(0).prints("S -> a b S | a b\n");
    folder.pipe("ab\n", "generate words - --min-length 3").refuses("no word of 3 letters or more");
    folder.run("generate words missing.txt").refuses("missing.txt");
}

#[test]
fn every_character_of_a_word_is_a_letter() {
    let folder = Folder::new();
    folder.write("list.txt", "S\nSé\nSé #|\nε\n->\nit's\n");
    folder.generate("game.rlg", "words list.txt");
    let ran = folder.run("max game.rlg --json --certificate c").exits(0);
    assert_has(&ran.json(), json!({ "max": 1, "witness_length": 1 }));
    assert_eq!(ran.err, "");
    folder.run("check game.rlg c --max 1").exits(0);
}

#[test]
fn every_command_takes_a_left_linear_grammar() {
    let folder = Folder::new();
    folder.write("left.rlg", "S -> S b | S a b | b | b a a | b a\nS -> S a\n");
    let answer = folder.json("max left.rlg --certificate c");
    folder.run(&format!("check left.rlg c --max {}", answer["max"])).exits(0);
    let word = answer["witness"].as_str().unwrap().replace(' ', "");
    assert!(word.starts_with('b'), "{answer}");
    assert_eq!(folder.json(&format!("value left.rlg {word}"))["value"], answer["max"]);
    assert_eq!(folder.json("max left.rlg --up-to 1")["max"], answer["max"]);
    for command in ["decide left.rlg 2", "witness left.rlg 1 --count 3", "explore left.rlg", "dfa left.rlg"] {
        folder.run(command).exits(0);
    }
    folder.run("equal left.rlg re:b[ab]*").exits(0);
    folder.run("include re:[ab]*b left.rlg").exits(1).prints("counterexample: a b ");
}
