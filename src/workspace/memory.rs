//! Working under a limit on address space, and a last word when memory runs out.

use std::cell::RefCell;
use std::path::Path;

use crate::report::text;
use crate::text::limits;
pub(crate) use system::prepare;

thread_local! {
    static CURRENT_FILE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// How many of the wanted threads to start, and the stack of each. Stacks get at most a quarter
/// of a limited address space.
pub(crate) fn stacks(wanted: usize) -> (usize, usize) {
    let share = system::address_space().map_or(usize::MAX, |limit| limit / 4);
    (wanted.min(share / limits::STACK_BYTES).max(1), limits::STACK_BYTES.min(share))
}

/// Notes which file this thread works on, so that its last word can name it.
pub(crate) fn working_on(path: &Path) {
    CURRENT_FILE.set(text::path(path) + ": ");
}

#[cfg(unix)]
mod system {
    /// The exit status of a run that could not do its job.
    const FAILURE_STATUS: libc::c_int = 2;

    /// Call it before any thread starts.
    pub fn prepare() {
        // The handler must not be the first to touch this, since that may allocate.
        super::CURRENT_FILE.set(String::new());
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        tune_allocator();
        // SAFETY: The handler neither allocates nor locks, and it does not return.
        unsafe { libc::signal(libc::SIGABRT, last_word as *const () as libc::sighandler_t) };
    }

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn tune_allocator() {
        let parameters: &[_] = match address_space() {
            // glibc reserves 64 MiB for each thread's heap, and crawls when it cannot have them.
            Some(_) => &[(libc::M_ARENA_MAX, 1)],
            // A thread's heap would otherwise grow by a system call for every few pages.
            None => &[(libc::M_TOP_PAD, 16 << 20), (libc::M_MMAP_THRESHOLD, 512 << 10)],
        };
        for &(parameter, value) in parameters {
            // SAFETY: This only sets a parameter of the allocator.
            unsafe { libc::mallopt(parameter, value) };
        }
    }

    pub fn address_space() -> Option<usize> {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: The pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut limit) };
        usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
    }

    /// Rust and tree-sitter both abort when memory or stack runs out, which cannot be caught.
    extern "C" fn last_word(_: libc::c_int) {
        // SAFETY: The pointer and the length are those of a live string.
        let say = |words: &str| unsafe { libc::write(2, words.as_ptr().cast(), words.len()) };
        say("error: ");
        let _ = super::CURRENT_FILE.try_with(|file| file.try_borrow().map(|file| say(&file)));
        say("out of memory, or an internal error; the run stops, and no file is damaged\n");
        // SAFETY: `_exit` may be called from a signal handler.
        unsafe { libc::_exit(FAILURE_STATUS) }
    }
}

#[cfg(not(unix))]
mod system {
    pub fn prepare() {}

    pub fn address_space() -> Option<usize> {
        None
    }
}
