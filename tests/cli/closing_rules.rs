//! What a reader does not know is refused or named, and what it takes as ordinary has the right words.

use serde_json::json;

use crate::common::{Folder, assert_has, project};
use crate::notation::{refusal, warnings_of};

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        assert!(refusal(text).contains(cause), "{text}\n{}", refusal(text));
    }
}

/// Each case is a text, a pattern with its words, and a part of its warning. An empty one stands for silence.
#[track_caller]
fn assert_read(cases: &[(&str, &str, &str)]) {
    for (text, pattern, warning) in cases {
        let warnings = warnings_of(text, pattern);
        assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{text}\n{warnings}");
    }
}

#[test]
fn among_quoted_terminals_an_unknown_token_is_refused_or_named() {
    assert_refused(&[
        (r#"S ::= "x"{3} "y""#, "line 1: `{3}` seems to be a counted repeat"),
        ("S ::= d{2}\nd ::= '1' | '2'", "`d{2}` seems to be a counted repeat"),
        ("S : 'b' [01]+ | '0' | '1' ;", "`[01]+` seems to be a class"),
        ("S : 'b' [01] ;", "`[01]` seems to be a class"),
        ("digit = %x30-39", "`%x30` seems to be a code point"),
        ("S ::= 'a' S\n | [#x41-#x5A]", "line 2: `#x41` seems to be a code point"),
    ]);
    assert_read(&[
        (r#"S ::= "x"{2,3}"#, "x(23)*", "a counted repeat is written"),
        ("S = 1*b\nb = \"0\" | \"1\"", "1*[01]", "`1` in `1*b` was read as a letter"),
        ("S -> 4b\nb -> \"4\"", "44", "`4` in `4b` was read as a letter"),
        ("S = \"x\" *b\nb = \"0\"", "x*0", "`*` was read as repeating the symbol before it"),
        ("S : 'a'+? ;", "a+", "`+?` was read as `+` alone"),
        ("S : 'a'+ * ;", "a+", "`+*` was read as `+` alone"),
        ("S : 'b' [12] ;", "b", "`[12]` was read as a weight"),
        ("S : '.' . ;", r"\.\.", "`.` was read as a letter"),
        ("S -> - \"a\"", "-a", "`-` was read as a letter"),
        ("S -> aS | \"+\"", r"a*\+", "`a` in `aS` was read as a letter"),
        (r#"S ::= "x"^3 "y""#, "xxxy", ""),
        ("S ::= {b} [b b]\nb ::= \"0\"", "0*", ""),
        ("%alphabet 0 1 \"+\"\nS -> \"+\" {1} [01]", r"\+1*(01)?", ""),
    ]);
}

#[test]
fn a_line_without_an_arrow_is_a_title_only_if_it_is_prose() {
    assert_refused(&[
        ("S - xS | xT\nT -> y", "line 1: a rule is missing its arrow"),
        ("Game\nS > xxxT\nT -> y", "line 2: a rule is missing its arrow"),
        ("S xS ∣ xT\nT -> y", "line 1: a rule is missing its arrow"),
        ("<start> := <more>\n<more> ::= y", "line 1: a rule is missing its arrow"),
        ("0 1 x x\n1 1 y y\n1", "this is not a grammar"),
        ("0 1 x\n1 2 x\n2 3 x\n3 0 y\n3 -> x", "most lines have no arrow"),
        ("msd_2\n0 0\n0 -> 0\n1 1\n0 -> 1", "sdg reads grammar text, .mata"),
        ("Ss0:\tx -> fs1.\nfs1:\ty -> fs1.", "line 2: the label `fs1` also follows an arrow"),
        ("aag 1 1 0 1 0\n2\n2", "this is not a grammar"),
        ("never {\nT0:\n if\n :: (a) -> goto T0\n fi;\n}", "sdg reads grammar text, .mata"),
        ("N : D+ ;\nfragment D : '0' ;", "no arrow follows `fragment`"),
    ]);
    for title in
        ["Stones - a game", "Start: S", "G = (V, T, P, S)", "L = { w | w ends in b }", "S = start symbol", "HW 2"]
    {
        assert_read(&[(&format!("{title}\nS -> aS | b"), "a*b", "skipped as a title")]);
    }
}

#[test]
fn a_start_symbol_that_is_only_a_part_of_the_grammar_is_named() {
    assert_read(&[
        ("bit ::= \"0\"\nall ::= bit bit", "0", "line 2: no rule leads to `all`"),
        ("%start all\nbit ::= \"0\"\nall ::= bit bit", "00", ""),
        ("S -> aT | a\nT -> bS", "(ab)*a", ""),
    ]);
}

#[test]
fn a_brace_on_a_line_of_its_own_opens_rules_or_json() {
    assert_read(&[("{\n  A -> xA | yB,\n  B -> y\n}", "x*yy", "")]);
    assert_refused(&[("{\n  \"A\": [\"x -> y\"]\n}", "seems to be JSON")]);
}

/// What is said on standard error about a list that must have the words of the `plain` one.
#[track_caller]
fn remarks_on_list(list: impl AsRef<[u8]>, plain: &str) -> String {
    let folder = Folder::new();
    folder.write("list", list);
    folder.write("plain", plain);
    folder.run("equal patterns:list patterns:plain").exits(0).err
}

#[test]
fn pcre_lines_speak_of_bytes() {
    assert_eq!(remarks_on_list(r"/[^\x00-\x7f]/", r"/[\x80-\xff]/"), "");
    assert_eq!(remarks_on_list("/&.!/s", r"/&[\x00-\xff]!/"), "");
    assert_eq!(remarks_on_list("/a/\n/[^\\x00-\\xff]/", r"(?s).*a.*"), "");
    assert!(remarks_on_list("/^é+$/", r"/^\xc3\xa9+$/").contains("line 1: `é` was read as its bytes in UTF-8"));
    assert!(remarks_on_list(b"/\x80\xe9/", r"/\x80\xe9/").contains("its bytes in windows-1252"));

    let folder = Folder::new();
    folder.write("high", r"/[\x80-\xff]/");
    folder.run("include re:☃ patterns:high").exits(1).remarks("`☃` is no byte");
    folder.write("halves", "/^[\\x00-\\x7f]/\n/^[\\x80-\\xff]/\n/^$/");
    folder.run("universal patterns:halves").exits(0).prints("alphabet: every byte");
    folder.write("wide", r"/\x{100}/");
    folder.run("universal patterns:wide").refuses("no byte");
}

#[test]
fn no_line_of_a_list_with_slashes_or_a_hash_is_a_plain_pattern_in_silence() {
    for (list, plain, remark) in [
        ("# colours\n/red/\n#/blue/", "/red/", "line 1: `#` was read as opening a comment"),
        ("#[0-9]", r"\#[0-9]", "`#` was read as a letter"),
        ("a/b/c", r"a\/b\/c", "`a/b/c` was read as a plain pattern"),
        ("/usr/bin", r"\/usr\/bin", "was read as a plain pattern"),
        (r#""m#ab#i""#, r#""[m]#ab#i""#, "was read as a plain pattern"),
        (r"^ads\.", r"^ads\.$", "matching whole words"),
        (r"(^|\.)ads$", r"\.?ads", "matching whole words"),
        ("/red+/g", "/red/", "the flag `g` was ignored; in JavaScript"),
        ("/red$/D", "/red$/", "in PHP it keeps `$` to the very end"),
        ("/^x{1, 2}$/", "/^xx?$/", "`{1, 2}` was read as a repeat"),
    ] {
        assert_eq!(remarks_on_list(plain, plain), "");
        assert!(remarks_on_list(list, plain).contains(remark), "{list}");
    }
    let folder = Folder::new();
    for (line, cause) in [
        (r#"!"/^abc/""#, "`!\"` negates the pattern"),
        (r#"pcre:!"/^abc/";"#, "negates the pattern"),
        (r#""/^GET /i""#, "`\"` wraps the pattern, as in Snort"),
        (r#"pcre:"m|a|""#, "wraps the pattern"),
        (r#"alert tcp any any -> any any (pcre:"/a/"; sid:1;)"#, "wraps the pattern"),
        ("$a = /x/ nocase", "`$a =` wraps the pattern"),
        ("20:/x/i", "`20:` wraps the pattern"),
        ("/x/u", "the flag `u`"),
        ("/x/8", "the flag `8`"),
        ("/[x y]/xx", "the flag `xx`"),
    ] {
        folder.write("list", format!("/a/\n{line}"));
        folder.run("universal patterns:list").refuses(cause).remarks("line 2");
    }
    folder.run(r"equal re:/a/i re:\/a\/i").exits(0).remarks("`/` was read as a letter");
}

#[test]
fn a_word_list_names_its_first_line_that_is_no_word() {
    let folder = Folder::new();
    for (list, remark) in [
        ("3\nbow/SGD\nrain/S\nup", "line 2: `bow/SGD` was read as one word, with `/` as a letter, and 1 more line has"),
        ("up 9100", "with U+0020 as a letter"),
        ("word,n\nup,9\nbow,3", "and 2 more lines have such marks"),
        ("rain\n\n# short", "line 3: `# short`"),
        ("rain\u{200b}bow", "U+200B"),
    ] {
        folder.pipe(list, "generate words -").exits(0).remarks(remark);
    }
    let list = "\u{feff}the\u{301}\n\u{feff}ie\u{300}re \nthéière\nit’s\nx-2\nहिन्दी";
    assert_eq!(folder.pipe(list, "generate words - -o g.rlg").exits(0).err, "");
    for word in ["théière", "the\u{301}ie\u{300}re"] {
        assert_eq!(folder.run(&format!("value g.rlg {word}")).exits(0).prints("value: 2").err, "");
    }
}

/// One of each command that reads, on a grammar `g.rlg` of one letter.
const COMMANDS: [&str; 15] = [
    "max g.rlg --certificate c",
    "check g.rlg c",
    "decide g.rlg 1",
    "witness g.rlg 1",
    "value g.rlg a",
    "explore g.rlg",
    "period g.rlg",
    "dfa g.rlg",
    "dfa g.rlg --format dot",
    "graph g.rlg a",
    "export g.rlg",
    "reduce g.rlg",
    "include g.rlg re:a*",
    "equal re:a+ g.rlg",
    "universal g.rlg",
];

#[test]
fn every_result_lists_what_the_readers_assumed() {
    let folder = Folder::new();
    for (title, expected) in
        [("", json!([])), ("Heaps\n", json!(["line 1 has no arrow and was skipped as a title: Heaps"]))]
    {
        folder.write("g.rlg", format!("{title}S -> aS | a"));
        for command in COMMANDS {
            assert_eq!(folder.run(&format!("{command} --json -q")).json()["warnings"], expected, "{command}");
        }
    }
    let foreign = folder.run("value stones.rlg ac --json").exits(1);
    assert_eq!(foreign.json()["warnings"], json!(["`c` is not a terminal of the grammar"]));
    assert_eq!(foreign.err.matches("warning").count(), 1);
    assert_eq!(folder.pipe("a b", "generate words - --json").json()["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn strict_makes_an_error_of_every_guess() {
    let folder = Folder::new();
    folder.write("g.rlg", "S -> aS | a");
    for command in COMMANDS {
        assert_eq!(folder.run(&format!("{command} --strict")).code, folder.run(command).code, "{command}");
    }
    folder.write("g.rlg", "\nS -> aS / a");
    for command in COMMANDS {
        assert_eq!(folder.run(&format!("{command} --strict -q")).refuses("g.rlg, line 2: `/` was read as").out, "");
    }
    for command in ["value stones.rlg ac", "graph stones.rlg ac"] {
        folder.run(&format!("{command} --strict")).refuses("`c` is not a terminal");
    }
    folder.pipe("up\nbow/S", "generate words - --strict").refuses("standard input, line 2");
    folder.write("suite.tsv", "file\ng.rlg\nstones.rlg\n");
    assert_has(&folder.run("batch suite.tsv --strict --json").exits(2).json(), json!({ "errors": 1, "solved": 1 }));
}

#[test]
fn the_shipped_instances_and_what_sdg_writes_pass_strict() {
    let folder = Folder::new();
    for entry in std::fs::read_dir(project("instances")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "rlg") {
            assert_eq!(sdg::Grammar::read(&path).unwrap().warnings(), [""; 0], "{path:?}");
        }
    }
    folder
        .write("marks.rlg", "%alphabet a\nS -> a \"[\" S | \"1\" T | \"{\"\nT -> \",\" | \"#\" S | \"x y\"\nU -> a S");
    for writer in
        ["export", "export -n T", "export --format mata", "export --format jff", "dfa --format mata", "reduce"]
    {
        folder.run(&format!("{writer} marks.rlg -o written")).exits(0);
        folder.run("reduce written --strict").exits(0);
    }
}
