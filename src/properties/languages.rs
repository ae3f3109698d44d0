//! The language questions against a plain subset construction, and `re:` against the regex crate.

use std::collections::{BTreeSet, HashSet, VecDeque};

use super::oracle::unspell;
use super::samples::seeds;
use crate::Solver;
use crate::grammar::read::{Language, Text, languages};
use crate::language::{self, Languages, Question};
use crate::random::Random;

/// State 0 is initial. A transition without a letter is empty.
struct Automaton {
    transitions: Vec<(u32, Option<u8>, u32)>,
    accepting: Vec<u32>,
}

impl Automaton {
    fn random(random: &mut Random) -> Self {
        let (states, count, accepts) = (1 + random.below(4), random.below(14), [40, 90][random.below(2) as usize]);
        let mut transition =
            |_| (random.below(states), random.chance(90).then(|| random.below(2) as u8), random.below(states));
        Self {
            transitions: (0..count).map(&mut transition).collect(),
            accepting: (0..states).filter(|_| random.chance(accepts)).collect(),
        }
    }

    fn text(&self) -> Text {
        let accepting: String = self.accepting.iter().map(|state| format!(" q{state}")).collect();
        let line = |&(from, letter, to): &(u32, Option<u8>, u32)| {
            format!("q{from} {} q{to}\n", letter.map_or("()", |letter| ["a", "b"][letter as usize]))
        };
        let lines: String = self.transitions.iter().map(line).collect();
        Text::decode(
            format!("@NFA-explicit\n%Alphabet-enum a b\n%Initial q0\n%Final{accepting}\n{lines}").into_bytes(),
            None,
        )
        .unwrap()
    }

    fn step(&self, states: &BTreeSet<u32>, letter: Option<u8>) -> BTreeSet<u32> {
        self.transitions.iter().filter(|step| states.contains(&step.0) && step.1 == letter).map(|step| step.2).collect()
    }

    fn after(&self, word: &[u8]) -> BTreeSet<u32> {
        let close = |states: BTreeSet<u32>| (0..4).fold(states, |states, _| &states | &self.step(&states, None));
        word.iter().fold(close([0].into()), |states, &letter| close(self.step(&states, Some(letter))))
    }

    fn accepts(&self, word: &[u8]) -> bool {
        self.after(word).iter().any(|state| self.accepting.contains(state))
    }
}

#[test]
fn answers_and_shortest_counterexamples_agree_with_the_subset_construction() {
    let (folder, mut answers) = (tempfile::tempdir().unwrap(), HashSet::new());
    let path = folder.path().join("certificate");
    for mut random in seeds(400).map(Random::new) {
        let pair = [(); 2].map(|()| Automaton::random(&mut random));
        for question in [Question::Include, Question::Equal, Question::Universal] {
            let refutes = |word: &[u8]| match (question, pair[0].accepts(word), pair[1].accepts(word)) {
                (Question::Include, first, second) => first && !second,
                (Question::Equal, first, second) => first != second,
                (Question::Universal, first, _) => !first,
            };
            let (mut open, mut seen, mut expected) = (VecDeque::from([Vec::new()]), HashSet::new(), None);
            while let Some(word) = open.pop_front().filter(|_| expected.is_none()) {
                expected = refutes(&word).then_some(word.len() as u64);
                if seen.insert(pair.each_ref().map(|automaton| automaton.after(&word))) {
                    open.extend([0, 1].map(|letter| [&word[..], &[letter]].concat()));
                }
            }
            let (asked, context) = (
                Languages::read(&pair.each_ref().map(Automaton::text)[..question.languages()], None).unwrap(),
                format!("{question:?}\n{}{}", pair[0].text().content, pair[1].text().content),
            );
            let verdict = asked.solver().certificate(&path).ask(question).unwrap();
            assert_eq!((verdict.answer, verdict.shortest), (Some(expected.is_none()), expected.is_some()), "{context}");
            if let Some((text, length)) = &verdict.counterexample.zip(verdict.counterexample_length) {
                let word = if *length == 0 { Vec::new() } else { unspell(text) };
                assert!(refutes(&word) && Some(*length) == expected, "{text} {context}");
                assert_eq!(
                    verdict.only_in,
                    (question == Question::Equal).then(|| usize::from(pair[1].accepts(&word))),
                    "{context}"
                );
            }
            let check = |text: &str| language::check(&asked.members, text.as_bytes(), &Default::default()).unwrap();
            let genuine = std::fs::read_to_string(&path).unwrap();
            assert_eq!(check(&genuine), Ok((question, expected.is_none())), "{context}");
            let mut forged: serde_json::Value = serde_json::from_str(&genuine).unwrap();
            forged["counterexample"] = expected.is_none().then_some("a").into();
            assert!(check(&forged.to_string()).is_err(), "{context}");
            answers.insert((format!("{question:?}"), expected.map(|length| length.min(1))));
        }
    }
    assert_eq!(answers.len(), 9, "{answers:?}");
}

fn pattern(random: &mut Random, depth: u32) -> String {
    let choice = random.below(if depth == 0 { 1 } else { 7 });
    let mut inner = || pattern(random, depth - 1);
    match choice {
        0 => ["a", "b", "é", ".", "[ab]", "[^a]", "\\d", "(?i:a)", "", "ab"][random.below(10) as usize].into(),
        1 | 2 => inner() + &inner(),
        3 => format!("({}|{})", inner(), inner()),
        _ => {
            format!("(?:{}){}", inner(), ["*", "+", "?", "{2}", "{0,2}", "{2,}", "{0}", "*?"][random.below(8) as usize])
        }
    }
}

#[test]
fn a_pattern_has_the_words_that_the_regex_crate_matches() {
    const CHARACTERS: [&str; 5] = ["a", "b", "A", "é", "7"];
    let mut matches = 0;
    for mut random in seeds(300).map(Random::new) {
        let pattern = pattern(&mut random, 3);
        let matcher = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let letters = Text::decode(format!("%alphabet {}\nS -> a", CHARACTERS.join(" ")).into_bytes(), None).unwrap();
        let Language { grammar, has_empty_word } =
            languages(&[Text::pattern(&pattern), letters], None).unwrap().remove(0);
        assert_eq!(has_empty_word, matcher.is_match(""), "{pattern}");
        for length in (1..=4).cycle().take(40) {
            let word: Vec<&str> =
                (0..length).map(|_| CHARACTERS[random.below(5).min(random.below(5)) as usize]).collect();
            let is_derived = Solver::new(&grammar).value(&word.join(" ")).unwrap().is_some();
            assert_eq!(is_derived, matcher.is_match(&word.concat()), "{pattern} {word:?}");
            matches += usize::from(is_derived);
        }
    }
    assert!(matches > 500, "only {matches} words matched");
}
