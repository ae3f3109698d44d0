//! Where the rows of a batch go: a results file to resume from, and one form to show.

use std::path::{Path, PathBuf};

use sdg::Error;

use super::Arguments;
use super::record::{Format, Record};
use super::results::ResultFile;
use super::setup::Setup;
use super::table::Table;
use crate::cli::Console;

pub(super) struct Sink<'s> {
    console: &'s Console,
    pub results: Option<ResultFile>,
    /// `None` where standard output is one JSON object.
    pub shown: Option<Format>,
    table: Table,
    shows_checks: bool,
    has_row: bool,
    /// Where a table to paste goes in place of standard output, and its text so far.
    pasted: Option<(PathBuf, String)>,
}

impl<'s> Sink<'s> {
    pub fn open(arguments: &Arguments, setup: &Setup, name_width: usize, console: &'s Console) -> Result<Self, Error> {
        let path = arguments.output.path.as_deref().filter(|&path| path != Path::new("-"));
        let (asked, by_name) = (arguments.output.format(arguments.format), arguments.output.format::<Format>(None));
        let to_paste = asked.filter(|format| matches!(format, Format::Markdown | Format::Latex));
        // `-o results.csv --format latex` keeps the results, and shows the table.
        let stored = asked.filter(|format| format.is_stored()).or(by_name.filter(|format| format.is_stored()));
        let (mut results, mut pasted) = (None, None);
        let shown = match path {
            None => asked.unwrap_or(Format::Table),
            Some(_) if asked == Some(Format::Table) => {
                return Err(Error::new("a results file is CSV or JSON Lines")
                    .help("redirect standard output to keep the table"));
            }
            Some(path) if to_paste.is_some() && stored.is_none() && !arguments.resume => {
                console.require_apart(path)?;
                sdg::files::require_writable(path)?;
                pasted = Some((path.to_owned(), String::new()));
                to_paste.unwrap_or(Format::Table)
            }
            Some(path) => {
                let format = stored.unwrap_or(Format::Csv);
                results = Some(ResultFile::open(path, format, arguments.resume, |row| setup.require_alike(row))?);
                console.protect(Some(path));
                to_paste.unwrap_or(Format::Table)
            }
        };
        Ok(Self {
            console,
            results,
            shown: (!console.json || pasted.is_some()).then_some(shown),
            table: Table::of_records(shown, name_width, arguments.certify),
            shows_checks: arguments.certify,
            has_row: false,
            pasted,
        })
    }

    /// False once nobody reads any more.
    pub fn show(&mut self, text: &str) -> Result<bool, Error> {
        let Some((_, whole)) = &mut self.pasted else { return self.console.print_part(text.as_bytes()) };
        whole.push_str(text);
        Ok(true)
    }

    /// Stores and shows a record. `place` is that of an earlier one that it replaces. False if there is no results
    /// file and nobody reads the output any more.
    pub fn put(&mut self, place: Option<usize>, record: &Record) -> Result<bool, Error> {
        if let Some(results) = &mut self.results {
            results.put(place, record)?;
        }
        let is_first = !std::mem::replace(&mut self.has_row, true);
        let text = match self.shown {
            None => String::new(),
            Some(format) if format.is_stored() => record.to_line(format, is_first)?,
            Some(_) if is_first => self.table.head() + &self.table.row(record.cells(self.shows_checks)),
            Some(_) => self.table.row(record.cells(self.shows_checks)),
        };
        Ok(self.show(&text)? || self.results.is_some())
    }

    /// Ends the table, and puts this text after it.
    pub fn close(mut self, rest: &str) -> Result<(), Error> {
        if self.shown.is_some() && self.has_row {
            self.show(&format!("{}{rest}", self.table.foot()))?;
        }
        self.pasted.map_or(Ok(()), |(path, text)| self.console.write(Some(&path), text))
    }
}
