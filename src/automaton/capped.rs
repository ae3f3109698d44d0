//! Values as the engines see them.

use std::ops::{Range, RangeInclusive};

/// A range of the target's capped values. The cap stands for itself and for every higher value.
///
/// An engine gets one from the question and can only shrink it, so it cannot speak of values above the cap.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Capped {
    start: u32,
    end: u32,
    cap: u32,
}

impl Capped {
    pub const NONE: Self = Self { start: 0, end: 0, cap: 0 };

    pub fn all(cap: u32) -> Self {
        Self { start: 0, end: cap + 1, cap }
    }

    fn within(self, start: u32, end: u32) -> Self {
        Self { start: self.start.max(start), end: self.end.min(end), cap: self.cap }
    }

    pub fn and(self, other: Self) -> Self {
        self.within(other.start, other.end)
    }

    pub fn at_least(self, value: u32) -> Self {
        self.within(value, u32::MAX)
    }

    pub fn only(self, value: u32) -> Self {
        self.within(value, value.saturating_add(1))
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn contains(self, value: u32) -> bool {
        self.range().contains(&value)
    }

    /// The numbers that states hold for these values.
    pub fn range(self) -> Range<u32> {
        self.start..self.end
    }

    /// The Grundy numbers that these values stand for. `None` if there are none.
    pub fn real(self) -> Option<RangeInclusive<u32>> {
        (!self.is_empty()).then(|| self.start..=if self.end > self.cap { u32::MAX } else { self.end - 1 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cap_stands_for_all_higher_values_and_nothing_lies_above_it() {
        let all = Capped::all(3);
        assert_eq!([1, 3, 4].map(|value| all.only(value).real()), [Some(1..=1), Some(3..=u32::MAX), None]);
        assert_eq!([2, 4].map(|value| all.at_least(value).real()), [Some(2..=u32::MAX), None]);
    }
}
