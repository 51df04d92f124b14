//! Values in groups, each with its own reference and width: what complex and second-order packing share.

use std::io;

use super::data::Data;
use super::differences::Differences;
use super::failure::{Unpacked, damaged, miscounted, too_many};
use super::sink::{BLOCK, MISSING, Sink};
use super::vector::{LANES, Row, SLACK, Vector};

/// How many groups are described at a time.
const BATCH: usize = 1024;
/// A group of no width is passed on as one repeated value from this length on.
const LONG: u32 = 256;
/// Every group is unpacked for at least this many rounds of lanes, which spares the processor a
/// guess at the length of most groups.
const LEAST_ROUNDS: usize = 3;
/// A group is no wider than its greatest member needs, so it is never all zeros. Some encoders
/// merge or widen a few, so it takes this many in a row to call it damage.
const ZEROED_GROUPS: u64 = 4;

/// A number for each group: `least` plus a multiple of `step`, packed in `bits` from bit `at` on.
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    pub at: u64,
    pub bits: u32,
    pub least: u32,
    pub step: u32,
}

impl List {
    pub fn new(at: u64, bits: u32) -> Self {
        Self { at, bits, least: 0, step: 1 }
    }

    /// The bit at which the next list starts.
    pub fn end(self, groups: u64) -> u64 {
        (self.at + groups * u64::from(self.bits)).next_multiple_of(8)
    }

    fn read(self, data: &mut Data<'_>, first: u64, out: &mut [u32]) -> io::Result<()> {
        data.integers(self.at + first * u64::from(self.bits), self.bits, out)?;
        if self.step == 1 {
            out.iter_mut().for_each(|slot| *slot = self.least + (*slot).min(!self.least));
        } else {
            let scaled = |number: u32| number.saturating_mul(self.step).saturating_add(self.least);
            out.iter_mut().for_each(|slot| *slot = scaled(*slot));
        }
        Ok(())
    }
}

pub enum Lengths {
    /// With the true length of the last group, where that is stated apart.
    Listed(List, Option<u32>),
    Known(Vec<u32>),
}

pub struct Groups {
    pub count: u64,
    pub references: List,
    pub widths: List,
    pub lengths: Lengths,
    /// The bit at which the groups' members start.
    pub members: u64,
    /// How many of the greatest integers of each width stand for a missing value: 0, 1 or 2.
    pub missing_codes: u32,
}

/// The descriptions of some consecutive groups.
#[derive(Default)]
struct Batch {
    references: Vec<u32>,
    widths: Vec<u32>,
    lengths: Vec<u32>,
    /// The first group that is not wholly unpacked.
    next: usize,
}

fn all_ones(width: u32) -> u32 {
    ((1_u64 << width) - 1) as u32
}

impl Batch {
    /// Unpacks groups until the block is full or a long flat group is next. Returns how many
    /// integers that gave, and moves `bit` past them.
    #[inline(always)]
    fn fill<const MARKED: bool>(
        &mut self,
        vector: Vector,
        octets: &[u8],
        bit: &mut usize,
        missing_codes: u32,
        block: &mut [u32],
    ) -> usize {
        let (mut filled, mut at, mut next) = (0, *bit, self.next);
        let groups = self.lengths[next..].iter_mut().zip(&self.widths[next..]);
        for ((length, &width), &added) in groups.zip(&self.references[next..]) {
            // One test, since a test of the width alone is one that a processor guesses wrong.
            if std::hint::select_unpredictable(width == 0, *length, 0) >= LONG {
                break;
            }
            let taken = (*length as usize).min(BLOCK - filled);
            // A group of no width has its one value in the reference, missing or not.
            let from = || if width == 0 { 1 } else { all_ones(width) - (missing_codes - 1) };
            let row = Row { bit: at, width, added, missing_from: MARKED.then(from) };
            let rounds = taken.div_ceil(LANES).max(LEAST_ROUNDS);
            vector.unpack(octets, row, block[filled..][..rounds * LANES].as_chunks_mut().0);
            (filled, at) = (filled + taken, at + taken * width as usize);
            if taken < *length as usize {
                *length -= taken as u32;
                break;
            }
            next += 1;
        }
        (*bit, self.next) = (at, next);
        filled
    }
}

impl Groups {
    fn read(&self, data: &mut Data<'_>, first: u64, batch: &mut Batch) -> Unpacked {
        let Batch { references, widths, lengths, next } = batch;
        let count = (self.count - first).min(BATCH as u64) as usize;
        *next = 0;
        for list in [&mut *references, widths, lengths] {
            list.resize(count, 0);
        }
        self.references.read(data, first, references)?;
        self.widths.read(data, first, widths)?;
        match &self.lengths {
            Lengths::Known(all) => lengths.copy_from_slice(&all[first as usize..][..count]),
            Lengths::Listed(list, last) => {
                list.read(data, first, lengths)?;
                if let Some(last) = last.filter(|_| first + count as u64 == self.count) {
                    lengths[count - 1] = last;
                }
            }
        }
        if self.missing_codes > 0 {
            let from = all_ones(self.references.bits).saturating_sub(self.missing_codes - 1);
            for (reference, &width) in references.iter_mut().zip(&*widths) {
                *reference = if width == 0 && *reference >= from { MISSING } else { *reference };
            }
        }
        match widths.iter().fold(0, |widest, &width| widest.max(width)) {
            ..=32 => Ok(()),
            widest => damaged(format!("a group states integers of {widest} bits; 32 is the most")),
        }
    }

    /// Gives the sink `count` values, or fails.
    pub fn unpack(
        &self,
        data: &mut Data<'_>,
        count: u64,
        differences: Differences,
        sink: &mut dyn Sink,
    ) -> Unpacked {
        data.require(self.members)?;
        match &self.lengths {
            Lengths::Listed(..) if self.count > count.max(1) => return too_many(count),
            Lengths::Known(all) if all.len() as u64 != self.count => {
                return damaged(format!(
                    "the data has {} groups in place of {}",
                    all.len(),
                    self.count
                ));
            }
            _ => {}
        }
        let outcome = self.unpack_all(data, count, differences, sink);
        // Zeros are named first, since they are the cause of whatever else went wrong.
        self.refuse_zeros(data, outcome.is_err()).and(outcome)
    }

    fn unpack_all(
        &self,
        data: &mut Data<'_>,
        count: u64,
        mut differences: Differences,
        sink: &mut dyn Sink,
    ) -> Unpacked {
        let (vector, codes, mut batch) = (data.vector, self.missing_codes, Batch::default());
        let (mut bit, mut done) = (self.members, 0);
        let mut block = [0; BLOCK + LEAST_ROUNDS * LANES];
        for first in (0..self.count).step_by(BATCH) {
            self.read(data, first, &mut batch)?;
            let (members, bits) = vector.run(
                #[inline(always)]
                |_| {
                    let sizes = batch.lengths.iter().zip(&batch.widths);
                    sizes.fold((0, 0), |(members, bits), (&length, &width)| {
                        (members + u64::from(length), bits + u64::from(length) * u64::from(width))
                    })
                },
            );
            done += members;
            if done > count {
                return too_many(count);
            }
            let end = bit + bits;
            data.require(end)?;
            while let Some(&length) = batch.lengths.get(batch.next) {
                if length >= LONG && batch.widths[batch.next] == 0 {
                    match batch.references[batch.next] {
                        MISSING if codes > 0 => sink.repeat_float(f64::NAN, length.into()),
                        reference => differences.repeat(reference, length.into(), sink)?,
                    }
                    batch.next += 1;
                    continue;
                }
                let want = ((end - bit) as usize / 8).min(BLOCK * 4) + (LEAST_ROUNDS + 1) * SLACK;
                let (octets, mut at) = (data.view(bit / 8, want)?, (bit % 8) as usize);
                let filled = vector.run(
                    #[inline(always)]
                    |vector| match codes {
                        0 => batch.fill::<false>(vector, octets, &mut at, codes, &mut block),
                        _ => batch.fill::<true>(vector, octets, &mut at, codes, &mut block),
                    },
                );
                bit = bit / 8 * 8 + at as u64;
                differences.pass(&mut block[..filled], codes > 0, vector, sink)?;
            }
        }
        if done < count { miscounted(done, count) } else { data.expect_end(bit) }
    }

    /// Fails if the longest run of zeros covers several whole groups that have a width.
    fn refuse_zeros(&self, data: &mut Data<'_>, has_failed: bool) -> Unpacked {
        let run = data.zeros()?.longest;
        let zeros = run.start * 8..(run.start + run.length) * 8;
        // Where all groups have one width, a flat one has it too.
        if self.widths.bits == 0 || zeros.end <= self.members {
            return Ok(());
        }
        if has_failed && zeros.start < self.members && zeros.end - self.members >= 8 * 64 {
            return data.blame(run);
        }
        // The NDFD's encoder gives a flat group the bits that the missing codes would need.
        let flat = self.widths.least.max(self.missing_codes);
        let (mut batch, mut bit, mut zeroed) = (Batch::default(), self.members, 0);
        for first in (0..self.count).step_by(BATCH) {
            self.read(data, first, &mut batch)?;
            for (&length, &width) in batch.lengths.iter().zip(&batch.widths) {
                let end = bit + u64::from(length) * u64::from(width);
                if end > zeros.end {
                    return Ok(());
                }
                zeroed += u64::from(bit >= zeros.start && end > bit && width > flat);
                if zeroed == ZEROED_GROUPS {
                    return data.blame(run);
                }
                bit = end;
            }
        }
        Ok(())
    }
}
