//! The manifest: whose checkpoint it is, and where the search stood at the last two saves.

use std::fs::File;
use std::io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{damaged, refusal};
use crate::automaton::Slot;
use crate::error::Result;
use crate::grammar::Word;

const FORMAT: &str = "sdg-checkpoint";
const VERSION: u32 = 1;
pub(super) const MANIFEST: &str = "manifest.json";

/// What makes two runs the same run.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Identity {
    /// The grammar's fingerprint.
    pub grammar: String,
    /// The question and its nonterminal, as the user would say it.
    pub query: String,
    pub processes: usize,
}

impl Identity {
    /// Completes "it belongs to …" if `other` differs from this run.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if other.grammar != self.grammar {
            Some("another grammar".into())
        } else if other.query != self.query {
            Some(format!("another query (`{}`, not `{}`)", other.query, self.query))
        } else {
            (other.processes != self.processes)
                .then(|| format!("a run of {} processes, not {}", other.processes, self.processes))
        }
    }
}

/// A word whose value the game's rules have confirmed. A saved one is played again on a resume.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Found {
    pub value: u32,
    pub word: Word,
    /// No shorter word has this value.
    pub shortest: bool,
}

/// Where Brent's method stood on a one-letter grammar. A state is each column's latest values.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Position {
    pub length: u64,
    pub state: Vec<Vec<Option<u32>>>,
    pub saved_at: u64,
    pub saved: Vec<Vec<Option<u32>>>,
    pub patience: u64,
}

/// Where the search stood at one save.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub generation: u64,
    pub(super) log_bytes: u64,
    pub(super) pieces: usize,
    /// The closed levels; the last of them is the frontier.
    pub levels: usize,
    /// The frontier's first piece that is not yet expanded.
    pub cursor: usize,
    pub best: Option<Found>,
    /// For `explore`, the values that no state has shown yet.
    pub unseen: Vec<(Slot, u32)>,
    /// For a one-letter search, which has no log, where it stood.
    pub orbit: Option<Position>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Content {
    pub identity: Identity,
    /// A digest of what the saved states mean.
    pub encoding: u32,
    /// The last two saves, the newer last.
    pub snapshots: Vec<Snapshot>,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: String,
    version: u32,
    /// CRC-32 of `content` as it stands in the file.
    checksum: u32,
    content: Box<serde_json::value::RawValue>,
}

impl Content {
    pub fn parse(directory: &Path, bytes: &[u8]) -> Result<Self> {
        let unreadable = |_| damaged(directory, "its manifest cannot be read");
        let manifest: Manifest = serde_json::from_slice(bytes).map_err(unreadable)?;
        if manifest.format != FORMAT || manifest.version != VERSION {
            let found = format!("format {} version {}", manifest.format, manifest.version);
            return Err(refusal(directory, format!("has {found}, and this sdg reads {FORMAT} version {VERSION}")));
        }
        if crc32fast::hash(manifest.content.get().as_bytes()) != manifest.checksum {
            return Err(damaged(directory, "its manifest fails its checksum"));
        }
        serde_json::from_str(manifest.content.get()).map_err(unreadable)
    }

    pub fn write(&self, directory: &Path) -> std::io::Result<()> {
        let content = serde_json::value::to_raw_value(self)?;
        let checksum = crc32fast::hash(content.get().as_bytes());
        let manifest = Manifest { format: FORMAT.into(), version: VERSION, checksum, content };
        let draft = directory.join("manifest.new");
        let mut file = File::create(&draft)?;
        file.write_all(&serde_json::to_vec(&manifest)?)?;
        file.sync_all()?;
        std::fs::rename(draft, directory.join(MANIFEST))?;
        // Not every system can open or sync a folder.
        match File::open(directory).and_then(|folder| folder.sync_all()) {
            Err(cause) if matches!(cause.kind(), InvalidInput | Unsupported | PermissionDenied) => Ok(()),
            outcome => outcome,
        }
    }
}
