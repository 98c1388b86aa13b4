//! Two habits of the GNU allocator that would break a limit on memory. Elsewhere these do nothing.

/// Hands freed memory back to the system. Blocks of up to 32 MB are kept otherwise.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` has no preconditions, and touches no memory that is in use.
    #[expect(unsafe_code)]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Where the address space is capped, makes all threads share one heap. Otherwise any of them may at
/// any time reserve 64 MB for one of its own, and leave nothing for the next allocation.
pub(crate) fn share_one_heap_if_capped() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `getrlimit` writes only to `cap`, and `mallopt` only sets a parameter.
    #[expect(unsafe_code)]
    unsafe {
        let mut cap = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut cap) == 0 && cap.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}
