//! Reads the list of instances and their expected answers.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use hmac_sha256::Hash as Sha256;
use sdg::{Error, Text, shorten};

const EXTENSIONS: [&str; 8] = ["rlg", "mata", "jff", "jflap", "vtf", "tmb", "timbuk", "ba"];
/// The header may stand below this many lines of title.
const TITLE_LINES: usize = 50;

pub(super) struct Instance {
    /// As the suite gives it.
    pub name: String,
    pub path: PathBuf,
    /// `Some(None)` expects an empty language.
    pub max: Option<Option<u32>>,
    pub witness_length: Option<u64>,
}

impl Instance {
    /// `None` if the file cannot be read, or is one that reading would use up.
    pub fn sha256(&self) -> Option<String> {
        let mut file = BufReader::new(self.path.is_file().then(|| File::open(&self.path))?.ok()?);
        let mut hasher = Sha256::new();
        while let part @ [_, ..] = file.fill_buf().ok()? {
            hasher.update(part);
            let length = part.len();
            file.consume(length);
        }
        Some(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

/// The instances, and what had to be assumed about the encoding of their table.
pub(super) fn read(path: &Path) -> Result<(Vec<Instance>, Option<String>), Error> {
    let (instances, warning) = if path.is_dir() {
        (list_folder(path)?, None)
    } else {
        let text = Text::open(path)?;
        let instances = parse_table(text.as_str(), path.parent().unwrap_or(Path::new("")));
        (instances.map_err(|error| text.locate(error))?, text.warning().map(String::from))
    };
    if instances.is_empty() {
        return Err(Error::new(format!("{} has no instance", path.display())).help(
            "a folder's instances end in .rlg, .mata, .vtf, .tmb, .timbuk, .ba, .jff or .jflap, with or without .gz",
        ));
    }
    Ok((instances, warning))
}

fn list_folder(folder: &Path) -> Result<Vec<Instance>, Error> {
    let mut instances = Vec::new();
    let is_hidden =
        |entry: &walkdir::DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(|entry| !is_hidden(entry)) {
        let path = entry.map_err(|cause| Error::io("list", folder, cause))?.into_path();
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned();
        let extension =
            name.to_lowercase().trim_end_matches(".gz").rsplit_once('.').map(|(_, extension)| extension.to_owned());
        if extension.is_some_and(|extension| EXTENSIONS.contains(&&*extension)) && !path.is_dir() {
            instances.push(Instance { name, path, max: None, witness_length: None });
        }
    }
    Ok(instances)
}

fn column_name(cell: &str) -> String {
    cell.trim().trim_matches('"').trim().to_lowercase().replace([' ', '-'], "_")
}

/// The header's line from 0, and the delimiter that splits a `file` column from it.
fn find_header(text: &str) -> Option<(usize, u8)> {
    let delimiter = |line: &str| {
        b"\t,;|"
            .iter()
            .copied()
            .find(|&delimiter| line.split(char::from(delimiter)).any(|cell| column_name(cell) == "file"))
    };
    text.lines()
        .take(TITLE_LINES)
        .enumerate()
        .filter(|(_, line)| !line.starts_with('#'))
        .find_map(|(place, line)| Some((place, delimiter(line)?)))
}

fn number<T: std::str::FromStr>(cell: &str, column: &str) -> Result<Option<T>, Error> {
    // Spreadsheets give whole numbers a fraction of zeros. Three zeros could be a thousands group instead.
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| cell.strip_suffix(zeros)).unwrap_or(cell);
    match whole.parse() {
        Ok(number) => Ok(Some(number)),
        Err(_) if ["", "?", "-", "na", "n/a"].contains(&&*cell.to_lowercase()) => Ok(None),
        Err(_) => Err(Error::new(format!("`{}` in the column {column} is not a whole number", shorten(cell)))
            .help("write digits only, or ? for unknown")),
    }
}

pub(super) fn parse_table(text: &str, folder: &Path) -> Result<Vec<Instance>, Error> {
    let no_header = || {
        Error::new("the suite has no column named `file`").help("begin with the line `file<TAB>max<TAB>witness_length`")
    };
    let (title_lines, delimiter) = find_header(text).ok_or_else(no_header)?;
    let table = &text[text.split_inclusive('\n').take(title_lines).map(str::len).sum::<usize>()..];
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .flexible(true)
        .trim(csv::Trim::All)
        .comment(Some(b'#'))
        .from_reader(table.as_bytes());
    let malformed = |cause: csv::Error| Error::new(format!("the table is malformed: {cause}"));
    let columns: Vec<String> = reader.headers().map_err(malformed)?.iter().map(column_name).collect();
    let mut instances = Vec::new();
    for row in reader.records() {
        let row = row.map_err(malformed)?;
        let line = (row.position().map_or(0, csv::Position::line) + title_lines as u64) as u32;
        let cell = |name: &str| {
            columns.iter().position(|column| column == name).and_then(|place| row.get(place)).unwrap_or("")
        };
        let max = if cell("max").eq_ignore_ascii_case("empty") {
            Ok(Some(None))
        } else {
            number(cell("max"), "max").map(|max| max.map(Some))
        };
        let (max, witness_length) = max
            .and_then(|max| Ok((max, number(cell("witness_length"), "witness_length")?)))
            .map_err(|error| error.at(line))?;
        match cell("file") {
            "" if max.is_none() && witness_length.is_none() => {}
            "" => return Err(Error::new("a row has an answer but no file").at(line)),
            name if name.contains('\n') => return Err(Error::new("a quote is not closed").at(line)),
            name => instances.push(Instance { name: name.into(), path: folder.join(name), max, witness_length }),
        }
    }
    Ok(instances)
}
