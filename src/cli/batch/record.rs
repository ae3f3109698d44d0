//! One record for each instance: its verdict, and its line in each format.

use sdg::{Error, shorten};
use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::suite::Instance;

pub(super) const VERSION: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    Csv,
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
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
    status: String,
    max: Option<u32>,
    lower: Option<u32>,
    upper: Option<u32>,
    witness_length: Option<u64>,
    shortest: Option<bool>,
    proof: Option<String>,
    states: Option<u64>,
    pub seconds: f64,
    limit: Option<String>,
    message: Option<String>,
    pub version: Option<u32>,
    /// Of the file as it was solved. Version 1 has none.
    pub sha256: Option<String>,
    /// Since version 3.
    found_by: Option<String>,
    proved_by: Option<String>,
}

fn unprintable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot write a record: {cause}"))
}

pub(super) fn name_width(name: &str) -> usize {
    shorten(name).width()
}

impl Record {
    pub fn failed(message: String) -> Self {
        Self { status: "error".into(), message: Some(message), ..Self::default() }
    }

    /// Whether the record speaks of another file than the one with this digest. Without one, nothing shows that.
    pub fn is_outdated(&self, sha256: Option<&str>) -> bool {
        sha256.is_some() && self.sha256.as_deref() != sha256 && (self.sha256.is_some() || self.status == "error")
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
        if self.status != "error" {
            self.message = self.contradiction(instance);
        }
        self.verdict = match self.status.as_str() {
            "error" => Verdict::Error,
            _ if self.message.is_some() => Verdict::Wrong,
            "unknown" => Verdict::Unknown,
            _ if instance.max.is_some() => Verdict::Right,
            _ => Verdict::Solved,
        };
    }

    /// The record's line, below a header if it is the first.
    pub fn render(&self, format: Format, is_first: bool, name_width: usize) -> Result<String, Error> {
        match format {
            Format::Jsonl => Ok(serde_json::to_string(self).map_err(unprintable)? + "\n"),
            Format::Csv => {
                let mut writer = csv::WriterBuilder::new().has_headers(is_first).from_writer(Vec::new());
                writer.serialize(self).map_err(unprintable)?;
                String::from_utf8(writer.into_inner().map_err(unprintable)?).map_err(unprintable)
            }
            Format::Table => {
                let header =
                    ["file", "verdict", "max", "length", "seconds", "found by", "proved by", "proof"].map(String::from);
                let header = if is_first { table_row(header, name_width) } else { String::new() };
                Ok(header + &table_row(self.cells(), name_width))
            }
        }
    }

    fn cells(&self) -> [String; 8] {
        let bound = |bound: Option<u32>| bound.map_or("?".into(), |bound| bound.to_string());
        let max = match self.status.as_str() {
            "exact" => bound(self.max),
            "unknown" => format!("{}..{}", bound(self.lower), bound(self.upper)),
            _ => "-".into(),
        };
        let verdict = serde_json::json!(self.verdict).as_str().unwrap_or("").into();
        let at_most = if self.shortest == Some(true) { "" } else { "<=" };
        let length = self.witness_length.map_or("-".into(), |length| format!("{at_most}{length}"));
        let [found_by, proved_by] =
            [&self.found_by, &self.proved_by].map(|name| shorten(name.as_deref().unwrap_or("-")));
        let limit = self.limit.as_ref().map(|limit| format!("{limit} limit"));
        let remark = self.message.as_ref().or(limit.as_ref()).or(self.proof.as_ref());
        let remark = shorten(remark.map_or("", String::as_str));
        [shorten(&self.file), verdict, max, length, format!("{:.3}", self.seconds), found_by, proved_by, remark]
    }
}

fn table_row(
    [file, verdict, max, length, seconds, found_by, proved_by, remark]: [String; 8],
    name_width: usize,
) -> String {
    let padding = " ".repeat(name_width.max(4).saturating_sub(file.width()));
    let row = format!(
        "{file}{padding}  {verdict:<7}  {max:>7}  {length:>10}  {seconds:>8}  {found_by:<11}  {proved_by:<11}  {remark}"
    );
    row.trim_end().to_owned() + "\n"
}
