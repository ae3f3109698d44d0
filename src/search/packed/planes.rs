//! A slot's values as planes: one for "defined", then one for each value.
//! A union of values is then an OR, and a mex a running AND.

use std::ops::Range;

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::lanes::Lanes;
use super::layout::Field;
use super::simd::Simd;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u32; 16]);

/// Planes of any vector width.
pub(super) struct Planes(Vec<CacheLine>);

impl Planes {
    pub fn new(count: usize, simd: Simd) -> Self {
        let mut planes = Self(Vec::new());
        planes.grow(count, simd);
        planes
    }

    /// Adds empty planes up to `count`.
    pub fn grow(&mut self, count: usize, simd: Simd) {
        self.0.resize(self.0.len().max((count * simd.words()).div_ceil(16)), CacheLine([0; 16]));
    }

    #[inline(always)]
    pub fn get<const N: usize>(&mut self) -> &mut [Lanes<N>] {
        cast_slice_mut(&mut self.0)
    }
}

#[inline(always)]
pub(super) fn decode<const N: usize>(field: Field, present: Lanes<N>, bits: &[Lanes<N>], planes: &mut [Lanes<N>]) {
    if field.bits == 0 {
        return planes.fill(Lanes::NONE);
    }
    let (bits, mut defined) = (&bits[field.offset as usize..][..field.bits as usize], Lanes::NONE);
    for (plane, code) in planes[1..].iter_mut().zip(1..) {
        *plane = present & Lanes::equal(bits, code);
        defined |= *plane;
    }
    planes[0] = defined;
}

/// Adds a source's values to those that a nonterminal can move to. Its top value never matters.
#[inline(always)]
pub(super) fn offer<const N: usize>(own: &mut [Lanes<N>], planes: &[Lanes<N>], source: Field) {
    let count = (own.len() - 1).min(source.cap as usize + 2);
    for (plane, &offered) in own.iter_mut().zip(&planes[source.plane as usize..][..count]) {
        *plane |= offered;
    }
}

/// Turns "some move has value v" into "the capped mex is v".
#[inline(always)]
pub(super) fn take_mex<const N: usize>(planes: &mut [Lanes<N>]) {
    let mut all_below = planes[0];
    for plane in &mut planes[1..] {
        (*plane, all_below) = (all_below & !*plane, all_below & *plane);
    }
}

#[inline(always)]
pub(super) fn encode<const N: usize>(field: Field, planes: &[Lanes<N>], bits: &mut [Lanes<N>], tagged: &mut Lanes<N>) {
    if field.bits == 0 {
        return;
    }
    let bits = &mut bits[field.offset as usize..][..field.bits as usize];
    for (plane, code) in planes[1..].iter().zip(1..) {
        plane.write(bits, code);
    }
    if field.tag != 0 {
        *tagged |= planes[0];
    }
}

/// The highest of `values` that some lane has, and the first such lane.
#[inline(always)]
pub(super) fn highest<const N: usize>(planes: &[Lanes<N>], values: Range<u32>) -> Option<(u32, usize)> {
    let value =
        (values.start..values.end.min(planes.len() as u32 - 1)).rfind(|&value| planes[value as usize + 1].any())?;
    Some((value, planes[value as usize + 1].first()?))
}
