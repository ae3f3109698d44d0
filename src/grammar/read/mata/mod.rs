//! Reads nondeterministic automata in the `.mata` format.

mod classes;
mod formula;
mod lines;

use std::borrow::Cow;

pub(crate) use classes::LetterClasses;
pub(super) use classes::with_letter_classes;
use formula::Formula;
use lines::fields;

use crate::error::{Error, Result, shorten};
use crate::grammar::{Names, Nfa};

pub(super) enum Automaton {
    Explicit(Nfa),
    Symbolic(Symbolic),
}

/// An automaton whose "letters" are still the texts of formulas over bit variables.
pub(super) struct Symbolic {
    nfa: Nfa,
    /// Each formula with the line where it first stands.
    formulas: Vec<(Formula, u32)>,
    /// The formulas that `%Epsilon` names.
    epsilons: Vec<u32>,
    variables: Names,
}

#[derive(Default)]
struct Reader<'t> {
    bits: bool,
    nfa: Nfa,
    /// The line where each label first stands.
    label_lines: Vec<u32>,
    /// The entries of `%Alphabet`, where it lists any.
    alphabet: Option<Names>,
    epsilons: Names,
    /// The values of each `%Initial` and `%Final` line; formulas among them need all states known.
    state_sets: Vec<(bool, String, u32)>,
    /// The two ends and the label of each transition whose states wait to be numbered in one batch.
    waiting_states: Vec<Cow<'t, str>>,
    waiting_labels: Vec<u32>,
}

pub(super) fn read(text: &str) -> Result<Automaton> {
    let mut reader: Option<Reader<'_>> = None;
    for (line, number) in lines::logical_lines(text) {
        let outcome = match (&mut reader, line.strip_prefix('@')) {
            (None, Some(section)) => {
                has_bit_alphabet(section).map(|bits| reader = Some(Reader { bits, ..Reader::default() }))
            }
            (None, None) => Err(Error::new("a .mata file begins with a section such as @NFA-explicit")),
            (Some(_), Some(_)) => {
                Err(Error::new("a second automaton begins here").help("keep one automaton in a file"))
            }
            (Some(reader), None) if line.starts_with('%') => reader.key(&line, number),
            (Some(reader), None) => reader.transition(line, number),
        };
        outcome.map_err(|error| error.at(number))?;
    }
    reader.ok_or_else(|| Error::new("there is no automaton"))?.finish()
}

fn has_bit_alphabet(section: &str) -> Result<bool> {
    let section = section.split_whitespace().next().unwrap_or("");
    let refuse = |what: &str| {
        Err(Error::new(format!("@{} is {what}, which sdg does not read", shorten(section)))
            .help("it reads @NFA, @NFA-explicit and @NFA-bits"))
    };
    match section.to_ascii_uppercase().as_str() {
        "NFA" | "NFA-EXPLICIT" | "DFA" | "DFA-EXPLICIT" => Ok(false),
        "NFA-BITS" | "DFA-BITS" => Ok(true),
        other if other.starts_with("AFA") => refuse("an alternating automaton"),
        other if other.starts_with("NFT") || other.contains("TRANS") => refuse("a transducer"),
        other if other.ends_with("INTERVALS") => refuse("an automaton over intervals"),
        _ => refuse("an unknown kind of section"),
    }
}

impl<'t> Reader<'t> {
    fn key(&mut self, line: &str, number: u32) -> Result<()> {
        let (key, values) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let intern_all =
            |names: &mut Names| fields(values).try_for_each(|name| name.map(|name| _ = names.intern(&name)));
        match key.to_ascii_lowercase().as_str() {
            key @ ("%initial" | "%final") => self.state_sets.push((key == "%final", values.trim().to_owned(), number)),
            "%alphabet" | "%alphabet-enum" if !values.trim().is_empty() => {
                intern_all(self.alphabet.get_or_insert_default())?
            }
            "%states" | "%states-enum" => intern_all(&mut self.nfa.states)?,
            "%epsilon" if self.bits => _ = self.epsilons.intern(values.trim()),
            "%epsilon" => intern_all(&mut self.epsilons)?,
            "%alphabet" | "%alphabet-enum" | "%alphabet-auto" | "%alphabet-marked" | "%alphabet-markers" | "%name" => {}
            "%states-auto" | "%states-marked" | "%states-markers" | "%attribute" => {}
            "%alphabet-bits" if self.label_lines.is_empty() => self.bits = true,
            key if key.starts_with("%tracks") || key.starts_with("%levels") => {
                return Err(Error::new("tracks make this a transducer, which sdg does not read"));
            }
            _ => {
                return Err(Error::new(format!("the key `{}` is not supported", shorten(key))).help(
                    "sdg reads %Initial, %Final, %Epsilon, %States-enum, %Alphabet, %Alphabet-enum and %Alphabet-auto",
                ));
            }
        }
        Ok(())
    }

    #[inline]
    fn transition(&mut self, line: Cow<'t, str>, number: u32) -> Result<()> {
        let [from, label, to] = match line {
            Cow::Borrowed(line) => lines::transition(line, self.bits)?,
            Cow::Owned(line) => lines::transition(&line, self.bits)?.map(|field| field.into_owned().into()),
        };
        self.waiting_states.extend([from, to]);
        self.waiting_labels.push(self.nfa.letters.intern(&label));
        self.label_lines.resize(self.nfa.letters.len(), number);
        if self.waiting_states.len() >= Names::BATCH {
            self.add_waiting();
        }
        Ok(())
    }

    fn add_waiting(&mut self) {
        for (&[from, to], label) in
            self.nfa.states.intern_all(&self.waiting_states).as_chunks().0.iter().zip(self.waiting_labels.drain(..))
        {
            self.nfa.add(from, [label], to);
        }
        self.waiting_states.clear();
    }

    fn finish(mut self) -> Result<Automaton> {
        if !self.state_sets.iter().any(|&(is_final, ..)| !is_final) {
            return Err(Error::new("the automaton has no %Initial line").help("add `%Initial q0`"));
        }
        self.add_waiting();
        self.mark_states()?;
        if !self.bits {
            return self.into_explicit().map(Automaton::Explicit);
        }
        let mut variables = self.alphabet.unwrap_or_default();
        let epsilons: Vec<u32> = self.epsilons.iter().filter_map(|text| self.nfa.letters.find(text)).collect();
        let parse = |(text, &line): (&str, &u32)| match self.epsilons.find(text) {
            Some(_) => Ok((Formula::never(), line)),
            None => Formula::parse(text, &mut variables).map(|formula| (formula, line)).map_err(|error| error.at(line)),
        };
        let formulas = self.nfa.letters.iter().zip(&self.label_lines).map(parse).collect::<Result<_>>()?;
        Ok(Automaton::Symbolic(Symbolic { nfa: self.nfa, formulas, epsilons, variables }))
    }

    /// A value is a list of states, or a formula that holds of each state taken alone.
    fn mark_states(&mut self) -> Result<()> {
        let mut formulas = Vec::new();
        for (is_final, values, line) in &self.state_sets {
            let states = &mut self.nfa.states;
            let listed: Vec<_> = fields(values).collect::<Result<_>>().map_err(|error| error.at(*line))?;
            let is_formula = |name: &Cow<'_, str>| {
                let has_operator = name.contains(['&', '|', '!', '(']) || formula::constant(name).is_some();
                has_operator && states.find(name).is_none() && !values.contains(&format!("\"{name}\""))
            };
            if listed.iter().any(is_formula) {
                formulas.push((*is_final, Formula::parse(values, states).map_err(|error| error.at(*line))?, *line));
            } else {
                let marked = if *is_final { &mut self.nfa.accepting } else { &mut self.nfa.initial };
                marked.extend(listed.iter().map(|name| states.intern(name)));
            }
        }
        for (is_final, formula, line) in formulas {
            let marked = if is_final { &mut self.nfa.accepting } else { &mut self.nfa.initial };
            marked.extend(formula.true_alone(self.nfa.states.len() as u32).map_err(|error| error.at(line))?);
        }
        Ok(())
    }

    fn into_explicit(mut self) -> Result<Nfa> {
        let labels = std::mem::take(&mut self.nfa.letters);
        let is_letter = |name: &&str| self.epsilons.find(name).is_none();
        for name in self.alphabet.as_ref().unwrap_or(&labels).iter().filter(is_letter) {
            self.nfa.letters.intern(name);
        }
        let mut letter_of = Vec::new();
        for (name, &line) in labels.iter().zip(&self.label_lines) {
            let letter = self.nfa.letters.find(name);
            if name.is_empty() || (letter.is_none() && is_letter(&name)) {
                return Err(Error::new(format!("the symbol `{}` is empty or not in the alphabet", shorten(name)))
                    .at(line)
                    .help("list it in %Alphabet or %Epsilon, or write %Alphabet-auto"));
            }
            letter_of.push(letter);
        }
        if self.nfa.letters.find("").is_some() {
            return Err(Error::new("the alphabet lists an empty symbol"));
        }
        if !letter_of.iter().copied().eq(labels.numbers().map(Some)) {
            for (from, label, to) in self.nfa.take_transitions().transitions() {
                self.nfa.add(from, letter_of[label[0] as usize], to);
            }
        }
        Ok(self.nfa)
    }
}
