//! Writes an automaton as `@NFA-explicit`.

use foldhash::HashSet;

use crate::error::Result;
use crate::grammar::spelling::quote;
use crate::grammar::{Letter, Names, Nfa, limits};
use crate::groups::Groups;

/// A state's transitions after any empty ones, and whether those alone lead it to an accepting state.
type Closure = (Vec<(Letter, u32)>, bool);

fn without_empty_labels(nfa: &Nfa) -> Result<Vec<Closure>> {
    let transitions: Vec<_> = nfa.transitions().map(|(from, label, to)| (from, (label.first().copied(), to))).collect();
    let transitions = Groups::from_pairs(nfa.states.len(), transitions.iter().copied());
    let (accepting, mut added): (HashSet<u32>, _) = (nfa.accepting.iter().copied().collect(), 0);
    let closure = |state: u32| {
        let (mut open, mut seen, mut own) = (vec![state], HashSet::from_iter([state]), Vec::new());
        while let Some(from) = open.pop() {
            added += if from == state { 0 } else { transitions[from].len() as u64 + 1 };
            limits::at_most(added, limits::EXPANDED_SYMBOLS, "transitions added in removing empty ones")?;
            for &(letter, to) in &transitions[from] {
                own.extend(letter.map(|letter| (letter, to)));
                open.extend((letter.is_none() && seen.insert(to)).then_some(to));
            }
        }
        own.sort_unstable();
        own.dedup();
        Ok((own, seen.iter().any(|state| accepting.contains(state))))
    };
    nfa.states.numbers().map(closure).collect()
}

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
    let (mut closures, mut alphabet) = (without_empty_labels(nfa)?, format!("enum {}", letters.join(" ")));
    if !nfa.letters.iter().all(is_bare) {
        // A state that nothing leads to shows every letter.
        let state = states.fresh("alphabet", |name| nfa.letters.find(name).is_some());
        closures.push((nfa.letters.numbers().map(|letter| (letter, state)).collect(), false));
        alphabet = "auto".into();
    }
    let list = |is_member: &dyn Fn(u32) -> bool| {
        states.numbers().filter(|&state| is_member(state)).flat_map(|state| [" ", &states[state]]).collect::<String>()
    };
    let initial: HashSet<u32> = nfa.initial.iter().copied().collect();
    let (all, initial, accepting) =
        (list(&|_| true), list(&|state| initial.contains(&state)), list(&|state| closures[state as usize].1));
    let mut text =
        format!("@NFA-explicit\n%Alphabet-{alphabet}\n%States-enum{all}\n%Initial{initial}\n%Final{accepting}\n");
    for (from, (transitions, _)) in states.iter().zip(&closures) {
        transitions
            .iter()
            .for_each(|&(letter, to)| text.extend([from, " ", &letters[letter as usize], " ", &states[to], "\n"]));
    }
    Ok(text)
}
