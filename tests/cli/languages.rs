//! The language questions, and through them what each format and notation means.

use serde_json::json;

use crate::common::{Folder, assert_has};

/// Each text has exactly the words of its pattern, with this remark on standard error, or with none.
#[track_caller]
fn assert_languages(cases: &[(&str, &str, &str)]) {
    let folder = Folder::new();
    for (text, pattern, remark) in cases {
        folder.write("input", text);
        let ran = folder.run(&format!("equal input re:{pattern}"));
        assert!(
            ran.code == Some(0) && ran.err.contains(remark) && ran.err.is_empty() == remark.is_empty(),
            "{text}\n{ran:#?}"
        );
    }
}

#[track_caller]
fn assert_refusals(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        Folder::new().pipe(text, "universal -").refuses(cause);
    }
}

#[test]
fn the_questions_count_the_empty_word_and_give_a_shortest_counterexample() {
    let folder = Folder::new();
    let no = |command: &str| folder.run(&format!("{command} --json")).exits(1).json();
    assert_has(&no("include re:m* re:m+"), json!({ "answer": false, "counterexample": "" }));
    assert_has(&folder.json("include re:m+ re:m*"), json!({ "answer": true, "counterexample": null }));
    assert_has(
        &no("equal re:m{0,2}|m{9} re:m{0,3}"),
        json!({ "counterexample": "m m m", "only_in": "second", "shortest": true }),
    );
    assert_has(&no("universal re:(m|nm)*"), json!({ "counterexample": "n" }));
    folder.run("universal re:(m*n*)*").exits(0).prints("yes");
    folder
        .run("universal re:(m|n)*m(m|n){200}|(m|n)*n(m|n){200}|(m|n){0,200} --engine ic3 --time-limit 0.05")
        .exits(3)
        .prints("unknown");
    for (pattern, cause) in
        [("(?=m)m", "look-around"), ("(m)\\1", "back-reference"), ("(m{9999}){9999}", "limit of 5000000")]
    {
        folder.run(&format!("universal re:{pattern}")).refuses(cause);
    }
}

#[test]
fn a_certificate_holds_only_for_its_own_question() {
    let folder = Folder::new();
    folder.run("equal re:(mn)*m re:m(nm)* --certificate same").exits(0);
    folder.run("check re:(mn)*m re:m(nm)* same").exits(0).prints("the same words");
    folder.run("check re:(mn)*m re:m(nm)+ same").exits(1).prints("other languages");
    folder.run("universal re:m|n|mm* --certificate lacks").exits(1);
    assert_has(&folder.json("check re:m|n|mm* lacks"), json!({ "question": "universal", "answer": false }));
}

#[test]
fn other_grammar_notations_mean_what_they_say() {
    assert_languages(&[
        ("S --> mS | \\varepsilon", "m*", ""),
        ("S -> m S | ɛ | n lambda", "m*n?", ""),
        ("S -> m S | $", "m*", "lone `$`"),
        ("S -> m $ S | $", "(m\\$)*\\$", "lone `$`"),
        ("%alphabet m $ .\nS -> m S | $ | m .", "m*(\\$|m\\.)", ""),
        ("S -> mT.\nT -> n | mT .", "m+n", "full stop"),
        ("S -> mT\nT -> n .", "mn\\.", "full stop"),
        ("S -> m S [0.7] | n (.3)", "m*n", "weight"),
        ("// S -> x\nS -> m S | n // it's done\n/* S -> y\n*/", "m*n", "comment"),
        ("<n> ::= ['-'] <d>+ ('.' <d>+ | 'e')?\n<d> ::= '0' | '1'", "-?[01]+(\\.[01]+|e)?", ""),
        ("S -> \"(\", {\"m\" | \"n\"}, \")\"", "\\([mn]*\\)", ""),
        ("S -> (S | +*", "\\(*\\+\\*", ""),
    ]);
    assert_refusals(&[
        ("s -> WORD s | WORD", "`WORD`"),
        ("S -> ('m' | 'n'", "not closed"),
        ("S -> ['m' | 'n'] - 'm'", "exceptions"),
        ("S -> 'm' S? 'n'", "not right-linear"),
        ("digraph g {\na -> b;\n}", "Graphviz"),
    ]);
    Folder::new().pipe("S -> 'm'+", "max -").refuses("EBNF");
}

#[test]
fn mata_and_vtf_follow_their_specifications() {
    let explicit = |rest: &str| format!("@NFA-explicit\n{rest}\n");
    assert_languages(&[
        (&explicit("%Alphabet-enum m n#o\n%Initial p# q\n%Final r \\ # s\n\n t\np m r\np n t#x\np n s"), "m|n", ""),
        (&explicit("%Alphabet-enum m # # one sign\n%Initial p\n%Final p\np # p # loops"), "#*", ""),
        (&explicit("%Initial p&q\n%Final r & s\np m r\nq n s"), "m|n", "`&`"),
        (&explicit("%Initial p\n%Final !p & !q\np m (q | r)\nq (m|n) & r\nr !m r|s"), "m[mn]?n*", ""),
        (&explicit("%Initial p\n%Final r\np 4294967295 q\nq () r\nr m r"), "m*", ""),
        (&explicit("%Alphabet-numbers\n%Initial p\n%Final q\np 07 q"), "7", "symbols that occur"),
        (&explicit("%Final p\np m p"), "[m&&n]", "no %Initial"),
        ("@NFA\n%Alphabet m:1 n:1 x:0\n%Initial p\n%Final q\n%Transitions\np m q", "m", ""),
    ]);
    assert_refusals(&[
        (&explicit("%Initial p\np m (q & r)"), "alternating"),
        (&explicit("%Initial p\np [a-z] p"), "interval"),
        ("@NFA-bits\n%Initial q0\nq0 a1 & q0 & q1", "alternating"),
        ("@NFA\n%Alphabet f:2 x:0\n%Initial p", "tree automaton"),
    ]);
    let folder = Folder::new();
    folder.write("vectors", "@NFA-BDD\n%Symbol-Vars 2\n%Initial p\n%Final p\np 0x p\np 10 p");
    folder.run("universal vectors").exits(1).prints("a0&a1 ");
    folder.write("empty", "@NFA-bits\n%Epsilon a1 & a2\n%Initial q0\n%Final q1\nq0 a2&a1 q1\nq1 \\true&q1");
    folder.run("universal empty").exits(0);
    folder
        .write("two", explicit("%Initial p\n%Final p\np m p") + &explicit("%Name other\n%Initial p\n%Final q\np m q"));
    folder.run("universal two").refuses("FILE#1");
    folder.run("include two#other two#1").exits(0);
    folder.run("include two#1 two#2").exits(1);
    folder.write("start", explicit("%Initial p\n%Final p\np m p\nq m p"));
    folder.run("reduce start -n q").exits(0).remarks("empty word");
}

#[test]
fn timbuk_ba_and_jflap_files_are_automata() {
    let jflap_7 = |label: &str| {
        let states = "<state id='0'><initial/></state><state id='1'><final/></state>";
        format!(
            "<structure><type>fa</type>{states}<transition><from>0</from><to>1</to><read>{label}</read></transition></structure>"
        )
    };
    let part = |kind: &str, content: &str| format!("<structure type='{kind}'>{content}</structure>");
    let jflap_8 = |kind: &str, parts: &[String]| {
        format!("<?xml version='1.0'?>{}", part("editor_panel", &part(kind, &parts.concat())))
    };
    let [first, second] = [4, 9].map(|id| format!("<name>s{id}</name><id>{id}</id>"));
    let automaton = [
        part(
            "transition_set",
            &format!("<fsa_trans><from>{first}</from><to>{second}</to><input>mn</input></fsa_trans>"),
        ),
        part("state_set", &format!("<state>{first}</state><state>{second}</state>")),
        part("start_state", &format!("<state>{first}</state>")),
        part("final_states", &format!("<state>{second}</state>")),
    ];
    let grammar = [
        part("variable_alph", "<symbol>A</symbol><symbol>S</symbol>"),
        part("terminal_alph", "<symbol>m</symbol>"),
        part(
            "production_set",
            "<production><lhs>A</lhs><rhs/></production><production><lhs>S</lhs><rhs>mA</rhs></production>",
        ),
        part("start_var", "<value>S</value>"),
    ];
    let productions = "<production><left>B</left><right>n</right></production><production><left>S</left><right>mB</right></production>";
    assert_languages(&[
        (
            "Ops m:1 n:1 x:0\nAutomaton A\nStates p:0 q:0\nFinal States q\nTransitions\nx() -> p\nm(p)->q\nn(q) -> q",
            "mn*",
            "",
        ),
        ("[p]\nm,[p]->[q]\nn,[q]->[q]\n[q]", "mn*", "finite words"),
        ("m,[1 2]->[3]\n", "m?", "finite words"),
        (&jflap_7("m[3-5]"), "m[345]", "JFLAP reads only the range"),
        (&jflap_7("m, n"), "m|n", "comma"),
        (&jflap_7(","), ",", ""),
        (&format!("<structure><type>grammar</type>{productions}</structure>"), "n", "start symbol"),
        (&jflap_8("fsa", &automaton), "mn", ""),
        (&jflap_8("grammar", &grammar), "m", ""),
    ]);
    assert_refusals(&[
        ("Ops f:2 x:0\nTransitions\nf(p, p) -> p", "tree automaton"),
        ("Ops m:1 x:0\nAutomaton A\nStates p\nFinal States p\nTransitions\nx -> p\nx(p) -> p", "line 7"),
        ("m,[p]->[q]\n[q]\nm,[q]->", "line 3"),
        (&jflap_8("pda", &[]), "pushdown"),
    ]);
}

#[test]
fn names_that_look_like_notation_survive_an_export() {
    let folder = Folder::new();
    folder.write("odd.ba", "//,[p]->//q\n$,//q->/*r\n.,/*r->s.\n[0.5],s.->(t)*\n(t)*");
    for copy in ["copy.rlg", "copy.mata"] {
        folder.run(&format!("export odd.ba -o {copy}")).exits(0);
        folder.run(&format!("equal odd.ba {copy}")).exits(0);
    }
}
