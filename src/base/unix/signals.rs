//! Runs a last action when the program is told to end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::{io, mem, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// Set in the handler itself, before the thread that acts on the signal has woken.
static IS_SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// `nohup` and a shell's `&` start a program with a signal ignored, and it must stay so.
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut present: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut present) == 0
            && present.sa_sigaction == libc::SIG_IGN
    }
}

/// On SIGINT, SIGTERM or SIGHUP, calls `last` on a thread of its own, and then dies of the signal
/// while it holds what `last` returned.
pub fn before_termination<T: 'static>(last: fn() -> T) -> io::Result<()> {
    let mut signals = Signals::new::<_, i32>([])?;
    let handle = signals.handle();
    thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _held = last();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    // Only now, since a signal that is caught for no thread would be lost.
    let mut wanted = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    wanted.try_for_each(|signal| {
        handle.add_signal(signal)?;
        signal_hook::flag::register(signal, IS_SIGNALLED.clone()).map(drop)
    })
}

/// Returns only if no such signal has come.
pub fn yield_to_termination() {
    while IS_SIGNALLED.load(Ordering::SeqCst) {
        thread::park();
    }
}
