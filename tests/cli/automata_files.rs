//! Automata in .mata and JFLAP files.

use sdg::{Grammar, Solver};
use serde_json::json;

use crate::common::{Folder, assert_has};

/// Which of the words, separated by commas, the file's start symbol derives.
fn derived(text: &str, words: &str) -> String {
    let grammar: Grammar = text.parse().unwrap();
    let derives = |word: &&str| Solver::new(&grammar).value(word).unwrap().is_some();
    words.split(',').filter(derives).collect::<Vec<_>>().join(",")
}

fn jflap(kind: &str, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?><!--Created with JFLAP 7.1.--><structure>&#13;\n<type>{kind}</type>{body}</structure>"
    )
}

#[test]
fn every_explicit_dialect_gives_the_same_language() {
    for header in [
        "@NFA\n%Alphabet a b\n%Initial p\n%Final q",
        "# a comment\n\n@NFA-explicit\n%Alphabet-auto\n%Initial \"p\"\n%Final !p",
        "@NFA-explicit\n%Alphabet-enum a \\\n b\n%Initial s\n%Final t\n%Epsilon e\ns e p\np e s\nq e t",
        "@NFA-explicit\n%Initial p dead\n%Final\n%Final q",
    ] {
        assert_eq!(derived(&format!("{header}\np a p\np b q\n"), "a,b,ab,ba,aab,bb"), "b,ab,aab", "{header}");
    }
    for sets in ["%Initial\n%Final p", "%Initial p\n%Final", "%Initial p\n%Final \\false"] {
        assert_eq!(derived(&format!("@NFA-explicit\n{sets}\np a p\n"), "a,aa"), "", "{sets}");
    }
}

#[test]
fn bit_formulas_are_shared_and_a_witness_is_an_assignment() {
    let folder = Folder::new();
    let all: Vec<String> = (1..=60).map(|variable| format!("a{variable}")).collect();
    let automaton = |formula: &str| format!("@NFA-bits\n%Initial q0\n%Final q1\nq0 {formula} q1\nq1 \\false q0\n");
    folder.write("any", automaton("true"));
    folder.write("most", automaton(&format!("!({})", all.join(" & "))));
    let verdict = |files: &str| folder.pipe(folder.run(&format!("reduce {files}")).exits(0).out, "max - --json").json();
    assert_eq!(verdict("any --subset most")["max"], 0);
    assert_has(&verdict("most --subset any"), json!({ "max": 1, "witness": all.join("&") }));
    folder.run("reduce any --subset stones.rlg").refuses("bit-vector alphabet");
}

#[test]
fn jflap_labels_may_be_empty_or_long() {
    let automaton = r#"<automaton>
        <state id="0" name="p"><x>1</x><initial/></state><state id="1"/><state id="2"><final/></state>
        <transition><from>0</from><to>1</to><read/></transition>
        <transition><from>1</from><to>2</to><read>a&amp;b</read></transition>
        <transition><from>2</from><to>2</to><read>a</read></transition></automaton>"#;
    assert_eq!(derived(&jflap("fa", automaton), "a,a&,a&b,a&ba"), "a&b,a&ba");
    let rules = "<production><left>S</left><right>aSb</right></production>\
                 <production><left>S</left><right>ab</right></production>";
    assert_eq!(derived(&jflap("grammar", rules), "ab,aab,aabb"), "ab,aabb");
}

#[test]
fn other_machines_and_broken_files_are_refused_by_name() {
    let entities = "<?xml version=\"1.0\"?><!DOCTYPE s [<!ENTITY a \"aaaa\">]><structure><type>&a;</type></structure>";
    for (text, cause) in [
        ("@AFA-bits\n%Initial q".into(), "alternating automaton"),
        ("@NFT-explicit\n%Initial q".into(), "transducer"),
        ("@NFA\n%Alphabet a\n%Initial p\np b p".into(), "line 4: the symbol `b`"),
        ("@NFA\n%Initial p\np a".into(), "line 3"),
        ("@NFA-bits\n%Initial p\np (a1 & p".into(), "line 3"),
        (jflap("pda", ""), "pushdown automaton"),
        (jflap("turing", ""), "Turing machine"),
        (jflap("mealy", ""), "Mealy machine"),
        (jflap("fa", "<state id=\"0\">"), "malformed"),
        (entities.into(), "not expanded"),
    ] {
        let message = text.parse::<Grammar>().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn exported_files_have_the_same_language() {
    let folder = Folder::new();
    folder.generate("g.rlg", "random --nonterminals 6 --seed 5");
    for name in ["copy.rlg", "copy.mata", "copy.jff"] {
        folder.run(&format!("export g.rlg -o {name}")).exits(0);
        for files in [format!("g.rlg --subset {name}"), format!("{name} --subset g.rlg")] {
            folder.pipe(folder.run(&format!("reduce {files}")).out, "decide - 0").exits(0);
        }
    }
}
