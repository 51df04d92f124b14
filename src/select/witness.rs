//! Keeps what is needed to explain an empty result, in one pass, since a pipe has no second.
//!
//! Until a record is selected, it notes the furthest condition that a record reached, and the values
//! that failed there. From then on it costs one load a record.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::record::Value;

/// Of more values than this, the least and the greatest are kept.
pub const MOST_VALUES: usize = 2000;
const SLOTS: usize = 4096;
const SELECTED: usize = usize::MAX;

/// The values that failed one condition.
#[derive(Clone, Default)]
pub struct Failed {
    /// The condition's place among all.
    pub stage: usize,
    pub values: BTreeSet<Value<String>>,
    pub has_null: bool,
    pub has_more: bool,
}

#[derive(Default)]
pub struct Witness {
    furthest: AtomicUsize,
    /// Hashes of values that were noted lately, which spare workers the lock.
    lately: OnceLock<Box<[AtomicU64]>>,
    failed: Mutex<Option<Failed>>,
}

impl Witness {
    /// After this, nothing is noted and nothing explained.
    #[inline]
    pub fn rest(&self) {
        if self.furthest.load(Relaxed) != SELECTED {
            self.furthest.store(SELECTED, Relaxed);
        }
    }

    /// Whether a failure at this condition could still matter.
    #[inline]
    pub fn wants(&self, stage: usize) -> bool {
        stage >= self.furthest.load(Relaxed)
    }

    /// Whether a value with this hash has not failed here lately.
    pub fn is_new(&self, stage: usize, hash: u64) -> bool {
        let slots = self.lately.get_or_init(|| (0..SLOTS).map(|_| AtomicU64::new(0)).collect());
        let mark = (hash ^ stage as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
        let slot = &slots[(mark >> 52) as usize % SLOTS];
        slot.load(Relaxed) != mark && slot.swap(mark, Relaxed) != mark
    }

    pub fn note(&self, stage: usize, value: Option<Value<&str>>) {
        self.furthest.fetch_max(stage, Relaxed);
        let mut failed = self.failed.lock().unwrap_or_else(PoisonError::into_inner);
        failed.take_if(|failed| failed.stage < stage);
        let failed = failed.get_or_insert_with(|| Failed { stage, ..Failed::default() });
        match value {
            _ if failed.stage > stage => {}
            None => failed.has_null = true,
            Some(Value::List(list)) => {
                Value::items(list).for_each(|item| failed.add(Value::Text(item.into())))
            }
            Some(value) => failed.add(value.convert()),
        }
    }

    /// What failed furthest on, if records were seen and none was selected.
    pub fn testimony(&self) -> Option<Failed> {
        let failed = self.failed.lock().unwrap_or_else(PoisonError::into_inner);
        failed.clone().filter(|_| self.furthest.load(Relaxed) != SELECTED)
    }
}

impl Failed {
    fn add(&mut self, value: Value<String>) {
        if self.values.insert(value) && self.values.len() > MOST_VALUES {
            let greatest = self.values.pop_last();
            self.values.pop_last();
            self.values.extend(greatest);
            self.has_more = true;
        }
    }
}
