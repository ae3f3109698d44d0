//! Reads word automata in the Timbuk format, where a word is a tree whose nodes have one child each.

use super::section::Chooser;
use crate::error::{Error, Result, shorten};
use crate::grammar::spelling::is_blank;
use crate::grammar::{Names, Nfa};

/// Names, the signs `(`, `)` and `,`, and arrows, each with its line.
fn tokens(text: &str) -> impl Iterator<Item = (&str, u32)> {
    let pieces = |mut rest: &'_ str| -> Vec<std::ops::Range<usize>> {
        let (length, mut places) = (rest.len(), Vec::new());
        while let trimmed = rest.trim_start_matches(is_blank)
            && !trimmed.is_empty()
            && !trimmed.starts_with('#')
        {
            let ends =
                |&(place, c): &(usize, char)| is_blank(c) || "(),".contains(c) || trimmed[place..].starts_with("->");
            let end = match trimmed.char_indices().find(ends) {
                Some((0, '-')) => 2,
                Some((0, _)) => 1,
                end => end.map_or(trimmed.len(), |(place, _)| place),
            };
            places.push(length - trimmed.len()..length - trimmed.len() + end);
            rest = &trimmed[end..];
        }
        places
    };
    text.lines()
        .zip(1..)
        .flat_map(move |(line, number)| pieces(line).into_iter().map(move |place| (&line[place], number)))
}

pub(super) fn suits(text: &str) -> bool {
    let mut tokens = tokens(text).map(|(token, _)| token);
    tokens.next() == Some("Ops")
        && tokens.find(|token| !token.contains(':') && token.parse::<u32>().is_err()).is_some_and(|next| next != "->")
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Ops,
    Name,
    States,
    Final,
    Transitions,
}

fn tree_automaton(symbol: &str) -> Error {
    Error::new(format!(
        "`{}` has several children, which makes this a tree automaton; sdg does not read those",
        shorten(symbol)
    ))
}

fn without_arity(state: &str) -> &str {
    state.strip_suffix(":0").unwrap_or(state)
}

#[derive(Default)]
struct Reader {
    nfa: Nfa,
    /// The symbols without children, with which a word begins.
    leaves: Names,
    used_leaves: Names,
}

impl Reader {
    fn declare(&mut self, entry: &str) -> Result<()> {
        match entry.rsplit_once(':').map(|(symbol, arity)| (symbol, arity.parse::<u32>())) {
            Some((symbol, Ok(0))) => _ = self.leaves.intern(symbol),
            Some((symbol, Ok(1))) if !symbol.is_empty() => _ = self.nfa.letters.intern(symbol),
            Some((symbol, Ok(2..))) => return Err(tree_automaton(symbol)),
            _ => {
                return Err(Error::new(format!("`{}` is not a symbol with its number of children", shorten(entry)))
                    .help("write `Ops a:1 x:0`"));
            }
        }
        Ok(())
    }

    fn transition(&mut self, left: &[&str], to: &str) -> Result<()> {
        let (nfa, is_declared) = (&mut self.nfa, !self.leaves.is_empty());
        match *left {
            [from] if self.leaves.find(from).is_none() && nfa.states.find(from).is_some() => {
                let [from, to] = [from, to].map(|state| nfa.states.intern(state));
                nfa.add(from, [], to);
            }
            [leaf] | [leaf, "(", ")"]
                if self.leaves.find(leaf).is_some() || (!is_declared && nfa.letters.find(leaf).is_none()) =>
            {
                nfa.initial.push(nfa.states.intern(to));
                self.used_leaves.intern(leaf);
            }
            [symbol, "(", from, ")"] if nfa.letters.find(symbol).is_some() || !is_declared => {
                let ([from, to], letter) =
                    ([from, to].map(|state| nfa.states.intern(state)), nfa.letters.intern(symbol));
                nfa.add(from, [letter], to);
            }
            [symbol, "(", _, ",", ..] => return Err(tree_automaton(symbol)),
            _ => {
                let cause = format!("`{}` is not a symbol of Ops with its children", shorten(&left.concat()));
                return Err(Error::new(cause).help("write `a(q0) -> q1`, or `x -> q0` for an initial state"));
            }
        }
        Ok(())
    }
}

pub(super) fn read(text: &str, choice: Option<&str>) -> Result<Nfa> {
    let (mut chooser, mut previous) = (Chooser::default(), "");
    for (token, line) in tokens(text) {
        match (std::mem::replace(&mut previous, token), token) {
            ("Automaton", name) => chooser.name(name),
            (_, "Automaton") => chooser.begin(line),
            _ => {}
        }
    }
    let (chosen, mut sections) = (chooser.choose(choice)? + 1, 0);
    let (mut reader, mut part, mut left, mut tokens) =
        (Reader::default(), Part::Ops, Vec::new(), tokens(text).peekable());
    let mut last_line = 1;
    while let Some((token, line)) = tokens.next() {
        last_line = line;
        sections += usize::from(token == "Automaton");
        match (token, part) {
            ("Ops", _) if left.is_empty() && sections < chosen => (reader, part) = (Reader::default(), Part::Ops),
            ("Ops" | "Automaton", _) if sections >= chosen + usize::from(token == "Automaton") => break,
            ("Automaton", _) => part = Part::Name,
            (entry, Part::Ops) => reader.declare(entry).map_err(|error| error.at(line))?,
            _ if sections != chosen => {}
            ("States", Part::Name) => part = Part::States,
            ("Final", Part::Name | Part::States) if tokens.next_if(|next| next.0 == "States").is_some() => {
                part = Part::Final
            }
            ("Transitions", Part::Name | Part::States | Part::Final) => part = Part::Transitions,
            (_, Part::Name) | (",", Part::States | Part::Final) => {}
            ("(" | ")" | "->", Part::States | Part::Final) => {
                return Err(Error::new("the word `Transitions` is missing before the first transition").at(line));
            }
            (state, Part::States) => _ = reader.nfa.states.intern(without_arity(state)),
            (state, Part::Final) => reader.nfa.accepting.push(reader.nfa.states.intern(without_arity(state))),
            ("->", Part::Transitions) => {
                let Some((to, _)) = tokens.next_if(|next| next.1 == line && !["(", ")", ",", "->"].contains(&next.0))
                else {
                    return Err(Error::new("a transition has no target state").at(line));
                };
                reader.transition(&left, to).map_err(|error| error.at(line))?;
                left.clear();
            }
            (_, Part::Transitions) => left.push(token),
        }
    }
    if part != Part::Transitions || !left.is_empty() {
        return Err(Error::new("the Timbuk automaton is cut short")
            .at(last_line)
            .help("it has Ops, Automaton, States, Final States and Transitions"));
    }
    if reader.used_leaves.len() > 1 {
        reader.nfa.warnings.push("several symbols without children were all read as the start of a word".into());
    }
    Ok(reader.nfa)
}
