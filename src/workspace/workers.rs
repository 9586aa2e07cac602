//! Runs the work on each file in parallel, on large stacks, and survives a panic in any one.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{Fatal, disk, memory};

/// A run that takes longer gets a progress bar.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) fn thread_count(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// The result for each item, in order. If only some threads start, those do it all.
pub(crate) fn map<Item: Sync, Done: Send>(
    items: &[Item],
    jobs: Option<NonZeroUsize>,
    shows_progress: bool,
    work: impl Fn(&Item) -> Done + Sync,
) -> Result<Vec<Done>, Fatal> {
    let wanted = if items.len() > 1 { thread_count(jobs).min(items.len()) } else { 1 };
    let (threads, stack_bytes) = memory::stacks(wanted);
    let progress = (shows_progress && std::io::stderr().is_terminal()).then(Progress::start);
    let next = AtomicUsize::new(0);
    let drain = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return done };
            progress.iter().for_each(|progress| progress.show(index, items.len()));
            done.push((index, work(item)));
        }
    };
    let mut done: Vec<(usize, Done)> = thread::scope(|scope| {
        let spawn = || thread::Builder::new().stack_size(stack_bytes).spawn_scoped(scope, drain);
        let first = spawn().map_err(|error| {
            Fatal(format!("cannot start a thread; is memory limited? ({})", disk::cause(&error)))
        })?;
        let others: Vec<_> = (1..threads).map_while(|_| spawn().ok()).collect();
        let results = std::iter::once(first).chain(others).map(|worker| worker.join());
        Ok(results
            .flat_map(|done| done.unwrap_or_else(|panic| panic::resume_unwind(panic)))
            .collect())
    })?;
    done.sort_unstable_by_key(|(index, _)| *index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}

struct Progress {
    start: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    fn start() -> Self {
        Self { start: Instant::now(), bar: OnceLock::new() }
    }

    fn show(&self, position: usize, total: usize) {
        if self.start.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template("{bar:30} {pos}/{len} files");
            ProgressBar::new(total as u64).with_style(style.unwrap_or(ProgressStyle::default_bar()))
        });
        bar.set_position(position as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}

thread_local! {
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Keeps a panic's place for [`guarded`], instead of printing a message that may quote a script.
pub(crate) fn record_panics() {
    panic::set_hook(Box::new(|info| {
        PANIC_PLACE.set(info.location().map(ToString::to_string));
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            let _ = writeln!(std::io::stderr(), "{backtrace}");
        }
    }));
}

/// Turns a panic into a message.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let place = PANIC_PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
        let message = crate::report::text::line(message);
        format!("internal error{place}: {message}; this is a bug in condlint")
    })
}
