use crate::{
    automaton::Slots,
    run::*,
    search::{Board, packed::*},
};
pub(crate) fn wander(_: &Slots, _: &Layout, _: Simd, _: &Board<'_>, _: &Pace<'_>) -> Result<(), Halt> {
    Ok(())
}
