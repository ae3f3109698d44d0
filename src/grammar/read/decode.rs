//! Gets text out of a file however it was saved: compression, encoding and line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::encoding::{Encoding, GZIP_MAGIC, from_windows_1252};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::limits;

/// An input that is decoded and not yet read: a file in any of the formats, or a regular expression.
#[derive(Debug, Clone)]
pub struct Text {
    /// Its lines end in `\n`.
    pub(crate) content: String,
    /// What messages call it.
    pub(crate) name: Option<String>,
    /// What followed a `#` in the path, to choose one of several automata.
    pub(super) section: Option<String>,
    /// Whether the content is a regular expression.
    pub(super) is_pattern: bool,
    /// Set where the encoding had to be assumed.
    pub(crate) warning: Option<String>,
}

/// The bytes of a file, or of standard input for `-`.
fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause| Error::of(ErrorKind::Io, format!("cannot read it: {cause}"));
    if path == Path::new("-") {
        return read_limited(std::io::stdin().lock(), 0, failed);
    }
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    read_limited(file, size, failed)
}

fn read_limited(source: impl Read, size: u64, failed: impl Fn(std::io::Error) -> Error) -> Result<Vec<u8>> {
    let within_limit = |size: u64| limits::at_most(size, limits::INPUT_BYTES, "bytes in one input");
    within_limit(size)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(|cause| failed(cause.into()))?;
    source.take(limits::INPUT_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    within_limit(bytes.len() as u64)?;
    Ok(bytes)
}

fn decode_characters(mut bytes: Vec<u8>) -> Result<(String, Option<String>)> {
    if bytes.starts_with(&GZIP_MAGIC) {
        let damaged = |cause| Error::new(format!("the gzip data is damaged or cut short: {cause}"));
        bytes = read_limited(MultiGzDecoder::new(&bytes[..]), 0, damaged)?;
    }
    if let Some((encoding, mark)) = Encoding::of(&bytes) {
        let text = std::io::read_to_string(encoding.to_utf8(&bytes[mark..]));
        let damaged = |_| Error::new(format!("the text begins as {} but is damaged or cut short", encoding.name()));
        return Ok((text.map_err(damaged)?, None));
    }
    Ok(match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(invalid) => {
            let (before, _) = invalid.as_bytes().split_at(invalid.utf8_error().valid_up_to());
            let line = memchr::memchr_iter(b'\n', before).count() + 1;
            let warning = format!("line {line} is not UTF-8, so the file was read as Windows-1252");
            (from_windows_1252(invalid.as_bytes()), Some(warning))
        }
    })
}

impl Text {
    /// A file in any common encoding, gzipped or not. `-` is standard input, and `FILE#NAME` one automaton of several.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let split = path
            .to_str()
            .and_then(|path| path.rsplit_once('#'))
            .filter(|(file, _)| !path.exists() && Path::new(file).is_file());
        if let Some((file, section)) = split {
            return Ok(Self { section: Some(section.into()), ..Self::open(file)? });
        }
        let name = if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
        Self::decode(read_bytes(path).map_err(|error| error.in_file(&name))?, Some(name))
    }

    /// As [`Text::open`], and `re:PATTERN` is a regular expression unless a file has that name.
    pub fn open_language(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        path.to_str()
            .and_then(|path| path.strip_prefix("re:"))
            .filter(|_| !path.exists())
            .map_or_else(|| Self::open(path), |pattern| Ok(Self::pattern(pattern)))
    }

    /// A regular expression that must match the whole word.
    pub fn pattern(pattern: &str) -> Self {
        let name = Some(format!("re:{}", crate::error::shorten(pattern)));
        Self { content: pattern.into(), name, section: None, is_pattern: true, warning: None }
    }

    /// The content of a file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::decode(bytes.into(), None)
    }

    pub(crate) fn decode(bytes: Vec<u8>, name: Option<String>) -> Result<Self> {
        let mut text = Self { content: String::new(), name, section: None, is_pattern: false, warning: None };
        (text.content, text.warning) = decode_characters(bytes).map_err(|error| text.locate(error))?;
        if memchr::memchr(0, text.content.as_bytes()).is_some() {
            return Err(text.locate(
                Error::new("this is not a text file: it holds zero bytes").help("save it as UTF-8 or UTF-16 text"),
            ));
        }
        if memchr::memchr(b'\r', text.content.as_bytes()).is_some() {
            text.content = text.content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(text)
    }

    /// The characters, with `\n` for every line end.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// What had to be assumed about the encoding, if anything.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Adds this text's name and the faulty line to an error.
    pub fn locate(&self, error: Error) -> Error {
        let error = error.quoting(&self.content);
        match &self.name {
            Some(name) => error.in_file(name),
            None => error,
        }
    }
}
