//! Reads the automata of the FAdo library.
//!
//! ```text
//! @NFA 2 * 0 1 $ a b      the final states, then `*` and the initial ones, then `$` and the alphabet
//! 0 a 2
//! 1 @epsilon 0
//! ```

use foldhash::HashMap;

use super::section::Chooser;
use crate::error::{Error, Result, shorten};
use crate::grammar::Nfa;
use crate::grammar::spelling::{has_arrow, is_blank};

/// The empty label, with or without quotes.
const EPSILON: &str = "@epsilon";

/// The fields of a line before its comment. Quotes only protect a name, which never has a space.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_blank);
        let length = match rest.chars().next()? {
            '*' | '$' => 1,
            '"' => rest.find(is_blank).unwrap_or(rest.len()),
            _ => rest.find(|c| is_blank(c) || "#*$".contains(c)).unwrap_or(rest.len()),
        };
        let field;
        (field, rest) = rest.split_at(length);
        Some(field).filter(|field| !field.is_empty())
    })
}

fn name(field: &str) -> &str {
    field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).filter(|inner| !inner.is_empty()).unwrap_or(field)
}

/// Whether the text looks like FAdo's. A `.vtf` file begins in the same way, and is told apart by its lines that begin
/// with `%`.
pub(super) fn suits(text: &str, first_line: &str) -> bool {
    let mut header = fields(first_line);
    matches!(header.next(), Some("@DFA" | "@NFA"))
        && !has_arrow(first_line.split('#').next().unwrap_or(""))
        && !text.lines().any(|line| line.trim_start_matches(is_blank).starts_with('%'))
}

#[derive(Default)]
struct Reader {
    nfa: Nfa,
    /// Where each state and letter leads, in a `@DFA`.
    targets: Option<HashMap<(u32, u32), u32>>,
}

impl Reader {
    fn header(&mut self, kind: &str, entries: &[&str]) -> Result<()> {
        match kind {
            "@DFA" => self.targets = Some(HashMap::default()),
            "@NFA" => {}
            _ => {
                return Err(
                    Error::new(format!("sdg does not read FAdo's {}", shorten(kind))).help("it reads @DFA and @NFA")
                );
            }
        }
        let (nfa, mut list) = (&mut self.nfa, "");
        for &entry in entries {
            match (entry, list) {
                ("*", "") | ("$", "" | "*") => list = entry,
                ("*" | "$", _) => {
                    return Err(Error::new(format!("this `{entry}` is out of place"))
                        .help("write `@NFA FINAL * INITIAL $ ALPHABET`"));
                }
                (_, "") => nfa.accepting.push(nfa.states.intern(name(entry))),
                (_, "*") => nfa.initial.push(nfa.states.intern(name(entry))),
                _ if name(entry) == EPSILON => {}
                _ => _ = nfa.letters.intern(name(entry)),
            }
        }
        // FAdo writes this for an automaton without initial states, and reads it back as one with.
        if nfa.initial.is_empty() && entries.contains(&"*") {
            let reading = "as in FAdo, the initial state is the source of the first transition";
            nfa.warnings.push(format!("no state follows `*`, so {reading}; list the initial states there"));
        }
        Ok(())
    }

    fn line(&mut self, fields: &[&str]) -> Result<()> {
        let nfa = &mut self.nfa;
        let [from, symbol, to] = match *fields {
            [state] => {
                if nfa.initial.is_empty() && nfa.warnings.is_empty() {
                    let warning = format!(
                        "as in FAdo, the initial state is the source of the first transition, not the state `{}` above it",
                        shorten(name(state))
                    );
                    nfa.warnings.push(warning);
                }
                nfa.states.intern(name(state));
                return Ok(());
            }
            [from, symbol, to] => [from, symbol, to],
            _ => {
                return Err(Error::new("this line is neither a state nor a transition")
                    .help("FAdo writes a transition as `0 a 1`"));
            }
        };
        let [from, to] = [from, to].map(|state| nfa.states.intern(name(state)));
        let letter = (name(symbol) != EPSILON).then(|| nfa.letters.intern(name(symbol)));
        if let Some(targets) = &mut self.targets
            && letter.is_none_or(|letter| *targets.entry((from, letter)).or_insert(to) != to)
        {
            return Err(Error::new("this transition makes the @DFA nondeterministic").help("begin the file with @NFA"));
        }
        nfa.initial.extend(nfa.initial.is_empty().then_some(from));
        nfa.add(from, letter, to);
        Ok(())
    }
}

pub(super) fn read(text: &str, choice: Option<&str>) -> Result<Nfa> {
    let is_header = |line: &str| line.trim_start_matches(is_blank).starts_with('@');
    let mut chooser = Chooser::default();
    text.lines().zip(1..).filter(|(line, _)| is_header(line)).for_each(|(_, number)| chooser.begin(number));
    let (chosen, mut headers, mut reader) = (chooser.choose(choice)? + 1, 0, Reader::default());
    for (line, number) in text.lines().zip(1..) {
        headers += usize::from(is_header(line));
        match Vec::from_iter(fields(line)).as_slice() {
            [] => Ok(()),
            _ if headers != chosen => Ok(()),
            [kind, entries @ ..] if is_header(line) => reader.header(kind, entries),
            fields => reader.line(fields),
        }
        .map_err(|error| error.at(number))?;
    }
    Ok(reader.nfa)
}
