//! Expands the operators of EBNF into plain rules. That keeps the language, and would choose the game.

use super::element::{Element, RawAlternative, letter};
use crate::error::{Error, Result};
use crate::grammar::marks::Guesses;
use crate::grammar::{Draft, Nonterminal, Symbol, limits};

pub(super) fn is_operator(mark: &str) -> bool {
    mark.len() == 1 && "()[]{}*+?".contains(mark)
}

fn closing_bracket(opening: &str) -> &'static str {
    ["()", "[]", "{}"].into_iter().find_map(|pair| pair.strip_prefix(opening)).unwrap_or("")
}

/// The line of the first operator.
pub(super) fn first_operator(rules: &[RawAlternative<'_>]) -> Option<u32> {
    rules.iter().find(|rule| rule.elements.iter().filter_map(Element::mark).any(is_operator)).map(|rule| rule.line)
}

/// The same for rules that quote no terminal, where the marks may be letters. They are operators if all are well
/// placed, and one stands as no letter would: `(x|y)`, `[x]`, `{x}`, `x*` or a closing `x+`.
pub(super) fn find_unquoted(rules: &[RawAlternative<'_>], guesses: &mut Guesses) -> Option<u32> {
    let (mut open, mut evidence, mut left) = (Vec::new(), None, None);
    for RawAlternative { left: own, line, elements } in rules {
        match open.last() {
            Some(_) if left != Some(own) => return None,
            Some(&(opening, _)) => evidence = evidence.or(Some((opening, *line))),
            None => left = Some(own),
        }
        for (place, element) in elements.iter().enumerate() {
            let before = place.checked_sub(1).map(|before| &elements[before]);
            let has_operand = before.is_some_and(|before| !matches!(before.mark(), Some("(" | "[" | "{")));
            let follows_nonterminal =
                matches!(before, Some(Element::Symbol(symbol)) if symbol.as_nonterminal().is_some());
            let is_telling = match element.mark() {
                Some(opening @ ("(" | "[" | "{")) => {
                    open.push((opening, closing_bracket(opening)));
                    false
                }
                Some(")" | "]" | "}" | "*" | "+" | "?") if !has_operand => return None,
                Some(closing @ (")" | "]" | "}")) => open.pop().filter(|pair| pair.1 == closing)?.1 != ")",
                Some("*" | "?") if !follows_nonterminal => true,
                Some("*" | "+" | "?") => place + 1 == elements.len() || !matches!(before, Some(Element::Symbol(_))),
                _ => false,
            };
            let opening_of = |mark| ["[", "{"].into_iter().find(|opening| closing_bracket(opening) == mark);
            let named = element.mark().map(|mark| opening_of(mark).unwrap_or(mark));
            evidence = evidence.or(named.filter(|_| is_telling).map(|mark| (mark, *line)));
        }
    }
    let (mark, line) = evidence.filter(|_| open.is_empty())?;
    guesses.line = line;
    let reading = "EBNF, in which ( ) group, [ ] is an option and no class, and { }, * and + repeat; quote any letter";
    guesses.add(mark, reading);
    Some(line)
}

/// An open bracket, or the rule itself.
struct Bracket {
    closing: Option<&'static str>,
    alternatives: Vec<Vec<Symbol>>,
}

struct Expander {
    draft: Draft,
    groups: Vec<Bracket>,
    line: u32,
}

fn malformed(cause: &str) -> Error {
    Error::new(format!("the EBNF is malformed: {cause}")).help("quote the character if it is a terminal")
}

impl Expander {
    /// A new nonterminal for the alternatives, once, at most once or any number of times.
    fn helper(&mut self, alternatives: Vec<Vec<Symbol>>, is_optional: bool, repeats: bool) -> Symbol {
        let helper: Nonterminal = self.draft.nonterminals.fresh("<group>", |_| false);
        for right in alternatives {
            let again = repeats.then_some(Symbol::nonterminal(helper));
            self.draft.add_rule(helper, right.into_iter().chain(again), self.line);
        }
        if is_optional {
            self.draft.add_rule(helper, [], self.line);
        }
        Symbol::nonterminal(helper)
    }

    fn sequence(&mut self) -> Result<&mut Vec<Symbol>> {
        self.groups
            .last_mut()
            .and_then(|group| group.alternatives.last_mut())
            .ok_or_else(|| malformed("a bracket is not opened"))
    }

    fn push(&mut self, element: &Element<'_>) -> Result<()> {
        let symbol = match element {
            Element::Mark(mark) => return self.operator(mark),
            Element::Symbol(symbol) => *symbol,
            Element::Class(class) => {
                let letters = class.iter().map(|&character| vec![letter(&mut self.draft.letters, character)]).collect();
                self.helper(letters, false, false)
            }
        };
        self.sequence().map(|sequence| sequence.push(symbol))
    }

    fn operator(&mut self, operator: &str) -> Result<()> {
        let symbols = match operator {
            "-" => return Err(malformed("exceptions with `-` are not read")),
            "(" | "[" | "{" => {
                self.groups.push(Bracket { closing: Some(closing_bracket(operator)), alternatives: vec![Vec::new()] });
                return limits::at_most(self.groups.len() as u64 - 1, limits::NESTING as u64, "nested brackets");
            }
            ")" | "]" | "}" => {
                let group = self.groups.pop_if(|group| group.closing == Some(operator));
                let group = group.ok_or_else(|| malformed(&format!("`{operator}` closes nothing")))?;
                vec![self.helper(group.alternatives, operator != ")", operator == "}")]
            }
            _ => {
                let operand =
                    self.sequence()?.pop().ok_or_else(|| malformed(&format!("`{operator}` follows nothing")))?;
                let helper = self.helper(vec![vec![operand]], true, operator != "?");
                if operator == "+" { vec![operand, helper] } else { vec![helper] }
            }
        };
        self.sequence().map(|sequence| sequence.extend(symbols))
    }
}

/// A bar within brackets has cut a rule into several, which are joined again here.
pub(super) fn expand(rules: &[RawAlternative<'_>], draft: Draft) -> Result<Draft> {
    let (mut expander, mut left) = (Expander { draft, groups: Vec::new(), line: 0 }, 0);
    for rule in rules {
        match expander.groups.last_mut() {
            Some(group) if left == rule.left => group.alternatives.push(Vec::new()),
            Some(_) => break,
            None => expander.groups.push(Bracket { closing: None, alternatives: vec![Vec::new()] }),
        }
        (left, expander.line) = (rule.left, rule.line);
        rule.elements.iter().try_for_each(|element| expander.push(element)).map_err(|error| error.at(rule.line))?;
        if let Some(whole) = expander.groups.pop_if(|group| group.closing.is_none()) {
            expander.draft.add_rule(left, whole.alternatives.concat(), rule.line);
        }
    }
    if !expander.groups.is_empty() {
        return Err(malformed("a bracket is not closed").at(expander.line));
    }
    Ok(expander.draft)
}
