//! Decides what the marks within alternatives mean: ranges, operators of EBNF, or letters.
//!
//! A mark becomes a letter without a warning only where no terminal is quoted and [`is_plainly_a_letter`] says so.

use foldhash::HashMap;
use itertools::Itertools;

use super::element::{Element, RawAlternative, letter};
use super::{ebnf, ranges};
use crate::error::{Error, Result, shorten};
use crate::grammar::marks::{Guesses, Meaning};
use crate::grammar::read::Purpose;
use crate::grammar::spelling::quote;
use crate::grammar::{Draft, Letter, Names, Symbol, limits};

/// Rules in which some letters only hold the place of a mark.
pub(super) struct Resolved {
    pub draft: Draft,
    pub marks: HashMap<Letter, String>,
    /// How many letters `%alphabet` lists. They come first.
    pub listed: Option<usize>,
    pub quotes_terminals: bool,
}

pub(super) fn settle(resolved: Resolved, purpose: Purpose, guesses: &mut Guesses) -> Result<Draft> {
    let listed = resolved.listed;
    let draft = if resolved.marks.is_empty() { resolved.draft } else { settle_marks(&resolved, purpose, guesses)? };
    let added = Vec::from_iter(draft.letters.iter().skip(listed.unwrap_or(usize::MAX)));
    if !added.is_empty() {
        guesses.line = 0;
        guesses.warn(
            "%alphabet",
            format_args!("terminals missing from %alphabet were added to it: {}", shorten(&added.join(" "))),
        );
    }
    Ok(draft)
}

fn settle_marks(resolved: &Resolved, purpose: Purpose, guesses: &mut Guesses) -> Result<Draft> {
    let Resolved { draft: read, marks, quotes_terminals, .. } = resolved;
    let mut rules = with_classes(resolved, guesses)?;
    let ebnf_line = match (quotes_terminals, purpose) {
        (true, _) => ebnf::first_operator(&rules),
        (false, Purpose::Language) => ebnf::find_unquoted(&rules, guesses),
        // A game cannot be EBNF, so there the marks are more likely letters.
        (false, Purpose::Game) => None,
    };
    let joins = *quotes_terminals && (ebnf_line.is_some() || commas_join(&rules, guesses));
    let is_operator = |mark: &str| match mark {
        "," => joins,
        "-" => *quotes_terminals && ebnf_line.is_some(),
        _ => ebnf_line.is_some() && ebnf::is_operator(mark),
    };

    // The letters keep the order of their first use.
    let (mut letters, mut numbers) = (Names::default(), Vec::new());
    let stays = |mark: &str| !is_operator(mark) && mark.chars().count() == 1;
    let used: foldhash::HashSet<&str> =
        rules.iter().flat_map(|rule| &rule.elements).filter_map(Element::mark).collect();
    for letter in read.letters.numbers() {
        numbers.push(match marks.get(&letter) {
            None => letters.intern(&read.letters[letter]),
            Some(mark) if stays(mark) && used.contains(mark.as_str()) => letters.intern(mark),
            Some(_) => Letter::MAX,
        });
    }
    let parentheses = rules.iter().filter(|rule| rule.elements.contains(&Element::Mark("("))).count();
    for rule in &mut rules {
        guesses.line = rule.line;
        if rule.elements == [Element::Mark("("), Element::Mark(")")] && parentheses == 1 && ebnf_line.is_none() {
            guesses.add("()", "two letters; write ε for the empty word, or \"(\" \")\" for the letters");
        }
        let (mut elements, plain) = (Vec::with_capacity(rule.elements.len()), is_plainly_a_letter(rule));
        for (element, is_plain) in rule.elements.drain(..).zip(plain) {
            match element {
                Element::Symbol(symbol) => elements.push(Element::Symbol(
                    symbol.as_letter().map_or(symbol, |old| Symbol::letter(numbers[old as usize])),
                )),
                Element::Mark(",") if joins => {}
                Element::Mark(mark) if !is_operator(mark) => {
                    if !is_plain || *quotes_terminals {
                        warn_of_letter(mark, guesses);
                    }
                    elements.extend(mark.chars().map(|character| Element::Symbol(letter(&mut letters, character))));
                }
                other => elements.push(other),
            }
        }
        rule.elements = elements;
    }
    let draft =
        Draft { nonterminals: read.nonterminals.clone(), letters, start: read.start, ebnf_line, ..Draft::default() };
    if ebnf_line.is_some() { ebnf::expand(&rules, draft) } else { multiply_out(&rules, draft) }
}

fn charge(added: &mut u64, symbols: usize) -> Result<()> {
    *added = added.saturating_add(symbols as u64);
    limits::at_most(*added, limits::EXPANDED_SYMBOLS, "symbols added by ranges")
}

/// The rules, with a class for each range.
fn with_classes<'m>(resolved: &'m Resolved, guesses: &mut Guesses) -> Result<Vec<RawAlternative<'m>>> {
    let (mut rules, mut added) = (Vec::new(), 0);
    let mut charge = |symbols| charge(&mut added, symbols);
    for rule in resolved.draft.rules() {
        guesses.line = rule.line;
        let mut element = |&symbol: &Symbol| match symbol.as_letter().and_then(|letter| resolved.marks.get(&letter)) {
            Some(mark) if ranges::class_length(mark).is_some() => {
                let reading = "a class of letters; quote the brackets if they are letters";
                guesses.warn("class", format_args!("`{}` was read as {reading}", shorten(mark)));
                let class = ranges::class(mark)?;
                charge(class.len()).map(|()| Element::Class(class))
            }
            Some(mark) => Ok(Element::Mark(mark)),
            None => Ok(Element::Symbol(symbol)),
        };
        let elements = rule.right.iter().map(&mut element).collect::<Result<_, Error>>();
        let mut rule = RawAlternative {
            left: rule.left,
            line: rule.line,
            elements: elements.map_err(|error| error.at(rule.line))?,
        };
        ranges::within(&mut rule, &resolved.draft.letters, guesses, &mut charge)
            .map_err(|error| error.at(rule.line))?;
        rules.push(rule);
    }
    ranges::between(&mut rules, &resolved.draft.letters, &mut charge)?;
    Ok(rules)
}

/// Whether commas join symbols, as in ISO EBNF. They do if each stands between two.
fn commas_join(rules: &[RawAlternative<'_>], guesses: &mut Guesses) -> bool {
    let comma = Element::Mark(",");
    let Some(first) = rules.iter().find(|rule| rule.elements.contains(&comma)) else { return false };
    let has_parts = |rule: &RawAlternative<'_>| {
        rule.elements.is_empty() || rule.elements.split(|element| *element == comma).all(|part| !part.is_empty())
    };
    let joins = rules.iter().all(has_parts);
    if joins {
        guesses.line = first.line;
        guesses.warn(
            ",",
            "an unquoted comma was read as joining two symbols; leave it out, or write \",\" for the letter",
        );
    }
    joins
}

/// For each element, whether no notation has such a mark in that place. That holds of:
///
/// - a parenthesis without a partner, and a pair that is empty or ends in a nonterminal, as in `F -> (E)`;
/// - `+`, `-` and `*` with no operand before them, as in `N -> -D`;
/// - the operator in a rule of arithmetic, such as `E -> E + T`.
fn is_plainly_a_letter(rule: &RawAlternative<'_>) -> Vec<bool> {
    let elements = &rule.elements;
    let (mut plain, mut open, mut has_operand) = (vec![false; elements.len()], 0usize, false);
    let is_arithmetic = match &elements[..] {
        [first, _, last] => {
            first.nonterminal().zip(last.nonterminal()).is_some_and(|(a, b)| a == rule.left || b == rule.left)
        }
        _ => false,
    };
    for (place, element) in elements.iter().enumerate() {
        plain[place] = match element.mark() {
            Some("(") => {
                open += 1;
                true
            }
            Some(")") => {
                let last = place.checked_sub(1).map(|before| &elements[before]);
                let ends_in_letter = matches!(last, Some(Element::Symbol(symbol)) if symbol.as_letter().is_some());
                let is_paired = open > 0;
                open = open.saturating_sub(1);
                // Without a partner it may still close a group that a bar has cut.
                place == 0 || (is_paired && !ends_in_letter && !matches!(last, Some(Element::Class(_))))
            }
            Some("+" | "-" | "*") if !has_operand => true,
            Some("+" | "-" | "*" | "/") => is_arithmetic,
            _ => false,
        };
        has_operand |= !matches!(element.mark(), Some("(" | "+" | "-" | "*"));
    }
    plain
}

fn warn_of_letter(mark: &str, guesses: &mut Guesses) {
    let other = match (mark, Meaning::of(mark)) {
        ("(" | ")", _) => "If the parentheses form a group, write its alternatives out".into(),
        ("[" | "]" | "{" | "}" | "*" | "?", _) => "If it is an operator of EBNF, quote the terminals instead".into(),
        ("+", _) => "If it is a union, write |; if it repeats, quote the terminals instead".into(),
        ("#" | "%", _) => "A comment begins with ` # `".into(),
        ("\\", _) => "If it begins a command of TeX, write the symbol itself".into(),
        (_, Some(Meaning::Concatenation)) => "If it only joins symbols, leave it out".into(),
        (_, Some(Meaning::Ellipsis)) => "A range is written `0 | 1 | ... | 9`".into(),
        (_, Some(Meaning::Union)) => "If it is a union, write |".into(),
        (_, Some(Meaning::LikeEmptyWord)) => "If it is the empty word, write ε".into(),
        (_, Some(meaning)) => format!("It often means {}, which rules cannot express", meaning.name()),
        (_, None) => {
            "If it is notation, write | between alternatives and ε for the empty word, or leave it out".to_owned()
        }
    };
    let (name, code) = match mark.parse::<char>() {
        Ok(')') => ("(` and `)".into(), String::new()),
        Ok(character) if !character.is_ascii_graphic() => (shorten(mark), format!(" (U+{:04X})", u32::from(character))),
        _ => (mark.into(), String::new()),
    };
    let (verb, quoted) = if mark == ")" {
        ("were read as letters", "\"(\" and \")\"".into())
    } else {
        ("was read as a letter", quote(mark))
    };
    guesses.warn(mark, format_args!("`{name}`{code} {verb}; write {quoted} for that. {other}"));
}

/// One rule for each choice of letters from an alternative's classes. That keeps the game.
fn multiply_out(rules: &[RawAlternative<'_>], mut draft: Draft) -> Result<Draft> {
    let mut added = 0;
    for rule in rules {
        let size = |element: &Element<'_>| if let Element::Class(class) = element { class.len() } else { 1 };
        let forms = rule.elements.iter().fold(1usize, |forms, element| forms.saturating_mul(size(element)));
        charge(&mut added, (forms - 1).saturating_mul(rule.elements.len())).map_err(|error| error.at(rule.line))?;
        let choices = |element: &Element<'_>| 0..size(element);
        for form in rule.elements.iter().map(choices).multi_cartesian_product() {
            let symbol = |(element, choice): (&Element<'_>, usize)| match element {
                Element::Class(class) => Some(letter(&mut draft.letters, class[choice])),
                Element::Symbol(symbol) => Some(*symbol),
                Element::Mark(_) => None,
            };
            let right = Vec::from_iter(rule.elements.iter().zip(form).filter_map(symbol));
            draft.add_rule(rule.left, right, rule.line);
        }
    }
    Ok(draft)
}
