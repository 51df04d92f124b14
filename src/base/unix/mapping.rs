//! Maps a part of a file, and survives the file's shrinking.
//!
//! Touching a mapped page that the file no longer has raises SIGBUS. The handler puts zeros in
//! the mapping's place and leaves a mark, and the reader discards what it read since its last
//! look at that mark.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::fs::File;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::{io, mem, ptr};

use memmap2::{Mmap, MmapOptions};

// These are constant and need no destructor, so a signal handler may touch them.
thread_local! {
    /// The address and length of the mapping that this thread reads.
    static GUARDED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// The address of the mapping that faulted on this thread.
    static FAULTED: AtomicUsize = const { AtomicUsize::new(0) };
}

/// What handled the signal before, or null. No lock guards it, so a forked child cannot hang.
static PREVIOUS_HANDLER: AtomicPtr<libc::sigaction> = AtomicPtr::new(ptr::null_mut());

pub struct Mapping {
    map: Mmap,
    start: u64,
}

impl Mapping {
    /// `start` must be a multiple of the page size.
    pub fn new(file: &File, start: u64, length: u64) -> io::Result<Self> {
        install_handler();
        // SAFETY: another process may change or cut the file. Changed bytes are only ever copied
        // or compared under bounds checks, and a cut is absorbed by the handler below.
        let map = unsafe { MmapOptions::new().offset(start).len(length as usize).map(file)? };
        // The kernel then caches the file in 2 MB pieces, each of which maps in a single fault.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self { map, start })
    }

    pub fn holds(&self, offset: u64, end: u64) -> bool {
        offset >= self.start && end <= self.end()
    }

    pub fn end(&self) -> u64 {
        self.start + self.map.len() as u64
    }

    /// The mapped bytes from this offset in the file on.
    pub fn from(&self, offset: u64) -> &[u8] {
        GUARDED.set((self.address(), self.map.len()));
        std::sync::atomic::compiler_fence(Ordering::SeqCst);
        &self.map[(offset - self.start) as usize..]
    }

    /// Whether some of what was read is zeros that the file does not hold.
    pub fn faulted(&self) -> bool {
        std::sync::atomic::compiler_fence(Ordering::SeqCst);
        FAULTED.with(|mark| mark.load(Ordering::Relaxed)) == self.address()
    }

    fn address(&self) -> usize {
        self.map.as_ptr() as usize
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        GUARDED.set((0, 0));
        if self.faulted() {
            FAULTED.with(|mark| mark.store(0, Ordering::Relaxed));
        }
    }
}

/// Runs for each mapping, since a host such as Python's faulthandler may have put in its own.
fn install_handler() {
    let handler = on_bus_error as *const () as usize;
    // SAFETY: all zeros is a valid `sigaction`, and the pointers are null or to live values.
    unsafe {
        let (mut action, mut previous): (libc::sigaction, libc::sigaction) = mem::zeroed();
        libc::sigaction(libc::SIGBUS, ptr::null(), &mut previous);
        if previous.sa_sigaction != handler {
            // Never freed, because a handler on another thread may be reading the one before.
            PREVIOUS_HANDLER.store(Box::into_raw(Box::new(previous)), Ordering::Release);
            action.sa_sigaction = handler;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, ptr::null_mut());
        }
    }
}

extern "C" fn on_bus_error(signal: i32, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    let (start, length) = GUARDED.get();
    // SAFETY: the kernel passes a valid `info`. The fixed mapping replaces only pages that this
    // thread's `Mapping` owns and will unmap. The calls are bare system calls, and take no lock.
    unsafe {
        let was_sent = (*info).si_code <= 0;
        if !was_sent && (start..start + length).contains(&((*info).si_addr() as usize)) {
            let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            if libc::mmap(start as *mut _, length, libc::PROT_READ, flags, -1, 0) as usize == start
            {
                return FAULTED.with(|mark| mark.store(start, Ordering::Relaxed));
            }
        }
        // It is not ours, and goes to the handler before. That one may hand it back, as
        // faulthandler does, so the second time it goes to the default.
        let previous = PREVIOUS_HANDLER.swap(ptr::null_mut(), Ordering::Acquire);
        libc::sigaction(
            signal,
            &previous.as_ref().copied().unwrap_or(mem::zeroed()),
            ptr::null_mut(),
        );
        // A fault recurs on return, but a signal that was sent does not.
        if was_sent {
            libc::raise(signal);
        }
    }
}
