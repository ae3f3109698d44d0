//! Rewrites rules from the layout of a course, a paper or another tool into sdg's own.
//!
//! ```text
//! 1. S \to xS \mid y. \\      becomes      S -> xS | y
//! ```
//!
//! Each step goes over the text once and keeps its lines, so an error still names the user's line. No step touches
//! what is quoted, or a character of a name that has a rule or is listed in `%alphabet`.

mod comments;
mod frame;
mod neighbours;
mod page;
mod separators;
mod tex;

use page::Page;

use crate::error::Result;
use crate::grammar::marks::Guesses;

/// The new text, and whether the user quoted a terminal. The steps add quotes of their own.
pub(super) fn rewrite(text: &str, guesses: &mut Guesses) -> Result<(String, bool)> {
    let mut page = Page::new(text, guesses);
    let quotes_terminals = comments::remove(&mut page)?;
    tex::strip(&mut page);
    separators::unify_look_alikes(&mut page);
    separators::find_arrow(&mut page);
    frame::remove_braces(&mut page);
    separators::continue_at_arrows(&mut page);
    frame::refuse_states_as_labels(&page)?;
    frame::remove_labels(&mut page);
    frame::remove_full_stops(&mut page);
    frame::remove_weights(&mut page);
    separators::find_bar(&mut page);
    if quotes_terminals {
        neighbours::note_repeats(&mut page);
    }
    Ok((page.text, quotes_terminals))
}
