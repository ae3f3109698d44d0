//! Writes an automaton as `@NFA-explicit`.

use crate::grammar::spelling::quote;
use crate::grammar::{Names, Nfa};

/// Requires labels of at most one letter.
pub(crate) fn automaton_as_mata(nfa: &Nfa) -> String {
    let spell = |names: &Names| -> Vec<String> {
        let is_bare = |name: &str| {
            !name.is_empty()
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
                && name != "true"
                && name != "false"
        };
        names.iter().map(|name| if is_bare(name) { name.to_owned() } else { quote(name) }).collect()
    };
    let mut letters = nfa.letters.clone();
    let epsilon = letters.fresh("epsilon", |_| false) as usize;
    let (states, letters) = (spell(&nfa.states), spell(&letters));
    let list =
        |members: &[u32]| members.iter().map(|&state| format!(" {}", states[state as usize])).collect::<String>();
    let mut text = format!("@NFA-explicit\n%Alphabet-enum {}\n", letters[..epsilon].join(" "));
    if nfa.transitions().any(|(_, label, _)| label.is_empty()) {
        text += &format!("%Epsilon {}\n", letters[epsilon]);
    }
    text += &format!("%Initial{}\n%Final{}\n", list(&nfa.initial), list(&nfa.accepting));
    for (from, label, to) in nfa.transitions() {
        let letter = &letters[label.first().map_or(epsilon, |&letter| letter as usize)];
        text.extend([&states[from as usize], " ", letter, " ", &states[to as usize], "\n"]);
    }
    text
}
