//! What a command does with records, and the ordered stream of results that it gets back.

use std::sync::Arc;
use std::{io, mem};

use rustc_hash::FxHashMap;

use super::{Memo, Record};
use crate::finding::Finding;
use crate::grib::values::Values;
use crate::source::{Input, Window};

/// Results leave a worker in parcels of about this many bytes.
const PARCEL_WEIGHT: usize = 192 << 10;

/// The part of a command that runs on the workers.
pub trait Job: Sync {
    type Batch: Batch;

    /// Whether a message whose records are all selected should come as one record, with
    /// `fields` set to 1.
    const MERGES_FIELDS: bool = false;

    /// Adds a selected record to `out.batch`. `window` has the bytes of its message.
    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Self::Batch>,
    ) -> io::Result<()>;

    /// Sees a record that was not selected.
    fn pass_over(
        &self,
        _: &Record<'_>,
        _: &mut dyn Window,
        _: &mut Out<'_, Self::Batch>,
    ) -> io::Result<()> {
        Ok(())
    }
}

/// The results of some consecutive records of one input.
pub trait Batch: Default + Send {
    /// Roughly the bytes that it holds; 0 if it holds nothing.
    fn weight(&self) -> usize;
}

pub enum Event<B> {
    Start(Arc<Input>),
    Batch(B),
    /// Between `Start` and `End` it is that input's; elsewhere an input could not be listed.
    Finding(Finding),
    End {
        /// False for a file that turned out to be something else.
        has_messages: bool,
    },
}

pub struct Parcel<B> {
    pub events: Vec<Event<B>>,
    pub records: u64,
    pub bytes: u64,
}

/// Where a worker puts its results.
pub struct Out<'a, B> {
    pub batch: B,
    /// For building text; any user may overwrite it.
    pub scratch: String,
    /// A second such string, for a key that is built from several values.
    pub key: String,
    pub memo: Memo,
    /// Values that other threads unpacked ahead, by their message's offset and their field.
    pub(super) unpacked: FxHashMap<(u64, u32), Box<Values>>,
    pub parcel: Parcel<B>,
    weight: usize,
    /// Returns false when nobody listens any more.
    deliver: &'a mut dyn FnMut(Parcel<B>) -> bool,
    is_stopped: bool,
}

impl<'a, B: Batch> Out<'a, B> {
    pub fn new(memo: Memo, deliver: &'a mut dyn FnMut(Parcel<B>) -> bool) -> Self {
        let parcel = Parcel { events: Vec::new(), records: 0, bytes: 0 };
        Self {
            batch: B::default(),
            scratch: String::new(),
            key: String::new(),
            memo,
            unpacked: FxHashMap::default(),
            parcel,
            weight: 0,
            deliver,
            is_stopped: false,
        }
    }

    fn close_batch(&mut self) {
        if self.batch.weight() > 0 {
            self.weight += self.batch.weight();
            self.parcel.events.push(Event::Batch(mem::take(&mut self.batch)));
        }
    }

    pub fn push(&mut self, event: Event<B>) {
        self.close_batch();
        self.weight += 256;
        self.parcel.events.push(event);
    }

    /// Sends the parcel on if it is full. It waits for the consumer, which bounds memory.
    pub fn pace(&mut self) -> io::Result<()> {
        if self.weight + self.batch.weight() >= PARCEL_WEIGHT {
            self.flush();
        }
        if self.is_stopped { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
    }

    pub fn flush(&mut self) {
        self.close_batch();
        let parcel =
            mem::replace(&mut self.parcel, Parcel { events: Vec::new(), records: 0, bytes: 0 });
        self.weight = 0;
        self.is_stopped = self.is_stopped || !(self.deliver)(parcel);
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }
}
