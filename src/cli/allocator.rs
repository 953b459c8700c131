//! glibc's allocator, with huge pages, and keeping the pages that it has.
//!
//! Many Linux systems give huge pages only to memory that asks for them. Without them, a graph of millions of arcs
//! spends about a fifth of its time on page faults and on looking up addresses. Allocators that do this
//! themselves, such as mimalloc, were no quicker and took a third more memory.

use rustix::mm::{Advice, madvise};
use std::alloc::{GlobalAlloc, Layout, System};

/// A block of this size shows that the input is not tiny, and is worth a system call.
const LARGE: usize = 256 << 10;
/// Smaller blocks come from the heap, where the next block can use their pages again. glibc allows no more.
const MAPPED_APART: usize = 32 << 20;
/// The heap grows by so much at a time. Pages cost nothing until they are used.
const HEAP_GROWTH: usize = 32 << 20;
/// Threads share heaps, since only the first heap gets huge pages for its small blocks.
const CORES_PER_HEAP: usize = 4;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

// SAFETY: every call goes to `System` unchanged, and its result comes back unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Asks glibc to keep freed pages, which it would hand back to the system and then fault in again, one by one.
/// No other thread may have started.
pub fn keep_freed_pages() {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let settings = [
        (libc::M_MMAP_THRESHOLD, MAPPED_APART),
        (libc::M_TOP_PAD, HEAP_GROWTH),
        (libc::M_TRIM_THRESHOLD, 8 * HEAP_GROWTH),
        (libc::M_ARENA_MAX, cores.div_ceil(CORES_PER_HEAP)),
    ];
    for (setting, value) in settings {
        // SAFETY: these settings change only where later blocks are put, and one that is refused stays as it was.
        unsafe { libc::mallopt(setting, value as libc::c_int) };
    }
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    /// Where pages are larger than this, the advice is mostly refused, which does no harm.
    const PAGE: usize = 4096;
    if size >= LARGE && !block.is_null() {
        // From the start of the page, so that the mapping stays in one piece and can still be grown in place.
        let lead = block.addr() % PAGE;
        // The heap may just have grown, and its new pages must be advised before they are first used.
        let ahead = if size < MAPPED_APART { HEAP_GROWTH } else { 0 };
        let start = block.wrapping_sub(lead).cast();
        // SAFETY: this advice changes neither the content of any page nor the access to it, and skips unmapped ones.
        let _refusal = unsafe { madvise(start, lead + size + ahead, Advice::LinuxHugepage) };
    }
    block
}
