//! Lives within a cap on the address space, such as `ulimit -v` sets on a shared computer.
//!
//! A cap counts memory that is only reserved: the whole of each stack, and what an allocator keeps in hand.

/// The most bytes that the process may reserve, if that is limited.
#[cfg(unix)]
pub(crate) fn cap() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(unix))]
pub(crate) fn cap() -> Option<u64> {
    None
}

/// Under a tight cap, starts the program afresh with allocators that reserve little. They read their settings from the
/// environment before `main` begins. If the new start fails, this one goes on.
#[cfg(unix)]
pub(crate) fn restart_if_capped() {
    use std::env;
    use std::os::unix::process::CommandExt;

    const AMPLE_BYTES: u64 = 16 << 30;
    const SETTINGS: [(&str, &str); 3] = [
        // mimalloc would take 1 GiB at a time.
        ("MIMALLOC_ARENA_RESERVE", "64MiB"),
        // It never gives an arena back, so a heap that keeps doubling must stay outside them.
        ("MIMALLOC_ARENA_MAX_OBJECT_SIZE", "16MiB"),
        // glibc would take 64 MiB for each thread.
        ("MALLOC_ARENA_MAX", "1"),
    ];

    if cap().is_none_or(|bytes| bytes >= AMPLE_BYTES) {
        return;
    }
    let missing = Vec::from_iter(SETTINGS.into_iter().filter(|(name, _)| env::var_os(name).is_none()));
    if missing.is_empty() {
        return;
    }
    let mut arguments = env::args_os();
    let Some(name) = arguments.next() else { return };
    let Ok(program) = env::current_exe() else { return };
    let _ = std::process::Command::new(program).arg0(name).args(arguments).envs(missing).exec();
}

#[cfg(not(unix))]
pub(crate) fn restart_if_capped() {}
