//! Watches the heap. A bundle has an allocator of its own, so these tests link the plugins in.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use zonal_testhost::clap::PluginEntry;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    /// How often this thread has allocated or freed, and how many bytes it holds.
    static USE: Cell<(u64, isize)> = const { Cell::new((0, 0)) };
    /// While a test asks for them: the allocations that are large enough to be mapped by themselves.
    static RESERVES: Cell<Option<Reserves>> = const { Cell::new(None) };
}

type Reserves = [*const [u8]; 2];

fn note(bytes: isize) {
    USE.set((USE.get().0 + 1, USE.get().1 + bytes));
}

// SAFETY: all the work is the system allocator's.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        let memory = unsafe { System.alloc(layout) };
        if let Some([_, last]) =
            RESERVES.get().filter(|_| layout.size() >= 1 << 19 && !memory.is_null())
        {
            // SAFETY: it has just been allocated with this size.
            unsafe { memory.write_bytes(MARK, layout.size()) };
            RESERVES.set(Some([last, std::ptr::slice_from_raw_parts(memory, layout.size())]));
        }
        memory
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// As floats these bytes are NaN.
pub const MARK: u8 = 0xff;

/// Gives the last two large allocations that `work` made. They start full of [`MARK`].
pub fn reserves_of(work: impl FnOnce()) -> Reserves {
    RESERVES.set(Some([&[]; 2]));
    work();
    RESERVES.take().unwrap()
}

pub fn bytes_held() -> isize {
    USE.get().1
}

#[track_caller]
pub fn without_heap<T>(work: impl FnOnce() -> T) -> T {
    let before = USE.get().0;
    let result = work();
    assert_eq!(USE.get().0, before, "the audio thread used the heap");
    result
}

pub fn linked() -> PluginEntry {
    // SAFETY: it is our own entry point.
    unsafe { PluginEntry::load_from_raw(&zonal_plugin::host::clap::ENTRY, c"linked") }.unwrap()
}

pub fn linked_vst3() -> zonal_testhost::vst3::Factory {
    // SAFETY: the function returns a new reference.
    unsafe { zonal_testhost::vst3::Factory::from_raw(zonal_plugin::host::vst3::factory()) }.unwrap()
}

#[test]
#[should_panic(expected = "used the heap")]
fn allocation_is_noticed() {
    without_heap(|| drop(std::hint::black_box(Box::new(1))));
}
