//! Uses a checkpoint's log for numbered lists of words, each of which only grows.
//!
//! A piece holds the next words of one list, and its level is the number of that list.

use foldhash::HashMap;

use super::{Checkpoint, Snapshot};
use crate::error::Result;
use crate::run::Halt;

const PIECE_WORDS: usize = if cfg!(test) { 50 } else { 1 << 18 };

/// The words that a list has gained since the last save.
#[derive(Clone, Copy)]
pub(crate) struct Addition<'w> {
    pub list: u64,
    pub words: &'w [u32],
}

impl Checkpoint {
    /// Appends the additions, then makes `snapshot` the latest save.
    pub fn save_lists(&mut self, mut snapshot: Snapshot, additions: &[Addition<'_>]) -> Result<()> {
        let cut = |&Addition { list, words }| words.chunks(PIECE_WORDS).map(move |words| Addition { list, words });
        let pieces: Vec<Addition<'_>> = additions.iter().flat_map(cut).collect();
        let Snapshot { pieces: saved_pieces, levels, .. } = self.latest();
        snapshot.levels = additions.iter().map(|addition| addition.list as usize).fold(levels, usize::max);
        let read = |piece: usize, words: &mut Vec<u32>| {
            let addition = pieces[piece - saved_pieces];
            words.extend(addition.words);
            Ok((addition.list as usize, addition.words.len() as u32))
        };
        self.save_pieces(snapshot, saved_pieces + pieces.len(), &read, &|| false)
    }

    /// The saved lists that are wanted, by their numbers. `poll` is called before each piece is added.
    pub fn load_lists(
        &mut self,
        is_wanted: impl Fn(u64) -> bool,
        poll: impl Fn() -> Result<(), Halt>,
    ) -> Result<HashMap<u64, Vec<u32>>, Halt> {
        let mut lists: HashMap<u64, Vec<u32>> = HashMap::default();
        self.replay(1, |list, words| {
            poll()?;
            if is_wanted(list as u64) {
                lists.entry(list as u64).or_default().extend(words);
            }
            Ok(())
        })?;
        Ok(lists)
    }
}
