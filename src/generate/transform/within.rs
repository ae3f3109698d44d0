//! The game on the words of a language alone: the product of the grammar and the language's deterministic automaton.
//!
//! `<A, q1>` derives the words of A that lead from the state q1 to an accepting one. The automaton is deterministic, so
//! each move of A on such a word is one move of `<A, q1>`, and the values stay. Where a state accepts whatever follows,
//! A keeps its name.

use foldhash::HashMap;

use super::{Size, bare};
use crate::automaton::Dfa;
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::read::{Text, languages};
use crate::grammar::{Draft, Grammar, Letter, Names, Nfa, Nonterminal, Symbol};
use crate::numbered::Numbered;
use crate::run::{Control, Halt};

/// A language, as its minimal automaton.
pub(super) struct Filter {
    dfa: Dfa,
    /// For each letter of the game, the automaton's letters in the order in which it reads them, if it has them.
    spellings: Vec<Option<Vec<Letter>>>,
    pub warnings: Vec<String>,
}

/// A text with the grammar's letters and no word, so that a pattern beside it tells those letters apart.
fn alphabet_of(grammar: &Grammar) -> Result<Text> {
    let mut draft = Draft::default();
    draft.nonterminals.intern("S");
    draft.letters = Names::clone(&grammar.letters);
    Ok(Text::from(&draft.into_game(false)?))
}

impl Filter {
    /// A mirrored game reads the words reversed.
    pub fn new(
        text: &Text,
        game: &Grammar,
        is_mirrored: bool,
        most_states: usize,
        control: &Control,
    ) -> Result<Self, Halt> {
        let both = control.stoppable(|| languages(&[text.clone(), alphabet_of(game)?], None))?;
        let language = &both[0];
        let mut nfa = control.stoppable(|| Nfa::from_grammar(&language.grammar))?;
        if is_mirrored {
            nfa.reverse();
        }
        let dfa = Dfa::of_language(&nfa, most_states, control).map_err(|halt| match halt {
            Halt::Failed(error) if error.kind() == ErrorKind::TooLarge => {
                let cause =
                    format!("the language is too large to determinise: it takes more than {most_states} states");
                text.locate(
                    Error::of(ErrorKind::TooLarge, cause).help("raise --max-states, or give a simpler language"),
                )
                .into()
            }
            halt => halt,
        })?;
        let spell = |name: &str| {
            // A pattern has single characters, and matches a longer letter by those.
            let parts = if language.characters.is_some() { name.split("").collect() } else { vec![name] };
            let letters = parts.into_iter().filter(|part| !part.is_empty()).map(|part| nfa.letters.find(part));
            if is_mirrored { letters.rev().collect() } else { letters.collect() }
        };
        let warnings = both.iter().flat_map(|member| member.grammar.warnings.clone()).collect();
        Ok(Self { dfa, spellings: game.letters.iter().map(spell).collect(), warnings })
    }

    fn after(&self, state: u32, word: &[Symbol]) -> Option<u32> {
        word.iter().try_fold(state, |state, letter| {
            let spelling = self.spellings[letter.number() as usize].as_ref()?;
            Some(spelling.iter().fold(state, |state, &own| self.dfa.successors[state][own as usize]))
        })
    }

    fn accepts(&self, state: u32) -> bool {
        self.dfa.values[state as usize].is_some()
    }

    /// For each state, the first state that accepts the same nonempty words. The empty word makes no difference, since
    /// it is never a position.
    fn leaders(&self) -> Vec<u32> {
        let mut first_with = HashMap::default();
        self.dfa.successors.iter().zip(0..).map(|(row, state)| *first_with.entry(row).or_insert(state)).collect()
    }

    pub fn restrict(&self, game: &Grammar) -> Result<Grammar> {
        let can_accept = self.dfa.can_accept();
        let leaders = self.leaders();
        let accepts_everything = |state: u32| {
            let stays = |after: u32| self.accepts(after) && leaders[after as usize] == state;
            game.letters.numbers().all(|letter| self.after(state, &[Symbol::letter(letter)]).is_some_and(stays))
        };

        let (mut draft, mut size) = (Draft::default(), Size::default());
        draft.letters = Names::clone(&game.letters);
        let mut pairs = Numbered::<(Nonterminal, u32)>::from_iter([(game.start, 0)]);
        while let Some(&(original, state)) = pairs.get_index(draft.nonterminals.len()) {
            let name = &game.nonterminals[original];
            let name = if accepts_everything(state) { name.into() } else { format!("<{}, q{state}>", bare(name)) };
            let left = draft.nonterminals.fresh(&name, |_| false);
            for (word, next) in game.rules_of(original).map(|rule| rule.split()) {
                size.add(1)?;
                let Some(after) = self.after(state, word).filter(|&after| can_accept[after as usize]) else { continue };
                if next.is_some() || self.accepts(after) {
                    let next = next.map(|next| pairs.insert_full((next, leaders[after as usize])).0 as Nonterminal);
                    draft.add_linear_rule(left, word.iter().map(|letter| letter.number()), next);
                    size.add(word.len())?;
                }
            }
        }
        draft.into_game(false)
    }
}
