//! Strips the markup from rules that were copied out of a LaTeX source.

use super::page::{Page, Piece, PieceKind};
use crate::grammar::marks::Meaning;

/// These and their arguments are layout.
const WITH_ARGUMENTS: [&str; 7] = [r"\begin", r"\end", r"\label", r"\tag", r"\hspace", r"\vspace", r"\phantom"];
/// Only the argument of these counts.
const FONTS: [&str; 14] = [
    r"\text",
    r"\texttt",
    r"\textit",
    r"\textbf",
    r"\textrm",
    r"\textsf",
    r"\emph",
    r"\mbox",
    r"\mathtt",
    r"\mathit",
    r"\mathbf",
    r"\mathrm",
    r"\mathsf",
    r"\mathcal",
];
const SPACING: [&str; 20] = [
    r"\,",
    r"\;",
    r"\:",
    r"\!",
    r"\ ",
    r"\quad",
    r"\qquad",
    r"\(",
    r"\)",
    r"\[",
    r"\]",
    r"\left",
    r"\right",
    r"\big",
    r"\Big",
    r"\item",
    r"\nonumber",
    r"\notag",
    r"\newline",
    r"\noindent",
];

fn is_tex(line: &[Piece<'_>]) -> bool {
    let is_command = |piece: &Piece<'_>| {
        let is_known = piece.meaning().is_some() || piece.is_any(&WITH_ARGUMENTS) || piece.is_any(&FONTS);
        (is_known && piece.text.starts_with('\\') && piece.text.len() > 2) || piece.is(r"\Rightarrow")
    };
    matches!(line, [first, .., last] if last.is(r"\\") || (first.is("$") && last.is("$")))
        || line.iter().any(is_command)
}

fn is_arrow(piece: &Piece<'_>) -> bool {
    piece.kind == PieceKind::Arrow || piece.meaning() == Some(Meaning::Arrow) || piece.is(r"\Rightarrow")
}

/// Erases the groups in braces or brackets that the pieces begin with.
fn erase_arguments(pieces: &mut [Piece<'_>]) {
    let mut depth = 0;
    for piece in pieces {
        match &*piece.text {
            "{" | "[" if depth > 0 || !piece.gap => depth += 1,
            _ if depth == 0 => return,
            "}" | "]" => depth -= 1,
            _ => {}
        }
        piece.erase();
    }
}

fn strip_line(line: &mut [Piece<'_>]) {
    let pairs_dollars = line.iter().filter(|piece| piece.is("$")).count() % 2 == 0;
    let last_arrow = line.iter().rposition(is_arrow);
    // For each open brace, whether it only holds an argument.
    let (mut braces, mut takes_argument, mut has_rule, mut is_glued) = (Vec::new(), false, false, false);
    for place in 0..line.len() {
        let (before, [piece, after @ ..]) = line.split_at_mut(place) else { return };
        let separates = |piece: &Piece<'_>| {
            is_arrow(piece) || piece.kind == PieceKind::Bar || piece.meaning() == Some(Meaning::Bar)
        };
        let is_argument = takes_argument;
        let raises_sign = piece.is("^") && after.get(1).is_some_and(|raised| raised.kind == PieceKind::Mark);
        takes_argument = piece.is_any(&FONTS) || piece.text.ends_with('_') || raises_sign;
        has_rule |= is_arrow(piece);
        piece.gap &= !std::mem::take(&mut is_glued);
        match &*piece.text {
            _ if piece.kind != PieceKind::Mark => {}
            "{" => {
                braces.push(is_argument);
                if is_argument {
                    piece.erase();
                }
            }
            "}" if braces.pop() == Some(true) => piece.erase(),
            "$" if pairs_dollars => piece.erase(),
            "&" | "~"
                if !has_rule
                    || piece.gap
                    || after.first().is_none_or(separates)
                    || before.last().is_some_and(separates) =>
            {
                piece.erase()
            }
            r"\\" => {
                erase_arguments(after);
                let goes_on = after.iter().find(|next| !next.is_any(&["", "&"])).is_some_and(separates);
                let ends_rule = !goes_on && last_arrow > Some(place) && std::mem::take(&mut has_rule);
                piece.set(PieceKind::Mark, if ends_rule { ";" } else { "" });
            }
            r"\langle" => {
                piece.set(PieceKind::Mark, "<");
                is_glued = true;
            }
            r"\rangle" => *piece = Piece { kind: PieceKind::Mark, text: ">".into(), gap: false },
            r"\|" => piece.set(PieceKind::Bar, "|"),
            r"\{" => piece.set(PieceKind::Mark, "{"),
            r"\}" => piece.set(PieceKind::Mark, "}"),
            r"\_" => piece.set(PieceKind::Mark, "_"),
            _ if piece.is_any(&FONTS) => piece.erase(),
            _ if piece.is_any(&SPACING) => piece.set(PieceKind::Mark, " "),
            _ if piece.is_any(&WITH_ARGUMENTS) => {
                piece.erase();
                erase_arguments(after);
            }
            _ => {}
        }
    }
}

pub(super) fn strip(page: &mut Page<'_>) {
    if page.text.contains(['\\', '$']) && page.lines().any(|line| is_tex(&line)) {
        page.edit(|line, _| strip_line(line));
    }
}
