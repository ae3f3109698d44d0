//! Reads JFLAP's grammars and finite automata.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result, shorten};
use crate::grammar::{Draft, Names, Nfa, Symbol, limits};

/// A `<production>`, `<state>` or `<transition>`: its attributes and the texts of its children.
struct Record {
    kind: String,
    fields: Vec<(String, String)>,
    line: u32,
}

impl Record {
    fn field(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn required(&self, name: &str) -> Result<&str> {
        let missing = || Error::new(format!("a <{}> has no `{name}`", self.kind)).at(self.line);
        self.field(name).map(str::trim).ok_or_else(missing)
    }
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let records = records(text)?;
    let kind = records.iter().find(|record| record.kind == "type").and_then(|record| record.field("type"));
    let machine = match kind.map(str::trim) {
        Some("grammar") => return grammar(&records),
        Some("fa") => return Ok(automaton(&records)?.into_draft()),
        None => return Err(Error::new("this XML is not a JFLAP file: it has no <type>")),
        Some("pda") => "a pushdown automaton",
        Some("turing" | "turingbb") => "a Turing machine",
        Some("mealy") => "a Mealy machine",
        Some("moore") => "a Moore machine",
        Some("re") => "a regular expression",
        Some("lsystem") => "an L-system",
        Some(_) => "another kind of structure",
    };
    Err(Error::new(format!("the JFLAP type `{}` is {machine}, which sdg does not read", shorten(kind.unwrap_or(""))))
        .help("it reads JFLAP grammars and finite automata"))
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the XML is malformed: {}", shorten(&cause.to_string())))
}

fn entities_refused() -> Error {
    Error::new("XML entities and document type definitions are not expanded").help("write the text itself")
}

#[derive(Default)]
struct Collector {
    records: Vec<Record>,
    depth: usize,
    /// The depth of the record being read.
    open: Option<usize>,
    /// Whether text now belongs to the last field.
    in_field: bool,
}

impl Collector {
    fn enter(&mut self, element: &BytesStart<'_>, line: u32) -> Result<()> {
        self.depth += 1;
        limits::at_most(self.depth as u64, limits::NESTING as u64, "nested XML elements")?;
        let name = element.name().as_ref().to_owned();
        self.in_field = self.open == Some(self.depth - 1);
        if self.open.is_none() && ["type", "production", "state", "block", "transition"].contains(&name.as_str()) {
            let mut fields = Vec::new();
            for attribute in element.attributes().with_checks(false) {
                let attribute = attribute.map_err(malformed)?;
                let value = quick_xml::escape::unescape(&attribute.value).map_err(|_| entities_refused())?;
                fields.push((attribute.key.as_ref().to_owned(), value.into_owned()));
            }
            self.records.push(Record { kind: name.clone(), fields, line });
            (self.open, self.in_field) = (Some(self.depth), name == "type");
        }
        if let Some(record) = self.records.last_mut().filter(|_| self.in_field) {
            record.fields.push((name, String::new()));
        }
        Ok(())
    }

    fn leave(&mut self) {
        self.open = self.open.filter(|&depth| depth < self.depth);
        self.depth = self.depth.saturating_sub(1);
        self.in_field = false;
    }

    fn text(&mut self, text: &str) {
        if let Some((_, value)) =
            self.records.last_mut().and_then(|record| record.fields.last_mut()).filter(|_| self.in_field)
        {
            value.push_str(text);
        }
    }

    /// Takes one event; false at the end of the document.
    fn accept(&mut self, event: Event<'_>, line: u32) -> Result<bool> {
        match event {
            Event::Start(element) => self.enter(&element, line)?,
            Event::End(_) => self.leave(),
            Event::Text(text) => self.text(&text),
            Event::CData(text) => self.text(&text),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                self.text(&quick_xml::escape::unescape(&reference).map_err(|_| entities_refused())?);
            }
            Event::DocType(definition) if definition.contains("ENTITY") => return Err(entities_refused()),
            Event::Eof if self.depth > 0 => return Err(malformed("it ends inside an element")),
            Event::Eof => return Ok(false),
            _ => {}
        }
        Ok(true)
    }
}

fn records(text: &str) -> Result<Vec<Record>> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut collector = Collector::default();
    let (mut line, mut counted) = (1, 0);
    loop {
        let event = reader.read_event().map_err(malformed);
        let place = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..place]).count() as u32;
        counted = place;
        if !event.and_then(|event| collector.accept(event, line)).map_err(|error| error.at(line))? {
            return Ok(collector.records);
        }
    }
}

/// The characters of a label. JFLAP shows the empty one as λ or ε, and some files store it so.
fn characters(label: &str) -> impl Iterator<Item = char> {
    let is_empty = matches!(label, "λ" | "ε") || (label.contains('\n') && label.trim().is_empty());
    if is_empty { "" } else { label }.chars()
}

fn intern(names: &mut Names, character: char) -> u32 {
    names.intern(character.encode_utf8(&mut [0; 4]))
}

/// In JFLAP every symbol is one character, and the capitals are the nonterminals.
fn grammar(records: &[Record]) -> Result<Draft> {
    let mut draft = Draft::default();
    let mut productions = Vec::new();
    for record in records.iter().filter(|record| record.kind == "production") {
        let left = record.required("left")?;
        if left.chars().count() != 1 || !left.starts_with(char::is_uppercase) {
            return Err(Error::new(format!(
                "the left side `{}` is not one capital letter, so the grammar is not context-free",
                shorten(left)
            ))
            .at(record.line));
        }
        productions.push((draft.nonterminals.intern(left), record));
    }
    if productions.is_empty() {
        return Err(Error::new("the JFLAP grammar has no production"));
    }
    let with_rules = draft.nonterminals.len();
    for (left, record) in productions {
        let right: Vec<Symbol> = characters(record.field("right").unwrap_or(""))
            .map(|character| match character.is_uppercase() {
                true => Symbol::nonterminal(intern(&mut draft.nonterminals, character)),
                false => Symbol::letter(intern(&mut draft.letters, character)),
            })
            .collect();
        limits::at_most(right.len() as u64, limits::RULE_SYMBOLS, "symbols in one rule")
            .map_err(|error| error.at(record.line))?;
        draft.add_rule(left, right, record.line);
    }
    let unproductive = draft.nonterminals.iter().skip(with_rules);
    draft.warnings.extend(unproductive.map(|name| format!("the variable {name} has no production")));
    Ok(draft)
}

fn automaton(records: &[Record]) -> Result<Nfa> {
    let mut nfa = Nfa::default();
    let mut ids = Names::default();
    for record in records.iter().filter(|record| matches!(record.kind.as_str(), "state" | "block")) {
        let id = record.required("id")?;
        if ids.intern(id) as usize != nfa.states.len() {
            return Err(Error::new(format!("two states have the id {}", shorten(id))).at(record.line));
        }
        let name = record.field("name").filter(|name| !name.is_empty()).map_or_else(|| format!("q{id}"), str::to_owned);
        let state = nfa.states.fresh(&name, |_| false);
        nfa.initial.extend(record.field("initial").map(|_| state));
        nfa.accepting.extend(record.field("final").map(|_| state));
    }
    if nfa.initial.is_empty() {
        return Err(Error::new("the automaton has no initial state").help("mark one in JFLAP"));
    }
    for record in records.iter().filter(|record| record.kind == "transition") {
        let state = |end: &str| {
            let id = record.required(end)?;
            ids.find(id).ok_or_else(|| Error::new(format!("no state has the id {}", shorten(id))).at(record.line))
        };
        let label: Vec<u32> = characters(record.field("read").unwrap_or(""))
            .map(|character| intern(&mut nfa.letters, character))
            .collect();
        limits::at_most(label.len() as u64, limits::RULE_SYMBOLS, "symbols in one label")
            .map_err(|error| error.at(record.line))?;
        nfa.add(state("from")?, label, state("to")?);
    }
    Ok(nfa)
}
