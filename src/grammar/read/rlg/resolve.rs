//! Decides which symbols each spelling stands for, once all names are known.

use super::parser::{Item, Parsed};
use crate::error::{Error, Result, shorten};
use crate::grammar::spelling::{self, EPSILONS, Splitter};
use crate::grammar::{Draft, Names, Symbol, limits};

#[derive(Clone, Copy)]
enum Meaning {
    Unresolved,
    One(Symbol),
    /// A number in [`Resolver::sequences`].
    Several(u32),
}

struct Resolver<'p> {
    parsed: &'p Parsed,
    nonterminals: &'p Names,
    letters: Names,
    meanings: Vec<Meaning>,
    sequences: Vec<Box<[Symbol]>>,
    splitter: Option<Splitter<'p>>,
    /// Unquoted text that looks like a nonterminal's name but was read as terminals.
    suspect: Option<&'p str>,
}

pub(super) fn resolve(mut parsed: Parsed) -> Result<Draft> {
    let mut draft = Draft { warnings: std::mem::take(&mut parsed.warnings), ..Draft::default() };
    let mut nonterminals = Names::default();
    let mut meanings = vec![Meaning::Unresolved; parsed.spellings.len()];
    for alternative in &parsed.alternatives {
        if let meaning @ Meaning::Unresolved = &mut meanings[alternative.left as usize] {
            *meaning = Meaning::One(Symbol::nonterminal(nonterminals.intern(&parsed.spellings[alternative.left])));
        }
    }
    let letters = listed_letters(&parsed, &nonterminals)?;
    let listed = letters.len();
    let mut resolver = Resolver {
        parsed: &parsed,
        nonterminals: &nonterminals,
        letters,
        meanings,
        sequences: Vec::new(),
        splitter: None,
        suspect: None,
    };
    resolver.add_rules(&mut draft)?;
    if let Some(suspect) = resolver.suspect {
        draft.warnings.push(format!("`{}` has no rule, so it was not read as one name", shorten(suspect)));
    }
    draft.letters = resolver.letters;
    if parsed.alphabet.is_some() && draft.letters.len() > listed {
        let added: Vec<&str> = draft.letters.iter().skip(listed).collect();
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

fn listed_letters(parsed: &Parsed, nonterminals: &Names) -> Result<Names> {
    let mut letters = Names::default();
    for &(entry, quoted) in parsed.alphabet.iter().flatten() {
        let name = &parsed.declared[entry];
        if !quoted && nonterminals.find(name).is_some() {
            let rule = parsed.alternatives.iter().find(|rule| &parsed.spellings[rule.left] == name);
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
            if let Meaning::One(left) = self.meanings[alternative.left as usize] {
                draft.add_rule(left.number(), right.drain(..), alternative.line);
            }
        }
        Ok(())
    }

    #[inline]
    fn right_side(&mut self, items: &[Item], right: &mut Vec<Symbol>, added: &mut u64) -> Result<()> {
        let mut repeatable = false;
        for &item in items {
            let before = right.len();
            match item {
                Item::Quoted(name) => right.push(Symbol::letter(self.letters.intern(&self.parsed.declared[name]))),
                Item::Spelling(spelling) => match self.meaning(spelling)? {
                    Meaning::One(symbol) => right.push(symbol),
                    Meaning::Several(sequence) => right.extend(&self.sequences[sequence as usize]),
                    Meaning::Unresolved => {}
                },
                Item::Run(count) => {
                    let symbol = right.last().copied().filter(|_| repeatable).ok_or_else(spelling::misplaced_caret)?;
                    *added += u64::from(count - 1);
                    limits::at_most(*added, limits::EXPANDED_SYMBOLS, "symbols in all runs together")?;
                    right.resize(before + count as usize - 1, symbol);
                }
            }
            limits::at_most(right.len() as u64, limits::RULE_SYMBOLS, "symbols in one rule")?;
            repeatable = right.len() > before && !matches!(item, Item::Run(_));
        }
        Ok(())
    }

    #[inline]
    fn meaning(&mut self, spelling: u32) -> Result<Meaning> {
        if let Meaning::Unresolved = self.meanings[spelling as usize] {
            let symbols = self.symbols_of(&self.parsed.spellings[spelling])?;
            self.meanings[spelling as usize] = match symbols[..] {
                [only] => Meaning::One(only),
                _ => {
                    self.sequences.push(symbols.into());
                    Meaning::Several(self.sequences.len() as u32 - 1)
                }
            };
        }
        Ok(self.meanings[spelling as usize])
    }

    /// For a spelling that is not a nonterminal's name.
    fn symbols_of(&mut self, text: &'p str) -> Result<Vec<Symbol>> {
        let (nonterminals, declared) = (self.nonterminals, &self.parsed.declared);
        if declared.find(text).is_some() {
            return Ok(vec![Symbol::letter(self.letters.intern(text))]);
        }
        if EPSILONS.contains(&text) {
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
            } else if !is_declared && piece.starts_with(char::is_uppercase) {
                let rest = &text[place + piece.len()..];
                let tail = rest.bytes().take_while(|byte| byte.is_ascii_digit() || b"_'".contains(byte)).count();
                return Err(has_no_rule(&text[place..place + piece.len() + tail]));
            } else if is_declared || !EPSILONS.contains(&piece) {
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
