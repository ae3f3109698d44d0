//! Builds a grammar rule by rule, with no text between.

use super::{Draft, Grammar, limits};
use crate::error::Error;

/// One name on the right side of a rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol<'n> {
    /// A letter of the alphabet.
    Terminal(&'n str),
    /// One without rules derives no word.
    Nonterminal(&'n str),
}

/// Collects rules. The left side of the first is the start symbol.
///
/// ```
/// use sdg::Symbol::{Nonterminal, Terminal};
///
/// let mut rules = sdg::GrammarBuilder::new();
/// rules.rule("H", [Terminal("a"), Nonterminal("H")]).rule("H", [Terminal("a")]);
/// assert_eq!(rules.build()?.to_string(), "%alphabet a\nH -> a H | a\n");
/// # Ok::<(), sdg::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct GrammarBuilder(Draft);

impl GrammarBuilder {
    /// No rules yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `left -> right`.
    pub fn rule<'n>(&mut self, left: &str, right: impl IntoIterator<Item = Symbol<'n>>) -> &mut Self {
        let draft = &mut self.0;
        let left = draft.nonterminals.intern(left);
        let number = |symbol| match symbol {
            Symbol::Terminal(name) => super::Symbol::letter(draft.letters.intern(name)),
            Symbol::Nonterminal(name) => super::Symbol::nonterminal(draft.nonterminals.intern(name)),
        };
        let right: Vec<_> = right.into_iter().map(number).collect();
        draft.add_rule(left, right, 0);
        self
    }

    /// Adds a letter to the alphabet, whether or not a rule has it.
    pub fn terminal(&mut self, name: &str) -> &mut Self {
        self.0.letters.intern(name);
        self
    }

    /// Fails if there is no rule, a name that is no text, an empty right side or a cycle of unit rules.
    pub fn build(self) -> Result<Grammar, Error> {
        let longest = self.0.rules().map(|rule| rule.right.len()).max();
        let longest = longest.ok_or_else(|| Error::new("the grammar has no rule"))?;
        limits::at_most(longest as u64, limits::RULE_SYMBOLS, "symbols in one rule")?;
        if self.0.letters.iter().chain(self.0.nonterminals.iter()).any(|name| name.is_empty() || name.contains('\0')) {
            return Err(Error::new("a symbol's name is empty or holds a zero byte, so no file could hold it"));
        }
        self.0.into_game(false)
    }
}
