//! The system's allocator, behind a stock of small freed blocks for each thread.
//!
//! The evaluators make and drop small values all the time. Every block is one of the system's, of
//! the full size of its class, so any thread may keep it or give it back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// The classes hold 8, 24, 40 bytes and so on, which are sizes that glibc gives without waste.
const STEP: usize = 16;
const ALIGNMENT: usize = 8;
const CLASSES: usize = 32;
/// What one thread keeps of one class, at most.
const STOCK_BYTES: usize = 64 << 10;

pub(crate) struct Recycling;

/// The spare blocks of one class. Each starts with the address of the next.
struct Stock {
    first: Cell<*mut u8>,
    /// How many more bytes it may take. None, unless a [`Keeper`] is there to give them back.
    room: Cell<usize>,
}

/// Opens a thread's stocks, and empties them when the thread ends.
struct Keeper;

thread_local! {
    // Without a destructor of its own, this costs no check at each use.
    static STOCKS: [Stock; CLASSES] = const {
        [const { Stock { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES]
    };
    static KEEPER: Keeper = {
        STOCKS.with(|stocks| stocks.iter().for_each(|stock| stock.room.set(STOCK_BYTES)));
        Keeper
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Class(usize);

impl Class {
    fn of(layout: Layout) -> Option<Self> {
        let index = (layout.size() + ALIGNMENT - 1) / STEP;
        (index < CLASSES && layout.align() <= ALIGNMENT).then_some(Self(index))
    }

    fn layout(self) -> Layout {
        // SAFETY: The alignment is a power of two, and the size is small.
        unsafe { Layout::from_size_align_unchecked(self.0 * STEP + ALIGNMENT, ALIGNMENT) }
    }

    fn take(self) -> Option<*mut u8> {
        STOCKS.with(|stocks| {
            let stock = &stocks[self.0];
            let block = Some(stock.first.get()).filter(|block| !block.is_null())?;
            // SAFETY: `keep` wrote an address there, and nothing has used the block since.
            stock.first.set(unsafe { block.cast::<*mut u8>().read() });
            stock.room.set(stock.room.get() + self.layout().size());
            Some(block)
        })
    }

    /// Says whether there was room. The block must be of this class, and no longer in use.
    unsafe fn keep(self, block: *mut u8) -> bool {
        STOCKS.with(|stocks| {
            let stock = &stocks[self.0];
            let Some(room) = stock.room.get().checked_sub(self.layout().size()) else {
                return false;
            };
            // SAFETY: Every class has the size and the alignment for an address.
            unsafe { block.cast::<*mut u8>().write(stock.first.replace(block)) };
            stock.room.set(room);
            true
        })
    }

    #[cold]
    fn make(self) -> *mut u8 {
        // It fails only while the thread ends, and the stocks then stay shut.
        let _ = KEEPER.try_with(|_| ());
        // SAFETY: The size is not zero.
        unsafe { System.alloc(self.layout()) }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        for class in (0..CLASSES).map(Class) {
            while let Some(block) = class.take() {
                // SAFETY: The system gave the block, with this layout.
                unsafe { System.dealloc(block, class.layout()) };
            }
            STOCKS.with(|stocks| stocks[class.0].room.set(0));
        }
    }
}

// SAFETY: The system is always given the layout of a block's class, if it has one, and otherwise the
// caller's. A block in a stock is handed out once.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match Class::of(layout) {
            Some(class) => class.take().unwrap_or_else(|| class.make()),
            None => unsafe { System.alloc(layout) },
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc_zeroed(Class::of(layout).map_or(layout, Class::layout)) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let class = Class::of(layout);
        if !class.is_some_and(|class| unsafe { class.keep(block) }) {
            unsafe { System.dealloc(block, class.map_or(layout, Class::layout)) };
        }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: The caller vouches for the size.
        let new = unsafe { Layout::from_size_align_unchecked(size, old.align()) };
        match (Class::of(old), Class::of(new)) {
            (None, None) => unsafe { System.realloc(block, old, size) },
            (before, after) if before == after => block,
            _ => unsafe {
                let moved = self.alloc(new);
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, size.min(old.size()));
                    self.dealloc(block, old);
                }
                moved
            },
        }
    }
}

// These run under the allocator, since it is that of the program's tests too.
#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::thread;

    use super::{ALIGNMENT, CLASSES, Class, Keeper, Layout, STEP, STOCK_BYTES, STOCKS};

    #[test]
    fn a_class_is_the_smallest_that_holds_the_block() {
        for size in 1..=CLASSES * STEP - ALIGNMENT {
            let class = Class::of(Layout::from_size_align(size, 1).unwrap()).unwrap();
            assert!((size..size + STEP).contains(&class.layout().size()));
        }
        assert!(Class::of(Layout::new::<[u8; CLASSES * STEP]>()).is_none());
        assert!(Class::of(Layout::from_size_align(32, 16).unwrap()).is_none());
    }

    #[test]
    fn blocks_keep_their_bytes_through_resizing_and_between_threads() {
        let (sender, receiver) = mpsc::sync_channel::<(u8, Vec<u8>)>(64);
        let resize = |random: &mut fastrand::Rng, mark: u8, block: &mut Vec<u8>| {
            assert!(block.iter().all(|&byte| byte == mark));
            block.resize(random.usize(..700), mark);
            block.shrink_to_fit();
        };
        let maker = thread::spawn(move || {
            let mut random = fastrand::Rng::with_seed(1);
            for mark in (1..=255).cycle().take(5_000) {
                let mut block = vec![0; random.usize(..700)];
                assert!(block.iter().all(|&byte| byte == 0));
                block.fill(mark);
                resize(&mut random, mark, &mut block);
                sender.send((mark, block)).unwrap();
            }
        });
        let (mut random, mut kept) = (fastrand::Rng::with_seed(2), vec![(0, Vec::new()); 200]);
        for (mark, mut block) in receiver {
            resize(&mut random, mark, &mut block);
            let (mark, mut old) = std::mem::replace(&mut kept[random.usize(..200)], (mark, block));
            resize(&mut random, mark, &mut old);
        }
        maker.join().unwrap();
    }

    #[test]
    fn a_stock_is_bounded_and_stays_empty_once_its_keeper_is_gone() {
        let class = Class::of(Layout::new::<u64>()).unwrap();
        let churn = || drop((0..STOCK_BYTES as u64).map(Box::new).collect::<Vec<_>>());
        churn();
        assert_eq!(STOCKS.with(|stocks| stocks[class.0].room.get()), 0);
        assert!(STOCKS.with(|stocks| !stocks[class.0].first.get().is_null()));
        drop(Keeper);
        churn();
        assert!(class.take().is_none());
    }
}
