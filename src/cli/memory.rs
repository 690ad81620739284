//! The command's allocator, which counts what it gives out.
//!
//! A job stops its work when the count passes `--max-memory`. Whatever has no job, or does not
//! look at it in time, ends here with the same status.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::failure::Status;
use crate::api::Limits;

/// Smaller blocks are many and short-lived, and the limits on text and wires bound their sum.
const LEAST_COUNTED: usize = 256;

static HEAP_BYTES: AtomicUsize = AtomicUsize::new(0);
static CEILING: AtomicUsize = AtomicUsize::new(Limits::DEFAULT_MAX_MEMORY << 21);

/// The bytes that the process holds.
pub fn in_use() -> usize {
    HEAP_BYTES.load(Relaxed)
}

/// Makes room for work with a limit of this many MiB, and as much again for it to stop in.
pub fn allow(mebibytes: usize) {
    CEILING.fetch_max(mebibytes.saturating_mul(2 << 20), Relaxed);
}

/// The system's allocator, under the limit on memory.
pub struct Counting;

/// Counts a block that goes from one size to another, and then has the system make it.
#[inline]
fn counted(old: usize, new: usize, make: impl FnOnce() -> *mut u8) -> *mut u8 {
    forget(old);
    if new >= LEAST_COUNTED && HEAP_BYTES.fetch_add(new, Relaxed) + new > CEILING.load(Relaxed) {
        give_up("error: the limit on memory was reached (--max-memory)\n");
    }
    let block = make();
    if block.is_null() {
        give_up("error: the system has no more memory\n");
    }
    block
}

#[inline]
fn forget(size: usize) {
    if size >= LEAST_COUNTED {
        HEAP_BYTES.fetch_sub(size, Relaxed);
    }
}

/// It must neither allocate nor unwind.
#[cold]
fn give_up(message: &str) -> ! {
    let _ = io::stderr().write_all(message.as_bytes());
    std::process::exit(Status::Limit as i32)
}

// SAFETY: each call goes to `System` as it came, and what that returns is returned.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        counted(0, layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(0, layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        counted(layout.size(), size, || unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        forget(layout.size());
        unsafe { System.dealloc(block, layout) }
    }
}
