//! `sdg check`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::{Budget, Input, read_languages};
use super::{Console, Exit, Outcome};
use crate::error::Error;
use crate::language;
use crate::proof::{self, Claim, Requirement, Verdict};

/// Verify a certificate against the grammar, trusting neither the simplifier nor the engines
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  sdg max stones.rlg --certificate stones.cert\n  sdg check stones.rlg stones.cert --max 2\n  sdg check small.mata big.mata included.cert"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// What --certificate wrote; for include and equal, the second language stands before it
    #[arg(value_name = "CERTIFICATE", required = true, num_args = 1..=2, value_hint = clap::ValueHint::FilePath)]
    paths: Vec<PathBuf>,
    /// Be valid only if the certificate proves that the maximum is K
    #[arg(long, value_name = "K")]
    max: Option<u32>,
    #[command(flatten)]
    budget: Budget,
}

impl Arguments {
    fn check_language(&self, certificate: &Path, console: &Console) -> Outcome {
        let paths: Vec<&Path> = std::iter::once(&self.input.file)
            .chain(&self.paths[..self.paths.len() - 1])
            .map(PathBuf::as_path)
            .collect();
        let languages = read_languages(&paths, self.input.nonterminal.as_deref(), console)?;
        let file = std::fs::File::open(certificate).map_err(|cause| Error::io("read", certificate, cause))?;
        let verdict = self.budget.supervise(console, |control| language::check(&languages.members, file, control))?;
        match verdict
            .and_then(|claim| self.max.map_or(Ok(claim), |_| Err("it speaks of languages, not of a maximum".into())))
        {
            Ok((question, answer)) => {
                let json = json!({ "valid": true, "question": question, "answer": answer });
                console.result(json, &[format!("valid: {}", question.statement(answer))]).map(|()| Exit::Answered)
            }
            Err(reason) => console
                .result(json!({ "valid": false, "reason": reason }), &[format!("invalid: {reason}")])
                .map(|()| Exit::No),
        }
    }

    pub fn run(self, console: &Console) -> Outcome {
        self.budget.watch(console);
        let certificate = &self.paths[self.paths.len() - 1];
        if self.paths.len() > 1 || language::is_certificate(certificate) {
            return self.check_language(certificate, console);
        }
        let grammar = self.input.read(console)?;
        let target = grammar.target(self.input.nonterminal.as_deref())?;
        let required = Requirement {
            nonterminal: (self.input.nonterminal.is_some() || self.max.is_some()).then_some(target),
            claim: self.max.map(Claim::Max),
        };
        let file = std::fs::File::open(certificate).map_err(|cause| Error::io("read", certificate, cause))?;
        let (json, line, exit) =
            match self.budget.supervise(console, |control| proof::check(&grammar, file, required, control))? {
                Verdict::Valid(claim, name) => (
                    json!({ "valid": true, "nonterminal": name, "claim": claim }),
                    format!("valid: for {name}, {claim}"),
                    Exit::Answered,
                ),
                Verdict::Invalid(reason) => {
                    (json!({ "valid": false, "reason": reason }), format!("invalid: {reason}"), Exit::No)
                }
            };
        console.result(json, &[line])?;
        Ok(exit)
    }
}
