//! Reads grammar text: characters to tokens, tokens to rules, then spellings to symbols.

mod dialect;
mod ebnf;
mod item;
mod lexer;
mod parser;
mod resolve;

use crate::error::Result;
use crate::grammar::Draft;

pub(super) fn read(text: &str) -> Result<Draft> {
    let whole_names = lexer::WholeNames::of(text);
    let (text, warnings) = dialect::clean(text, &whole_names);
    let mut draft = resolve::resolve(parser::parse(&text, &whole_names)?)?;
    draft.warnings.extend(warnings);
    if draft.letters.iter().any(|name| name.starts_with(ebnf::MARK)) { ebnf::expand(draft) } else { Ok(draft) }
}
