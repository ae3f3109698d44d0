//! How the values of a one-letter grammar repeat, as the engines for such grammars report it.

/// Words of more than `preperiod` letters have the value of those `period` letters longer.
pub(crate) struct Periodicity {
    pub period: u64,
    pub preperiod: u64,
    /// How often each value occurs in one period.
    pub counts: Vec<u64>,
    /// The value at the length of the period, which says whether the empty heap repeats too.
    pub at_period: Option<u32>,
    pub max: Option<u32>,
    /// The values of the shortest words.
    pub terms: Vec<Option<u32>>,
}
