//! One bit for each state of a batch, and the transposition between that form and packed states.
//!
//! Everything is inlined into the callers in `simd`, so it compiles to their instruction set.

use std::ops::{BitAnd, BitOr, BitOrAssign, BitXor, Not};

use bytemuck::{Pod, Zeroable};

/// State `s` of the batch is bit `s / N` of word `s % N`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Lanes<const N: usize>(pub [u32; N]);

impl<const N: usize> Lanes<N> {
    pub const NONE: Self = Self([0; N]);
    pub const ALL: Self = Self([u32::MAX; N]);

    #[inline(always)]
    fn combine(mut self, other: Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        for word in 0..N {
            self.0[word] = operation(self.0[word], other.0[word]);
        }
        self
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    /// The lowest state whose bit is set.
    pub fn first(self) -> Option<usize> {
        (0..N).filter(|&word| self.0[word] != 0).map(|word| self.0[word].trailing_zeros() as usize * N + word).min()
    }

    /// The lanes where the number with these `bits`, lowest first, equals `number`.
    #[inline(always)]
    pub fn equal(bits: &[Self], number: u32) -> Self {
        let mut equal = Self::ALL;
        for (place, &bit) in bits.iter().enumerate() {
            equal = equal & (bit ^ Self([(number >> place & 1).wrapping_sub(1); N]));
        }
        equal
    }

    /// Sets the number with these `bits`, which was 0 in these lanes, to `number`.
    #[inline(always)]
    pub fn write(self, bits: &mut [Self], mut number: u32) {
        while number != 0 {
            bits[number.trailing_zeros() as usize] |= self;
            number &= number - 1;
        }
    }
}

macro_rules! bitwise {
    ($($trait:ident $method:ident),*) => {$(
        impl<const N: usize> $trait for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, u32::$method)
            }
        }
    )*};
}
bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<const N: usize> BitOrAssign for Lanes<N> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const N: usize> Not for Lanes<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// Transposes N matrices of 32 by 32 bits side by side, by swapping ever smaller blocks.
#[inline(always)]
pub(super) fn transpose<const N: usize>(rows: &mut [Lanes<N>; 32]) {
    swap_blocks::<N, 16>(rows, 0x0000_ffff);
    swap_blocks::<N, 8>(rows, 0x00ff_00ff);
    swap_blocks::<N, 4>(rows, 0x0f0f_0f0f);
    swap_blocks::<N, 2>(rows, 0x3333_3333);
    swap_blocks::<N, 1>(rows, 0x5555_5555);
}

#[inline(always)]
fn swap_blocks<const N: usize, const SIZE: usize>(rows: &mut [Lanes<N>; 32], mask: u32) {
    for pair in 0..16 {
        let upper = pair / SIZE * 2 * SIZE + pair % SIZE;
        let (first, second) = (rows[upper], rows[upper + SIZE]);
        let difference = first.combine(second, |first, second| (first >> SIZE ^ second) & mask);
        rows[upper] = first.combine(difference, |first, difference| first ^ difference << SIZE);
        rows[upper + SIZE] = second ^ difference;
    }
}
