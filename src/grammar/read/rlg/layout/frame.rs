//! Removes what stands around rules: braces, labels, full stops and weights.

use foldhash::HashSet;

use super::page::{Page, Piece, PieceKind, arrow_in, is_edge, opens_rule};
use crate::error::{Error, Result, shorten};
use crate::grammar::read::format::FORMATS;

const BULLETS: [&str; 8] = ["-", "*", "•", "·", "‣", "◦", "–", ">"];

/// The length of the `{`, `P = {` or `P: {` that the pieces begin with.
fn opening_length(pieces: &[Piece<'_>]) -> Option<usize> {
    let name = pieces.iter().take_while(|piece| piece.kind == PieceKind::Word).count();
    let sign = usize::from(name > 0 && pieces.get(name).is_some_and(|sign| sign.is_any(&["=", ":", ":="])));
    pieces.get(name + sign).filter(|brace| brace.is("{")).map(|_| name + sign + 1)
}

/// For rules written as a set: `P = { S -> xT, T -> y }`.
pub(super) fn remove_braces(page: &mut Page<'_>) {
    let (mut opening, mut closing, mut has_rule) = (None, None, false);
    for (line, number) in page.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
        if !has_rule {
            let head = &line[..arrow_in(&line).unwrap_or(line.len())];
            has_rule = head.len() < line.len();
            match opening_length(head).filter(|_| !head.iter().any(|piece| piece.is("}"))) {
                Some(length) if has_rule || length == line.len() => opening = Some((number, length)),
                _ if has_rule => {}
                _ => opening = None,
            }
        }
        let end = line.len() - usize::from(line[line.len() - 1].is_any(&[".", ";"]));
        closing = line[..end].last().filter(|brace| brace.is("}")).map(|_| (number, end - 1));
    }
    let (Some((first, length)), Some((last, place))) = (opening, closing) else { return };
    page.edit(|line, guesses| {
        if guesses.line == first {
            line[..length].iter_mut().for_each(Piece::erase);
        }
        if guesses.line == last {
            line[place..].iter_mut().for_each(Piece::erase);
        }
    });
}

/// The length of the `1.`, `(a)`, `r2:` or bullet with which the pieces begin a rule.
fn label_length(pieces: &[Piece<'_>]) -> Option<usize> {
    let is_word = |piece: &Piece<'_>| piece.kind == PieceKind::Word;
    let is_number = |piece: &Piece<'_>| piece.text.bytes().all(|byte| byte.is_ascii_digit());
    let is_label = |label: &[Piece<'_>], name: &Piece<'_>| match label {
        [bullet] => name.gap && (bullet.is_any(&BULLETS) || bullet.text.chars().all(char::is_numeric)),
        [word, end] => {
            is_word(word) && end.is_any(&[".", ")", ":"]) && (name.gap || (is_number(word) && !is_number(name)))
        }
        [word, number, end] if is_word(word) && number.gap => is_number(number) && end.is_any(&[".", ")", ":"]),
        [open, word, close, end @ ..] if open.is_any(&["(", "["]) => {
            let is_spaced = name.gap || is_number(word);
            is_word(word) && close.is_any(&[")", "]"]) && is_spaced && end.iter().all(|end| end.is_any(&[".", ":"]))
        }
        _ => name.gap && label.iter().all(|part| is_number(part) || part.is_any(&[".", ")", ":"])),
    };
    (1..pieces.len().min(5))
        .find(|&length| opens_rule(&pieces[length..]) && is_label(&pieces[..length], &pieces[length]))
}

/// Refuses `q1: x -> q2` where `q1` also follows an arrow. That is a state with a transition, not a labelled rule.
pub(super) fn refuse_states_as_labels(page: &Page<'_>) -> Result<()> {
    let is_state = |name: &Piece<'_>| name.text.starts_with(char::is_alphabetic) && name.text.chars().count() > 1;
    let (mut labels, mut targets) = (Vec::new(), HashSet::default());
    for (line, number) in page.lines().zip(1..) {
        if label_length(&line) == Some(2) && is_state(&line[0]) {
            labels.push((line[0].text.clone(), number));
            targets.extend(line[4..].iter().map(|piece| piece.text.clone()));
        }
    }
    let Some((label, number)) = labels.into_iter().find(|(label, _)| targets.contains(label)) else { return Ok(()) };
    let cause = format!("the label `{}` also follows an arrow, so this seems to be an automaton", shorten(&label));
    Err(Error::new(cause).at(number).help(FORMATS))
}

pub(super) fn remove_labels(page: &mut Page<'_>) {
    page.edit(|line, guesses| {
        if let [.., before, open, number, close] = line
            && (open.is("(") && open.gap && close.is(")") && !is_edge(Some(before)))
            && number.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            guesses.warn(
                "(number)",
                "a number in parentheses after a rule was read as its label; quote the parentheses if they are letters",
            );
            [open, number, close].into_iter().for_each(Piece::erase);
        }
        for start in 0..line.len() {
            let may_begin = start == 0 || line[start - 1].is_any(&[",", ";"]);
            let Some(length) = may_begin.then(|| label_length(&line[start..])).flatten() else { continue };
            if length == 1 && line[start].kind == PieceKind::Word {
                guesses.warn("number", "the number before a left side was read as the rule's label, not as a symbol");
            }
            line[start..start + length].iter_mut().for_each(Piece::erase);
        }
    });
}

/// Whether a full stop that could end a rule stands at `place`.
fn is_closing_stop(line: &[Piece<'_>], place: usize) -> bool {
    line[place].is(".") && (place + 1 == line.len() || (line[place + 1].gap && opens_rule(&line[place + 1..])))
}

/// Full stops end rules if every rule has one, or if the rules are one sentence.
pub(super) fn remove_full_stops(page: &mut Page<'_>) {
    let (mut rules, mut stops, mut joints, mut first, mut ends_in_stop) = (0, 0, 0, None, false);
    for (line, number) in page.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
        rules += line.iter().filter(|piece| piece.kind == PieceKind::Arrow).count();
        for place in (0..line.len()).filter(|_| rules > 0) {
            let ends_rule = place + 1 == line.len() || opens_rule(&line[place + 1..]);
            joints += usize::from(ends_rule && line[place].is_any(&[",", ";"]));
            ends_in_stop = is_closing_stop(&line, place);
            if ends_in_stop {
                first.get_or_insert(number);
                // After a bar or the arrow it is an alternative.
                stops += usize::from(place == 0 || !matches!(line[place - 1].kind, PieceKind::Arrow | PieceKind::Bar));
            }
        }
    }
    let Some(first) = first else { return };
    let is_end = stops == rules || (stops == 1 && ends_in_stop && joints + 1 == rules);
    let reading = if is_end { "the end of the rule" } else { "a letter, since not every rule ends in one" };
    let advice = "leave it out, or quote it as \".\" if it is a letter";
    page.guesses.line = first;
    page.guesses
        .warn(if is_end { "stop" } else { "." }, format_args!("the closing full stop was read as {reading}; {advice}"));
    if is_end {
        page.edit(|line, guesses| {
            for place in (0..line.len()).filter(|_| guesses.line >= first) {
                if is_closing_stop(line, place) {
                    line[place].set(PieceKind::Mark, ";");
                }
            }
        });
    }
}

/// The length of the `[0.25]`, `(0.25)` or `[3]` that the pieces begin with.
fn weight_length(pieces: &[Piece<'_>]) -> Option<usize> {
    let closing = if pieces[0].is("[") { "]" } else { pieces[0].is("(").then_some(")")? };
    let end = pieces.iter().take(8).position(|piece| piece.is(closing))?;
    let number: String = pieces[1..end].iter().map(|piece| &*piece.text).collect();
    let is_number =
        number.starts_with(|first: char| first.is_ascii_digit() || first == '.') && number.parse::<f64>().is_ok();
    (is_number && (number.contains('.') || (closing == "]" && pieces[0].gap && !number.starts_with('0'))))
        .then_some(end + 1)
}

/// For probabilistic grammars, which have a weight at one end of each alternative.
pub(super) fn remove_weights(page: &mut Page<'_>) {
    page.edit(|line, guesses| {
        for start in 1..line.len() {
            let Some(end) = weight_length(&line[start..]).map(|length| start + length) else { continue };
            if is_edge(line.get(end)) || (is_edge(line.get(start - 1)) && line[end].gap) {
                let weight = String::from_iter(line[start..end].iter().map(|piece| &*piece.text));
                let advice = "quote the brackets if they are letters, or write a class with a range";
                guesses.warn("weight", format_args!("`{weight}` was read as a weight and dropped; {advice}"));
                line[start..end].iter_mut().for_each(Piece::erase);
            }
        }
    });
}
