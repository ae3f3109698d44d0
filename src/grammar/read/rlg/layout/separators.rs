//! Finds the arrow and the bar of a text, and writes each look-alike of a mark as that mark.

use unicode_normalization::UnicodeNormalization;

use super::page::{Page, Piece, PieceKind, arrow_in, is_edge};
use crate::grammar::marks::{self, Guesses, Meaning};

/// The first of these that a text has is its arrow, if it has no usual one.
const OTHER_ARROWS: [&str; 9] = ["==>", "=>", "⇒", "⟹", r"\Rightarrow", ":=", "≔", "=", ":"];
/// The same for the bar.
const OTHER_BARS: [&str; 5] = ["/", "∪", r"\cup", "∕", "+"];

fn unify<'t>(before: Option<&Piece<'_>>, piece: &mut Piece<'t>, after: &mut [Piece<'t>], guesses: &mut Guesses) {
    let (mark, first) = (piece.text.to_string(), piece.text.chars().next().unwrap_or_default());
    let is_spaced = piece.gap && after.first().is_none_or(|next| next.gap);
    // In `'a'..'z'` the parser would take the second quote for a prime.
    if let Some(quoted) = after.first_mut().filter(|next| next.kind == PieceKind::Quoted) {
        quoted.gap |= piece.is("-") || piece.meaning() == Some(Meaning::Ellipsis);
    }
    match (piece.meaning(), &*mark) {
        (_, r"\|") => {
            let reading = if is_spaced { "a bar" } else { "the letter |" };
            guesses.add(&mark, format_args!("{reading}; write | for a bar, or \"|\" for the letter"));
            if is_spaced { piece.set(PieceKind::Bar, "|") } else { piece.make_letter("|") }
        }
        (Some(Meaning::Bar), _) => piece.set(PieceKind::Bar, "|"),
        (Some(Meaning::Arrow), _) => piece.set(PieceKind::Arrow, " -> "),
        (Some(Meaning::EmptyWord), _) if first == '\\' => piece.set(PieceKind::Word, " ε "),
        (Some(Meaning::Ellipsis), _) if first == '\\' || ["....", "···"].contains(&&*mark) => {
            piece.set(PieceKind::Mark, "...")
        }
        (Some(Meaning::Star), _) if !is_edge(before) => piece.set(PieceKind::Mark, "*"),
        (Some(Meaning::Plus), _) if !is_edge(before) => piece.set(PieceKind::Mark, "+"),
        (_, "^") if before.is_some() && is_edge(before) && is_edge(after.first()) => {
            guesses.add("^", "the empty word; write ε for that, or \"^\" for the letter");
            piece.set(PieceKind::Word, "ε");
        }
        (_, "^") if after.first().is_some_and(|next| next.is_any(&["*", "+", "∗", r"\ast", r"\prime"])) => {
            piece.erase()
        }
        (_, "–" | "−" | "‐")
            if !piece.gap
                && before.is_some_and(Piece::is_name)
                && after.first().is_some_and(|next| next.is_name() && !next.gap) =>
        {
            piece.set(PieceKind::Mark, "-")
        }
        (_, "′" | r"\prime") => piece.set(PieceKind::Word, "'"),
        (None, _) if marks::superscript_digit(first).is_some() => {
            let mut digits = String::new();
            for raised in std::iter::once(&mut *piece).chain(after.iter_mut().take_while(|next| !next.gap)) {
                let Some(digit) = raised.text.chars().next().and_then(marks::superscript_digit) else { break };
                digits.push(digit);
                raised.erase();
            }
            piece.set(PieceKind::Mark, format!("^{{{digits}}}"));
        }
        (None, _) if marks::is_styled(first) => {
            let plain: String = mark.nfkc().collect();
            guesses.warn("styled", format_args!("`{mark}` was read as {plain}, and so were others of its style; quote one that is a letter of its own"));
            if plain == "#" { piece.make_letter("#") } else { piece.set(PieceKind::Word, plain) }
        }
        (None, _) if first == '\\' && mark.len() == 2 && mark.as_bytes()[1].is_ascii_punctuation() => {
            piece.make_letter(&mark[1..])
        }
        _ => {}
    }
}

pub(super) fn unify_look_alikes(page: &mut Page<'_>) {
    page.edit(|line, guesses| {
        for place in 0..line.len() {
            if let (before, [piece, after @ ..]) = line.split_at_mut(place)
                && piece.kind == PieceKind::Mark
            {
                unify(before.last(), piece, after, guesses);
            }
        }
    });
}

pub(super) fn find_arrow(page: &mut Page<'_>) {
    if page.has(|piece| piece.kind == PieceKind::Arrow) {
        return;
    }
    let Some(arrow) = OTHER_ARROWS.into_iter().find(|arrow| page.has(|piece| piece.is(arrow))) else { return };
    page.edit(|line, _| {
        let mut has_rule = false;
        for place in 1..line.len() {
            // Within a rule, the same sign may be a letter.
            if line[place].is(arrow) && (!has_rule || line[place - 2].is_any(&[";", ",", "."])) {
                line[place].set(PieceKind::Arrow, " -> ");
                has_rule = true;
            }
        }
    });
}

/// Treats a line that begins with an arrow as more alternatives of the rule above, since books leave out a left side
/// that repeats.
pub(super) fn continue_at_arrows(page: &mut Page<'_>) {
    page.edit(|line, _| {
        if let Some(arrow) = line.first_mut().filter(|first| first.kind == PieceKind::Arrow) {
            arrow.set(PieceKind::Bar, "|");
        }
    });
}

/// Whether the sign at `place` has an alternative on each side, and is not the operator of a rule like `E -> E / T`.
fn separates(line: &[Piece<'_>], place: usize) -> bool {
    let is_capital = |piece: &Piece<'_>| piece.text.starts_with(char::is_uppercase);
    let is_arithmetic = matches!(line, [left, _, first, _, last]
        if is_capital(first) && is_capital(last) && (first.text == left.text || last.text == left.text));
    let has_sides = (place == 0 || !is_edge(line.get(place - 1))) && !is_edge(line.get(place + 1));
    let is_spaced = line[place].gap && line.get(place + 1).is_some_and(|next| next.gap);
    has_sides && !is_arithmetic && (is_spaced || !line[place].is("+"))
}

pub(super) fn find_bar(page: &mut Page<'_>) {
    if page.has(|piece| piece.kind == PieceKind::Bar) {
        return;
    }
    // Where a sign stands in the right sides of a line. A title has none.
    let places = |line: &[Piece<'_>], sign: &str| -> Vec<usize> {
        let start = arrow_in(line).or(line.first().filter(|first| first.is(sign)).map(|_| 0)).unwrap_or(line.len());
        (start..line.len()).filter(|&place| line[place].is(sign)).collect()
    };
    let is_bar = |sign: &&str| {
        page.text.contains(sign)
            && page.lines().any(|line| !places(&line, sign).is_empty())
            && page.lines().all(|line| places(&line, sign).into_iter().all(|place| separates(&line, place)))
    };
    // Among quoted terminals, `+` is the repeat of EBNF.
    let signs = &OTHER_BARS[..OTHER_BARS.len() - usize::from(page.has(|piece| piece.kind == PieceKind::Quoted))];
    let Some(bar) = signs.iter().copied().find(is_bar) else { return };
    page.edit(|line, guesses| {
        for place in places(line, bar) {
            guesses
                .add(bar, format_args!("the bar between alternatives; write | for that, or \"{bar}\" for the letter"));
            line[place].set(PieceKind::Bar, "|");
        }
    });
}
