//! Expands the operators of EBNF into plain rules. That keeps the language, and would choose the game.

use crate::error::{Error, Result};
use crate::grammar::{Draft, Names, Nonterminal, Symbol, limits};

/// Until they are expanded the operators are letters, with this in front. No text has it.
pub(super) const MARK: char = '\0';
pub(super) const OPERATORS: &str = "()[]{}*+?,-";

/// An open bracket, or the rule itself.
struct Group {
    closing: Option<char>,
    alternatives: Vec<Vec<Symbol>>,
}

struct Expander {
    draft: Draft,
    groups: Vec<Group>,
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
            self.draft.add_rule(
                helper,
                right.into_iter().chain(repeats.then_some(Symbol::nonterminal(helper))),
                self.line,
            );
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

    fn operator(&mut self, operator: char) -> Result<()> {
        let symbols = match operator {
            ',' => return Ok(()),
            '-' => return Err(malformed("ranges and exceptions with `-` are not read")),
            '(' | '[' | '{' => {
                let closing = ")]}".chars().nth("([{".find(operator).unwrap_or(0));
                self.groups.push(Group { closing, alternatives: vec![Vec::new()] });
                return limits::at_most(self.groups.len() as u64 - 1, limits::NESTING as u64, "nested brackets");
            }
            ')' | ']' | '}' => {
                let group = self.groups.pop_if(|group| group.closing == Some(operator));
                let group = group.ok_or_else(|| malformed(&format!("`{operator}` closes nothing")))?;
                vec![self.helper(group.alternatives, operator != ')', operator == '}')]
            }
            _ => {
                let operand =
                    self.sequence()?.pop().ok_or_else(|| malformed(&format!("`{operator}` follows nothing")))?;
                let helper = self.helper(vec![vec![operand]], true, operator != '?');
                if operator == '+' { vec![operand, helper] } else { vec![helper] }
            }
        };
        self.sequence().map(|sequence| sequence.extend(symbols))
    }
}

/// A bar within brackets has cut a rule into several, which are joined again here.
pub(super) fn expand(mut read: Draft) -> Result<Draft> {
    let operator = |symbol: &Symbol| read.letters[symbol.as_letter()?].strip_prefix(MARK)?.chars().next();
    let is_ebnf = |symbol: &Symbol| operator(symbol).is_some_and(|operator| operator != ',' && operator != '-');
    let ebnf_line = read.rules().find(|rule| rule.right.iter().any(is_ebnf)).map(|rule| rule.line);
    let mut letters = Names::default();
    let plain = |name: &str| {
        name.strip_prefix(MARK).map_or(Some(name.to_owned()), |name| ebnf_line.is_none().then(|| name.to_owned()))
    };
    let numbers: Vec<Option<u32>> =
        read.letters.iter().map(|name| plain(name).map(|name| letters.intern(&name))).collect();
    let mut draft =
        Draft { nonterminals: read.nonterminals.clone(), letters, start: read.start, ebnf_line, ..Draft::default() };
    if ebnf_line.is_none() && read.letters.find("\0,").is_some() {
        draft
            .warnings
            .push("an unquoted comma was read as a letter; leave it out if it only joins symbols, or quote it".into());
    }
    let (mut expander, mut left) = (Expander { draft, groups: Vec::new(), line: 0 }, 0);
    for rule in read.rules() {
        match expander.groups.last_mut() {
            Some(group) if left == rule.left => group.alternatives.push(Vec::new()),
            Some(_) => break,
            None => expander.groups.push(Group { closing: None, alternatives: vec![Vec::new()] }),
        }
        (left, expander.line) = (rule.left, rule.line);
        for symbol in rule.right {
            let plain = symbol.as_letter().map_or(Some(*symbol), |letter| numbers[letter as usize].map(Symbol::letter));
            match (plain, operator(symbol)) {
                (None, Some(operator)) => expander.operator(operator),
                _ => expander.sequence().map(|sequence| sequence.extend(plain)),
            }
            .map_err(|error| error.at(rule.line))?;
        }
        if let Some(whole) = expander.groups.pop_if(|group| group.closing.is_none()) {
            expander.draft.add_rule(left, whole.alternatives.concat(), rule.line);
        }
    }
    if !expander.groups.is_empty() {
        return Err(malformed("a bracket is not closed").at(expander.line));
    }
    expander.draft.warnings.append(&mut read.warnings);
    Ok(expander.draft)
}
