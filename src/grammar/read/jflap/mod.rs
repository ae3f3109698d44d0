//! Reads JFLAP's grammars and finite automata.

mod xml;

use xml::{Record, records};

use crate::error::{Error, Result, shorten};
use crate::grammar::{Draft, Names, Nfa, Symbol, limits};

pub(super) fn read(text: &str) -> Result<Draft> {
    let records = records(text)?;
    let kind = records.iter().find(|record| record.kind == "type").and_then(|record| record.field("type"));
    let machine = match kind.map(str::trim) {
        Some("grammar") => return grammar(&records),
        Some("fa") => return Ok(automaton(&records)?.into_draft()),
        None => return Err(Error::new("this XML is not a JFLAP file: it has no <type>")),
        Some("pda") => "a pushdown automaton",
        Some("turing" | "turingbb") => "a Turing machine",
        Some("mealy") => "a Mealy machine",
        Some("moore") => "a Moore machine",
        Some("re") => "a regular expression",
        Some("lsystem") => "an L-system",
        Some(_) => "another kind of structure",
    };
    Err(Error::new(format!("the JFLAP type `{}` is {machine}, which sdg does not read", shorten(kind.unwrap_or(""))))
        .help("it reads JFLAP grammars and finite automata"))
}

/// The characters of a label. JFLAP shows the empty one as λ or ε, and some files store it so.
fn characters(label: &str) -> impl Iterator<Item = char> {
    let is_empty = matches!(label, "λ" | "ε") || (label.contains('\n') && label.trim().is_empty());
    if is_empty { "" } else { label }.chars()
}

fn intern(names: &mut Names, character: char) -> u32 {
    names.intern(character.encode_utf8(&mut [0; 4]))
}

/// In JFLAP every symbol is one character, and the capitals are the nonterminals.
fn grammar(records: &[Record]) -> Result<Draft> {
    let mut draft = Draft::default();
    let mut productions = Vec::new();
    for record in records.iter().filter(|record| record.kind == "production") {
        let left = record.required("left")?;
        if left.chars().count() != 1 || !left.starts_with(char::is_uppercase) {
            return Err(Error::new(format!(
                "the left side `{}` is not one capital letter, so the grammar is not context-free",
                shorten(left)
            ))
            .at(record.line));
        }
        productions.push((draft.nonterminals.intern(left), record));
    }
    if productions.is_empty() {
        return Err(Error::new("the JFLAP grammar has no production"));
    }
    let with_rules = draft.nonterminals.len();
    for (left, record) in productions {
        let right: Vec<Symbol> = characters(record.field("right").unwrap_or(""))
            .map(|character| match character.is_uppercase() {
                true => Symbol::nonterminal(intern(&mut draft.nonterminals, character)),
                false => Symbol::letter(intern(&mut draft.letters, character)),
            })
            .collect();
        limits::at_most(right.len() as u64, limits::RULE_SYMBOLS, "symbols in one rule")
            .map_err(|error| error.at(record.line))?;
        draft.add_rule(left, right, record.line);
    }
    let unproductive = draft.nonterminals.iter().skip(with_rules);
    draft.warnings.extend(unproductive.map(|name| format!("the variable {name} has no production")));
    Ok(draft)
}

fn automaton(records: &[Record]) -> Result<Nfa> {
    let mut nfa = Nfa::default();
    let mut ids = Names::default();
    for record in records.iter().filter(|record| matches!(record.kind.as_str(), "state" | "block")) {
        let id = record.required("id")?;
        if ids.intern(id) as usize != nfa.states.len() {
            return Err(Error::new(format!("two states have the id {}", shorten(id))).at(record.line));
        }
        let name = record.field("name").filter(|name| !name.is_empty()).map_or_else(|| format!("q{id}"), str::to_owned);
        let state = nfa.states.fresh(&name, |_| false);
        nfa.initial.extend(record.field("initial").map(|_| state));
        nfa.accepting.extend(record.field("final").map(|_| state));
    }
    if nfa.initial.is_empty() {
        return Err(Error::new("the automaton has no initial state").help("mark one in JFLAP"));
    }
    for record in records.iter().filter(|record| record.kind == "transition") {
        let state = |end: &str| {
            let id = record.required(end)?;
            ids.find(id).ok_or_else(|| Error::new(format!("no state has the id {}", shorten(id))).at(record.line))
        };
        let label: Vec<u32> = characters(record.field("read").unwrap_or(""))
            .map(|character| intern(&mut nfa.letters, character))
            .collect();
        limits::at_most(label.len() as u64, limits::RULE_SYMBOLS, "symbols in one label")
            .map_err(|error| error.at(record.line))?;
        nfa.add(state("from")?, label, state("to")?);
    }
    Ok(nfa)
}
