//! Turns regular expressions into automata whose letters are the sets of characters that behave alike.

use std::collections::BTreeMap;

use foldhash::HashMap;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::error::{Error, Result, shorten};
use crate::grammar::{Letter, Names, Nfa, limits};

/// Sorted ranges of characters.
type Set = Vec<(char, char)>;

pub(super) fn parse(pattern: &str) -> Result<Hir> {
    regex_syntax::parse(pattern).map_err(|error| {
        let (cause, column) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span().start.column),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span().start.column),
            other => (shorten(&other.to_string()), 1),
        };
        Error::new(format!(
            "at character {column} of the regular expression: {}",
            cause.replace("backreference", "back-reference")
        ))
    })
}

/// The sets that a literal or a class reads, one after another.
fn sets_of(leaf: &HirKind) -> Vec<Set> {
    match leaf {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().map(|c| vec![(c, c)]).collect(),
        HirKind::Class(Class::Unicode(class)) => vec![class.iter().map(|range| (range.start(), range.end())).collect()],
        HirKind::Class(Class::Bytes(class)) => {
            vec![class.iter().map(|range| (range.start().into(), range.end().into())).collect()]
        }
        _ => Vec::new(),
    }
}

/// One letter for each set of characters that no expression tells apart, named by one of them.
pub(super) struct Alphabet {
    letters: Names,
    members: HashMap<Set, Vec<Letter>>,
}

impl Alphabet {
    /// Each of `others`, the letters of another input, keeps a letter of its own.
    pub fn new(expressions: &[&Hir], others: impl Iterator<Item = char>) -> Result<Self> {
        let (mut sets, mut open): (Vec<Set>, _) = (others.map(|c| vec![(c, c)]).collect(), expressions.to_vec());
        while let Some(expression) = open.pop() {
            sets.extend(sets_of(expression.kind()));
            open.extend(expression.kind().subs());
        }
        sets.sort_unstable();
        sets.dedup();
        // The sets that hold each stretch of characters, by the stretch's first.
        let mut stretches: BTreeMap<u32, Vec<usize>> = sets
            .iter()
            .flatten()
            .flat_map(|&(first, last)| [first as u32, last as u32 + 1])
            .map(|start| (start, Vec::new()))
            .collect();
        let mut work = 0;
        for (number, &(first, last)) in
            sets.iter().enumerate().flat_map(|(number, set)| set.iter().map(move |range| (number, range)))
        {
            work +=
                stretches.range_mut(first as u32..=last as u32).map(|(_, holders)| holders.push(number)).count() as u64;
            limits::at_most(work, limits::EXPANDED_SYMBOLS, "steps in splitting characters into letters")?;
        }
        let mut names = BTreeMap::<&[usize], char>::new();
        let rank = |c: &char| {
            (
                !c.is_ascii_lowercase(),
                !c.is_ascii_alphanumeric(),
                !c.is_ascii_graphic(),
                c.is_control() || c.is_whitespace(),
                *c,
            )
        };
        for ((&start, holders), &end) in
            stretches.iter().zip(stretches.keys().skip(1)).filter(|((_, holders), _)| !holders.is_empty())
        {
            let Some(best) = (start..end).filter_map(char::from_u32).take(256).min_by_key(rank) else { continue };
            names.entry(holders).and_modify(|name| *name = std::cmp::min_by_key(*name, best, rank)).or_insert(best);
        }
        let (mut names, mut letters): (Vec<_>, _) = (names.into_iter().collect(), Names::default());
        names.sort_by_key(|(_, name)| rank(name));
        let mut members = vec![Vec::new(); sets.len()];
        for (holders, name) in names {
            let letter = letters.intern(&name.to_string());
            holders.iter().for_each(|&set| members[set].push(letter));
        }
        Ok(Self { letters, members: sets.into_iter().zip(members).collect() })
    }

    pub fn automaton(&self, expression: &Hir) -> Result<Nfa> {
        let mut builder = Builder { alphabet: self, nfa: Nfa::default(), size: 0 };
        let start = builder.state()?;
        let end = builder.follow(expression, start, [true, true])?;
        let mut nfa = builder.nfa;
        (nfa.letters, nfa.initial, nfa.accepting) = (self.letters.clone(), vec![start], vec![end]);
        Ok(nfa)
    }
}

struct Builder<'a> {
    alphabet: &'a Alphabet,
    nfa: Nfa,
    size: u64,
}

impl Builder<'_> {
    fn grow(&mut self, size: usize) -> Result<()> {
        self.size += size as u64;
        limits::at_most(
            self.size,
            limits::REGEX_SIZE,
            "states and transitions of a regular expression with its repeats written out",
        )
    }

    fn state(&mut self) -> Result<u32> {
        self.grow(1).map(|()| self.nfa.states.fresh(&format!("R{}", self.nfa.states.len()), |_| false))
    }

    /// The state after reading the expression from `from`, to which nothing here leads back.
    /// `ends` says whether the expression stands at the very start of the word, and at its very end.
    fn follow(&mut self, expression: &Hir, mut from: u32, ends: [bool; 2]) -> Result<u32> {
        self.grow(1)?;
        match expression.kind() {
            HirKind::Look(Look::Start) if ends[0] => {}
            HirKind::Look(Look::End) if ends[1] => {}
            HirKind::Look(_) => {
                return Err(Error::new(
                    "look-around, such as a word boundary or an anchor inside the expression, is not supported",
                )
                .help("the expression must match the whole word, so it needs no anchors"));
            }
            HirKind::Capture(capture) => return self.follow(&capture.sub, from, ends),
            HirKind::Concat(parts) => {
                for (place, part) in parts.iter().enumerate() {
                    from = self.follow(part, from, [ends[0] && place == 0, ends[1] && place + 1 == parts.len()])?;
                }
            }
            HirKind::Alternation(choices) => {
                let joined = self.state()?;
                for choice in choices {
                    let end = self.follow(choice, from, ends)?;
                    self.nfa.add(end, [], joined);
                }
                return Ok(joined);
            }
            HirKind::Repetition(repeat) => {
                let exit = self.state()?;
                // Without a highest count, the last copy repeats.
                for copy in 0..repeat.max.unwrap_or(repeat.min.max(1)) {
                    if copy >= repeat.min {
                        self.nfa.add(from, [], exit);
                    }
                    let again = (repeat.max.is_none() && copy + 1 >= repeat.min).then(|| self.state()).transpose()?;
                    again.inspect(|&again| self.nfa.add(from, [], again));
                    from = self.follow(&repeat.sub, again.unwrap_or(from), [false, false])?;
                    again.inspect(|&again| self.nfa.add(from, [], again));
                }
                self.nfa.add(from, [], exit);
                return Ok(exit);
            }
            leaf => {
                let (alphabet, sets) = (self.alphabet, sets_of(leaf));
                self.grow(sets.iter().map(Vec::len).sum::<usize>() / 64)?;
                for letters in sets.iter().map(|set| &alphabet.members[set]) {
                    let to = self.grow(letters.len()).and_then(|()| self.state())?;
                    letters.iter().for_each(|&letter| self.nfa.add(from, [letter], to));
                    from = to;
                }
            }
        }
        Ok(from)
    }
}
