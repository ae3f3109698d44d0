//! Reads grammar text: characters to tokens, tokens to rules, then spellings to symbols.

mod item;
mod lexer;
mod parser;
mod resolve;

use crate::error::Result;
use crate::grammar::Draft;

pub(super) fn read(text: &str) -> Result<Draft> {
    resolve::resolve(parser::parse(text)?)
}
