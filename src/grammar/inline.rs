//! Makes a grammar right-linear where a nonterminal before a rule's end never leads back to that rule.
//!
//! Such a nonterminal gets a copy for each thing that can follow it.

use foldhash::HashMap;

use super::{Draft, Nonterminal, Symbol, limits};
use crate::error::Result;
use crate::groups::Groups;

impl Draft {
    /// The same language of the start symbol. A grammar that embeds a nonterminal in itself is left as it is.
    pub(super) fn inline(&mut self) -> Result<()> {
        let rules: Vec<_> = self.rules().collect();
        let rules_of = Groups::from_pairs(
            self.nonterminals.len(),
            rules.iter().enumerate().map(|(number, rule)| (rule.left, number)),
        );
        let mut linear = Draft::default();
        linear.nonterminals.intern(&self.nonterminals[self.start]);
        // Each copy, by its nonterminal and what follows it. A copy in waiting has the number of those around it too.
        let mut copies: HashMap<(Nonterminal, Option<Nonterminal>), Nonterminal> =
            HashMap::from_iter([((self.start, None), 0)]);
        let mut open = vec![(0, self.start, None, 0)];
        while let Some((copy, original, after, depth)) = open.pop() {
            if depth > self.nonterminals.len().min(limits::NESTING) {
                return Ok(());
            }
            for rule in rules_of[original].iter().map(|&number| rules[number]) {
                limits::at_most(
                    (linear.symbols.len() + 16 * copies.len()) as u64,
                    limits::EXPANDED_SYMBOLS,
                    "symbols added by EBNF",
                )?;
                let (mut next, mut letters) = (after, Vec::new());
                for &symbol in rule.right.iter().rev() {
                    let Some(inner) = symbol.as_nonterminal() else {
                        letters.push(symbol);
                        continue;
                    };
                    if !letters.is_empty() {
                        let rest = linear.nonterminals.fresh("<rest>", |_| false);
                        linear.add_rule(rest, letters.drain(..).rev().chain(next.map(Symbol::nonterminal)), rule.line);
                        next = Some(rest);
                    }
                    next = Some(*copies.entry((inner, next)).or_insert_with(|| {
                        let copy = linear.nonterminals.fresh(&self.nonterminals[inner], |_| false);
                        open.push((copy, inner, next, depth + usize::from(next != after)));
                        copy
                    }));
                }
                linear.add_rule(copy, letters.into_iter().rev().chain(next.map(Symbol::nonterminal)), rule.line);
            }
        }
        (self.nonterminals, self.rules, self.symbols, self.start) =
            (linear.nonterminals, linear.rules, linear.symbols, 0);
        Ok(())
    }
}
