//! The simplified grammar in the form that its search takes.

use super::{Engine, Solver};
use crate::automaton::packed::Layout;
use crate::automaton::{Rules, Slots};
use crate::engine::cycle::Recurrence;
use crate::run::{Control, Halt};

pub(super) enum Automaton {
    /// IC3 alone needs none.
    Unused,
    OneLetter(Recurrence),
    General(Slots, Layout),
}

impl Automaton {
    pub fn new(solver: &Solver<'_>, rules: &Rules<'_>, control: &Control) -> Result<Self, Halt> {
        if solver.engine == Engine::Ic3 {
            return Ok(Self::Unused);
        }
        if solver.follows_orbit(rules) {
            return Ok(Self::OneLetter(Recurrence::new(rules, false)));
        }
        let slots = Slots::new(rules, control)?;
        let layout = Layout::new(&slots);
        Ok(Self::General(slots, layout))
    }

    pub fn digest(&self) -> u32 {
        match self {
            Self::Unused => 0,
            Self::OneLetter(recurrence) => recurrence.digest(),
            Self::General(slots, layout) => layout.digest(slots),
        }
    }
}
