//! Decides which symbols each spelling stands for, once all names are known.

use super::ebnf;
use super::item::{Item, Kind};
use super::parser::Parsed;
use crate::error::{Error, Result, shorten};
use crate::grammar::spelling::{self, Splitter};
use crate::grammar::{Draft, Names, Symbol, limits};
use crate::groups::Groups;

struct Resolver<'p> {
    parsed: &'p Parsed,
    nonterminals: &'p Names,
    letters: Names,
    /// The first letters, which `%alphabet` lists.
    listed: usize,
    meanings: Vec<Item>,
    sequences: Groups<Symbol>,
    splitter: Option<Splitter<'p>>,
    /// The characters that are operators of EBNF where they are not quoted.
    operators: Vec<char>,
    /// Unquoted text that looks like a nonterminal's name but was read as terminals.
    suspect: Option<&'p str>,
}

pub(super) fn resolve(mut parsed: Parsed) -> Result<Draft> {
    let mut draft = Draft { warnings: std::mem::take(&mut parsed.warnings), ..Draft::default() };
    let (nonterminals, meanings) = find_nonterminals(&mut parsed);
    let letters = listed_letters(&parsed, &nonterminals)?;
    let listed = letters.len();
    // What sdg writes quotes some letters, and lists all.
    let quotes_terminals = parsed.items.iter().any(|item| item.kind() == Kind::Quoted);
    let operators =
        ebnf::OPERATORS.chars().filter(|c| quotes_terminals && letters.find(&c.to_string()).is_none()).collect();
    let mut resolver = Resolver {
        parsed: &parsed,
        nonterminals: &nonterminals,
        letters,
        listed,
        meanings,
        sequences: Groups::default(),
        splitter: None,
        operators,
        suspect: None,
    };
    resolver.add_rules(&mut draft)?;
    if let Some(suspect) = resolver.suspect {
        draft.warnings.push(format!("`{}` has no rule, so it was not read as one name", shorten(suspect)));
    }
    draft.letters = resolver.letters;
    let added: Vec<&str> = draft.letters.iter().skip(listed).filter(|name| !name.starts_with(ebnf::MARK)).collect();
    if parsed.alphabet.is_some() && !added.is_empty() {
        draft
            .warnings
            .push(format!("terminals missing from %alphabet were added to it: {}", shorten(&added.join(" "))));
    }
    if let Some((name, line)) = &parsed.start {
        let no_rule = || {
            Error::new(format!("the start symbol `{}` has no rule", shorten(name))).at(*line).help("check its spelling")
        };
        draft.start = nonterminals.find(name).ok_or_else(no_rule)?;
    }
    draft.nonterminals = nonterminals;
    Ok(draft)
}

/// Numbers the left sides, and replaces their spellings everywhere. Returns each spelling's meaning so far.
fn find_nonterminals(parsed: &mut Parsed) -> (Names, Vec<Item>) {
    let mut meanings: Vec<Item> = parsed.spellings.numbers().map(|number| Item::new(Kind::Spelling, number)).collect();
    let mut lefts = Vec::new();
    for alternative in &mut parsed.alternatives {
        let meaning = &mut meanings[alternative.left as usize];
        if meaning.kind() == Kind::Spelling {
            *meaning = Item::new(Kind::Nonterminal, lefts.len() as u32);
            lefts.push(alternative.left);
        }
        alternative.left = meaning.number();
    }
    parsed
        .items
        .iter_mut()
        .filter(|item| item.kind() == Kind::Spelling)
        .for_each(|item| *item = meanings[item.number() as usize]);
    let renumber = |spelling: u32| {
        Some(meanings[spelling as usize]).filter(|meaning| meaning.kind() == Kind::Nonterminal).map(Item::number)
    };
    (parsed.spellings.select(&lefts, renumber), meanings)
}

fn listed_letters(parsed: &Parsed, nonterminals: &Names) -> Result<Names> {
    let mut letters = Names::default();
    for &(entry, quoted) in parsed.alphabet.iter().flatten() {
        let name = &parsed.declared[entry];
        if !quoted && nonterminals.find(name).is_some() {
            let rule = parsed.alternatives.iter().find(|rule| &nonterminals[rule.left] == name);
            return Err(Error::new(format!("`{}` is listed in %alphabet and also has a rule", shorten(name)))
                .at(rule.map_or(0, |rule| rule.line))
                .help("rename one of them, or quote the terminal wherever it stands"));
        }
        letters.intern(name);
    }
    Ok(letters)
}

fn has_no_rule(name: &str) -> Error {
    let name = shorten(name);
    Error::new(format!("`{name}` looks like a nonterminal but has no rule"))
        .help(format!("add a rule `{name} -> …`; if it is a terminal, quote it or list it in %alphabet"))
}

impl<'p> Resolver<'p> {
    fn add_rules(&mut self, draft: &mut Draft) -> Result<()> {
        let (mut start, mut added, mut right) = (0, 0, Vec::new());
        draft.rules.reserve_exact(self.parsed.alternatives.len());
        draft.symbols.reserve(self.parsed.items.len());
        for alternative in &self.parsed.alternatives {
            let end = alternative.end as usize;
            let items = &self.parsed.items[std::mem::replace(&mut start, end)..end];
            self.right_side(items, &mut right, &mut added).map_err(|error| error.at(alternative.line))?;
            draft.add_rule(alternative.left, right.drain(..), alternative.line);
        }
        Ok(())
    }

    #[inline]
    fn right_side(&mut self, items: &[Item], right: &mut Vec<Symbol>, added: &mut u64) -> Result<()> {
        let mut repeatable = false;
        for &item in items {
            let item = if item.kind() == Kind::Spelling { self.meaning(item.number())? } else { item };
            let (before, number) = (right.len(), item.number());
            match item.kind() {
                Kind::Letter => right.push(Symbol::letter(number)),
                Kind::Nonterminal => right.push(Symbol::nonterminal(number)),
                Kind::Quoted => right.push(Symbol::letter(self.letters.intern(&self.parsed.declared[number]))),
                Kind::Sequence | Kind::Spelling => right.extend(&self.sequences[number]),
                Kind::Run => {
                    let symbol = right.last().copied().filter(|_| repeatable).ok_or_else(spelling::misplaced_caret)?;
                    *added += u64::from(number - 1);
                    limits::at_most(*added, limits::EXPANDED_SYMBOLS, "symbols in all runs together")?;
                    right.resize(before + number as usize - 1, symbol);
                }
            }
            limits::at_most(right.len() as u64, limits::RULE_SYMBOLS, "symbols in one rule")?;
            repeatable = right.len() > before && item.kind() != Kind::Run;
        }
        Ok(())
    }

    #[inline]
    fn meaning(&mut self, spelling: u32) -> Result<Item> {
        if self.meanings[spelling as usize].kind() == Kind::Spelling {
            self.meanings[spelling as usize] = match self.symbols_of(&self.parsed.spellings[spelling])?[..] {
                [only] => Item::of_symbol(only),
                ref several => {
                    self.sequences.push(several.iter().copied());
                    Item::new(Kind::Sequence, self.sequences.len() as u32 - 1)
                }
            };
        }
        Ok(self.meanings[spelling as usize])
    }

    /// Whether unquoted `text` is operators of EBNF, which it is not if `%alphabet` lists it.
    fn is_operators(&self, text: &str) -> bool {
        text.chars().all(|c| self.operators.contains(&c))
            && self.letters.find(text).is_none_or(|letter| letter as usize >= self.listed)
    }

    /// For a spelling that is not a nonterminal's name.
    fn symbols_of(&mut self, text: &'p str) -> Result<Vec<Symbol>> {
        let (nonterminals, declared) = (self.nonterminals, &self.parsed.declared);
        if declared.find(text).is_some() && !self.is_operators(text) {
            return Ok(vec![Symbol::letter(self.letters.intern(text))]);
        }
        if spelling::is_epsilon(text) {
            return Ok(Vec::new());
        }
        if text.len() > 2 && text.starts_with('<') && text.ends_with('>') {
            return Err(has_no_rule(text));
        }
        limits::at_most(text.len() as u64 / 16, limits::RULE_SYMBOLS, "symbols in one rule")?;
        let pieces = self.splitter.get_or_insert_with(|| Splitter::new(vec![nonterminals, declared])).split(text)?;
        let (mut symbols, mut place) = (Vec::with_capacity(pieces.len()), 0);
        for piece in pieces {
            let is_declared = declared.find(piece).is_some();
            if let Some(nonterminal) = nonterminals.find(piece) {
                symbols.push(Symbol::nonterminal(nonterminal));
            } else if self.is_operators(piece) {
                symbols
                    .extend(piece.chars().map(|c| Symbol::letter(self.letters.intern(&format!("{}{c}", ebnf::MARK)))));
            } else if !is_declared && piece.starts_with(char::is_uppercase) {
                let rest = &text[place + piece.len()..];
                let is_token = text.chars().all(|c| c.is_uppercase() || c.is_ascii_digit() || c == '_');
                if is_token && text.chars().count() > 2 {
                    return Err(has_no_rule(text));
                }
                let tail = rest.bytes().take_while(|byte| byte.is_ascii_digit() || b"_'".contains(byte)).count();
                return Err(has_no_rule(&text[place..place + piece.len() + tail]));
            } else if is_declared || !spelling::is_epsilon(piece) {
                if !is_declared && piece.starts_with(|c: char| c.is_ascii_digit() || c == '\'') {
                    self.note_if_name_like(text);
                }
                symbols.push(Symbol::letter(self.letters.intern(piece)));
            }
            place += piece.len();
        }
        Ok(symbols)
    }

    /// Notes `q7` beside nonterminals `q0` and `q1`: a missing rule would silently become terminals.
    fn note_if_name_like(&mut self, text: &'p str) {
        let stem = |name: &'p str| name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        let first = &self.nonterminals[0];
        let last = &self.nonterminals[self.nonterminals.len() as u32 - 1];
        if stem(text) != text
            && [first, last]
                .iter()
                .any(|name| stem(name) != *name && !stem(name).is_empty() && stem(text).ends_with(stem(name)))
        {
            self.suspect.get_or_insert(text);
        }
    }
}
