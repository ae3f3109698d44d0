//! One record for each instance: its verdict, and its line in a results file.

use sdg::Error;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::suite::Instance;

pub(super) const VERSION: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    Csv,
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

impl Format {
    /// Whether a later run can resume from it. The others are tables for people.
    pub fn is_stored(self) -> bool {
        matches!(self, Self::Csv | Self::Jsonl)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    /// Exact, and as expected.
    Right,
    /// Exact, and nothing was expected.
    Solved,
    /// A limit came first, and the bounds allow what was expected.
    #[default]
    Unknown,
    Wrong,
    Error,
}

/// The keys that `sdg max --json` also has mean the same here.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    #[serde(default)]
    pub file: String,
    #[serde(default)]
    pub verdict: Verdict,
    pub status: String,
    pub max: Option<u32>,
    pub lower: Option<u32>,
    pub upper: Option<u32>,
    pub witness_length: Option<u64>,
    pub shortest: Option<bool>,
    pub proof: Option<String>,
    pub states: Option<u64>,
    pub seconds: f64,
    pub limit: Option<String>,
    pub message: Option<String>,
    pub version: Option<u32>,
    /// The digest of the file as it was solved. Version 1 has none.
    pub sha256: Option<String>,
    /// Since version 3.
    pub found_by: Option<String>,
    pub proved_by: Option<String>,
    /// Since version 4: how the row was run, and by which version of sdg.
    pub engines: Option<String>,
    pub threads: Option<u32>,
    pub time_limit: Option<f64>,
    /// `None` for the default, which depends on what is free.
    pub memory_limit: Option<u64>,
    pub release: Option<String>,
    /// Whether its certificate passed. `None` if none was asked for, or a limit ended its writing or its check.
    pub certified: Option<bool>,
    pub check_seconds: Option<f64>,
}

fn unprintable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot write a record: {cause}"))
}

impl Record {
    pub fn failed(message: String) -> Self {
        Self { status: "error".into(), message: Some(message), ..Self::default() }
    }

    /// Whether the file, which now has this digest, has changed since the record was made. A record without a digest
    /// stands, unless it is of a file that could not be read then.
    pub fn is_outdated(&self, sha256: Option<&str>) -> bool {
        sha256.is_some() && self.sha256.as_deref() != sha256 && (self.sha256.is_some() || self.status == "error")
    }

    /// Whether it has an answer whose certificate was not checked. False before version 4, which did not record that.
    pub fn lacks_check(&self) -> bool {
        ["exact", "empty"].contains(&&*self.status) && self.certified.is_none() && self.release.is_some()
    }

    /// Takes what `sdg check --json` printed, or why it printed nothing.
    pub fn take_check(&mut self, check: Result<Value, String>) {
        let claim = self.max.map_or(json!("empty"), |max| json!({ "max": max }));
        let fault = match check {
            Ok(check) if check["limit"].is_string() => return,
            Ok(check) if check["valid"] == true && check["claim"] == claim => None,
            Ok(check) => Some(check["reason"].as_str().unwrap_or("it proves another claim").to_owned()),
            Err(cause) => Some(cause),
        };
        self.certified = Some(fault.is_none());
        self.message = fault.map(|fault| format!("the certificate fails: {fault}"));
    }

    /// What in this record cannot be true if the suite is right.
    fn contradiction(&self, instance: &Instance) -> Option<String> {
        let is_wrong = match instance.max {
            None => false,
            Some(None) => self.lower.is_some(),
            Some(Some(max)) => {
                self.status == "empty" || self.lower > Some(max) || self.upper.is_some_and(|upper| upper < max)
            }
        };
        if is_wrong {
            return Some(format!(
                "expected max {}",
                instance.max.flatten().map_or("empty".into(), |max| max.to_string())
            ));
        }
        let has_max = self.lower.is_some() && (self.max.is_some() || instance.max == Some(self.lower));
        let (expected, found) = instance.witness_length.zip(self.witness_length).filter(|_| has_max)?;
        (found < expected || (found > expected && self.shortest == Some(true)))
            .then(|| format!("expected witness_length {expected}"))
    }

    pub fn judge(&mut self, instance: &Instance) {
        // The message of a failed run or check says why it failed.
        if self.status != "error" && self.certified != Some(false) {
            self.message = self.contradiction(instance);
        }
        self.verdict = match self.status.as_str() {
            "error" => Verdict::Error,
            _ if self.message.is_some() || self.certified == Some(false) => Verdict::Wrong,
            "unknown" => Verdict::Unknown,
            _ if instance.max.is_some() => Verdict::Right,
            _ => Verdict::Solved,
        };
    }

    /// The record's line in a results file, below a header if it is the first in CSV.
    pub fn to_line(&self, format: Format, is_first: bool) -> Result<String, Error> {
        if format == Format::Jsonl {
            return Ok(serde_json::to_string(self).map_err(unprintable)? + "\n");
        }
        let mut writer = csv::WriterBuilder::new().has_headers(is_first).from_writer(Vec::new());
        writer.serialize(self).map_err(unprintable)?;
        String::from_utf8(writer.into_inner().map_err(unprintable)?).map_err(unprintable)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_certificate_that_fails_makes_the_row_wrong() {
        let instance = Instance { name: "g".into(), path: "g".into(), max: Some(Some(2)), witness_length: None };
        for (check, certified, verdict) in [
            (Ok(json!({ "valid": true, "claim": { "max": 2 } })), Some(true), Verdict::Right),
            (Ok(json!({ "valid": true, "claim": { "at_most": 2 } })), Some(false), Verdict::Wrong),
            (Ok(json!({ "valid": false, "reason": "a state is missing" })), Some(false), Verdict::Wrong),
            (Err("crashed".into()), Some(false), Verdict::Wrong),
            (Ok(json!({ "status": "unknown", "limit": "time" })), None, Verdict::Right),
        ] {
            let mut record = Record { status: "exact".into(), max: Some(2), lower: Some(2), ..Record::default() };
            record.take_check(check);
            record.judge(&instance);
            assert!(record.certified == certified && record.verdict == verdict, "{:?}", record.message);
        }
    }
}
