//! What a reader does not know is refused or named, and what it takes as ordinary has the right words.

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
        ("S : '.' . ;", r"\.\.", "`.` was read as a letter"),
        ("S -> - \"a\"", "-a", "`-` was read as a letter"),
        ("S -> aS | \"+\"", r"a*\+", "`a` in `aS` was read as a letter"),
        (r#"S ::= "x"^3 "y""#, "xxxy", ""),
        ("S ::= {b} [b b]\nb ::= \"0\"", "0*", ""),
        ("%alphabet 0 1 \"+\"\nS -> \"+\" {1} [01]", r"\+1*(01)?", ""),
    ]);
}
