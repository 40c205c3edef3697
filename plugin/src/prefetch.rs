//! In a large session an instance's memory is cold when its block begins. Asking for all of it at
//! once lets the waits overlap.

use crate::Instance;

const CACHE_LINE: usize = 64;
/// The processor follows a longer input by itself.
const MOST_FRAMES: usize = 256;

/// Asks the cache for the instance, the list of outputs and the start of the first input.
#[inline]
pub fn block(instance: &Instance, inputs: &[*const f32], outputs: &[*mut f32], frames: usize) {
    prefetch(outputs.as_ptr(), outputs.len());
    prefetch(instance, 1);
    prefetch(&*instance.parameters, 1);
    if let Some(&input) = inputs.first() {
        prefetch(input, frames.min(MOST_FRAMES));
    }
}

#[inline]
fn prefetch<T>(first: *const T, count: usize) {
    for line in 0..(count * size_of::<T>()).div_ceil(CACHE_LINE) {
        prefetch_line(first.cast::<i8>().wrapping_add(line * CACHE_LINE));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn prefetch_line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 has the instruction, and it takes any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

/// Stable Rust has no such hint here.
#[cfg(not(target_arch = "x86_64"))]
fn prefetch_line(_: *const i8) {}
