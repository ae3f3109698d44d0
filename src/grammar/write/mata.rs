//! Writes an automaton as `@NFA-explicit`.

use foldhash::HashSet;

use super::closure::{Closure, closures};
use crate::error::Result;
use crate::grammar::spelling::quote;
use crate::grammar::{Names, Nfa};

/// Requires labels of at most one letter. Mata wants the states declared, under names that no letter has, and takes
/// no empty label. It does not find a quoted name among those declared.
pub(crate) fn automaton_as_mata(nfa: &Nfa) -> Result<String> {
    let is_plain = |c: char| c.is_alphanumeric() || c == '_';
    let is_bare = |name: &str| name.chars().all(is_plain) && !["", "true", "false"].contains(&name);
    let letters: Vec<String> =
        nfa.letters.iter().map(|name| if is_bare(name) { name.into() } else { quote(name) }).collect();
    let mut states = Names::default();
    for name in nfa.states.iter().map(|name| name.replace(|c| !is_plain(c), "_")) {
        states.fresh(&name, |name| !is_bare(name) || nfa.letters.find(name).is_some());
    }
    let (mut closures, mut alphabet) = (closures(nfa)?, format!("enum {}", letters.join(" ")));
    if !nfa.letters.iter().all(is_bare) {
        // A state that nothing leads to shows every letter.
        let state = states.fresh("alphabet", |name| nfa.letters.find(name).is_some());
        let transitions = nfa.letters.numbers().map(|letter| (letter, state)).collect();
        closures.push(Some(Closure { transitions, accepts: false }));
        alphabet = "auto".into();
    }
    let written = || states.numbers().zip(&closures).filter_map(|(state, closure)| Some((state, closure.as_ref()?)));
    let list = |is_member: &dyn Fn(u32, &Closure) -> bool| {
        let members = written().filter(|&(state, closure)| is_member(state, closure));
        members.flat_map(|(state, _)| [" ", &states[state]]).collect::<String>()
    };
    let initial: HashSet<u32> = nfa.initial.iter().copied().collect();
    let all = list(&|_, _| true);
    let initial = list(&|state, _| initial.contains(&state));
    let accepting = list(&|_, closure| closure.accepts);
    let mut text =
        format!("@NFA-explicit\n%Alphabet-{alphabet}\n%States-enum{all}\n%Initial{initial}\n%Final{accepting}\n");
    for (from, closure) in written() {
        for &(letter, to) in &closure.transitions {
            text.extend([&states[from], " ", &letters[letter as usize], " ", &states[to], "\n"]);
        }
    }
    Ok(text)
}
