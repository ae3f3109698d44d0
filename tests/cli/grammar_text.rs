//! Grammar text as people type and save it, and the errors for what is not a game.

use std::io::Write;

use sdg::Grammar;
use serde_json::json;

use crate::common::{Folder, assert_has};

const STONES: &str = "A -> aA | aaA | bA | a | aa | b";

fn canonical(bytes: impl AsRef<[u8]>) -> String {
    Grammar::from_bytes(bytes.as_ref()).unwrap().to_string()
}

#[test]
fn every_spelling_gives_the_same_grammar() {
    for text in [
        "A→a A|a a A|b A|a|a a|b",
        "A ::= aA | a^2 A | bA\n  | a | a^2\n  | b",
        "A -> aA; A -> aa A; A -> bA, A -> a | aa | b;",
        "Coloured stones\n\n%start A # the heap\n%alphabet a b\nA -> aA | aaA | bA | a | aa | b | aA",
        "A -> \"a\" A | 'a' 'a' A | “b” A | a | aa | b",
        "\u{feff}A\u{a0}->\taA | aaA | bA\r\nA -> a | aa\rA -> b\r\n",
    ] {
        assert_eq!(canonical(text), canonical(STONES), "{text}");
    }
    let named = "%alphabet red blue\n<heap> ::= red <heap> | redred<heap> | blue <heap> | red | red^2 | blue";
    assert_has(&Folder::new().pipe(named, "max - --json").json(), json!({ "max": 2, "witness": "red red" }));
}

#[test]
fn a_declared_name_stays_whole_where_it_looks_like_ebnf() {
    let text = "%alphabet ('a') *' b\n{'p'} -> ('a') ['q'] | ('a')\n['q'] -> *' {'p'} | *' +'\n+' -> b ['q'] | b\n";
    assert_eq!(canonical(text), text);
    let folder = Folder::new();
    assert_has(&folder.pipe(text, "max - --json").json(), json!({ "max": 1, "witness": "('a')" }));
    let ebnf = "{'p'} -> ('->')+ {'p'} | ['a']'b'";
    assert_has(&folder.pipe(ebnf, "equal - re:a?b --json").json(), json!({ "counterexample_text": "->b" }));
}

#[test]
fn every_encoding_gives_the_same_grammar() {
    let text = "S -> é S | b\r\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let gzip = gzip.finish().unwrap();
    assert!(Grammar::from_bytes(&gzip[..gzip.len() - 9]).unwrap_err().to_string().contains("cut short"));
    for bytes in [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        b"S -> \xe9 S | b".to_vec(),
        gzip,
    ] {
        assert_eq!(canonical(bytes), canonical(text));
    }
}

#[test]
fn an_error_names_its_cause_its_line_and_a_way_to_mend_it() {
    for (text, line, cause) in [
        ("S -> a\nS -> aS | ε", 2, "empty right side"),
        ("S -> aS |", 1, "empty right side"),
        ("S -> epsilon", 1, "empty right side"),
        ("S -> a\nT b", 2, "missing its arrow"),
        ("S -> a\n\nS -> bT", 3, "`T` looks like a nonterminal"),
        ("S -> T | a\nT -> S", 2, "S -> T -> S"),
        ("%start T\nS -> a", 1, "`T` has no rule"),
        ("%begin S\nS -> a", 1, "unknown directive"),
        ("%alphabet x xx\nS -> xxx", 2, "two ways"),
        ("S -> a -> b", 1, "second arrow"),
        ("S T -> a", 1, "one nonterminal"),
        ("S -> \"a", 1, "quote"),
        ("S -> ^2", 1, "^"),
    ] {
        let error = text.parse::<Grammar>().unwrap_err();
        let message = error.to_string();
        assert_eq!(error.line(), Some(line), "{message}");
        assert!(message.contains(cause) && message.contains("help: "), "{message}");
        assert!(message.contains(text.lines().nth(line as usize - 1).unwrap()), "{message}");
    }
}

#[test]
fn a_title_is_skipped_with_a_warning() {
    let (folder, text) = (Folder::new(), format!("My game\n{STONES}"));
    folder.pipe(&text, "max -").exits(0).remarks("warning: line 1");
    assert_eq!(folder.pipe(&text, "max - --quiet").exits(0).err, "");
}

#[test]
fn drop_epsilon_keeps_the_nonempty_words() {
    let exported = Folder::new().pipe("S -> aS | ε", "export - --drop-epsilon").exits(0).out;
    assert_eq!(exported, canonical("S -> aS | a"));
}
