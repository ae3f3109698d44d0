//! Reads RABIT's `.ba` files as automata on finite words.

use std::cell::LazyCell;

use foldhash::HashSet;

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

/// Whether the text looks like a `.ba` file. Its transitions have a comma before the arrow, which a grammar's rule has
/// only within angle brackets.
pub(super) fn suits(text: &str) -> bool {
    let first = lines(text)
        .map(|(line, _)| line)
        .find(|line| crate::grammar::spelling::has_arrow(line) && !line.starts_with('#'));
    let Some((line, [symbol, from, _])) = first.and_then(|line| Some((line, transition(line)?))) else { return false };
    // Prose has commas too, and spaces around its arrows.
    let is_like_prose = (symbol.contains(' ') || from.contains(' ')) && line.contains(" ->") && !from.starts_with('[');
    !is_like_prose && !symbol.contains(['<', '→']) && !symbol.contains("->") && !symbol.contains("::=")
}

/// A name with spaces and no brackets is a state only if a transition has it. Otherwise it is likely prose.
fn is_state(line: &str, has_transition: impl Fn(&str) -> bool) -> bool {
    match line.starts_with('[') {
        true => line.ends_with(']'),
        false => !line.ends_with(']') && !line.contains(',') && (!line.contains(' ') || has_transition(line)),
    }
}

/// States above the transitions are initial, and those below accept. By default the first is initial, and all accept.
pub(super) fn read(text: &str) -> Result<Nfa> {
    let (mut nfa, mut has_transition) = (Nfa::default(), false);
    let transitions = || lines(text).filter_map(|(line, _)| transition(line));
    let ends = LazyCell::new(|| HashSet::from_iter(transitions().flat_map(|[_, from, to]| [from, to])));
    for (line, number) in lines(text) {
        match transition(line) {
            Some([symbol, from, to]) if nfa.accepting.is_empty() => {
                let ([from, to], letter) =
                    ([from, to].map(|state| nfa.states.intern(state)), nfa.letters.intern(symbol));
                nfa.initial.extend(nfa.initial.is_empty().then_some(from));
                nfa.add(from, [letter], to);
                has_transition = true;
            }
            None if !line.contains("->") && is_state(line, |name| ends.contains(name)) => {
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
