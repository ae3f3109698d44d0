//! The certificate of a language question: a counterexample, or the certificate of each inclusion's reduction.
//!
//! Claim of its check: the question has this answer on these languages. A counterexample is tested on the languages
//! themselves. An inclusion holds if the empty word does not refute it and its reduction has no word of value 1.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Question;
use super::question::Inclusion;
use crate::checker::{self, Checked, Claim, Failure, Requirement, Ruling, Unchecked, invalid, require};
use crate::encoding::utf8_stream;
use crate::error::{Error, Result};
use crate::game::Replayer;
use crate::grammar::Word;
use crate::grammar::read::Language;
use crate::run::{Control, Halt};

const FORMAT: &str = "sdg-language-certificate";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct LanguageCertificate<Reduction> {
    format: String,
    version: u32,
    question: Question,
    /// The fingerprint of each language's grammar.
    languages: Vec<String>,
    counterexample: Option<String>,
    reductions: Vec<Reduction>,
}

fn fingerprints(languages: &[Language]) -> Vec<String> {
    languages.iter().map(|language| language.grammar.fingerprint()).collect()
}

/// The reductions' certificates, in files of their own until all are there.
pub(super) struct Proofs<'p> {
    path: &'p Path,
    folder: tempfile::TempDir,
    parts: Vec<PathBuf>,
}

impl<'p> Proofs<'p> {
    pub fn beside(path: &'p Path) -> Result<Self> {
        crate::files::require_writable(path)?;
        let beside = tempfile::Builder::new().prefix(".sdg").tempdir_in(path.parent().unwrap_or(path).join("."));
        let folder = beside.or_else(|_| tempfile::tempdir()).map_err(|cause| Error::io("write", path, cause))?;
        Ok(Self { path, folder, parts: Vec::new() })
    }

    pub fn next_path(&mut self) -> PathBuf {
        self.parts.push(self.folder.path().join(self.parts.len().to_string()));
        self.parts[self.parts.len() - 1].clone()
    }

    pub fn write(self, question: Question, languages: &[Language], counterexample: Option<&str>) -> Result<()> {
        let parts = self.parts.iter().filter(|_| counterexample.is_none()).collect::<Vec<_>>();
        let certificate = LanguageCertificate {
            format: FORMAT.into(),
            version: VERSION,
            question,
            languages: fingerprints(languages),
            counterexample: counterexample.map(str::to_owned),
            reductions: Vec::<()>::new(),
        };
        let head = serde_json::to_string(&certificate).map_err(Error::internal)?;
        // The parts may not fit in memory, so they are copied into the empty list at the end.
        crate::files::replace(self.path, |file| {
            file.write_all(head.trim_end_matches("]}").as_bytes())?;
            for (place, part) in parts.into_iter().enumerate() {
                file.write_all(if place > 0 { b"," } else { b"" })?;
                std::io::copy(&mut File::open(part)?, file)?;
            }
            file.write_all(b"]}")
        })
    }
}

/// Whether the file begins as such a certificate does, in any encoding.
pub(crate) fn is_certificate(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file| utf8_stream(file)?.take(400).read_to_end(&mut start);
    path.is_file() && File::open(path).and_then(read).is_ok() && String::from_utf8_lossy(&start).contains(FORMAT)
}

/// The question and its answer, or why the certificate does not prove one.
/// It may speak of `current`, or of the automata of earlier releases for the same texts, which `read_again` gives.
pub(super) fn check(
    current: &[Language],
    read_again: impl FnOnce() -> Result<Option<Vec<Language>>>,
    source: impl Read,
    control: &Control,
) -> Result<Result<(Question, bool), String>, Halt> {
    let certificate: LanguageCertificate<Unchecked> = match checker::read(source, control)? {
        Ok(certificate) => certificate,
        Err(reason) => return Ok(Err(reason)),
    };
    let question = certificate.question;
    match verify(certificate, current, read_again, control) {
        Ok(answer) => Ok(Ok((question, answer))),
        Err(Failure::Invalid(reason)) => Ok(Err(reason)),
        Err(Failure::Halted(halt)) => Err(halt),
    }
}

/// The answer that the certificate proves.
fn verify(
    certificate: LanguageCertificate<Unchecked>,
    current: &[Language],
    read_again: impl FnOnce() -> Result<Option<Vec<Language>>>,
    control: &Control,
) -> Checked<bool> {
    let LanguageCertificate { format, version, question, languages: stated, counterexample, reductions } = certificate;
    // Another format or version could mean other things by the same keys.
    let is_known = format == FORMAT && version == VERSION;
    require(is_known, &format!("it has version {version}, and this sdg reads version {VERSION} of {FORMAT}"))?;

    let earlier = if stated == fingerprints(current) { None } else { read_again().map_err(Halt::from)? };
    let languages = earlier.as_deref().unwrap_or(current);
    // Every check below reads the languages themselves, so no false answer could pass. But the user has mixed up files.
    let are_its_own = stated == fingerprints(languages);
    require(are_its_own, "it belongs to other languages; give those of its question, in their order")?;
    // A language too many would be ignored, and the answer taken to speak of it too.
    require(question.languages() == languages.len(), "its question is about another number of languages")?;

    if let Some(word) = counterexample {
        // Earlier automata may have more letters. An inclusion on those holds on fewer too, but a counterexample may not.
        let mut refutes_one = false;
        for inclusion in question.inclusions(current) {
            refutes_one = refutes_one || refutes(&word, inclusion, control)?;
        }
        // This is the whole proof of a no.
        require(refutes_one, "its word is no counterexample")?;
        return Ok(false);
    }

    let mut reductions = reductions.into_iter();
    for inclusion in question.inclusions(languages) {
        // The game has no empty word, so the reduction says nothing of it.
        require(!inclusion.fails_for_empty_word(), "the empty word is a counterexample")?;
        let Some(grammar) = inclusion.reduction().map_err(Halt::from)? else { continue };
        let evidence = reductions.next().ok_or_else(|| invalid("an inclusion has no evidence"))?;
        let required = Requirement { nonterminal: Some(grammar.start), claim: Some(Claim::NoValue(1)) };
        if let Ruling::Invalid(reason) = evidence.check(&grammar, required, control)? {
            return Err(invalid(&format!("the evidence for an inclusion fails: {reason}")));
        }
    }
    Ok(true)
}

/// The word, if it has only letters of the language's alphabet.
fn word_over(language: &Language, text: &str) -> Option<Word> {
    let parsed = language.grammar.parse_spelled_word(text).ok()?;
    parsed.foreign.is_none().then_some(parsed.word)
}

fn has_word(language: &Language, text: &str, control: &Control) -> Result<bool, Halt> {
    let grammar = &language.grammar;
    match word_over(language, text) {
        None => Ok(false),
        Some(word) if word.len() == 0 => Ok(language.has_empty_word),
        Some(word) => Ok(Replayer::new(grammar, grammar.start).value(&word, control)?.is_some()),
    }
}

/// Whether the smaller language has the word, and the bigger one lacks it.
fn refutes(text: &str, inclusion: Inclusion<'_>, control: &Control) -> Result<bool, Halt> {
    let is_in_small = match inclusion.small {
        Some(small) => has_word(small, text, control)?,
        // Universality asks about all words over the language's own alphabet.
        None => word_over(inclusion.big, text).is_some(),
    };
    Ok(is_in_small && !has_word(inclusion.big, text, control)?)
}
