//! How much memory the machine has to spare.

use std::sync::OnceLock;

/// Where nothing says how much there is.
const ASSUMED: u64 = 8 << 30;
/// Under a cap on the address space, so much goes to the stacks and heaps of threads that are yet to start.
const FOR_THREADS: u64 = 256 << 20;
const LEAST: u64 = 32 << 20;

/// The bytes that one piece of work may take: three quarters of what was free when this was first asked, or half of
/// what a cap on the process leaves. The rest is for the allocator's waste.
pub(super) fn spare_bytes() -> usize {
    static BYTES: OnceLock<usize> = OnceLock::new();
    *BYTES.get_or_init(|| {
        let free = kilobytes("/proc/meminfo", "MemAvailable:").unwrap_or(ASSUMED);
        let of_the_container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
            .into_iter()
            .filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse::<u64>().ok());
        let physical = of_the_container.fold(free, u64::min) / 4 * 3;
        let in_use = || kilobytes("/proc/self/status", "VmSize:").unwrap_or(0) + FOR_THREADS;
        let capped = cap().map_or(u64::MAX, |cap| cap.saturating_sub(in_use()) / 2);
        usize::try_from(physical.min(capped).max(LEAST)).unwrap_or(usize::MAX / 2)
    })
}

/// In bytes, a figure of Linux such as `MemAvailable:  1024 kB`.
fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let figure = text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    figure.parse::<u64>().ok()?.checked_mul(1024)
}

/// What `ulimit -v` and `ulimit -d` allow.
#[cfg(target_os = "linux")]
fn cap() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(target_os = "linux"))]
fn cap() -> Option<u64> {
    None
}
