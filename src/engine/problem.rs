//! The simplified grammar in the form that the engines take.

use crate::automaton::packed::{Layout, Simd};
use crate::automaton::{Gadget, Simplified, Slots};

pub(crate) struct Problem<'p> {
    pub simplified: &'p Simplified<'p>,
    pub form: Form,
    pub simd: Simd,
    /// After so many levels of a handful of states, the search takes one state at a time.
    pub narrow_levels: u32,
}

/// How a search holds its states.
pub(crate) enum Form {
    /// No search runs.
    Rules,
    /// As the latest values of a recurrence.
    OneLetter,
    Packed(Slots, Layout),
    /// As sets of facts.
    Sparse(Slots, Layout),
}

impl Problem<'_> {
    pub fn slots(&self) -> Option<(&Slots, &Layout)> {
        match &self.form {
            Form::Packed(slots, layout) | Form::Sparse(slots, layout) => Some((slots, layout)),
            Form::Rules | Form::OneLetter => None,
        }
    }

    /// Set where the question is an inclusion between languages.
    pub fn gadget(&self) -> Option<&Gadget> {
        self.slots().and(self.simplified.gadget.as_ref())
    }
}
