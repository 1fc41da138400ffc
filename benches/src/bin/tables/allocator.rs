//! Counts allocations and peak memory, only while asked to, so that timings do not pay for it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Growing a block counts as one.
    pub allocations: usize,
    pub peak_bytes: isize,
    live_bytes: isize,
}

thread_local! {
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

pub fn usage(work: impl FnOnce()) -> Usage {
    USAGE.set(Some(Usage::default()));
    work();
    USAGE.take().unwrap()
}

fn note(allocations: usize, bytes: isize) {
    if let Some(usage) = USAGE.get() {
        let live_bytes = usage.live_bytes + bytes;
        USAGE.set(Some(Usage {
            allocations: usage.allocations + allocations,
            peak_bytes: usage.peak_bytes.max(live_bytes),
            live_bytes,
        }));
    }
}

struct Counter;

#[global_allocator]
static ALLOCATOR: Counter = Counter;

// SAFETY: every call goes on to `System` unchanged, with the same duties for the caller.
unsafe impl GlobalAlloc for Counter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(1, layout.size().cast_signed());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(1, layout.size().cast_signed());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(1, size.cast_signed() - layout.size().cast_signed());
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(0, -layout.size().cast_signed());
        unsafe { System.dealloc(block, layout) }
    }
}
