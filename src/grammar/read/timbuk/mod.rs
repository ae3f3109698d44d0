//! Reads word automata in the Timbuk format, where a word is a tree whose nodes have one child each.
//!
//! As in libvata, the headers come in any order, only `Transitions` is required, and arities may be left out.

mod tokens;

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};
use tokens::Tokens;

use super::section::Chooser;
use crate::error::{Error, Result, shorten};
use crate::grammar::{Names, Nfa};

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Ops,
    Name,
    States,
    Final,
    Transitions,
}

impl Heading {
    fn opened_by(word: &str) -> Option<Self> {
        Some(match word {
            "Ops" => Self::Ops,
            "Automaton" => Self::Name,
            "States" => Self::States,
            "Final" => Self::Final,
            "Transitions" => Self::Transitions,
            _ => return None,
        })
    }
}

pub(super) fn suits(text: &str) -> bool {
    let mut tokens = Tokens::first_of(text).map(|(token, _)| token);
    match tokens.next().and_then(Heading::opened_by) {
        Some(Heading::Ops) => {
            tokens.find(|token| !token.contains(':') && token.parse::<u32>().is_err()).is_some_and(|next| next != "->")
        }
        // A grammar may have a title that begins with one of these words.
        Some(_) => {
            tokens.next() != Some("->") && text.contains("Transitions") && text.contains(')') && !text.contains('|')
        }
        None => false,
    }
}

/// Each token with its part, its line and the number of its automaton. A header is an empty token.
fn parts(text: &str) -> impl Iterator<Item = (Heading, &str, u32, usize)> {
    let (mut tokens, mut part, mut automaton, mut previous) = (Tokens::of(text).peekable(), Heading::Ops, 0, "");
    std::iter::from_fn(move || {
        let (token, line) = tokens.next()?;
        let next = tokens.peek().map(|next| next.0);
        let is_name = matches!(previous, "(" | "->")
            || matches!(next, Some("(" | "->"))
            || (token == "Final" && next != Some("States"));
        previous = token;
        let Some(opened) = Heading::opened_by(token).filter(|_| !is_name) else {
            return Some((part, token, line, automaton));
        };
        if opened == Heading::Final {
            tokens.next();
        }
        automaton += usize::from(part == Heading::Transitions);
        part = opened;
        Some((part, "", line, automaton))
    })
}

fn tree_automaton(symbol: &str) -> Error {
    Error::new(format!(
        "`{}` has several children, which makes this a tree automaton; sdg does not read those",
        shorten(symbol)
    ))
}

/// The name and the number of `a:1`.
fn split_arity(entry: &str) -> Option<(&str, u32)> {
    let (name, arity) = entry.rsplit_once(':')?;
    Some((name.trim_end(), arity.trim_start().parse().ok()?)).filter(|_| !name.is_empty())
}

#[derive(Default)]
struct Reader<'t> {
    nfa: Nfa,
    /// The symbols of `Ops`, with a bit for each number of children that it gives them, up to two.
    arities: HashMap<&'t str, u8>,
    /// The symbols without children, with which a word begins.
    used_leaves: Names,
    undeclared: Option<&'t str>,
    /// The first state with an empty transition.
    epsilon_source: Option<&'t str>,
}

impl<'t> Reader<'t> {
    fn declare(&mut self, entry: &'t str) -> Result<()> {
        let (symbol, arities) = match split_arity(entry) {
            Some((symbol, arity)) => (symbol, 1 << arity.min(2)),
            None if !["(", ")", "->"].contains(&entry) && !entry.contains(':') => (entry, 0b11),
            None => {
                let cause = format!("`{}` is not a symbol with its number of children", shorten(entry));
                return Err(Error::new(cause).help("write `Ops a:1 x:0`"));
            }
        };
        if arities == 0b10 {
            self.nfa.letters.intern(symbol);
        }
        *self.arities.entry(symbol).or_default() |= arities;
        Ok(())
    }

    fn transition(&mut self, left: &[&'t str], to: &str) -> Result<()> {
        let nfa = &mut self.nfa;
        let declared = |symbol: &str, arity: u8| self.arities.get(symbol).map(|arities| arities >> arity & 1 == 1);
        match *left {
            [from] if declared(from, 0) != Some(true) && nfa.states.find(from).is_some() => {
                self.epsilon_source.get_or_insert(from);
                let [from, to] = [from, to].map(|state| nfa.states.intern(state));
                nfa.add(from, [], to);
                return Ok(());
            }
            [leaf] | [leaf, "(", ")"] if declared(leaf, 0) != Some(false) => {
                nfa.initial.push(nfa.states.intern(to));
                self.used_leaves.intern(leaf);
            }
            [symbol, "(", from, ")"] if declared(symbol, 1) != Some(false) => {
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
        if !self.arities.is_empty() && !self.arities.contains_key(left[0]) {
            self.undeclared.get_or_insert(left[0]);
        }
        Ok(())
    }

    fn finish(mut self, has_final_states: bool) -> Nfa {
        let is_used = |symbol: &str| self.used_leaves.find(symbol).or(self.nfa.letters.find(symbol)).is_some();
        let unused = self.arities.iter().filter(|&(symbol, &arities)| arities == 0b11 && !is_used(symbol));
        let unused = unused.map(|(symbol, _)| shorten(symbol)).min();
        let leaf_and_state = self.used_leaves.iter().find(|leaf| self.nfa.states.find(leaf).is_some());
        let guess =
            self.epsilon_source.zip(Some("an empty transition")).or(leaf_and_state.zip(Some("the start of a word")));
        let warnings = [
            (self.used_leaves.len() > 1)
                .then(|| "several symbols without children were all read as the start of a word".into()),
            self.undeclared.map(|symbol| format!("`{}` is missing from Ops, and was added", shorten(symbol))),
            unused.map(|name| {
                format!("`{name}` has no arity and no transition, so it is no letter; write `{name}:1` for a letter")
            }),
            guess.filter(|_| self.arities.is_empty()).map(|(name, reading)| {
                format!(
                    "`{} -> …` was read as {reading}; list the symbols in Ops and the states in States",
                    shorten(name)
                )
            }),
            (!has_final_states).then(|| "there is no line `Final States`, so no word is accepted".into()),
        ];
        self.nfa.warnings.extend(warnings.into_iter().flatten());
        self.nfa
    }
}

fn choose(text: &str, choice: Option<&str>) -> Result<usize> {
    let (mut chooser, mut begun) = (Chooser::default(), 0);
    for (part, token, line, automaton) in parts(text) {
        if automaton == begun {
            chooser.begin(line);
            begun += 1;
        }
        if part == Heading::Name {
            chooser.name(token);
        }
    }
    chooser.choose(choice)
}

pub(super) fn read(text: &str, choice: Option<&str>) -> Result<Nfa> {
    let (chosen, mut reader, mut left) = (choose(text, choice)?, Reader::default(), Vec::new());
    let (mut has_final_states, mut last, mut ops_owner) = (false, (Heading::Ops, 1), 0);
    // A number after a state is an arity, as in libvata, unless the transitions spell the state with it.
    let in_transitions = || parts(text).filter(|&(part, ..)| part == Heading::Transitions).map(|(_, token, ..)| token);
    let spelled = LazyCell::new(|| in_transitions().filter(|token| token.contains(':')).collect::<HashSet<_>>());
    let without_arity = |state| match split_arity(state) {
        Some((name, arity)) if arity == 0 || !spelled.contains(state) => name,
        _ => state,
    };
    let mut tokens = parts(text).take_while(|&(.., automaton)| automaton <= chosen).peekable();
    while let Some((part, token, line, automaton)) = tokens.next() {
        last = (part, line);
        match (part, token) {
            // An automaton without `Ops` has those of the one before.
            (Heading::Ops, "") if std::mem::replace(&mut ops_owner, automaton) != automaton => {
                (reader.arities, reader.nfa.letters) = Default::default();
            }
            (Heading::Ops, "" | ",") => {}
            (Heading::Ops, entry) => reader.declare(entry).map_err(|error| error.at(line))?,
            _ if automaton != chosen => {}
            (Heading::Final, "") => has_final_states = true,
            (Heading::Name | Heading::States | Heading::Final, "(" | ")" | "->")
                if part != Heading::Name || token == "->" =>
            {
                return Err(Error::new("the word `Transitions` is missing before the first transition").at(line));
            }
            (Heading::Name, _) | (_, "") | (Heading::States | Heading::Final, ",") => {}
            (Heading::States, state) => _ = reader.nfa.states.intern(without_arity(state)),
            (Heading::Final, state) => reader.nfa.accepting.push(reader.nfa.states.intern(without_arity(state))),
            (Heading::Transitions, "->") => {
                let target = tokens.next_if(|next| next.2 == line && !["", "(", ")", ",", "->"].contains(&next.1));
                let (_, to, ..) = target.ok_or_else(|| Error::new("a transition has no target state").at(line))?;
                reader.transition(&left, to).map_err(|error| error.at(line))?;
                left.clear();
            }
            (Heading::Transitions, _) => left.push(token),
        }
    }
    if last.0 != Heading::Transitions || !left.is_empty() {
        let help = "it has Ops, Automaton, States, Final States and Transitions";
        return Err(Error::new("the Timbuk automaton is cut short").at(last.1).help(help));
    }
    Ok(reader.finish(has_final_states))
}
