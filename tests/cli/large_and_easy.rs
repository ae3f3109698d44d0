//! Inputs that are large in one way, and whose answers are easy.

use serde_json::json;

use crate::common::{Folder, assert_has, project};

fn generate_words(folder: &Folder, words: impl Iterator<Item = String>) {
    folder.write("words.txt", words.map(|word| word + "\n").collect::<String>());
    folder.generate("g.rlg", "words words.txt");
}

fn english() -> impl Iterator<Item = String> {
    let list = std::fs::read_to_string(project("instances/english-words.txt")).unwrap();
    Vec::from_iter(list.lines().map(String::from)).into_iter()
}

#[test]
fn the_last_word_of_a_long_chain_is_a_shortest_witness() {
    let folder = Folder::new();
    generate_words(&folder, english().chain((1..=200).map(|times| "qz".repeat(times))));
    let answer = folder.json("max g.rlg --engine game-order --certificate c");
    assert_has(&answer, json!({ "max": 200, "witness_length": 400, "shortest": true, "proof": "counting" }));
    folder.run("check g.rlg c --max 200").exits(0);

    folder.write("left.rlg", "S -> S a | S b | S a^20000 | a | b\n");
    let answer = folder.json("max left.rlg --engine game-order");
    assert_has(&answer, json!({ "max": 2, "witness_length": 20_001, "shortest": true }));
}

#[test]
fn a_run_of_hyphens_among_words_is_bounded_from_its_end() {
    let folder = Folder::new();
    // No long move is a multiple of 13, so the values are those of taking 1 to 12. Counting allows 16.
    let runs = (1..=12).chain([16, 24, 32, 64]).map(|length| "-".repeat(length));
    generate_words(&folder, english().chain(runs).chain(["->", "-->", ">"].map(String::from)));
    let answer = folder.json("max g.rlg --engine game-order,obligations --certificate c");
    assert_has(&answer, json!({ "max": 12, "proof": "obligations" }));
    folder.run("check g.rlg c --max 12").exits(0);
}

#[test]
fn obligations_decide_low_values_beside_a_chain_of_a_hundred() {
    let folder = Folder::new();
    folder.write(
        "g.rlg",
        format!("S -> a | b T\nT -> c{}\n", (1..=100).map(|n| format!(" | d^{n} T")).collect::<String>()),
    );
    assert_has(&folder.json("max g.rlg --engine obligations"), json!({ "max": 1 }));
}

#[test]
fn a_wide_fan_of_unit_rules_has_a_low_bound() {
    let folder = Folder::new();
    folder.write("g.rlg", (1..=100).map(|n| format!("S -> N{n}\nN{n} -> a^{n} b\n")).collect::<String>());
    assert_has(&folder.json("max g.rlg --engine game-order"), json!({ "max": 0, "proved_by": null }));
}

#[test]
fn a_chain_of_unit_rules_exports_to_a_small_automaton() {
    let folder = Folder::new();
    for own_rule in [|_| "a".to_owned(), |n| format!("a M{n}\nM{n} -> b")] {
        let chain: String = (0..12_000).map(|n| format!("N{n} -> N{} | {}\n", n + 1, own_rule(n))).collect();
        folder.write("g.rlg", chain + "N12000 -> c N0\n");
        folder.run("export g.rlg --format mata -o g.mata").exits(0);
        assert!(folder.text("g.mata").lines().count() < 40_000);
        folder.run("equal g.rlg g.mata").exits(0);
    }
}

#[test]
fn many_patterns_on_many_letters_fit_a_small_memory() {
    let folder = Folder::new();
    let letter = |number: u32| char::from_u32(0x4e00 + number % 2000).unwrap();
    let pattern = |n: u32| format!(".*{}{}{}.*\n", letter(n), letter(7 * n + 1), letter(13 * n + 2));
    folder.write("list.txt", (1..2000).map(pattern).collect::<String>());
    let ask = |small: &str| folder.run(&format!("include re:{small} patterns:list.txt --memory-limit 200M"));
    ask(&pattern(0)).exits(1);
    ask(&pattern(5).replacen(".*", "x+", 1)).exits(0);
}
