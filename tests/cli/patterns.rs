//! Patterns, lists of them, and the questions that rule sets raise.

use serde_json::json;

use crate::common::{Folder, assert_has};

#[test]
fn a_complement_has_no_character_beside_the_surrogates_that_its_class_has() {
    let folder = Folder::new();
    for (character, class) in
        [("E000", r"[^\x00-\x{D7FF}\x{E000}-\x{FFFF}]"), ("D7FF", r"(?i)[^\x{D7FF}\x{E000}]"), ("E000", r"\P{C}")]
    {
        folder.run(&format!(r"include re:\x{{{character}}} re:{class}")).exits(1);
    }
}

#[test]
fn a_rule_is_redundant_or_has_a_string_that_only_it_matches() {
    let folder = Folder::new();
    folder.write("rules", "\u{feff}/^USER\\s[^\\n]{20}/smi\r\n\r\n/\\bDROP\\b/iR\r\nexact|words\r\n");
    folder.write("longer", "/^user [a-z]{30}/m");
    folder.write("shorter", "/^USER x{19}$/");
    let ran = folder.run("include patterns:longer patterns:rules --certificate yes").exits(0);
    let meaning = "in Snort it begins the search where the match before ended";
    assert_eq!(ran.err, format!("warning: line 3: the flag `R` was ignored; {meaning}\n"));
    let verdict = folder.run("include patterns:shorter patterns:rules --json --certificate no").exits(1).json();
    assert_has(&verdict, json!({ "counterexample_text": format!("USER {}", "x".repeat(19)) }));

    folder.run("check patterns:longer patterns:rules yes --answer yes").exits(0);
    folder.run("check patterns:longer patterns:rules yes --answer no").exits(1).prints("the answer yes");
    folder.run("check patterns:shorter patterns:rules no --answer no").exits(0);
    folder.run("check patterns:shorter patterns:rules no --answer yes").exits(1);
    folder.run("max stones.rlg --certificate game").exits(0);
    folder.run("check stones.rlg game --answer yes").exits(1).prints("a game");
    folder.run("check stones.rlg game --question include").exits(1).prints("a game");
    folder.run("check patterns:longer patterns:rules yes --question include --answer yes").exits(0);
    folder.run("check patterns:longer patterns:rules yes --question equal --answer yes").exits(1).prints("another");
    folder.run("include re:exact patterns:rules").exits(0);
    folder.run("include re:exactly patterns:rules").exits(1);
}

#[test]
fn a_blank_at_the_edge_of_a_plain_line_is_a_letter_with_a_warning() {
    let folder = Folder::new();
    folder.write("rules", " /^a\\z/ \nb \n");
    folder.run("equal patterns:rules re:a|b\\x20").exits(0).remarks("line 2: a blank at the line's edge");
    assert_eq!(folder.run("include re:b patterns:rules --textbook").exits(0).err, "");
}

#[test]
fn a_bad_line_is_named_and_only_an_unsupported_one_is_skipped() {
    let folder = Folder::new();
    folder.write("rules", "/a/\n\n/(b)\\1/\n(?=c)c\n/d++/\n");
    folder
        .run("universal patterns:rules")
        .refuses("rules, line 3")
        .remarks("back-reference")
        .remarks("--skip-unsupported");
    folder
        .run("equal patterns:rules re:(?s).*a.* --skip-unsupported")
        .exits(0)
        .remarks("3 unsupported lines were skipped: 3, 4, 5");
    for (line, cause) in
        [("/a(/", "not closed"), ("/[b-a]/", "out of order"), ("/(a{9999}){9999}/", "limit of"), ("a)", "unopened")]
    {
        folder.write("rules", format!("/a/\n{line}"));
        folder.run("universal patterns:rules --skip-unsupported").refuses("line 2").remarks(cause);
    }
    folder.write("rules", format!("/{}/", "(".repeat(100_000)));
    folder.run("universal patterns:rules").refuses("limit of 250");
    folder.run("universal patterns:missing").refuses("missing");
}

#[test]
fn the_plain_text_of_a_counterexample_is_given_only_for_characters() {
    let folder = Folder::new();
    let text = |command: &str| folder.run(&format!("{command} --json")).exits(1).json()["counterexample_text"].clone();
    assert_eq!(text(r"include re:\x00a{7}\n\x22 re:b"), "\0aaaaaaa\n\"");
    assert_eq!(text("include re:a* re:a+"), "");
    folder.write("named.rlg", "%alphabet red blue\nS -> red");
    assert_eq!(text("universal named.rlg"), json!(null));
    // The first multiple of both primes has over a million letters.
    folder.write("long.rlg", "S -> a^1009 S | a^1009");
    let others = Vec::from_iter((1..1013).map(|rest| format!("a^{rest}"))).join(" | ");
    folder.write("others.rlg", format!("S -> a^1013 S | {others}"));
    assert_eq!(text("include long.rlg others.rlg"), json!(null));
}

#[test]
fn a_direction_that_is_hard_or_past_a_limit_hides_no_counterexample_to_the_other() {
    let folder = Folder::new();
    let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
    let no_multiple = primes.map(|prime| format!("(a{{{prime}}})*a{{1,{}}}", prime - 1)).join("|");
    for options in ["", "--threads 1", "--checkpoint saved"] {
        let ask = |first: &str, second: &str| {
            folder.run(&format!("equal re:{first} re:{second} --json {options}")).exits(1).json()
        };
        assert_has(
            &ask("a+", &format!("{no_multiple}|b")),
            json!({ "counterexample": "b", "only_in": "second", "shortest": true }),
        );
        assert_has(&ask("a|aaa+", &no_multiple), json!({ "counterexample": "a a", "only_in": "second" }));
    }
}

#[test]
fn a_mark_of_another_notation_keeps_its_meaning_and_is_named() {
    let folder = Folder::new();
    for (pattern, same, remark) in [
        ("x∪y", "x[∪]y", "`∪` was read as a letter"),
        ("x(y|ε)", "x[yε]", "the empty word"),
        ("x&~y", r"x\&\~y", "complement"),
        ("x☃", "x[☃]", "`☃`"),
        ("x*+x", "x+", "possessive"),
        ("x{,2}", "x?x?", "{0,n}"),
        ("x{y}{", r"x\{y\}\{", "literal brace"),
        ("x^2|y", "y", "power"),
        (r"\ast", r"\x07st", "TeX"),
    ] {
        folder.run(&format!("equal re:{pattern} re:{same}")).exits(0).remarks(remark);
        assert_eq!(folder.run(&format!("equal re:{same} re:{same}")).exits(0).err, "");
    }
    folder.shell("$SDG equal 're:x | y' 're:x[ ]|[ ]y'").exits(0).remarks("space");
    folder.shell("$SDG equal --textbook 're:(x + y)* (ε ∪ ∅)' 're:(x*y*)*' --certificate c").exits(0);
    folder.shell("$SDG check --textbook 're:(x + y)* (ε ∪ ∅)' 're:(x*y*)*' c").exits(0);
    folder.run("equal --textbook re:(x+epsilon)y re:xy+y").exits(0).remarks("`epsilon` was read as the empty word");
    folder.shell("$SDG equal --textbook re:x+nil 're:x+n i l'").exits(0).remarks("`nil` was read as letters");
    for (pattern, cause) in [
        ("x+", "lacks an operand"),
        ("Σ*", "any letter"),
        ("x^n", "exponent"),
        ("(x", "not closed"),
        ("x∩y", "intersection"),
    ] {
        folder.run(&format!("universal --textbook re:{pattern}")).refuses(cause);
    }
    folder.run(&format!("universal --textbook re:x{}", "*".repeat(9999))).refuses("limit of 250");
}

#[test]
fn universality_names_its_alphabet_and_no_message_speaks_of_the_game() {
    let folder = Folder::new();
    assert_eq!(folder.run("universal re:(x*y*)*").exits(0).prints("alphabet: [xy]").err, "");
    folder.run("universal stones.rlg").exits(1).prints("alphabet: a b");
}
