//! Inclusion, equality and universality of regular languages, through the reduction and with the empty word counted.

mod ask;
mod certificate;
mod direction;
mod question;
mod verdict;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub(crate) use certificate::is_certificate;
use question::Inclusion;
pub use question::Question;
pub use verdict::Verdict;

use crate::error::Error;
use crate::generate::reduce;
use crate::grammar::Grammar;
use crate::grammar::read::{Language, Text, languages};
use crate::run::{Control, Halt};
use crate::solve::Solver;

/// One or two regular languages, read together so that they share an alphabet.
///
/// ```
/// use sdg::{Languages, Question, Text};
///
/// let languages = Languages::read(&[Text::pattern("a*"), Text::pattern("(aa)*")], None)?;
/// let verdict = languages.solver().ask(Question::Include)?;
/// assert_eq!((verdict.answer, verdict.counterexample.as_deref()), (Some(false), Some("a")));
/// # Ok::<(), sdg::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Languages {
    pub(crate) members: Vec<Language>,
    /// What messages call each.
    names: Vec<String>,
    /// Kept only where they are needed for [`Languages::with_earlier_automata`].
    texts: Vec<Text>,
    nonterminal: Option<String>,
    /// The files that they were read from, which no certificate may replace.
    sources: Vec<Arc<Path>>,
}

impl Languages {
    /// Each text is a right-linear grammar, an automaton or a pattern, and may have empty rules, unit cycles or EBNF.
    /// The first language is that of `nonterminal`, if one is given.
    pub fn read(texts: &[Text], nonterminal: Option<&str>) -> Result<Self, Error> {
        if !(1..=2).contains(&texts.len()) {
            return Err(Error::new("give one language or two"));
        }
        let members = languages(texts, nonterminal)?;
        Ok(Self {
            texts: if members.iter().any(|member| member.has_earlier_automaton) { texts.to_vec() } else { Vec::new() },
            members,
            names: texts.iter().map(|text| text.name.as_deref().unwrap_or("the input").into()).collect(),
            sources: texts.iter().filter_map(|text| text.source.clone()).collect(),
            nonterminal: nonterminal.map(str::to_owned),
        })
    }

    /// The same languages by the larger automata that earlier releases built, if those differ. Their certificates and
    /// checkpoints speak of those.
    pub(crate) fn with_earlier_automata(&self) -> Result<Option<Self>, Error> {
        let texts: Vec<Text> = self.texts.iter().cloned().map(Text::with_earlier_automaton).collect();
        (!texts.is_empty()).then(|| Self::read(&texts, self.nonterminal.as_deref())).transpose()
    }

    /// The question and its answer, or why the certificate does not prove one.
    pub(crate) fn check(&self, source: impl Read, control: &Control) -> Result<Result<(Question, bool), String>, Halt> {
        let read_again = || Ok(self.with_earlier_automata()?.map(|earlier| earlier.members));
        certificate::check(&self.members, read_again, source, control)
    }

    /// What the readers skipped or assumed, one sentence each.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.members.iter().flat_map(|language| language.grammar.warnings()).map(String::as_str)
    }

    /// As [`Error::forbid`] for the [warnings](Languages::warnings), with the name of the input at fault.
    pub fn forbid_warnings(&self) -> Result<(), Error> {
        let forbid = |(language, name): (&Language, &String)| {
            Error::forbid(language.grammar.warnings()).map_err(|error| error.in_file(name))
        };
        self.members.iter().zip(&self.names).try_for_each(forbid)
    }

    /// A solver for [`Solver::ask`], with the defaults of [`Solver::new`].
    pub fn solver(&self) -> Solver<'_, Self> {
        Solver::default().about(self)
    }

    /// The paper's reduction. Its maximum is 1 if the first language misses a nonempty word (of the second, if there
    /// is one), and otherwise 0. It has a warning where the empty word alone would change that verdict.
    pub fn reduce(&self) -> Result<Grammar, Error> {
        let inclusion = Inclusion { small: self.members.get(1), big: &self.members[0] };
        let mut grammar = reduce(&inclusion.big.grammar, inclusion.small.map(|small| &small.grammar))?;
        if inclusion.fails_for_empty_word() {
            let (wanted, verdict) = if inclusion.small.is_some() {
                ("is in the subset but not", "included")
            } else {
                ("is not", "universal")
            };
            grammar.warnings.push(format!(
                "the empty word {wanted} in the language of {}. \
                 The game has no empty word, so a maximum of 0 means {verdict} except for it",
                self.names[0]
            ));
        }
        Ok(grammar)
    }
}
