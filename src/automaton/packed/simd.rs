//! Chooses the instruction set at run time, and compiles the kernel once for each.

/// A value exists only for an instruction set that this processor has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Simd(Level);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    /// One word, for batches that would leave a vector empty.
    Word,
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Work that is generic in the number of words in a vector.
pub(crate) trait Job {
    type Output;

    /// Must be `#[inline(always)]` to take on the caller's instruction set.
    fn run<const N: usize>(self) -> Self::Output;
}

/// Declares a method of an `$owner` with a field `simd`. Its body is compiled for each instruction set, with `N` words
/// in a vector.
macro_rules! vectorised {
    ($owner:ident $(<$life:lifetime>)?,
     $(#[$doc:meta])* $visibility:vis fn $name:ident($own:ident $(, $argument:ident: $type:ty)*) -> $output:ty $body:block) => {
        $(#[$doc])*
        $visibility fn $name<'x>(&'x mut self $(, $argument: $type)*) -> $output {
            struct Call<'x $(, $life)?>(&'x mut $owner $(<$life>)? $(, $type)*);
            impl<'x $(, $life)?> Job for Call<'x $(, $life)?> {
                type Output = $output;

                #[inline(always)]
                fn run<const N: usize>(self) -> $output {
                    let Call($own $(, $argument)*) = self;
                    $body
                }
            }
            self.simd.run(Call(self $(, $argument)*))
        }
    };
}
pub(super) use vectorised;

impl Simd {
    pub const WORD: Self = Self(Level::Word);

    /// Every path that runs here, the fastest last.
    pub fn available() -> Vec<Self> {
        let levels = [
            (Level::Word, true),
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx512, is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("popcnt")),
        ];
        levels.into_iter().filter_map(|(level, present)| present.then_some(Self(level))).collect()
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::WORD)
    }

    /// Words in a vector.
    pub fn words(self) -> usize {
        match self.0 {
            Level::Word => 1,
            // As wide as AVX-512, so that every machine tests that path's code.
            Level::Portable => 16,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => 8,
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => 16,
        }
    }

    /// States in a batch.
    pub fn lanes(self) -> usize {
        32 * self.words()
    }

    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Level::Word => job.run::<1>(),
            Level::Portable => job.run::<16>(),
            // SAFETY: `available` made this value after it detected AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { run_avx2(job) },
            // SAFETY: `available` made this value after it detected AVX-512.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { run_avx512(job) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
fn run_avx2<J: Job>(job: J) -> J::Output {
    job.run::<8>()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,popcnt")]
fn run_avx512<J: Job>(job: J) -> J::Output {
    job.run::<16>()
}
