//! A batch of text whose buffer is used again.
//!
//! Workers fill large buffers and the consumer frees them. Left to the allocator, that memory
//! goes back to the system each time, and faulting it in again costs a fifth of a scan.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

const LEAST_KEPT: usize = 32 << 10;
const LARGEST_KEPT: usize = 1 << 20;
const MOST_KEPT: usize = 32;

/// Nobody waits for it, since a forked child may find it locked for ever.
static SPARE: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub struct Text(String);

impl Default for Text {
    fn default() -> Self {
        Self(SPARE.try_lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default())
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        if (LEAST_KEPT..=LARGEST_KEPT).contains(&self.0.capacity())
            && let Ok(mut spare) = SPARE.try_lock()
            && spare.len() < MOST_KEPT
        {
            self.0.clear();
            spare.push(std::mem::take(&mut self.0));
        }
    }
}

impl Deref for Text {
    type Target = String;

    fn deref(&self) -> &String {
        &self.0
    }
}

impl DerefMut for Text {
    fn deref_mut(&mut self) -> &mut String {
        &mut self.0
    }
}

impl super::job::Batch for Text {
    fn weight(&self) -> usize {
        self.0.len()
    }
}
