//! Reads RABIT's `.ba` files as automata on finite words.

use crate::error::{Error, Result};
use crate::grammar::Nfa;
use crate::grammar::spelling::is_blank;

/// As in RABIT, a line that begins with `%` is a comment.
fn lines(text: &str) -> impl Iterator<Item = (&str, u32)> {
    text.lines()
        .map(|line| line.trim_matches(is_blank))
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with("# ") && !line.starts_with('%'))
}

/// The symbol, the source and the target.
fn transition(line: &str) -> Option<[&str; 3]> {
    let (symbol, states) = line.split_once(',')?;
    let (from, to) = states.split_once("->")?;
    Some([symbol, from, to].map(|field| field.trim_matches(is_blank)))
        .filter(|fields| fields.iter().all(|field| !field.is_empty()) && !to.contains("->"))
}

/// The left side of a rule has a comma only within angle brackets.
pub(super) fn suits(text: &str) -> bool {
    let first = lines(text)
        .map(|(line, _)| line)
        .find(|line| crate::grammar::spelling::has_arrow(line) && !line.starts_with('#'));
    let is_symbol =
        |symbol: &str| !symbol.contains(['<', '→', ' ']) && !symbol.contains("->") && !symbol.contains("::=");
    first
        .and_then(transition)
        .is_some_and(|[symbol, from, _]| is_symbol(symbol) && (from.starts_with('[') || !from.contains(' ')))
}

/// States above the transitions are initial, and those below accept. By default the first is initial, and all accept.
pub(super) fn read(text: &str) -> Result<Nfa> {
    let (mut nfa, mut has_transition) = (Nfa::default(), false);
    for (line, number) in lines(text) {
        match transition(line) {
            Some([symbol, from, to]) if nfa.accepting.is_empty() => {
                let ([from, to], letter) =
                    ([from, to].map(|state| nfa.states.intern(state)), nfa.letters.intern(symbol));
                nfa.initial.extend(nfa.initial.is_empty().then_some(from));
                nfa.add(from, [letter], to);
                has_transition = true;
            }
            None if !line.contains("->")
                && (line.starts_with('[') == line.ends_with(']'))
                && (line.starts_with('[') || !line.contains([' ', ','])) =>
            {
                let state = nfa.states.intern(line);
                if has_transition { &mut nfa.accepting } else { &mut nfa.initial }.push(state);
            }
            _ => {
                let help =
                    "a .ba file has its initial state, then lines such as `a,[p]->[q]`, then its accepting states";
                return Err(Error::new("this line is neither a state nor a transition in its place")
                    .at(number)
                    .help(help));
            }
        }
    }
    if let Some(place) = text.lines().position(|line| line.starts_with("%,") && transition(line).is_some()) {
        nfa.warnings.push(format!(
            "line {}: `%` was read as opening a comment, as in RABIT; rename it if it is a symbol",
            place + 1
        ));
    }
    if nfa.accepting.is_empty() {
        nfa.accepting.extend(nfa.states.numbers());
    }
    nfa.warnings.push("this .ba file was read as an automaton on finite words, not as a Büchi automaton".into());
    Ok(nfa)
}
