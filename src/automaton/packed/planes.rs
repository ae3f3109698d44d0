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
        self.0.resize(self.0.len().max(((count + PADDING) * simd.words()).div_ceil(16)), CacheLine([0; 16]));
    }

    #[inline(always)]
    pub fn get<const N: usize>(&mut self) -> &mut [Lanes<N>] {
        cast_slice_mut(&mut self.0)
    }
}

/// Runs `$body` with `$cap` as a literal where it is small, so that the loops over planes unroll.
macro_rules! with_cap {
    ($value:expr, $cap:ident => $body:expr) => {
        with_cap!(@arms $value, $cap, $body, 0 1 2 3 4 5 6)
    };
    (@arms $value:expr, $cap:ident, $body:expr, $($small:literal)*) => {
        match $value as usize {
            $($small => {
                let $cap: usize = $small;
                $body
            })*
            $cap => $body,
        }
    };
}

/// Planes that are read, and masked out, past the last slot's.
const PADDING: usize = 8;

#[inline(always)]
fn bits_of(cap: usize) -> usize {
    (cap + 1).ilog2() as usize + 1
}

/// Sets a field's planes from its packed bits.
#[inline(always)]
pub(super) fn decode<const N: usize>(field: Field, present: Lanes<N>, bits: &[Lanes<N>], planes: &mut [Lanes<N>]) {
    if field.bits == 0 {
        return planes[field.planes()].fill(Lanes::NONE);
    }
    if field.is_set {
        let planes = &mut planes[field.planes()];
        planes[0] = Lanes::NONE;
        for (value, &bit) in bits[field.offset as usize..][..field.bits as usize].iter().enumerate() {
            planes[value + 1] = present & bit;
            planes[0] |= present & bit;
        }
        return;
    }
    with_cap!(field.cap, cap => {
        let (bits, planes) = (&bits[field.offset as usize..][..bits_of(cap)], &mut planes[field.plane as usize..][..cap + 2]);
        let mut defined = Lanes::NONE;
        for (value, plane) in planes[1..].iter_mut().enumerate() {
            *plane = present & Lanes::equal(bits, value as u32 + 1);
            defined |= *plane;
        }
        planes[0] = defined;
    });
}

/// Sets a field's planes to the capped mex of its sources: those of `outer` in other planes, those of `inner` in earlier ones.
#[inline(always)]
pub(super) fn mex<const N: usize>(
    field: Field,
    planes: &mut [Lanes<N>],
    (outer_planes, outer): (&[Lanes<N>], impl Iterator<Item = Field>),
    inner: impl Iterator<Item = Field>,
) {
    with_cap!(field.cap, cap => {
        if cap + 2 <= PADDING {
            let mut own = [Lanes::NONE; PADDING];
            for source in outer {
                offer_masked(&mut own[..cap + 1], outer_planes, source);
            }
            for source in inner {
                offer_masked(&mut own[..cap + 1], planes, source);
            }
            take_mex(&mut own[..cap + 2]);
            planes[field.plane as usize..][..cap + 2].copy_from_slice(&own[..cap + 2]);
        } else {
            let (earlier, own) = planes[..field.planes().end].split_at_mut(field.plane as usize);
            own.fill(Lanes::NONE);
            for source in outer {
                offer(&mut own[..cap + 1], outer_planes, source);
            }
            for source in inner {
                offer(&mut own[..cap + 1], earlier, source);
            }
            take_mex(own);
        }
    });
}

/// Adds a source's values to those that a nonterminal can move to.
#[inline(always)]
fn offer<const N: usize>(own: &mut [Lanes<N>], planes: &[Lanes<N>], source: Field) {
    for (plane, &offered) in own.iter_mut().zip(&planes[source.planes()]) {
        *plane |= offered;
    }
}

/// As `offer`, with no branch on the source's cap.
#[inline(always)]
fn offer_masked<const N: usize>(own: &mut [Lanes<N>], planes: &[Lanes<N>], source: Field) {
    let offered = &planes[source.plane as usize..][..own.len()];
    for plane in 0..own.len() {
        own[plane] |=
            offered[plane] & Lanes([u32::from(plane as u32 > source.cap + 1 && plane > 1).wrapping_sub(1); N]);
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

/// Adds the values in the planes of `source` to a field's packed bits, and notes the lanes that need a tag.
#[inline(always)]
pub(super) fn encode<const N: usize>(
    field: Field,
    planes: &[Lanes<N>],
    source: Field,
    bits: &mut [Lanes<N>],
    tagged: &mut Lanes<N>,
) {
    if field.bits == 0 {
        return;
    }
    *tagged |= planes[source.plane as usize] & Lanes([u32::from(field.tag == 0).wrapping_sub(1); N]);
    if field.is_set {
        for (bit, &plane) in bits[field.offset as usize..].iter_mut().zip(&planes[source.planes()][1..]) {
            *bit |= plane;
        }
        return;
    }
    with_cap!(source.cap, cap => {
        let (bits, planes) = (&mut bits[field.offset as usize..][..bits_of(cap)], &planes[source.plane as usize..][..cap + 2]);
        for (place, bit) in bits.iter_mut().enumerate() {
            let mut set = Lanes::NONE;
            for (code, &plane) in planes.iter().enumerate() {
                if code >> place & 1 == 1 {
                    set |= plane;
                }
            }
            *bit |= set;
        }
    });
}

/// The highest of `values` that some lane has, and the first such lane.
#[inline(always)]
pub(super) fn highest<const N: usize>(planes: &[Lanes<N>], values: Range<u32>) -> Option<(u32, usize)> {
    let value =
        (values.start..values.end.min(planes.len() as u32 - 1)).rfind(|&value| planes[value as usize + 1].any())?;
    Some((value, planes[value as usize + 1].first()?))
}
