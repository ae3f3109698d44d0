//! The period of a one-letter grammar's values.

use super::Solver;
use crate::automaton::{Passes, Simplified};
use crate::engine::cycle::{self, Periodicity};
use crate::error::{Error, ErrorKind};
use crate::grammar::limits;
use crate::run::{Control, Halt, Limit};

pub(crate) enum Period {
    Proved(Periodicity),
    /// A limit came first. `best` is the highest value so far, with the least heap that has it.
    Open {
        limit: Limit,
        heaps: u64,
        best: Option<(u32, u64)>,
        terms: Vec<Option<u32>>,
    },
}

impl Solver<'_> {
    /// With the first `terms` values. Those above `ceiling` count as that.
    pub(crate) fn period(&self, ceiling: u32, terms: u64) -> Result<Period, Halt> {
        let target = self.target()?;
        Control::supervise(&self.limits, |control| {
            if let Some(rules) = self.heap_rules(target) {
                let (heaps, outcome) = self.compute_heaps(&rules, |_| false, control);
                let (best, value) =
                    (heaps.first_heaps.last_key_value(), |heap| heaps.value(heap).map(|value| value.min(ceiling)));
                if let Some(periodicity) = heaps.periodicity(ceiling, terms) {
                    return Ok(Period::Proved(periodicity));
                }
                let (limit, terms) = (
                    outcome.err().unwrap_or(Halt::Settled).into_limit()?,
                    (1..=terms.min(heaps.len())).map(value).collect(),
                );
                return Ok(Period::Open {
                    limit,
                    heaps: heaps.len(),
                    best: best.map(|(&value, &heap)| (value, heap)),
                    terms,
                });
            }
            let simplified = Simplified::new(self.grammar, target, ceiling, Passes::ALL, control)?;
            let letters = simplified.stand_ins.iter().flatten().count();
            if letters > 1 {
                return Err(Error::of(
                    ErrorKind::Unsupported,
                    format!("a period needs a grammar with one letter, and this one uses {letters}"),
                )
                .into());
            }
            if letters == 1 && !cycle::suits(&simplified.rules) {
                return Err(
                    limits::exceeded(cycle::HIGHEST_VALUE.into(), "moves from one position for a period").into()
                );
            }
            cycle::periodicity(&simplified.rules, terms, control).map(Period::Proved)
        })
    }
}
