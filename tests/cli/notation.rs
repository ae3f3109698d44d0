//! Grammars as courses and papers write them. Each mark is read as it is meant, warned of, or refused.

use sdg::{Grammar, Languages, Question, Solver, Text};
use serde_json::json;

use crate::common::{Folder, assert_has};

/// The warnings for a text that must have the pattern's language.
#[track_caller]
pub fn warnings_of(text: &str, pattern: &str) -> String {
    let languages = Languages::read(&[Text::from_bytes(text).unwrap(), Text::pattern(pattern)], None);
    let languages = languages.unwrap_or_else(|error| panic!("{text}\n{error}"));
    let verdict = languages.solver().threads(1).ask(Question::Equal).unwrap();
    assert_eq!(verdict.answer, Some(true), "{text}\n{verdict:?}");
    Vec::from_iter(languages.warnings()).join("\n")
}

#[track_caller]
pub fn refusal(text: &str) -> String {
    Languages::read(&[Text::from_bytes(text).unwrap()], None).map(drop).expect_err(text).to_string()
}

#[test]
fn notation_with_one_reading_gives_the_same_game_in_silence() {
    let expected = "%alphabet a b\nS -> a S | b T\nT -> b\n";
    for text in [
        "S → aS ∣ bT\nT ⟶ b",
        "S ➔ aS │ bT\nT –> b",
        "S = aS | bT\nT = b",
        "S => aS | bT; T => b",
        "S ⇒ aS ¦ bT, T ⇒ b",
        "S := aS | bT\nT := b",
        "S : 'a' S\n  | 'b' T\n  ;\n%%\nT : 'b' ;",
        "S -> aS |\n     bT\nT ->\n  b",
        "P = { S -> aS | bT, T -> b }",
        "P = {\n  S -> aS,\n  S -> bT,\n  T -> b\n}.",
        "{S → aS | bT; T → b}",
        "1. S -> aS\n2) S -> bT\n(3) T -> b",
        "(i) S -> aS | bT, (ii) T -> b",
        "r1: S -> aS | bT\n• T -> b",
        "```\nRule 1: S -> aS\n  -> bT\n② T -> b\n```",
        "\\begin{tabular}{lcl}\n$S$ & $\\to$ & $aS$ \\\\\n & $|$ & $bT$ \\\\\n$T$ & $\\to$ & $b$\n\\end{tabular}",
        "% two rules\nS -> aS | bT  # the start\nT -> b",
        r"$S \to aS \mid bT$, $T \rightarrow b$",
        "\\begin{align*}\n S &\\to \\texttt{a}\\,S \\\\\n &\\mid bT \\\\[2pt]\n T &\\longrightarrow b\n\\end{align*}",
        r"\[ P = \{ S \to aS \;\vert\; bT \\ T \to b \} \]",
    ] {
        let grammar: Grammar = text.parse().unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!((&*grammar.to_string(), grammar.warnings()), (expected, &[][..]), "{text}");
    }
}

#[test]
fn exponents_subscripts_and_ranges_keep_the_game() {
    for (text, plain) in [
        ("H -> a²H | a¹² | a^{3}", "H -> aaH | a^12 | aaa"),
        ("S₀ -> aS₁ | a\nS₁ -> bS₀", "%alphabet a b\nS₀ -> a S₁ | a\nS₁ -> b S₀"),
        (r"S_{1} \to a S_{1}^{\prime}; S_1' \to b^{2}", "S_1 -> a S_1'\nS_1' -> bb"),
        (r"\langle my digit \rangle \to 0 \mid 1", "<my digit> -> 0 | 1"),
        ("N -> 0 | 1 | ... | 3", "%alphabet 0 1 3 2\nN -> 0 | 1 | 2 | 3"),
        ("N -> 0N | 2N | … | 6N | 1", "%alphabet 0 2 6 1 4\nN -> 0N | 2N | 4N | 6N | 1"),
        (r"N -> a\*N | \#", "N -> a \"*\" N | \"#\""),
    ] {
        let grammar: Grammar = text.parse().unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!((grammar.to_string(), grammar.warnings()), (plain.parse::<Grammar>().unwrap().to_string(), &[][..]));
    }
    let classes: Grammar = "N -> [0-2][a-b]N | z".parse().unwrap();
    assert!(classes.to_string().ends_with("N -> 0 a N | 0 b N | 1 a N | 1 b N | 2 a N | 2 b N | z\n"));
}

#[test]
fn a_mark_with_two_readings_takes_the_likelier_and_is_named() {
    for (text, pattern, warning) in [
        ("S -> aS / bS / b", "[ab]*b", "`/` was read as the bar"),
        ("S -> aS + b", "a*b", "`+` was read as the bar"),
        ("S -> aS ∪ b", "a*b", "`∪` was read as the bar"),
        ("S -> a/S | b", "(a/)*b", "`/` was read as a letter"),
        (r"S -> aS \| b", "a*b", "was read as a bar"),
        ("S -> aS | ∈", "a*", "`∈` was read as the empty word"),
        ("S -> aS | ∧", "a*", "`∧` was read as the empty word"),
        ("S -> aS | ^", "a*", "`^` was read as the empty word"),
        ("S -> aS | Є", "a*", "`Є` was read as the empty word"),
        ("S -> aS | NULL", "a*", "`NULL` was read as the empty word"),
        ("S -> aS | e", "a*", "`e` was read as the empty word"),
        ("S -> cS | dS | e", "[cd]*e", "`e` was read as a letter"),
        ("S -> aS | φ", "a*φ", "not as the empty set"),
        ("S -> aS | b |", "a*b?", "nothing on one side"),
        ("S ->\n | aS\n | b", "a*b?", "nothing on one side"),
        ("S -> λόγος", "όγος", "`λ` was read as the empty word"),
        ("S -> aS | a#T\nT -> b", "a+#b", "`#` was read as a letter"),
        ("S -> aS | #", "a*#", "`#` was read as a letter"),
        ("S -> aS | b # aS", "a*b", "`#` was read as opening a comment"),
        ("S -> aS | b % the end", "a*b", "`%` was read as opening a comment"),
        ("S -> aS | b%", "a*b%", "`%` was read as a letter"),
        ("S -> aS /* a's\n*/ | b // last", "a*b", "`/*` was read as opening"),
        ("S -> aT. T -> b | aT.", "a+b", "full stop"),
        ("S -> aT, T -> b | aT.", "a+b", "full stop"),
        ("S -> aS [0.5] | b (0.5)", "a*b", "weight"),
        ("1 S -> aS\n2 S -> b", "a*b", "label"),
        ("S -> aS | b(c)", r"a*b\(c\)", "`(` and `)` were read as letters"),
        ("S -> aS (1)\nS -> b (2)", "a*b", "read as its label"),
        ("S -> aS | ()", r"a*\(\)", "`()` was read as two letters"),
        ("S -> aS | empty word", "a*emptyword", "`empty` was read as text"),
        ("<l> ::= A | B | ... | F | [0–2]", "[A-F0-2]", "`A` has no rule"),
        ("𝑆 → 𝑎𝑆 | 𝑏", "a*b", "`𝑆` was read as S"),
        ("S -> a·S | b", "(a·)*b", "`·` (U+00B7) was read as a letter"),
        ("S -> aS | @", "a*@", "`@` was read as a letter"),
        ("S -> aS | [0-9A-F_]", "a*[0-9A-F_]", "class"),
        ("S -> aS | 0-9", "a*[0-9]", "range from 0 to 9"),
        ("S ::= 'a'..'f' S | 'z'", "[a-f]*z", "range from a to f"),
        ("S -> (a|b)S | c", "[ab]*c", "EBNF"),
        ("S -> a*b | {c}[d]", "a*b|c*d?", "EBNF"),
        ("S -> [0-9]+", "[0-9]+", "EBNF"),
        (r"S \to (ab)^{*} c^+", "(ab)*c+", "EBNF"),
        ("word = \"a\" , word | \"b\" ;", "a*b", "comma"),
        ("S -> \"go\" S | \"stop\"", "(go)*stop", "`go`"),
    ] {
        let warnings = warnings_of(text, pattern);
        assert!(warnings.contains(warning), "{text}\n{warnings}");
    }
}

#[test]
fn what_is_quoted_or_listed_is_a_letter_in_silence() {
    for (text, pattern) in [
        ("%alphabet a / ∣ ∈ ²\nS -> a/S | a∣ | ∈ | a²", r"(a/)*(a\x{2223}|\x{2208}|a\x{b2})"),
        ("%alphabet a #\nS -> a # S | #", "(a#)*#"),
        ("%alphabet e ( ) *\nS -> (e)*S | e", r"(\(e\)\*)*e"),
        ("S -> \"∈\" S | '%' | \"\\u{202e}\"", r"\x{2208}*(%|\x{202e})"),
        ("S -> eS | e", "e+"),
        ("N -> +D | -D | D\nD -> 1", r"[+\-]?1"),
    ] {
        assert_eq!(warnings_of(text, pattern), "", "{text}");
    }
}

#[test]
fn a_game_takes_as_letters_what_it_cannot_take_as_notation() {
    for (text, word, warning) in
        [("S -> aS | e", "ae", "`e` was read as a letter"), ("S -> a*S | b", "a*b", "`*` was read as a letter")]
    {
        let grammar: Grammar = text.parse().unwrap();
        assert!(grammar.warnings()[0].contains(warning), "{:?}", grammar.warnings());
        assert_eq!(Solver::new(&grammar).value(word).unwrap(), Some(0));
    }
    assert_eq!("E -> E+T | E-T | T\nT -> T*F | T/F | F\nF -> (E) | i".parse::<Grammar>().unwrap().warnings(), [""; 0]);
    let error = "S -> aS | ∈".parse::<Grammar>().unwrap_err().to_string();
    assert!(error.contains("empty right side") && error.contains("note: line 1: a lone `∈`"), "{error}");
}

#[test]
fn what_has_no_likely_reading_or_passes_a_limit_is_refused() {
    let deep = format!("S -> {}a|b{}", "(".repeat(2000), ")".repeat(2000));
    for (text, cause) in [
        ("S -> aS | ∅", "empty set"),
        ("S -> a | aa | ... | aaaaa", "leaves out"),
        ("S -> a | ...", "leaves out"),
        ("S -> [9-0]", "no range"),
        ("S -> (ab)^2", "not a group"),
        ("S -> 'a'?^2", "not a group"),
        ("S -> aS₁ | a", "`S₁` looks like a nonterminal"),
        ("S -> aSb | ab", "`S -> a S b` is not right-linear"),
        ("S -> aT | c\nT -> Sb", "derives itself"),
        ("S -> [一-𰀀]", "100000 letters in one range"),
        ("S -> [a-z][a-z][a-z][a-z][a-z][a-z]", "symbols added by ranges"),
        (&deep, "1000 nested brackets"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn bnf_that_is_regular_is_taken_where_only_the_language_matters() {
    for (text, pattern) in [
        ("<n> ::= <ds> | <ds> \".\" <ds>\n<ds> ::= <d> | <ds> <d>\n<d> ::= \"0\" | \"1\"", r"[01]+(\.[01]+)?"),
        ("S -> AB\nA -> aA | ε\nB -> Cb | b\nC -> Bc", "a*b(cb)*"),
        ("S -> SS | a | b", "[ab]+"),
        ("S -> aS | Sb | S-S | c", "a*cb*(-a*cb*)*"),
        ("S -> Tx\nT -> y\nU -> aUb", "yx"),
        ("<l> ::= <l> \",\" (\"a\" | \"b\")+ | \"a\"", "a(,[ab]+)*"),
    ] {
        assert_eq!(warnings_of(text, pattern), "", "{text}");
    }
    Folder::new()
        .pipe("S -> AB\nA -> a\nB -> b", "max -")
        .refuses("the rule `S -> A B`")
        .remarks("would change the game");
}

/// The letters that docs/formats.md lists as plain where no operand stands before them, and `(` anywhere.
const PLAIN: &str = "()+-*";

#[test]
fn no_symbol_or_punctuation_mark_becomes_a_letter_in_silence() {
    let is_mark = regex::Regex::new(r"[\p{S}\p{P}\p{No}\p{Lm}\p{Cf}\p{Cc}--\s]").unwrap();
    let marks = Vec::from_iter(('\x01'..=char::MAX).filter(|mark| is_mark.is_match(mark.encode_utf8(&mut [0; 4]))));
    assert!(marks.len() > 8000);
    for mark in marks {
        for (text, plain) in
            [(format!("S -> xS {mark} y"), "("), (format!("S -> xS | {mark}"), PLAIN), (format!("S -> {mark}"), PLAIN)]
        {
            let Ok(grammar) = text.parse::<Grammar>() else { continue };
            let is_letter = grammar.alphabet().any(|letter| !["x", "y"].contains(&letter));
            assert!(!is_letter || !grammar.warnings().is_empty() || plain.contains(mark), "{text}");
        }
    }
}

#[test]
fn heaps_are_written_as_their_players_write_them() {
    let folder = Folder::new();
    let game = |moves: &str| folder.shell(&format!("$SDG generate subtraction {moves}")).exits(0).out;
    for moves in ["'{2,5,7}'", "{2,5,7}", "[2,5,7]", "'S(2,5,7)'", "'2, 5, 7'", "'S = {2, 5, 7}'", "2 5 7"] {
        assert_eq!(game(moves), game("2,5,7"), "{moves}");
    }
    assert_eq!(game("'{2, 4, ..., 8}'"), game("2,4,6,8"));
    assert_eq!(game("'1..3, ..., 5, 10, 20, 30, ..., 50'"), game("1..3,4,5,10,20,30,40,50"));
    for uneven in ["1,2,4,...,16", "2,3,5,7,...,19", "1..3,5,7,...,11", "1,4,5,6,...,9", "3,2,1,...,9"] {
        folder.run(&format!("generate subtraction {uneven}")).refuses("have no one step");
    }
    for word in ["27", "a²⁷", "a^27"] {
        assert_has(&folder.json(&format!("value kayles.rlg {word}")), json!({ "value": 8 }));
    }
    assert_has(&folder.pipe("S -> 1S | 1", "value - 11 --json").json(), json!({ "value": 0 }));
    folder.generate("four.rlg", "octal 4");
    assert_has(&folder.json("period four.rlg"), json!({ "period": 2 }));
}

#[test]
fn control_characters_are_printed_as_escapes_that_read_back() {
    let folder = Folder::new();
    folder.write("g.rlg", "%alphabet \"\x1b\" \"\u{9b}\"\nS\x07 -> \"\x1b\" S\x07 | \"\u{9b}\" | \"\x1b\" \"\u{9b}\"");
    for command in
        ["max g.rlg", "max g.rlg --json", "export g.rlg", "explore g.rlg", "explore g.rlg --json", "value g.rlg \x01"]
    {
        let ran = folder.run(command);
        assert!(!(ran.out + &ran.err).contains(|c: char| c.is_control() && c != '\n'), "{command}");
    }
    let witness = folder.json("max g.rlg")["witness"].as_str().unwrap().to_owned();
    assert_eq!(witness, r#""\x1b" "\x9b""#);
    folder.pipe(witness, "value g.rlg -").exits(0).prints("value: 2");
}
