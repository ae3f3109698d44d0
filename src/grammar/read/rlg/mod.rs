//! Reads grammar text: characters to tokens, tokens to rules, spellings to symbols and marks, and marks to meanings.
//!
//! Text in sdg's own layout goes straight to the parser. Any other is first rewritten in that layout.

mod ebnf;
mod element;
mod item;
mod layout;
mod lexer;
mod lone_signs;
mod notation;
mod parser;
mod ranges;
mod resolve;
mod titles;
mod unquoted;

use super::Purpose;
use crate::error::Result;
use crate::grammar::Draft;
use crate::grammar::marks::Guesses;

pub(super) fn read(text: &str, purpose: Purpose) -> Result<Draft> {
    let mut guesses = Guesses::default();
    match read_noting(text, purpose, &mut guesses) {
        Ok(draft) => Ok(Draft { warnings: guesses.into_warnings(), ..draft }),
        Err(error) => Err(error.noting(&guesses.into_warnings())),
    }
}

fn read_noting(text: &str, purpose: Purpose, guesses: &mut Guesses) -> Result<Draft> {
    let parsed = match parser::parse(text, guesses) {
        Ok(parsed) if parsed.is_plain() => parsed,
        _ => {
            *guesses = Guesses::default();
            let (text, quotes_terminals) = layout::rewrite(text, guesses)?;
            parser::ParsedText { quotes_terminals, ..parser::parse(&text, guesses)? }
        }
    };
    let resolved = resolve::resolve(parsed, purpose, guesses)?;
    notation::settle(resolved, purpose, guesses)
}
