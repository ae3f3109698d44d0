//! The certificate of a language question: a counterexample, or the certificate of each inclusion's reduction.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Question;
use crate::checker::{self, Claim, Requirement, Ruling, Unchecked};
use crate::error::{Error, Result};
use crate::game::Replayer;
use crate::grammar::read::{Language, utf8_stream};
use crate::run::{Control, Halt};

const FORMAT: &str = "sdg-language-certificate";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate<Reduction> {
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
        let (format, languages, counterexample) =
            (FORMAT.into(), fingerprints(languages), counterexample.map(str::to_owned));
        let parts = self.parts.iter().filter(|_| counterexample.is_none()).collect::<Vec<_>>();
        let certificate =
            Certificate { format, version: VERSION, question, languages, counterexample, reductions: Vec::<()>::new() };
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
    let certificate: Certificate<Unchecked> = match checker::read(source, control)? {
        Ok(certificate) => certificate,
        Err(reason) => return Ok(Err(reason)),
    };
    let Certificate { ref question, ref version, ref counterexample, .. } = certificate;
    if certificate.format != FORMAT || *version != VERSION {
        return Ok(Err(format!("it has version {version}, and this sdg reads version {VERSION} of {FORMAT}")));
    }
    let earlier = if certificate.languages == fingerprints(current) { None } else { read_again()? };
    let languages = earlier.as_deref().unwrap_or(current);
    if question.languages() != languages.len() || certificate.languages != fingerprints(languages) {
        return Ok(Err("it belongs to other languages; give those of its question, in their order".into()));
    }
    // Earlier automata may have more letters. An inclusion on those holds on fewer too, but a counterexample may not.
    let inclusions = question.inclusions(if counterexample.is_some() { current } else { languages });
    if let Some(text) = counterexample {
        // Whether the word is over the language's alphabet, and whether the language has it.
        let test = |language: &Language| -> Result<(bool, bool), Halt> {
            let grammar = &language.grammar;
            let Ok(parsed) = grammar.parse_spelled_word(text) else { return Ok((false, false)) };
            let is_whole = parsed.foreign.is_none();
            let is_derived = is_whole && Replayer::new(grammar, grammar.start).value(&parsed.word, control)?.is_some();
            Ok((is_whole, if parsed.word.len() == 0 { language.has_empty_word } else { is_derived }))
        };
        for inclusion in inclusions {
            let (is_over_alphabet, is_in_big) = test(inclusion.big)?;
            if !is_in_big && inclusion.small.map_or(Ok(is_over_alphabet), |small| test(small).map(|(_, has)| has))? {
                return Ok(Ok((*question, false)));
            }
        }
        return Ok(Err("its word is no counterexample".into()));
    }
    let mut reductions = certificate.reductions.into_iter();
    for inclusion in inclusions {
        if inclusion.fails_for_empty_word() {
            return Ok(Err("the empty word is a counterexample".into()));
        }
        let Some(grammar) = inclusion.reduction()? else { continue };
        let required = Requirement { nonterminal: Some(grammar.start), claim: Some(Claim::NoValue(1)) };
        let Some(evidence) = reductions.next() else { return Ok(Err("an inclusion has no evidence".into())) };
        if let Ruling::Invalid(reason) = evidence.check(&grammar, required, control)? {
            return Ok(Err(format!("the evidence for an inclusion fails: {reason}")));
        }
    }
    Ok(Ok((*question, true)))
}
