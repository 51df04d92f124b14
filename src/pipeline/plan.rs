//! Cuts inputs into tasks: small files go in groups, and a large file goes in chunks.

use std::cell::OnceCell;
use std::io;
use std::iter::Peekable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, bounded};

use super::Settings;
use super::chunk::{Baton, Chunk, SplitInput};
use crate::base;
use crate::frame::{Cursor, Format, Frames};
use crate::source::{DENSE_BELOW, Input, Listed, Location, SMALL_FILE, Shared, container};

/// A hop from disk waits far longer than it computes, so it gets threads beyond the cores.
const HOPS_IN_FLIGHT: usize = 8;
const CACHED_PROBE: Duration = Duration::from_micros(400);
const FILES_IN_GROUP: usize = 64;
const BYTES_IN_GROUP: u64 = 1 << 20;
/// A smaller file is not worth the threads.
const LEAST_SPLIT: u64 = 4 << 20;
const PROBED_MESSAGES: u64 = 8;
/// Finding the first start in a chunk reads half a message, so a chunk holds many.
const MESSAGES_IN_CHUNK: [u64; 2] = [128, 512];
const SHORTEST_CHUNK: u64 = 64 << 10;
const LONGEST_DENSE_CHUNK: u64 = 5 << 20;
const LONGEST_CHUNK: u64 = 64 << 30;
/// Unpacking costs far more than finding a start, so chunks are short and share the work evenly.
const MESSAGES_IN_UNPACKED_CHUNK: [u64; 2] = [2, 256];
const LONGEST_UNPACKED_CHUNK: u64 = 4 << 20;
const LEAST_UNPACKED_SPLIT: u64 = 256 << 10;

pub enum Task {
    Whole(Vec<Listed>),
    Chunk(Chunk),
}

pub struct Plan<'a, I: Iterator> {
    inputs: Peekable<I>,
    /// The user's choice, and failing that the cores, which take system calls to count.
    chosen_threads: Option<usize>,
    cores: OnceCell<usize>,
    unpacks: bool,
    divides_bufr: bool,
    suits_chunks: &'a (dyn Fn(&Input) -> bool + Sync),
    /// The input that is being cut, the next chunk's start, and where its baton comes from.
    cutting: Option<(Arc<SplitInput>, u64, Option<Receiver<Baton>>)>,
}

impl<'a, I: Iterator<Item = Listed>> Plan<'a, I> {
    pub fn new(
        inputs: I,
        settings: &Settings,
        suits_chunks: &'a (dyn Fn(&Input) -> bool + Sync),
    ) -> Self {
        let mut inputs = inputs.peekable();
        let is_remote = matches!(inputs.peek(), Some(Ok(input)) if input.is_remote());
        let chosen_threads = if is_remote { Some(settings.requests) } else { settings.threads };
        Self {
            inputs,
            chosen_threads,
            cores: OnceCell::new(),
            unpacks: settings.values,
            divides_bufr: settings.divides_bufr(),
            suits_chunks,
            cutting: None,
        }
    }

    pub fn is_done(&mut self) -> bool {
        self.cutting.is_none() && self.inputs.peek().is_none()
    }

    fn threads(&self) -> usize {
        self.chosen_threads.unwrap_or_else(|| *self.cores.get_or_init(base::default_threads))
    }

    /// How many workers suit the run, going by its first input.
    pub fn workers(&self) -> usize {
        match (&self.cutting, self.chosen_threads) {
            (Some((split, ..)), None)
                if split.is_cold
                    && !self.unpacks
                    && split.stride.load(Ordering::Relaxed) >= DENSE_BELOW =>
            {
                self.threads().max(HOPS_IN_FLIGHT)
            }
            _ => self.threads(),
        }
    }

    fn chunk_length(&self, split: &SplitInput) -> u64 {
        let stride = split.stride.load(Ordering::Relaxed);
        let share = split.size / (self.threads() as u64 * 4);
        // A worker waits once its results fill its channel, and a report's record can be many
        // times its size in the file. So the threads run side by side only on short chunks.
        if self.divides_bufr && split.is_bufr && !split.input.is_remote() {
            return stride.saturating_mul(2);
        }
        if self.unpacks && !split.input.is_remote() {
            let [fewest, most] =
                MESSAGES_IN_UNPACKED_CHUNK.map(|count| stride.saturating_mul(count));
            return (share / 4).min(LONGEST_UNPACKED_CHUNK).clamp(fewest, most);
        }
        let [fewest, most] = MESSAGES_IN_CHUNK.map(|count| stride.saturating_mul(count));
        // A dense chunk should fit one mapping.
        let longest = if stride < DENSE_BELOW { LONGEST_DENSE_CHUNK } else { LONGEST_CHUNK };
        share.clamp(fewest, most).min(longest)
    }

    fn next_chunk(&mut self) -> Option<Task> {
        let (split, start, from_previous) = self.cutting.take()?;
        let end = start + self.chunk_length(&split).max(SHORTEST_CHUNK);
        let to_next = (end < split.size).then(|| {
            let (sender, receiver) = bounded(1);
            self.cutting = Some((split.clone(), end, Some(receiver)));
            sender
        });
        Some(Task::Chunk(Chunk { split, start, end, from_previous, to_next }))
    }
}

/// How many bytes a group takes on with this input, if it may join one.
fn grouped_size(listed: &Listed) -> Option<u64> {
    match listed {
        Ok(Input { location: Location::File(_), size, .. }) => {
            (*size <= SMALL_FILE).then_some(*size)
        }
        Ok(_) => None,
        Err(_) => Some(0),
    }
}

impl<I: Iterator<Item = Listed>> Iterator for Plan<'_, I> {
    type Item = Task;

    fn next(&mut self) -> Option<Task> {
        if self.cutting.is_some() {
            return self.next_chunk();
        }
        let first = self.inputs.next()?;
        // An input that fails its probe is read whole, which reports why.
        if let Ok(input) = &first
            && input.size
                >= if self.unpacks && !input.is_remote() {
                    LEAST_UNPACKED_SPLIT
                } else {
                    LEAST_SPLIT
                }
            && (self.threads() > 1 || !input.is_remote())
            && (self.suits_chunks)(input)
            && let Ok(Some(shared)) = input.share()
            && let started = Instant::now()
            && let Ok(Some(Probed { size, stride, is_bufr })) = probe(&shared)
            && !(self.unpacks && stride > size / 2)
        {
            let is_cold = started.elapsed() > CACHED_PROBE;
            let (input, stride) = (Arc::new(input.clone()), AtomicU64::new(stride));
            let split = SplitInput { input, shared, size, is_cold, is_bufr, stride };
            self.cutting = Some((Arc::new(split), 0, None));
            return self.next_chunk();
        }
        let mut bytes = grouped_size(&first).unwrap_or(BYTES_IN_GROUP);
        let mut group = vec![first];
        while group.len() < FILES_IN_GROUP
            && bytes < BYTES_IN_GROUP
            && let Some(next) = self.inputs.next_if(|next| grouped_size(next).is_some())
        {
            bytes += grouped_size(&next).unwrap_or(0);
            group.push(next);
        }
        Some(Task::Whole(group))
    }
}

struct Probed {
    size: u64,
    /// The mean size of the first messages.
    stride: u64,
    is_bufr: bool,
}

/// Looks at the first messages, if the input starts with plain ones.
fn probe(shared: &Shared) -> io::Result<Option<Probed>> {
    let mut window = shared.window(0);
    let (mut frames, mut cursor) = (Frames::default(), Cursor::default());
    if container::is_container(&mut *window)? {
        return Ok(None);
    }
    for _ in 0..PROBED_MESSAGES {
        let limit = cursor.offset + super::whole::SNIFFED as u64 / 2;
        if cursor.finished || !frames.step(&mut *window, &mut cursor, limit)? {
            break;
        }
    }
    let stride = cursor.offset.checked_div(frames.messages().count() as u64);
    let is_bufr = frames.messages().all(|frame| frame.format == Format::Bufr);
    Ok(window.size().zip(stride).map(|(size, stride)| Probed { size, stride, is_bufr }))
}
