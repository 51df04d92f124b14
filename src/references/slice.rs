//! Reads a part of an array of fields, on several threads. It holds one field a thread beside
//! the result, so a point's time series costs no more memory than its own size.

use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::fetch::Wanted;
use super::tree::{self, Access, Fields, Place, Reader};
use crate::finding::Finding;
use crate::finding::rule::Rule;
use crate::source;

/// Which elements of one dimension are wanted.
pub enum Pick {
    /// A start, a step and a count.
    Stride(u64, i64, u64),
    /// Any, in any order.
    List(Vec<u64>),
}

/// Why a part of an array could not be read.
#[derive(Debug)]
pub enum SliceError {
    /// The picks do not fit the array.
    OutOfBounds,
    /// The result would have more elements than memory can hold.
    TooLarge,
    /// A field could not be read.
    Unread(Finding),
}

impl Pick {
    fn count(&self) -> u64 {
        match self {
            Self::Stride(_, _, count) => *count,
            Self::List(list) => list.len() as u64,
        }
    }

    fn at(&self, position: u64) -> u64 {
        match self {
            Self::Stride(start, step, _) => {
                start.wrapping_add_signed(step.wrapping_mul(position as i64))
            }
            Self::List(list) => list[position as usize],
        }
    }

    fn fits(&self, length: u64) -> bool {
        match self {
            Self::Stride(_, _, 0) => true,
            Self::Stride(start, step, count) => {
                let last = i128::from(*start) + i128::from(*step) * i128::from(count - 1);
                *start < length && (0..length.into()).contains(&last)
            }
            Self::List(list) => list.iter().all(|&index| index < length),
        }
    }
}

/// The flat index in the whole array of the `position`th element of a part of it.
fn index_of(mut position: u64, picks: &[Pick], lengths: &[u64]) -> u64 {
    let (mut index, mut stride) = (0, 1);
    for (pick, length) in picks.iter().zip(lengths).rev() {
        index += pick.at(position % pick.count()) * stride;
        (position, stride) = (position / pick.count(), stride * length);
    }
    index
}

/// Fields that one thread reads in one pass, and where each one's points go.
struct Task<'a, T>(Vec<Place>, Vec<&'a mut [T]>);

impl Fields {
    /// The picked elements, last dimension fastest, with NaN in the holes. Once `stop` is set, it
    /// returns soon, with whatever it has.
    pub fn slice<T: Copy + Send>(
        &self,
        picks: &[Pick],
        convert: impl Fn(f64) -> T + Sync,
        stop: &AtomicBool,
    ) -> Result<Vec<T>, SliceError> {
        let lengths = self.outer.iter().chain(&self.inner);
        if picks.len() != lengths.clone().count()
            || !picks.iter().zip(lengths).all(|(pick, &length)| pick.fits(length))
        {
            return Err(SliceError::OutOfBounds);
        }
        let counts: Vec<_> = picks.iter().map(Pick::count).collect();
        let size = tree::size(&counts).ok_or(SliceError::TooLarge)? as usize;
        let mut result = Vec::new();
        result.try_reserve_exact(size).map_err(|_| SliceError::TooLarge)?;
        result.resize(size, convert(f64::NAN));
        if size == 0 {
            return Ok(result);
        }
        let (outer, inner) = picks.split_at(self.outer.len());
        let tasks = self.tasks(
            outer,
            result.chunks_mut(inner.iter().map(Pick::count).product::<u64>() as usize),
        );
        let is_remote =
            |task: &Task<'_, T>| source::is_url(&self.sources[task.0[0].source as usize].address);
        let threads = match tasks.len() {
            0 | 1 => 1,
            _ if tasks.iter().any(is_remote) => source::DEFAULT_REQUESTS.into(),
            _ => thread::available_parallelism().map_or(1, NonZero::get).min(16),
        };
        let threads = threads.min(tasks.len());
        let (queue, failure) = (Mutex::new(tasks.into_iter()), Mutex::new(None));
        let work = || {
            while let Some(task) = queue.lock().ok().and_then(|mut queue| queue.next())
                && !stop.load(Ordering::Relaxed)
            {
                if let Err(finding) = self.perform(task, inner, &convert, stop) {
                    queue.lock().iter_mut().for_each(|queue| queue.by_ref().for_each(drop));
                    failure
                        .lock()
                        .iter_mut()
                        .for_each(|failure| _ = failure.get_or_insert(finding.clone()));
                }
            }
        };
        thread::scope(|scope| {
            (1..threads).for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, work));
            work();
        });
        let failure = failure.into_inner().ok().flatten();
        drop(queue);
        failure.map_or(Ok(result), |finding| Err(SliceError::Unread(finding)))
    }

    /// One for each field, but one for all the fields of a compressed file.
    fn tasks<'a, T>(
        &self,
        picks: &[Pick],
        slots: impl Iterator<Item = &'a mut [T]>,
    ) -> Vec<Task<'a, T>> {
        let with_place = |(slot, position)| {
            let index = index_of(position, picks, &self.outer);
            let found = self.cells.binary_search_by_key(&index, |cell| cell.0).ok()?;
            Some((self.cells[found].1, slot))
        };
        let mut filled: Vec<_> = slots.zip(0..).filter_map(with_place).collect();
        filled.sort_by_key(|(place, _)| (place.source, place.offset));
        let mut tasks: Vec<Task<'a, T>> = Vec::new();
        for (place, slot) in filled {
            let is_sequential = self.sources[place.source as usize].access != Access::Ranges;
            match tasks.last_mut().filter(|last| is_sequential && last.0[0].source == place.source)
            {
                Some(Task(places, slots)) => {
                    places.push(place);
                    slots.push(slot);
                }
                None => tasks.push(Task(vec![place], vec![slot])),
            }
        }
        tasks
    }

    fn perform<T>(
        &self,
        Task(places, mut slots): Task<'_, T>,
        picks: &[Pick],
        convert: &impl Fn(f64) -> T,
        stop: &AtomicBool,
    ) -> Result<(), Finding> {
        let (source, mut misfit) = (&self.sources[places[0].source as usize], None);
        let is_first = self.reader == Reader::StockCodec;
        let wanted = Wanted { content: self.content, is_first, is_arranged: true };
        source.read(&places, wanted, &mut |at, points| {
            if tree::size(&self.inner) != Some(points.len() as u64) {
                misfit = Some(places[at].offset);
                return false;
            }
            let Some((columns, rows)) = picks.split_last() else { return false };
            let width = self.inner[rows.len()] as usize;
            for (out, row) in slots[at].chunks_mut(columns.count() as usize).zip(0..) {
                let row = &points[index_of(row, rows, &self.inner) as usize * width..][..width];
                match columns {
                    Pick::Stride(start, 1, _) => {
                        let pairs = out.iter_mut().zip(&row[*start as usize..]);
                        pairs.for_each(|(out, &point)| *out = convert(point));
                    }
                    _ => (out.iter_mut().zip(0..))
                        .for_each(|(out, at)| *out = convert(row[columns.at(at) as usize])),
                }
            }
            !stop.load(Ordering::Relaxed)
        })?;
        let fault = |offset| {
            crate::finding::Fault::new(
                offset,
                Rule::PointCount,
                "the field's values do not fill its cube's grid",
            )
        };
        misfit.map_or(Ok(()), |offset| Err(source.finding(fault(offset))))
    }

    /// Bytes from which another process of the same version makes the same array. They name only
    /// its own sources, and may hold the secrets of URLs.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut used = indexmap::IndexSet::new();
        let renumber = |&(index, place): &(u64, Place)| {
            (index, Place { source: used.insert_full(place.source).0 as u32, ..place })
        };
        let cells = self.cells.iter().map(renumber).collect();
        let own: Vec<_> = used.iter().map(|&source| &self.sources[source as usize]).collect();
        let (outer, inner, sources) = (self.outer.clone(), self.inner.clone(), Default::default());
        serde_json::to_vec(&(Self { outer, inner, cells, sources, ..*self }, own))
            .unwrap_or_default()
    }

    /// The array that gave these bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let (fields, sources): (Self, Vec<_>) =
            serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        Ok(Self { sources: sources.into(), ..fields })
    }

    /// How many of its cells hold a field.
    pub fn count(&self) -> usize {
        self.cells.len()
    }

    /// How many of its last dimensions are the grid's.
    pub fn grid_rank(&self) -> usize {
        self.inner.len()
    }

    /// Whether it holds fields' values, and not the places of their points.
    pub fn is_values(&self) -> bool {
        self.content == tree::Content::Values
    }
}
