//! Removes comments, and tells the `#` and `%` that open one from those that are letters.

use super::neighbours::refuse_code_point;
use super::page::{Page, Piece, PieceKind, Pieces, push_line};
use crate::error::Result;
use crate::grammar::marks::Guesses;
use crate::grammar::spelling::{COMMENTS, is_blank};

/// Whether what follows a sign, up to the next bar or sign, has a word of three small letters.
fn is_prose(rest: &str) -> bool {
    let mut run = 0;
    rest.chars().take_while(|character| !"|#%".contains(*character)).any(|character| {
        run = if character.is_alphabetic() && !character.is_uppercase() { run + 1 } else { 0 };
        run == 3
    })
}

/// Whether a `#` after other pieces opens a comment.
fn hash_opens_comment(
    before: &Piece<'_>,
    hash: &Piece<'_>,
    rest: &str,
    is_listed: bool,
    guesses: &mut Guesses,
) -> bool {
    let stands_apart = hash.gap && !matches!(before.kind, PieceKind::Arrow | PieceKind::Bar);
    if is_prose(rest) && hash.gap && rest.starts_with(is_blank) {
        return true;
    }
    let is_comment = is_prose(rest) || (stands_apart && !is_listed);
    if is_comment && !(stands_apart && is_prose(rest)) {
        guesses.add("#", "opening a comment; write \"#\" for the letter, or put the comment on a line of its own");
    } else if !is_comment && !is_listed {
        let reading = "a letter; write \"#\" for that, ε for the empty word, or ` # ` and words for a comment";
        guesses.warn("# letter", format_args!("`#` was read as {reading}"));
    }
    is_comment
}

/// Whether `%alphabet` lists a `#`: quoted, or with only single characters after it.
fn lists_hash(line: &[Piece<'_>], rest: &str) -> bool {
    let is_alphabet = line.get(1).is_some_and(|name| line[0].text == "%" && name.text.eq_ignore_ascii_case("alphabet"));
    is_alphabet && rest.split([' ', '\t', ',']).take(1000).all(|name| name.chars().nth(1).is_none())
}

/// Returns whether a rule quotes a terminal.
pub(super) fn remove(page: &mut Page<'_>) -> Result<bool> {
    let Page { text, kept, guesses } = page;
    let (mut cleaned, mut quotes_terminals, mut lists_hash_letter) = (String::new(), false, kept.contains(&'#'));
    // An opening after the last closing is no comment.
    let last_closings =
        COMMENTS.map(|(_, closing)| if closing == "\n" { Some(text.len()) } else { text.rfind(closing) });
    let (mut line_end, mut awaited) = (0, None);
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        (line_end, guesses.line) = (line_end + line.len(), number);
        let (mut pieces, mut done) = (Pieces::new(line, kept), Vec::<Piece<'_>>::new());
        let mut follows_comment = false;
        loop {
            if let Some(closing) = awaited {
                let Some((_, rest)) = pieces.rest.split_once(closing) else { break };
                (pieces.rest, awaited, follows_comment) = (rest, None, true);
            }
            let Some(mut piece) = pieces.next() else { break };
            piece.gap |= std::mem::take(&mut follows_comment);
            let (rest, is_directive) = (pieces.rest, done.first().is_some_and(|first| first.text == "%"));
            let place = line_end - rest.len();
            let begins_token = piece.gap || done.last().is_none_or(|last| last.kind != PieceKind::Word);
            let opens = |&((opening, closing), last): &((&str, &str), Option<usize>)| {
                piece.is(&opening[..1])
                    && rest.starts_with(&opening[1..])
                    && last > Some(place)
                    && (begins_token || closing == "\n")
            };
            if let Some(((opening, closing), _)) = COMMENTS.into_iter().zip(last_closings).find(opens) {
                guesses.add(opening, "opening a comment; write # for a comment, or quote these letters");
                (pieces.rest, awaited) = (&rest[1..], Some(closing));
                continue;
            }
            if !done.is_empty() && !is_directive && begins_token && !lists_hash_letter {
                refuse_code_point(&piece, rest).map_err(|error| error.at(number))?;
            }
            match (&*piece.text, done.last()) {
                ("#", None) => break,
                ("`", None) if rest.starts_with("``") => break,
                ("%", None) if !rest.starts_with(char::is_alphabetic) => break,
                ("#", Some(_)) if is_directive && lists_hash(&done, rest) => {
                    lists_hash_letter = true;
                    piece.make_letter("#");
                }
                ("#", Some(_)) if is_directive => break,
                ("#", Some(last)) if hash_opens_comment(last, &piece, rest, lists_hash_letter, guesses) => break,
                ("#", Some(_)) => piece.make_letter("#"),
                ("%", Some(_)) if piece.is("%") && piece.gap && !rest.starts_with("empty") && is_prose(rest) => {
                    guesses.add("%", "opening a comment; write # for a comment, or \"%\" for the letter");
                    break;
                }
                _ => {
                    quotes_terminals |=
                        piece.kind == PieceKind::Quoted && piece.text.chars().count() > 2 && !is_directive
                }
            }
            done.push(piece);
        }
        push_line(&mut cleaned, &done);
    }
    *text = cleaned;
    Ok(quotes_terminals)
}
