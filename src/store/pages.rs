//! Hands out small zeroed pages of large mappings. With huge pages, faults and TLB misses all but vanish.

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::MmapRaw;
use parking_lot::Mutex;

use crate::run::{Halt, Limit};

const HUGE_PAGE: usize = 2 << 20;
const MAPPING: usize = 32 << 20;
/// So many bytes come from ordinary pages first. A small search touches little memory, and a huge page would have to be
/// zeroed whole.
const ORDINARY_BYTES: usize = 1 << 20;
const ALIGNMENT: usize = 64;

#[derive(Default)]
pub(crate) struct Pool {
    /// The newest mapping, and how much of it is given out.
    current: Mutex<Option<(Arc<MmapRaw>, usize)>>,
}

/// The only handle to its part of a mapping.
pub(crate) struct MemoryPage<T> {
    items: NonNull<[T]>,
    _mapping: Arc<MmapRaw>,
}

impl Pool {
    pub fn take<T: Pod>(&self, count: usize) -> Result<MemoryPage<T>, Halt> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let bytes = (count * size_of::<T>()).next_multiple_of(ALIGNMENT);
        let mut current = self.current.lock();
        let (mapping, used) = match current.take() {
            Some((mapping, used)) if used + bytes <= mapping.len() => (mapping, used),
            Some(_) => map(bytes.max(MAPPING), true)?,
            None => map(bytes.max(ORDINARY_BYTES), bytes > HUGE_PAGE)?,
        };
        *current = Some((mapping.clone(), used + bytes));
        let start =
            NonNull::new(mapping.as_mut_ptr().wrapping_add(used).cast::<T>()).ok_or(Halt::Limit(Limit::Memory))?;
        Ok(MemoryPage { items: NonNull::slice_from_raw_parts(start, count), _mapping: mapping })
    }
}

/// A mapping with `bytes` free after the returned offset.
fn map(bytes: usize, huge: bool) -> Result<(Arc<MmapRaw>, usize), Halt> {
    let slack = if huge { HUGE_PAGE } else { 0 };
    let mapping = MmapRaw::from(memmap2::MmapMut::map_anon(bytes + slack).map_err(|_| Halt::Limit(Limit::Memory))?);
    #[cfg(target_os = "linux")]
    if huge {
        // Only a hint: without huge pages the search is slower, not wrong.
        let _ = mapping.advise(memmap2::Advice::HugePage);
    }
    let start = if huge { mapping.as_ptr().align_offset(HUGE_PAGE) } else { 0 };
    Ok((Arc::new(mapping), start))
}

impl<T> Deref for MemoryPage<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the range is aligned, lies in a mapping that `self` keeps alive, and is given out once.
        // A new mapping is zeroed, which is a valid `T` because `take` requires `Pod`.
        unsafe { self.items.as_ref() }
    }
}

impl<T> DerefMut for MemoryPage<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` excludes every other use of the range.
        unsafe { self.items.as_mut() }
    }
}

// SAFETY: a page owns its range as a `Box<[T]>` would.
unsafe impl<T: Send> Send for MemoryPage<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync> Sync for MemoryPage<T> {}

/// Starts loading the cache line of `item`.
#[inline(always)]
pub(crate) fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no visible effect, and every x86-64 processor has the instruction.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
