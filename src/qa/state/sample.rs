//! What is kept of one field's values, and the compact form in which a part's samples are stored.

use crate::grib::values::Values;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// Where its message starts.
    pub offset: u64,
    pub digest: u64,
    /// These three are NaN if no point has a value.
    pub least: f32,
    pub mean: f32,
    pub greatest: f32,
    /// In percent of the points.
    pub missing: f32,
    marks: u8,
}

const IS_READ: u8 = 1;
const IS_CONSTANT: u8 = 2;
const IS_SPARSE: u8 = 4;
const HAS_ZEROS: u8 = 8;
const HAS_ZERO_BLOCK: u8 = 16;

/// A field whose deviations from one value add up to less than so many full-sized points, such
/// as one shower in a dry land, may well occur twice.
const LEAST_TELLING_POINTS: f64 = 20.0;
const STORED_SIZE: usize = 33;

impl Sample {
    /// `row` is the number of points along a row of the grid.
    pub fn of(offset: u64, values: Option<&Values>, row: Option<u32>) -> Self {
        let Some((values, missing)) = values.and_then(|values| Some((values, values.missing?)))
        else {
            return Self { offset, ..Self::default() };
        };
        let [least, mean, greatest] =
            values.statistics.map_or([f64::NAN; 3], |all| [all.min, all.mean, all.max]);
        let telling = (mean - least).min(greatest - mean) / (greatest - least);
        // The row of a pole has one value, which may be the least.
        let zeros = values.zero_run.filter(|run| {
            let is_pole =
                run.edges.contains(&None) && run.values <= u64::from(row.unwrap_or(0)) + 1;
            !is_pole && run.values >= 16
        });
        let is_block = zeros.is_some_and(|run| {
            let has_cliff = run.edges.iter().flatten().any(|edge| (0.1..0.999).contains(edge));
            // Within one row, a single cliff may be just the edge of a regional grid.
            let is_long = row.is_some_and(|row| run.values > u64::from(row));
            run.is_abrupt() || has_cliff && is_long && run.scattered <= 2 + run.values / 50
        });
        let marks = [
            (IS_READ, true),
            (IS_CONSTANT, least == greatest && values.present > 1),
            (IS_SPARSE, telling * (values.present as f64) < LEAST_TELLING_POINTS),
            (HAS_ZEROS, zeros.is_some()),
            (HAS_ZERO_BLOCK, is_block),
        ];
        Self {
            offset,
            digest: values.digest,
            least: least as f32,
            mean: mean as f32,
            greatest: greatest as f32,
            missing: (100.0 * missing as f64 / (missing + values.present).max(1) as f64) as f32,
            marks: marks.iter().map(|&(mark, is_set)| mark * u8::from(is_set)).sum(),
        }
    }

    /// False if the values were left alone, did not decode, or are spectral.
    pub fn is_read(&self) -> bool {
        self.marks & IS_READ != 0
    }

    pub fn has_values(&self) -> bool {
        self.is_read() && !self.least.is_nan()
    }

    pub fn varies(&self) -> bool {
        self.is_read() && self.least < self.greatest
    }

    pub fn is_constant(&self) -> bool {
        self.marks & IS_CONSTANT != 0
    }

    /// Whether nearly all points have the least or the greatest value.
    pub fn is_sparse(&self) -> bool {
        self.marks & IS_SPARSE != 0
    }

    /// Whether many values in a row are packed as zero, for whatever reason.
    pub fn has_zeros(&self) -> bool {
        self.marks & HAS_ZEROS != 0
    }

    /// Whether such a run looks cut out of the field.
    pub fn has_zero_block(&self) -> bool {
        self.marks & HAS_ZERO_BLOCK != 0
    }
}

/// Like bytes of all samples stand together, since most of them then compress to nothing.
pub fn pack(samples: &[Sample]) -> Vec<u8> {
    let (mut bytes, mut before) = (vec![0; samples.len() * STORED_SIZE], 0);
    for (index, sample) in samples.iter().enumerate() {
        let stride = sample.offset.wrapping_sub(std::mem::replace(&mut before, sample.offset));
        let integers = [stride, sample.digest].map(u64::to_le_bytes);
        let floats =
            [sample.least, sample.mean, sample.greatest, sample.missing].map(f32::to_le_bytes);
        let row =
            integers.as_flattened().iter().chain(floats.as_flattened()).chain([&sample.marks]);
        row.enumerate().for_each(|(column, &byte)| bytes[column * samples.len() + index] = byte);
    }
    bytes
}

pub fn unpack(bytes: &[u8]) -> Vec<Sample> {
    let (count, mut offset) = (bytes.len() / STORED_SIZE, 0_u64);
    let sample = |index: usize| {
        let byte = |column: usize| bytes[column * count + index];
        let integer = |at: usize| u64::from_le_bytes(std::array::from_fn(|more| byte(at + more)));
        let [least, mean, greatest, missing] = [16, 20, 24, 28]
            .map(|at| f32::from_le_bytes(std::array::from_fn(|more| byte(at + more))));
        offset = offset.wrapping_add(integer(0));
        Sample { offset, digest: integer(8), least, mean, greatest, missing, marks: byte(32) }
    };
    (0..count).map(sample).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_come_back_as_they_were_packed() {
        let mut random = fastrand::Rng::with_seed(1);
        let samples: Vec<_> = (0..50)
            .map(|_| {
                let [least, mean, greatest, missing] = [(); 4].map(|()| random.f32());
                let (offset, digest, marks) = (random.u64(..), random.u64(..), random.u8(..));
                Sample { offset, digest, least, mean, greatest, missing, marks }
            })
            .collect();
        assert_eq!(unpack(&pack(&samples)), samples);
    }
}
