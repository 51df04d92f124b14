//! Does several things that mostly wait, at the same time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{iter, panic, thread};

/// Each item's result, in order, with at most `most` of them under way.
pub fn at_once<T: Sync, R: Send>(
    items: &[T],
    most: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let share = || -> Vec<(usize, R)> {
        iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .map_while(|at| Some((at, work(items.get(at)?))))
            .collect()
    };
    thread::scope(|scope| {
        let helpers: Vec<_> = (1..most.min(items.len()))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, share).ok())
            .collect();
        let mut results = share();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results.sort_by_key(|(at, _)| *at);
        results.into_iter().map(|(_, result)| result).collect()
    })
}
