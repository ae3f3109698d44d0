//! Context-free positions, periods and pictures.

use quick_xml::events::Event;
use sdg::{Grammar, Solver};
use serde_json::json;

use crate::common::{Folder, assert_has, project};

/// The text that a well-formed SVG shows.
pub fn svg_text(svg: &str) -> String {
    let (mut reader, mut text) = (quick_xml::Reader::from_str(svg), String::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Text(part) => text += &part,
            Event::GeneralRef(name) => text += &quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap(),
            Event::Eof => return text,
            _ => {}
        }
    }
}

#[test]
fn kayles_has_its_known_values() {
    let grammar = Grammar::read(project("instances/kayles.rlg")).unwrap();
    let value = |pins: usize| Solver::new(&grammar).value(&format!("a^{pins}")).unwrap().unwrap();
    // OEIS A002186.
    assert_eq!((1..=12).map(value).collect::<Vec<_>>(), [1, 2, 3, 1, 4, 3, 2, 1, 4, 2, 6, 4]);
    assert_eq!((1..=150).rfind(|&pins| value(pins) != value(pins + 12)), Some(70));
    assert_eq!(value(1000), value(76));
}

#[test]
fn a_sum_of_words_has_the_xor_of_their_values() {
    let answer = Folder::new().json("value kayles.rlg a^3 a^5");
    assert_has(&answer, json!({ "value": 7, "values": [3, 4], "winner": "first" }));
    assert!(answer["winning_moves"].as_array().unwrap().iter().all(|step| step["word"] == 1));
}

#[test]
fn up_to_is_exact_only_where_the_bounds_meet() {
    let folder = Folder::new();
    let kayles = folder.run("max kayles.rlg --up-to 30 --json").exits(3).json();
    assert_has(&kayles, json!({ "status": "unknown", "lower": 8, "upper": null, "witness": "a^27" }));
    let linear = "S -> aSb | c";
    assert_has(&folder.pipe(linear, "max - --up-to 5 --json").exits(0).json(), json!({ "status": "exact", "max": 1 }));
}

#[test]
fn subtraction_games_have_their_known_periods() {
    let folder = Folder::new();
    for (moves, period) in [
        ("2,5,7", 22),
        ("1,8,31,38,39", 11_757),
        ("5,20,61,81", 8_346),
        ("25,100,301,401", 907_726),
        ("14,33,39,58,72", 2_133_074),
    ] {
        folder.generate("g.rlg", &format!("subtraction {moves}"));
        assert_eq!(folder.json("period g.rlg")["period"], period, "{moves}");
    }
    folder.run("period stones.rlg").refuses("one letter");
}

#[test]
fn names_stand_in_pictures_as_typed() {
    let (folder, name) = (Folder::new(), "<a&\"b>");
    folder.write("g.rlg", format!("{name} -> x {name} | x x {name} | x"));
    for command in ["dfa g.rlg -o", "graph g.rlg xxx -o", "graph g.rlg --up-to 2 -o", "period g.rlg --plot"] {
        folder.run(&format!("{command} picture.svg")).exits(0);
        assert!(svg_text(&folder.text("picture.svg")).contains(name), "{command}");
    }
    folder.run("dfa g.rlg --format dot").prints("<a&amp;\\\"b>");
    assert_eq!(folder.json("explore g.rlg")["values"][name], json!([0, 1, 2]));
}

#[test]
fn a_game_graph_marks_exactly_the_winning_moves() {
    let dot = Folder::new().run("graph stones.rlg aa").exits(0).out;
    assert_eq!((dot.matches(" -> ").count(), dot.matches("penwidth").count()), (3, 2), "{dot}");
    assert!(dot.contains("n0 -> n1 [label=\"a\"]") && dot.contains("n0 -> n2 [label=\"aa\", color"), "{dot}");
}

#[test]
fn the_cap_on_states_is_adjustable() {
    let folder = Folder::new();
    folder.run("dfa stones.rlg --max-states 9").refuses("--max-states");
    assert_eq!(folder.json("dfa stones.rlg --max-states 10")["states"], 10);
    folder.run("graph stones.rlg --up-to 30").refuses("--max-states").remarks("--depth");
    folder.run("graph stones.rlg a^300 --format svg").refuses("--depth");
    let near = folder.run("graph stones.rlg a^3000 --depth 2").exits(0).prints("left out").out;
    assert_eq!((near.matches("shape=").count(), near.matches(" -> ").count()), (5, 6), "{near}");
}

#[test]
fn the_moves_show_the_mex() {
    let folder = Folder::new();
    folder.run("value stones.rlg aaab --moves").exits(0).prints(
        "moves:\n  to 0:  A -> a a A  leaves (A, a b)\n  to 1:  none, so the value is 1\n  to 2:  A -> a A  leaves (A, a a b)\n",
    );
    let sum = folder.json("value kayles.rlg 1 2 --moves");
    let reached =
        Vec::from_iter(sum["moves"].as_array().unwrap().iter().map(|step| json!([step["word"], step["value"]])));
    assert_eq!((json!(reached), &sum["value"]), (json!([[0, 2], [1, 1], [1, 0]]), &json!(3)));
    let endless = folder.json("value kayles.rlg 1000000000000 --moves");
    assert_eq!((endless["moves"].as_array().unwrap().len(), &endless["more_moves"]), (100_000, &json!(true)));
    assert_eq!(folder.json("value stones.rlg a").get("moves"), None);
}

#[test]
fn heaps_may_be_empty_and_stand_in_one_argument() {
    let folder = Folder::new();
    folder.generate("g.rlg", "subtraction 2,5");
    for (game, values) in [("g.rlg", json!([1, 0, 2])), ("kayles.rlg", json!([3, 0, 4]))] {
        for heaps in ["3 0 5", "3,0,5", "3+0 5"] {
            assert_has(
                &folder.json(&format!("value {game} {heaps} --moves")),
                json!({ "values": values, "warnings": [] }),
            );
        }
        assert_has(&folder.json(&format!("value {game} 0 --moves")), json!({ "value": 0, "moves": [] }));
        folder.pipe("", &format!("value {game} -")).exits(1);
    }
    folder.run("value g.rlg 1,000").exits(0).remarks("`1,000` was read as a sum of heaps");
    folder.run("graph g.rlg 2,0,3").exits(0).prints("(H, aa) + (H, aaa)");
}

#[test]
fn each_line_of_a_list_gets_a_value() {
    let folder = Folder::new();
    folder.write("list", "\u{feff}a\r\n\r\na a b\r\nac\r\n'a\r\n");
    let ran = folder.run("value stones.rlg --each list").exits(0).remarks("line 4: `c` is not a terminal");
    assert_eq!(ran.out, "a\t1\n\t-\na a b\t2\nac\t-\n'a\t-\n");
    let heaps = folder.pipe("0\n5\nb\n1,2\n1000000000000", "value kayles.rlg --each - --json").exits(0).json();
    assert_eq!(heaps["values"], json!([0, 4, null, 3, 1]));
    folder.write("tis.rlg", "S -> \"'\" \"t\"");
    assert_eq!(folder.pipe("'t", "value tis.rlg --each -").remarks("character by character").out, "'t\t1\n");
    assert_eq!(folder.pipe("a\n\naa\n\n \n", "value stones.rlg --each -").exits(0).out, "a\t1\n\t-\naa\t2\n");
    folder.pipe("a\nb\n", "value stones.rlg -").exits(0).prints("value: 0").remarks("--each");
    folder.pipe("a\na^9999999999999999999", "value stones.rlg --each -").refuses("line 2: past the limit");
}

#[test]
fn the_words_of_a_value_are_a_short_pattern_that_equals_their_automaton() {
    let folder = Folder::new();
    folder.generate("long.rlg", "subtraction 1,8,31,38,39");
    for (game, longest) in [("stones.rlg", 80), ("stones-unit.rlg", 160), ("long.rlg", 100_000)] {
        let pattern = folder.run(&format!("dfa {game} --value 0 --format regex")).exits(0).out;
        assert!(pattern.len() <= longest, "{pattern}");
        if game != "long.rlg" {
            folder.run(&format!("dfa {game} --value 0 --forward -o losing.mata")).exits(0);
            folder.run(&format!("equal losing.mata re:{pattern} --strict")).exits(0);
        }
    }
    assert_eq!(folder.json("dfa stones.rlg --value 9 --format regex")["text"], r"[^\s\S]");
    folder.pipe("S -> \"go\"", "dfa - --format regex").refuses("several characters");
    folder.run("generate random --nonterminals 6 --seed 3 -o tangled.rlg").exits(0);
    folder.run("dfa tangled.rlg --value 0 --format regex").refuses("limit of 100000 characters");
}

#[test]
fn an_automaton_for_another_tool_says_if_it_reads_backwards() {
    let folder = Folder::new();
    folder.write("left.rlg", "S -> Sa | b");
    for format in ["mata", "jff"] {
        folder.run(&format!("dfa stones.rlg --format {format}")).exits(0).remarks("accepts the words reversed");
        for forward in ["stones.rlg --forward", "left.rlg"] {
            assert_eq!(folder.run(&format!("dfa {forward} --format {format}")).exits(0).err, "");
        }
    }
}
