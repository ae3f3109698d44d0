//! The contract that every engine keeps, and one folder for each engine. None imports another.

pub(crate) mod antichain;
pub(crate) mod bfs;
pub(crate) mod cycle;
pub(crate) mod game_order;
pub(crate) mod guided;
pub(crate) mod heaps;
pub(crate) mod ic3;
mod problem;
pub(crate) mod short_words;
mod unmet;
pub(crate) mod value_sets;

pub(crate) use problem::{Form, Problem};
pub(crate) use unmet::Unmet;

use crate::automaton::Capped;
use crate::grammar::Word;
use crate::proof::Evidence;
use crate::run::{Budget, Halt};
use crate::store::Storage;
use crate::store::checkpoint::SavedWitness;

pub(crate) trait Engine: Sync {
    fn applies(&self, problem: &Problem<'_>) -> bool;

    /// Whether it runs alone, on the rules, before the others are prepared. It must then end soon.
    fn opens(&self) -> bool {
        false
    }

    /// Works until it has nothing to add. It polls its budget every few milliseconds, also while it builds.
    fn run(&self, task: Task<'_, '_>) -> Result<(), Halt>;
}

/// All that an engine is given. Evidence may borrow from the problem.
pub(crate) struct Task<'t, 'p> {
    pub problem: &'p Problem<'p>,
    pub claims: &'t dyn Claims<'p>,
    pub budget: &'t Budget<'t>,
    /// Only the first engine of the portfolio gets any.
    pub storage: Storage<'t>,
    /// Where an engine runs on several threads at once, each copy has a number of its own to vary its choices.
    pub copy: u32,
}

/// Where an engine learns what is still open, and reports what it has established.
///
/// Each claim must follow from the engine's own work, and not from what another engine claimed.
pub(crate) trait Claims<'p>: Sync {
    /// Every value that the target can have.
    fn all(&self) -> Capped;

    /// The values of which a shortest word would be news. The range only shrinks.
    fn wanted(&self) -> Capped;

    /// The values on which the answer now turns. The range only shrinks, and is empty once the answer is certain.
    fn in_question(&self) -> Capped;

    /// The best word so far.
    fn best(&self) -> Option<SavedWitness>;

    /// This word has one of these values. It is replayed by the rules of the game, and its value returned.
    fn word(&self, word: Word, values: Capped) -> Result<Capped, Halt>;

    /// No word has one of these values.
    fn no_word(&self, values: Capped, evidence: Evidence<'p>);

    /// No word of fewer than `length` letters has one of these values.
    fn no_shorter_word(&self, length: u64, values: Capped);
}
