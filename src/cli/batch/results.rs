//! One record for each instance: its verdict, its three forms, and the file from which a run resumes.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::suite::Instance;
use crate::error::{Error, Result, shorten};
use crate::grammar::read::Text;

const VERSION: u32 = 1;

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
#[derive(Clone, Default, Serialize, Deserialize)]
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
    version: Option<u32>,
}

pub(super) fn name_width(name: &str) -> usize {
    shorten(name).width()
}

impl Record {
    pub fn failed(message: String) -> Self {
        Self { status: "error".into(), message: Some(message), ..Self::default() }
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
        self.version = Some(VERSION);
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
    pub fn render(&self, format: Format, is_first: bool, name_width: usize) -> Result<String> {
        match format {
            Format::Jsonl => Ok(serde_json::to_string(self).map_err(Error::internal)? + "\n"),
            Format::Csv => {
                let mut writer = csv::WriterBuilder::new().has_headers(is_first).from_writer(Vec::new());
                writer.serialize(self).map_err(Error::internal)?;
                String::from_utf8(writer.into_inner().map_err(Error::internal)?).map_err(Error::internal)
            }
            Format::Table => {
                let row = |[file, verdict, max, length, seconds, remark]: [&str; 6]| {
                    let padding = " ".repeat(name_width.max(4).saturating_sub(file.width()));
                    format!("{file}{padding}  {verdict:<7}  {max:>7}  {length:>10}  {seconds:>8}  {remark}")
                        .trim_end()
                        .to_owned()
                        + "\n"
                };
                let bound = |bound: Option<u32>| bound.map_or("?".into(), |bound| bound.to_string());
                let max = match self.status.as_str() {
                    "exact" => bound(self.max),
                    "unknown" => format!("{}..{}", bound(self.lower), bound(self.upper)),
                    _ => "-".into(),
                };
                let verdict = serde_json::to_value(self.verdict).map_err(Error::internal)?;
                let length = self.witness_length.map_or("-".into(), |length| {
                    format!("{}{length}", if self.shortest == Some(true) { "" } else { "<=" })
                });
                let limit = self.limit.as_ref().map(|limit| format!("{limit} limit"));
                let remark = self
                    .message
                    .as_ref()
                    .or(limit.as_ref())
                    .or(self.proof.as_ref())
                    .map_or(String::new(), |remark| shorten(remark));
                let header = if is_first {
                    row(["file", "verdict", "max", "length", "seconds", "proof"])
                } else {
                    String::new()
                };
                Ok(header
                    + &row([
                        &shorten(&self.file),
                        verdict.as_str().unwrap_or(""),
                        &max,
                        &length,
                        &format!("{:.3}", self.seconds),
                        &remark,
                    ]))
            }
        }
    }
}

fn format_of(text: &str) -> Format {
    if text.starts_with('{') { Format::Jsonl } else { Format::Csv }
}

fn parse(text: &str) -> Result<Vec<Record>> {
    let records: Result<Vec<Record>, String> = match format_of(text) {
        Format::Jsonl => serde_json::Deserializer::from_str(text)
            .into_iter()
            .map(|record| record.map_err(|cause| cause.to_string()))
            .collect(),
        _ => csv::Reader::from_reader(text.as_bytes())
            .deserialize()
            .map(|record| record.map_err(|cause| cause.to_string()))
            .collect(),
    };
    let records =
        records.map_err(|cause| Error::new(format!("these are not results of sdg batch: {}", shorten(&cause))))?;
    match records.iter().filter_map(|record| record.version).find(|&version| version != VERSION) {
        Some(version) => {
            Err(Error::new(format!("the results have version {version}, and this sdg reads version {VERSION}")))
        }
        None => Ok(records),
    }
}

pub(super) fn solved_times(records: &[Record]) -> Vec<f64> {
    records
        .iter()
        .filter(|record| matches!(record.verdict, Verdict::Right | Verdict::Solved))
        .map(|record| record.seconds)
        .collect()
}

/// A results file as one line of the cactus plot.
pub(super) fn read_series(path: &Path) -> Result<(String, Vec<f64>)> {
    let text = Text::open(path)?;
    let records = parse(&text.content).map_err(|error| text.locate(error))?;
    Ok((path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), solved_times(&records)))
}

pub(super) struct ResultFile {
    path: PathBuf,
    file: File,
    format: Format,
    is_empty: bool,
    earlier: Vec<Record>,
}

impl ResultFile {
    pub fn open(path: &Path, format: Format, resume: bool) -> Result<Self> {
        let failed = |cause| Error::io("write", path, cause);
        let refusal = |why: &str| Error::new(format!("{} {why}", path.display()));
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        let mut bytes = Vec::new();
        if path.is_file() {
            if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
                return Err(refusal("is in use by another process").help("give each shard a file of its own"));
            }
            file.read_to_end(&mut bytes).map_err(failed)?;
        }
        if !bytes.is_empty() && !resume {
            return Err(
                refusal("already has results").help("pass --resume to keep them and run the rest, or remove the file")
            );
        }
        let whole = String::from_utf8_lossy(&bytes);
        let whole = whole.trim_start_matches('\u{feff}');
        if !whole.is_empty()
            && !["{\"file\"", "file,verdict,"].iter().any(|start| whole.starts_with(start) || start.starts_with(whole))
        {
            return Err(refusal("does not hold results of sdg batch").help("give another file"));
        }
        // A run that was killed may have left half a line.
        let text = &whole[..whole.rfind('\n').map_or(0, |end| end + 1)];
        let earlier = parse(text).map_err(|error| error.in_file(&path.display().to_string()))?;
        if text.len() < whole.len() {
            file.set_len(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end as u64 + 1))
                .map_err(failed)?;
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            format: if text.is_empty() { format } else { format_of(text) },
            is_empty: text.is_empty(),
            earlier,
        })
    }

    pub fn take_earlier(&mut self, name: &str) -> Option<Record> {
        self.earlier.iter().position(|record| record.file == name).map(|place| self.earlier.remove(place))
    }

    pub fn append(&mut self, record: &Record) -> Result<()> {
        let line = record.render(self.format, std::mem::take(&mut self.is_empty), 0)?;
        self.file.write_all(line.as_bytes()).map_err(|cause| Error::io("write", &self.path, cause))
    }
}
