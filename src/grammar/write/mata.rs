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

/// Requires labels of at most one letter. Mata wants the states declared, unlike the letters, and no empty label.
pub(crate) fn automaton_as_mata(nfa: &Nfa) -> Result<String> {
    let spell = |names: &Names| -> Vec<String> {
        let is_bare = |name: &str| {
            !name.is_empty()
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
                && name != "true"
                && name != "false"
        };
        names.iter().map(|name| if is_bare(name) { name.to_owned() } else { quote(name) }).collect()
    };
    let mut names = Names::default();
    nfa.states.iter().for_each(|name| _ = names.fresh(name, |name| nfa.letters.find(name).is_some()));
    let (states, letters, closures) = (spell(&names), spell(&nfa.letters), without_empty_labels(nfa)?);
    let list = |members: &mut dyn Iterator<Item = usize>| {
        members.map(|state| format!(" {}", states[state])).collect::<String>()
    };
    let initial = list(&mut nfa.initial.iter().map(|&state| state as usize));
    let accepting = list(&mut (0..states.len()).filter(|&state| closures[state].1));
    let mut text = format!(
        "@NFA-explicit\n%Alphabet-enum {}\n%States-enum {}\n%Initial{initial}\n%Final{accepting}\n",
        letters.join(" "),
        states.join(" ")
    );
    for (from, (transitions, _)) in states.iter().zip(&closures) {
        transitions.iter().for_each(|&(letter, to)| {
            text.extend([from, " ", &letters[letter as usize], " ", &states[to as usize], "\n"])
        });
    }
    Ok(text)
}
