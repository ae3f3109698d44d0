//! The file of records, from which a run resumes.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use sdg::{Error, shorten};

use super::record::{Format, Record, VERSION};

fn format_of(text: &str) -> Format {
    if text.starts_with('{') { Format::Jsonl } else { Format::Csv }
}

pub(super) fn parse(text: &str) -> Result<Vec<Record>, Error> {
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
    match records.iter().filter_map(|record| record.version).find(|&version| !(1..=VERSION).contains(&version)) {
        Some(version) => {
            Err(Error::new(format!("the results have version {version}, and this sdg reads versions up to {VERSION}")))
        }
        None => Ok(records),
    }
}

pub(super) struct ResultFile {
    path: PathBuf,
    file: File,
    format: Format,
    /// What the file holds, and for each whether a row of the suite has taken it.
    records: Vec<(Record, bool)>,
    /// False for a table with the columns of an earlier version.
    can_append: bool,
    has_header: bool,
}

impl ResultFile {
    /// Opens the file to go on with it. If `admit` refuses one of its records, that is an error, and the file is left
    /// as it is.
    pub fn open(
        path: &Path,
        format: Format,
        resume: bool,
        admit: impl Fn(&Record) -> Result<(), Error>,
    ) -> Result<Self, Error> {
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
        let in_file = |error: Error| error.in_file(&path.display().to_string());
        let earlier = parse(text).map_err(in_file)?;
        earlier.iter().try_for_each(admit).map_err(in_file)?;
        let own_header = Record::default().to_line(Format::Csv, true)?;
        if text.len() < whole.len() {
            file.set_len(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end as u64 + 1))
                .map_err(failed)?;
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            format: if text.is_empty() { format } else { format_of(text) },
            has_header: !text.is_empty(),
            can_append: format_of(text) == Format::Jsonl
                || text.lines().next().is_none_or(|header| own_header.lines().next() == Some(header)),
            records: earlier.into_iter().map(|record| (record, false)).collect(),
        })
    }

    /// The first record of this file that no row has taken, with its place.
    pub fn take_earlier(&mut self, name: &str) -> Option<(usize, Record)> {
        let place = self.records.iter().position(|(record, is_taken)| !is_taken && record.file == name)?;
        self.records[place].1 = true;
        Some((place, self.records[place].0.clone()))
    }

    /// Puts the record in the place of an earlier one, or at the end.
    pub fn put(&mut self, place: Option<usize>, record: &Record) -> Result<(), Error> {
        match place {
            Some(place) if self.records[place].0 == *record => return Ok(()),
            Some(place) => self.records[place].0 = record.clone(),
            None => self.records.push((record.clone(), true)),
        }
        if place.is_some() || !self.can_append {
            return self.rewrite();
        }
        let line = record.to_line(self.format, self.records.len() == 1 && !self.has_header)?;
        self.file.write_all(line.as_bytes()).map_err(|cause| Error::io("write", &self.path, cause))
    }

    fn rewrite(&mut self) -> Result<(), Error> {
        let lines = self.records.iter().enumerate().map(|(place, (record, _))| record.to_line(self.format, place == 0));
        let text = lines.collect::<Result<String, Error>>()?;
        sdg::files::replace(&self.path, |file| file.write_all(text.as_bytes()))?;
        self.file =
            File::options().append(true).open(&self.path).map_err(|cause| Error::io("write", &self.path, cause))?;
        // Where the file system has no locks, the first lock did not hold either.
        let _ = self.file.try_lock();
        self.can_append = true;
        Ok(())
    }
}
