//! The one error type: a cause, the place where it lies, and a way to mend it.

use std::fmt;
use std::path::Path;

/// The most characters of the user's text that a message repeats.
const EXCERPT_CHARS: usize = 160;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an input was refused or a run could not go on.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, Default)]
struct Details {
    cause: String,
    file: Option<String>,
    line: Option<u32>,
    excerpt: Option<String>,
    help: Option<String>,
}

impl Error {
    /// The line of the input that holds the fault, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.line
    }

    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), ..Details::default() }))
    }

    /// A failed file operation; `action` completes "cannot …".
    pub(crate) fn io(action: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {action} {}: {cause}", path.display()))
    }

    /// Two parts of sdg disagree, so no answer may be given.
    pub(crate) fn internal(cause: impl fmt::Display) -> Self {
        Self::new(format!("internal error: {cause}"))
            .help("this is a bug in sdg; please report it with the grammar and the command")
    }

    /// Sets the line unless it is known. Line 0 stands for text that sdg made itself.
    pub(crate) fn at(mut self, line: u32) -> Self {
        self.0.line = self.0.line.or((line > 0).then_some(line));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Copies the faulty line out of the text that was read.
    pub(crate) fn quoting(mut self, text: &str) -> Self {
        if let (Some(line), None) = (self.0.line, &self.0.excerpt) {
            self.0.excerpt = text.lines().nth(line as usize - 1).map(|line| shorten(line.trim()));
        }
        self
    }
}

/// The user's text, cut to a length that fits a message and safe to show on a terminal.
pub(crate) fn shorten(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = characters.by_ref().take(EXCERPT_CHARS).collect();
    if characters.next().is_some() {
        short.push('…');
    }
    short
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, file, line, excerpt, help } = &*self.0;
        match (file, line) {
            (Some(file), Some(line)) => write!(out, "{file}, line {line}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        write!(out, "{cause}")?;
        if let (Some(line), Some(excerpt)) = (line, excerpt) {
            write!(out, "\n  {line} | {excerpt}")?;
        }
        if let Some(help) = help {
            write!(out, "\n  help: {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
