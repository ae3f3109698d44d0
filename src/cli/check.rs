//! `sdg check`.

use std::path::PathBuf;

use serde_json::json;

use super::options::{Budget, Input};
use super::{Console, Exit, Outcome};
use crate::error::Error;
use crate::proof::{self, Claim, Requirement, Verdict};

/// Verify a certificate against the grammar, trusting neither the simplifier nor the engines
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  sdg max stones.rlg --certificate stones.cert\n  sdg check stones.rlg stones.cert --max 2"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// What --certificate wrote
    #[arg(value_hint = clap::ValueHint::FilePath)]
    certificate: PathBuf,
    /// Be valid only if the certificate proves that the maximum is K
    #[arg(long, value_name = "K")]
    max: Option<u32>,
    #[command(flatten)]
    budget: Budget,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Outcome {
        self.budget.watch(console);
        let (grammar, target) = self.input.read(console)?;
        let required = Requirement {
            nonterminal: (self.input.nonterminal.is_some() || self.max.is_some()).then_some(target),
            claim: self.max.map(Claim::Max),
        };
        let file =
            std::fs::File::open(&self.certificate).map_err(|cause| Error::io("read", &self.certificate, cause))?;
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
